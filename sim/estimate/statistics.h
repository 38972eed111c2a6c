/* Estimates with 95% intervals. docs/model.md gives the methods. */
#pragma once

#include "sim/link/tally.h"

#include <stdbool.h>

#define Z_95 1.959963984540054 /* standard deviations on each side of a normal 95% interval */

typedef struct {
    double value, low, high;
} Estimate;

/* Clopper and Pearson's interval. The counts need not be whole. */
Estimate statistics_binomial(double events, double trials);

typedef enum {
    SAMPLE_COUNTED,
    SAMPLE_BOUNDED,  /* importance-sampled, in units of the score bound; or errors propagate */
    SAMPLE_UNBOUNDED /* importance-sampled by release 1 or 2, with no bound on a score */
} SampleKind;

/* A rate, seen through independent frames that each hold `items / frames` blocks or bits. */
typedef struct {
    Moments wrong; /* of each frame's wrong items, or its score */
    double items;
    uint64_t frames, frames_with_errors;
    SampleKind kind;
} Sample;

/* The variance of wrong.sum / items. */
double statistics_variance(const Sample *sample);

/* Gaffke's interval, which assumes only that no frame has more wrong items than it has items. It
 * allows for about 3 / frames that the sample has not seen. For frames that are wholly right or
 * wrong it is Clopper and Pearson's. */
Estimate statistics_bounded(const Sample *sample);

/* For bounded samples, that interval. Otherwise the binomial one at the effective sample size
 * (after Korn and Graubard), which is never less than the number of frames. */
Estimate statistics_estimate(const Sample *sample);
