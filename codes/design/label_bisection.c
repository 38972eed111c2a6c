/* Recursive spectral bisection. Each word gets a random coordinate, which diffuses along the edges
 * with mean zero in each set: a power iteration towards the Fiedler vector. A rising gain, clipped
 * at 1, then drives the coordinates to two values and smooths the cut. TRIES starts run side by
 * side. */
#include "codes/design/label_graph.h"
#include "common/random.h"

#include <stdlib.h>

enum { TRIES = 16, MIN_STEPS = 12, MAX_STEPS = 400 };

/* The edges visited for all the bits: about as long as an annealing chain takes on a large code. */
static const double EDGE_VISITS = 1e9;

/* Set empirically on shuffled orthogonal designs. */
static const float FIRST_GAIN = 0.85F, LAST_GAIN = 1;

typedef struct {
    float of[TRIES];
} Embedding;

typedef struct {
    float coordinate;
    uint32_t set, word;
} Ranked;

typedef struct {
    const LabelGraph *graph;
    uint32_t *sets; /* of each word: its label so far */
    size_t set_count;
    Embedding *embedding, *next, *means;
    Ranked *ranked;
    bool *upper, *best; /* a cut, by word */
} Bisection;

EACH_INSTRUCTION_SET
static void diffuse(const LabelGraph *graph, const Embedding *embedding, Embedding *next) {
    for (size_t word = 0; word < graph->size; word++) {
        Embedding sum = {{0}};
        float total = 1e-30F;
        for (const Edge *edge = graph->edges + graph->starts[word];
             edge < graph->edges + graph->starts[word + 1]; edge++) {
            total += edge->weight;
#pragma omp simd
            for (size_t t = 0; t < TRIES; t++)
                sum.of[t] += edge->weight * embedding[edge->word].of[t];
        }
        for (size_t t = 0; t < TRIES; t++)
            next[word].of[t] = (sum.of[t] / total + embedding[word].of[t]) / 2;
    }
}

static void step(Bisection *bisection, float gain) {
    const size_t size = bisection->graph->size;
    const float mean_weight = (float)bisection->set_count / (float)size;
    Embedding *next = bisection->next, power = {{0}};
    diffuse(bisection->graph, bisection->embedding, next);
    for (size_t set = 0; set < bisection->set_count; set++)
        bisection->means[set] = (Embedding){{0}};
    for (size_t word = 0; word < size; word++)
        for (size_t t = 0; t < TRIES; t++)
            bisection->means[bisection->sets[word]].of[t] += mean_weight * next[word].of[t];
    for (size_t word = 0; word < size; word++)
        for (size_t t = 0; t < TRIES; t++) {
            next[word].of[t] -= bisection->means[bisection->sets[word]].of[t];
            power.of[t] += next[word].of[t] * next[word].of[t];
        }
    for (size_t t = 0; t < TRIES; t++)
        power.of[t] = gain / sqrtf(power.of[t] / (float)size + 1e-30F);
    for (size_t word = 0; word < size; word++)
        for (size_t t = 0; t < TRIES; t++) {
            const float coordinate = next[word].of[t] * power.of[t];
            next[word].of[t] = coordinate > 1 ? 1 : coordinate < -1 ? -1 : coordinate;
        }
    bisection->next = bisection->embedding;
    bisection->embedding = next;
}

static int by_set_and_coordinate(const void *first, const void *second) {
    const Ranked *a = first, *b = second;
    if (a->set != b->set) return a->set < b->set ? -1 : 1;
    if (a->coordinate != b->coordinate) return a->coordinate < b->coordinate ? -1 : 1;
    return a->word < b->word ? -1 : 1;
}

/* Splits each set at its median, into `upper`, and returns the weight of the edges cut. */
static double cut(const Bisection *bisection, size_t t) {
    const LabelGraph *graph = bisection->graph;
    const size_t each = graph->size / bisection->set_count;
    for (uint32_t word = 0; word < graph->size; word++)
        bisection->ranked[word] =
            (Ranked){bisection->embedding[word].of[t], bisection->sets[word], word};
    qsort(bisection->ranked, graph->size, sizeof(Ranked), by_set_and_coordinate);
    for (size_t i = 0; i < graph->size; i++)
        bisection->upper[bisection->ranked[i].word] = i & each / 2;
    double weight = 0;
    for (size_t word = 0; word < graph->size; word++)
        for (size_t e = graph->starts[word]; e < graph->starts[word + 1]; e++)
            weight += graph->edges[e].weight *
                      (float)(bisection->upper[word] != bisection->upper[graph->edges[e].word]);
    return weight;
}

static void add_bit(Bisection *bisection, const LabelTask *task, size_t steps, Random *random) {
    const size_t size = bisection->graph->size;
    for (size_t word = 0; word < size; word++)
        for (size_t t = 0; t < TRIES; t++)
            bisection->embedding[word].of[t] = (float)(random_uniform(random) - 0.5);
    for (size_t i = 0; i < steps && !label_task_is_halted(task); i++)
        step(bisection, FIRST_GAIN + (LAST_GAIN - FIRST_GAIN) * (float)i / (float)steps);
    double least = INFINITY;
    for (size_t t = 0; t < TRIES && !label_task_is_halted(task); t++) {
        const double weight = cut(bisection, t);
        if (weight >= least) continue;
        least = weight;
        bool *const best = bisection->upper;
        bisection->upper = bisection->best;
        bisection->best = best;
    }
    for (size_t word = 0; word < size; word++)
        bisection->sets[word] = 2 * bisection->sets[word] + bisection->best[word];
}

bool label_graph_bisect(const LabelGraph *graph, const LabelTask *task, uint64_t seed,
                        uint32_t *labels) {
    const size_t size = graph->size,
                 steps = (size_t)fmax(
                     MIN_STEPS, fmin(MAX_STEPS, EDGE_VISITS / (double)(graph->starts[size] *
                                                                       code_bits(task->code))));
    Embedding *embedding = memory_allocate(3 * size, sizeof *embedding);
    bool *cuts = memory_allocate(2 * size, sizeof *cuts);
    Bisection bisection = {graph,
                           labels,
                           1,
                           embedding,
                           embedding + size,
                           embedding + 2 * size,
                           memory_allocate(size, sizeof(Ranked)),
                           cuts,
                           cuts + size};
    Random random = random_create(2, seed);
    for (size_t word = 0; word < size; word++) labels[word] = 0;
    for (; bisection.set_count < size && !label_task_is_halted(task); bisection.set_count *= 2)
        add_bit(&bisection, task, steps, &random);
    free(bisection.ranked);
    free(cuts);
    free(embedding);
    return !label_task_is_halted(task);
}
