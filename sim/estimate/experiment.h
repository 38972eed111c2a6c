/* All that the points of one curve share, as the estimators see it. */
#pragma once

#include "sim/estimate/point.h"
#include "sim/link/rounding.h"

typedef struct {
    const char *name; /* with the seed, it picks the random streams */
    const char *id;   /* for messages */
    uint64_t seed;
    Dimensions dimensions;
    Symmetry symmetry; /* once there is a code */
    double rate;       /* bits per channel use */
    LinkSetup setup;
    StopRule rule;
    Rounding rounding; /* once there is a code to simulate */
} Experiment;

/* The blocks that one lane of a batch counts. A trial of importance sampling is one block, whatever
 * the frame. */
static inline size_t experiment_lane_blocks(const Experiment *experiment, Estimator estimator) {
    return estimator == ESTIMATOR_IMPORTANCE ? 1 : experiment->setup.frame_blocks;
}

/* As link_block_cost. */
static inline double experiment_block_cost(const Experiment *experiment, Estimator estimator) {
    return link_block_cost(experiment->dimensions, &experiment->setup,
                           estimator == ESTIMATOR_IMPORTANCE);
}
