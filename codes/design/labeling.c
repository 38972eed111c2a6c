/* Annealing on swaps of two labels, over each word's likeliest rivals. */
#include "codes/design/labeling.h"

#include "codes/design/label_graph.h"
#include "codes/measures/pair_table.h"
#include "common/parallel.h"
#include "common/random.h"

#include <stdlib.h>
#include <string.h>

/* Each annealing chain's start, and its first temperature in mean weights of a word. At 0 it only
 * descends, which keeps what is good in its start. Their number is fixed, so that the labels do not
 * depend on the threads. Set empirically. */
static const struct {
    bool from_bisection;
    double temperature;
} CHAINS[] = {{false, 0}, {false, 0.25}, {false, 0.5}, {false, 0.75}, {true, 0}, {true, 0.1}};

static size_t move_count(size_t size) {
    return size_min(4000 * size, size_max(1500000, 40 * size));
}

/* A move visits the edges of two words. */
double labeling_seconds(Dimensions dimensions) {
    const size_t moves = COUNT_OF(CHAINS) * move_count(dimensions.size);
    return 4 * pair_pass_seconds(dimensions) +
           7e-9 * (double)(size_min(dimensions.size, 64) * moves);
}

static double cost_of(const LabelGraph *graph, const uint32_t *labels) {
    double cost = 0;
    for (size_t word = 0; word < graph->size; word++)
        for (size_t e = graph->starts[word]; e < graph->starts[word + 1]; e++)
            cost += (double)graph->edges[e].weight *
                    __builtin_popcount(labels[word] ^ labels[graph->edges[e].word]);
    return cost;
}

/* How the cost of a word's edges, but those to `except`, changes if it takes `label`. */
EACH_INSTRUCTION_SET
static double change_for(const LabelGraph *graph, const uint32_t *labels, size_t word,
                         uint32_t label, size_t except) {
    double change = 0;
    for (const Edge *edge = graph->edges + graph->starts[word];
         edge < graph->edges + graph->starts[word + 1]; edge++) {
        const int more = __builtin_popcount(label ^ labels[edge->word]) -
                         __builtin_popcount(labels[word] ^ labels[edge->word]);
        change += edge->word == except ? 0 : (double)edge->weight * more;
    }
    return change;
}

/* A move gives a word a label one bit from a rival's or from its own. The number of moves and the
 * temperatures trade time against the cost reached, and were set empirically. */
static void anneal(const LabelGraph *graph, const LabelTask *task, size_t chain, uint32_t *labels) {
    const Code *code = task->code;
    const size_t moves = move_count(graph->size);
    const double first_temperature = CHAINS[chain].temperature * graph->total / (double)graph->size;
    uint32_t *word_of_label = memory_allocate(code->size, sizeof *word_of_label);
    for (uint32_t word = 0; word < code->size; word++) word_of_label[labels[word]] = word;
    Random random = random_create(1, chain);
    for (size_t move = 0; move < moves && !label_task_is_halted(task); move++) {
        const size_t a = random_below(&random, graph->size);
        const size_t degree = graph->starts[a + 1] - graph->starts[a];
        const size_t rival = graph->edges[graph->starts[a] + random_below(&random, degree)].word;
        const uint32_t near = labels[random_bernoulli(&random, 0.5) ? rival : a];
        const size_t b = word_of_label[near ^ 1U << random_below(&random, code_bits(code))];
        const double change =
            change_for(graph, labels, a, labels[b], b) + change_for(graph, labels, b, labels[a], a);
        if (change >= -first_temperature * pow(1 - (double)move / (double)moves, 1.5) *
                          log(1 - random_uniform(&random)))
            continue;
        const uint32_t label = labels[a];
        word_of_label[labels[a] = labels[b]] = (uint32_t)a;
        word_of_label[labels[b] = label] = (uint32_t)b;
    }
    free(word_of_label);
}

typedef struct {
    const LabelTask *task;
    const LabelGraph *graph;
    uint32_t *labels; /* by chain and word */
    double costs[COUNT_OF(CHAINS)];
} Chains;

static void run_chain(void *context, size_t chain, size_t thread) {
    (void)thread;
    Chains *chains = context;
    const Code *code = chains->task->code;
    uint32_t *labels = chains->labels + chain * code->size;
    if (!CHAINS[chain].from_bisection ||
        !label_graph_bisect(chains->graph, chains->task, chain, labels))
        memcpy(labels, code->labels, code->size * sizeof *labels);
    anneal(chains->graph, chains->task, chain, labels);
    chains->costs[chain] = cost_of(chains->graph, labels);
}

/* `request` is that of the task's link, or NULL. */
static Status optimize(Code *code, LabelTask task, double snr_db, const DesignRequest *request) {
    const Workers *workers = task.workers;
    LabelGraph graph = label_graph_create(&task, &snr_db);
    if (graph.size == 0) {
        if (workers_stopped(workers)) return STATUS_INTERRUPTED;
        code_add_origin(code, "the time limit left no time to optimize the labels");
        return STATUS_OK;
    }
    uint32_t *labels = memory_allocate(COUNT_OF(CHAINS) * code->size, sizeof *labels);
    Chains chains = {&task, &graph, labels};
    parallel_for(workers, COUNT_OF(CHAINS), run_chain, &chains);
    size_t best = 0;
    for (size_t chain = 1; chain < COUNT_OF(CHAINS); chain++)
        best = chains.costs[chain] < chains.costs[best] ? chain : best;
    memcpy(code->labels, labels + best * code->size, code->size * sizeof *labels);
    code_add_origin(code, "labeling = optimized, for %g dB and N = %zu", snr_db,
                    task.receive_antennas);
    if (request) link_distances_record(code, "the labels were", request);
    if (label_task_is_halted(&task) && !workers_stopped(workers))
        code_add_origin(code, "the time limit cut the search for labels short");
    free(labels);
    label_graph_destroy(&graph);
    return workers_stopped(workers) ? STATUS_INTERRUPTED : STATUS_OK;
}

Status labeling_optimize(Code *code, size_t receive_antennas, double snr_db, double deadline,
                         const Workers *workers) {
    return optimize(code, (LabelTask){code, receive_antennas, workers, deadline}, snr_db, NULL);
}

Status labeling_optimize_for_link(Code *code, const DesignRequest *request, double deadline,
                                  const Workers *workers) {
    const Workers timed = workers_within(workers, deadline - clock_seconds());
    LinkDistances link = link_distances_create(code, request, &timed);
    const Status status =
        optimize(code, (LabelTask){code, request->receive_antennas, workers, deadline, &link},
                 request->design_snr_db[request->design_snr_count / 2], request);
    link_distances_destroy(&link);
    return status;
}
