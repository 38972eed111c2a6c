#include "codes/design/label_graph.h"

#include "codes/measures/distance.h"
#include "codes/measures/neighbours.h"
#include "codes/measures/pairwise.h"
#include "common/parallel.h"

#include <stdlib.h>

/* A word's rivals fill one batch of pairwise probabilities. */
enum { RIVALS = PAIRWISE_BATCH };

/* Without a design SNR, labels are chosen at about this BLER, the middle of a typical curve. */
static const double DEFAULT_BLER = 0.01;

static double factor_at(const Code *code, double snr_db) {
    return distance_snr_factor(code->antennas, code_block_length(code), snr_db);
}

/* The SNR, to 1 dB, at which the Chernoff union bound of about 16 sample words is DEFAULT_BLER. */
static double default_snr(const LabelTask *task) {
    const Code *code = task->code;
    const size_t step = code->size / 16 + 1;
    double low = MIN_SNR_DB, high = 60;
    while (high - low > 0.25) {
        const double middle = (low + high) / 2, r = factor_at(code, middle);
        double sum = 0, words = 0;
        for (size_t first = 0; first < code->size; first += step) {
            words++;
            for (size_t second = 0; second < code->size && !label_task_is_halted(task); second++)
                if (second != first)
                    sum += pow(distance_chernoff_base(code, (Pair){first, second}, r),
                               -(double)task->receive_antennas) /
                           2;
        }
        *(sum / words > DEFAULT_BLER ? &low : &high) = middle;
    }
    return round(high);
}

/* Each word's `count` likeliest rivals and the probabilities of mistaking it for them, by word. */
typedef struct {
    const LabelTask *task;
    double r;
    size_t count;
    uint32_t *rivals;
    double *probabilities;
} RivalSearch;

static void weigh_rivals(void *context, size_t word, size_t thread) {
    (void)thread;
    const RivalSearch *search = context;
    const LabelTask *task = search->task;
    if (label_task_is_halted(task)) return;
    const size_t first = word * search->count;
    double chernoff[RIVALS];
    GapBatch batch = {.antennas = task->code->antennas};
    for (size_t i = first; i < first + search->count; i++)
        gap_batch_add(&batch, task->code, (Pair){word, search->rivals[i]});
    pairwise_probabilities(&batch, PAIRWISE_GAPS, task->receive_antennas, search->r, chernoff,
                           search->probabilities + first);
}

static void find_rivals_by_gaps(RivalSearch *search, double *snr_db) {
    const LabelTask *task = search->task;
    if (isnan(*snr_db)) *snr_db = default_snr(task);
    search->r = factor_at(task->code, *snr_db);
    const Workers timed = workers_within(task->workers, task->deadline - clock_seconds());
    PairTable table = pair_table_create(task->code, &timed);
    search->rivals = neighbours_find(&table, search->r, search->count, &timed);
    pair_table_destroy(&table);
    parallel_for(task->workers, task->code->size, weigh_rivals, search);
}

/* It leaves distances in the place of the probabilities. */
static void find_nearest_on_link(void *context, size_t word, size_t thread) {
    (void)thread;
    const RivalSearch *search = context;
    const LabelTask *task = search->task;
    const Workers timed = workers_within(task->workers, task->deadline - clock_seconds());
    link_distances_nearest(task->link, word, search->count, &timed,
                           search->rivals + word * search->count,
                           search->probabilities + word * search->count);
}

/* The bounds are taken relative to the largest, since all may underflow. */
static void find_rivals_on_link(RivalSearch *search) {
    const size_t size = search->task->code->size, all = size * search->count;
    search->rivals = memory_allocate(all, sizeof *search->rivals);
    parallel_for(search->task->workers, size, find_nearest_on_link, search);
    double least = INFINITY;
    for (size_t i = 0; i < all; i++) least = fmin(least, search->probabilities[i]);
    for (size_t i = 0; i < all; i++)
        search->probabilities[i] = exp(least - search->probabilities[i]);
}

LabelGraph label_graph_create(const LabelTask *task, double *snr_db) {
    const Code *code = task->code;
    const size_t count = size_min(RIVALS, code->size - 1), all = code->size * count;
    double *probabilities = memory_allocate(all, sizeof *probabilities), largest = 1e-300;
    RivalSearch search = {task, .count = count, .probabilities = probabilities};
    if (task->link)
        find_rivals_on_link(&search);
    else
        find_rivals_by_gaps(&search, snr_db);
    uint32_t *rivals = search.rivals;
    if (label_task_is_halted(task)) {
        free(rivals);
        free(probabilities);
        return (LabelGraph){0};
    }

    LabelGraph graph = {code->size, memory_allocate(code->size + 2, sizeof(size_t)),
                        memory_allocate(2 * all, sizeof(Edge)), 0};
    /* Where each word's next edge goes. Once all are placed, that is the next word's start. */
    size_t *next = graph.starts + 1;
    for (size_t i = 0; i < all; i++) {
        next[rivals[i] + 1]++;
        largest = fmax(largest, probabilities[i]);
    }
    for (size_t l = 0; l < code->size; l++) next[l + 1] += next[l] + count;
    for (uint32_t word = 0; word < code->size; word++)
        for (size_t i = word * count; i < (word + 1) * count; i++) {
            const float weight = (float)(probabilities[i] / largest);
            graph.edges[next[word]++] = (Edge){rivals[i], weight};
            graph.edges[next[rivals[i]]++] = (Edge){word, weight};
            graph.total += weight;
        }
    free(rivals);
    free(probabilities);
    return graph;
}

void label_graph_destroy(LabelGraph *graph) {
    free(graph->starts);
    free(graph->edges);
}
