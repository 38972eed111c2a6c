/* The receivers that invert a Grassmannian code's formula, and so need no search over its words. */
#include "decoder/receiver.h"

enum {
    GRASSMANNIAN_FORMULAS =
        1U << FORMULA_CUBE_SPLIT | 1U << FORMULA_GRASS_LATTICE | 1U << FORMULA_EXP_MAP
};

const Receiver RECEIVER_GREEDY = {
    .name = "greedy",
    .detector = DETECTOR_GREEDY,
    .formula_detector = DETECTOR_GREEDY,
    .formulas = GRASSMANNIAN_FORMULAS,
    .counts_only = true,
};

const Receiver RECEIVER_REFINED = {
    .name = "refined",
    .detector = DETECTOR_REFINED,
    .formula_detector = DETECTOR_REFINED,
    .formulas = GRASSMANNIAN_FORMULAS,
    .counts_only = true,
};
