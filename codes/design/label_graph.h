/* The confusion graph on which labels are optimized: edges join each word to its likeliest rivals,
 * weighted by the pairwise error probability or, on a link, by its Bhattacharyya bound. */
#pragma once

#include "codes/code.h"
#include "codes/design/core/budget.h"
#include "codes/design/link_distances.h"
#include "common/memory.h"

typedef struct {
    uint32_t word;
    float weight;
} Edge;

/* A pair is an edge of both its words, once for each that counts the other as a rival. */
typedef struct {
    size_t size;
    size_t *starts; /* of each word's edges, and the end */
    Edge *edges;
    double total;
} LabelGraph;

typedef struct {
    const Code *code;
    size_t receive_antennas;
    const Workers *workers;
    double deadline;
    const LinkDistances *link; /* NULL for Rayleigh block fading */
} LabelTask;

static inline bool label_task_is_halted(const LabelTask *task) {
    return time_is_up(task->workers, task->deadline);
}

/* At `snr_db`, or where the BLER is near 0.01 if that is NAN; it then sets it. A link has its own
 * SNR. Zeroed if halted. */
LabelGraph label_graph_create(const LabelTask *task, double *snr_db);
void label_graph_destroy(LabelGraph *graph);

/* Writes L labels by recursive bisection, which finds the Gray codes of grids and rings in any word
 * order. Each bit halves every set of words that share the earlier bits, by a light cut of the
 * whole graph. Returns false, with the labels unfinished, if halted. */
bool label_graph_bisect(const LabelGraph *graph, const LabelTask *task, uint64_t seed,
                        uint32_t *labels);
