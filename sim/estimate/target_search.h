/* Finds the SNR that reaches an error rate, by simulating where it is needed. */
#pragma once

#include "sim/estimate/crossing.h"

/* Runs one point of the search to the given precision, and to at most `max_plain_blocks` blocks if
 * it is counted. The search asks for the same points in the same order whenever they give the same
 * results, so it can be resumed. It never asks for one SNR at two precisions. */
typedef struct {
    Status (*run)(void *context, double snr_db, double precision, double max_plain_blocks,
                  Point *point, Error *error);
    void *context;
    bool coded; /* the link has an outer code */
} Prober;

/* `known` are the curve's own rates, sorted. `bits` is 0 for the BLER. Completes the crossing,
 * whose measure and target are set. */
Status target_find(const LogRate *known, size_t count, unsigned bits, const Prober *prober,
                   Crossing *crossing, Error *error);
