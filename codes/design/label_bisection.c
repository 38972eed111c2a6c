/* A cut starts as a random number for each word, and diffuses along the edges with mean zero in
 * each set. That leaves the smoothest pattern. A rising gain, clipped at 1, then sharpens it into
 * two sides and straightens their border. Several tries run side by side. */
#include "codes/design/label_graph.h"
#include "common/random.h"

#include <stdlib.h>

enum { TRIES = 16, FEWEST_STEPS = 12, MOST_STEPS = 400 };

/* The edges visited for all the bits: about as long as an annealing chain takes on a large code. */
static const double EDGE_VISITS = 1e9;

/* Set by trial on shuffled orthogonal designs. */
static const float FIRST_GAIN = 0.85F, LAST_GAIN = 1;

typedef struct {
    float of[TRIES];
} Sides;

typedef struct {
    float side;
    uint32_t set, word;
} Ranked;

typedef struct {
    const LabelGraph *graph;
    uint32_t *sets; /* of each word: its label so far */
    size_t set_count;
    Sides *sides, *next, *means;
    Ranked *ranked;
    bool *upper, *best; /* a cut, by word */
} Cutter;

EACH_INSTRUCTION_SET
static void diffuse(const LabelGraph *graph, const Sides *sides, Sides *next) {
    for (size_t word = 0; word < graph->size; word++) {
        Sides sum = {{0}};
        float total = 1e-30F;
        for (const Edge *edge = graph->edges + graph->starts[word];
             edge < graph->edges + graph->starts[word + 1]; edge++) {
            total += edge->weight;
#pragma omp simd
            for (size_t t = 0; t < TRIES; t++) sum.of[t] += edge->weight * sides[edge->word].of[t];
        }
        for (size_t t = 0; t < TRIES; t++)
            next[word].of[t] = (sum.of[t] / total + sides[word].of[t]) / 2;
    }
}

static void step(Cutter *cutter, float gain) {
    const size_t size = cutter->graph->size;
    const float share = (float)cutter->set_count / (float)size;
    Sides *next = cutter->next, power = {{0}};
    diffuse(cutter->graph, cutter->sides, next);
    for (size_t set = 0; set < cutter->set_count; set++) cutter->means[set] = (Sides){{0}};
    for (size_t word = 0; word < size; word++)
        for (size_t t = 0; t < TRIES; t++)
            cutter->means[cutter->sets[word]].of[t] += share * next[word].of[t];
    for (size_t word = 0; word < size; word++)
        for (size_t t = 0; t < TRIES; t++) {
            next[word].of[t] -= cutter->means[cutter->sets[word]].of[t];
            power.of[t] += next[word].of[t] * next[word].of[t];
        }
    for (size_t t = 0; t < TRIES; t++)
        power.of[t] = gain / sqrtf(power.of[t] / (float)size + 1e-30F);
    for (size_t word = 0; word < size; word++)
        for (size_t t = 0; t < TRIES; t++) {
            const float side = next[word].of[t] * power.of[t];
            next[word].of[t] = side > 1 ? 1 : side < -1 ? -1 : side;
        }
    cutter->next = cutter->sides;
    cutter->sides = next;
}

static int by_set_and_side(const void *first, const void *second) {
    const Ranked *a = first, *b = second;
    if (a->set != b->set) return a->set < b->set ? -1 : 1;
    if (a->side != b->side) return a->side < b->side ? -1 : 1;
    return a->word < b->word ? -1 : 1;
}

/* Parts each set at its median, into `upper`, and returns the weight of the edges cut. */
static double cut(const Cutter *cutter, size_t t) {
    const LabelGraph *graph = cutter->graph;
    const size_t each = graph->size / cutter->set_count;
    for (uint32_t word = 0; word < graph->size; word++)
        cutter->ranked[word] = (Ranked){cutter->sides[word].of[t], cutter->sets[word], word};
    qsort(cutter->ranked, graph->size, sizeof(Ranked), by_set_and_side);
    for (size_t i = 0; i < graph->size; i++) cutter->upper[cutter->ranked[i].word] = i & each / 2;
    double weight = 0;
    for (size_t word = 0; word < graph->size; word++)
        for (size_t e = graph->starts[word]; e < graph->starts[word + 1]; e++)
            weight += graph->edges[e].weight *
                      (float)(cutter->upper[word] != cutter->upper[graph->edges[e].word]);
    return weight;
}

static void add_bit(Cutter *cutter, const LabelTask *task, size_t steps, Random *random) {
    const size_t size = cutter->graph->size;
    for (size_t word = 0; word < size; word++)
        for (size_t t = 0; t < TRIES; t++)
            cutter->sides[word].of[t] = (float)(random_uniform(random) - 0.5);
    for (size_t i = 0; i < steps && !label_task_is_halted(task); i++)
        step(cutter, FIRST_GAIN + (LAST_GAIN - FIRST_GAIN) * (float)i / (float)steps);
    double least = INFINITY;
    for (size_t t = 0; t < TRIES && !label_task_is_halted(task); t++) {
        const double weight = cut(cutter, t);
        if (weight >= least) continue;
        least = weight;
        bool *const best = cutter->upper;
        cutter->upper = cutter->best;
        cutter->best = best;
    }
    for (size_t word = 0; word < size; word++)
        cutter->sets[word] = 2 * cutter->sets[word] + cutter->best[word];
}

bool label_cuts_find(const LabelGraph *graph, const LabelTask *task, uint64_t seed,
                     uint32_t *labels) {
    const size_t size = graph->size,
                 steps = (size_t)fmax(
                     FEWEST_STEPS, fmin(MOST_STEPS, EDGE_VISITS / (double)(graph->starts[size] *
                                                                           code_bits(task->code))));
    Sides *sides = memory_allocate(3 * size, sizeof *sides);
    bool *cuts = memory_allocate(2 * size, sizeof *cuts);
    Cutter cutter = {graph,
                     labels,
                     1,
                     sides,
                     sides + size,
                     sides + 2 * size,
                     memory_allocate(size, sizeof(Ranked)),
                     cuts,
                     cuts + size};
    Random random = random_create(2, seed);
    for (size_t word = 0; word < size; word++) labels[word] = 0;
    for (; cutter.set_count < size && !label_task_is_halted(task); cutter.set_count *= 2)
        add_bit(&cutter, task, steps, &random);
    free(cutter.ranked);
    free(cuts);
    free(sides);
    return !label_task_is_halted(task);
}
