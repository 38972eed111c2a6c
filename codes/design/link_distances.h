/* The Bhattacharyya distances between a code's words on a link, at one SNR. By these a subset and
 * labels are chosen for that link. */
#pragma once

#include "codes/design/criteria/bhattacharyya.h"
#include "common/workers.h"

typedef struct {
    const Code *code;
    LinkModel *model;
    double power;     /* the model's a at the request's SNR */
    Complex *moments; /* by word */
} LinkDistances;

/* At the middle one of the request's SNRs. Keeps a pointer to the code. If the workers are stopped,
 * here or below, the distances mean nothing. */
LinkDistances link_distances_create(const Code *code, const DesignRequest *request,
                                    const Workers *workers);
void link_distances_destroy(LinkDistances *distances);

/* From now on the words are sent with `gain` times their own power. */
void link_distances_set_gain(LinkDistances *distances, double gain, const Workers *workers);

static inline double link_distance(const LinkDistances *distances, size_t first, size_t second) {
    const size_t entries = moments_entries(distances->model);
    return bhattacharyya_distance(distances->model, 0, distances->moments + first * entries,
                                  distances->moments + second * entries);
}

/* Writes the `count` other words nearest to `word`, nearest first, and their distances. */
void link_distances_nearest(const LinkDistances *distances, size_t word, size_t count,
                            const Workers *workers, uint32_t *rivals, double *values);

/* Adds to the code's origin a line that says on which link `what` was judged. */
void link_distances_record(Code *code, const char *what, const DesignRequest *request);
