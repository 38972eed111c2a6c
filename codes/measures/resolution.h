/* Tolerances: when two distances count as equal, and a gap as zero.
 *
 * A pair has two distances from 0 to 1, whose least values are the diversity sum and product: the
 * roots of its gaps' arithmetic and geometric means. Storing a code to six decimals moves a gap's
 * root by up to a few millionths, so the tolerance is 1e-5. The gap that this hides, 1e-10, has no
 * effect below 100 dB. */
#pragma once

#include "codes/measures/distance.h"

#include <math.h>

/* Distances are rounded to steps, and are equal if at most EQUAL_STEPS apart. */
enum { DISTANCE_STEPS = 1000000, EQUAL_STEPS = 10 };

typedef enum { BY_SUM, BY_PRODUCT } DistanceKind;
enum { DISTANCE_KINDS = BY_PRODUCT + 1 };

/* From the sum or the product of the gaps. */
static inline double resolution_distance(DistanceKind kind, size_t antennas, double total) {
    return kind == BY_SUM ? sqrt(total / (double)antennas) : pow(total, 0.5 / (double)antennas);
}

static inline size_t resolution_step(double distance) {
    return size_min(DISTANCE_STEPS, (size_t)(distance * DISTANCE_STEPS + 0.5));
}

/* The sum or product of the gaps above which a distance no longer equals that of `step`. */
double resolution_tie_limit(DistanceKind kind, size_t antennas, size_t step);

/* How many of a pair's gaps are above 1e-10. The words must be unitary. */
size_t resolution_count_gaps(const Code *code, Pair pair);

/* The same count, which the pair's totals usually decide without an elimination. */
size_t resolution_rank(const Code *code, Pair pair, GapTotals totals);
