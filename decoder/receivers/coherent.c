/* Maximum likelihood with known gains at every row: the minimum-distance decision. */
#include "decoder/receiver.h"

/* The singular values of the difference of two square words are 2 sqrt(gap). */
static double gap_factor(Dimensions dimensions, double power) {
    return dimensions_square(dimensions) ? power / 2 : 0;
}

const Receiver RECEIVER_COHERENT = {
    .name = "coherent",
    .formulas = 1U << FORMULA_PILOT_QAM,
    .formula_detector = DETECTOR_QAM_ROWS,
    .knows_gains = true,
    .gap_factor = gap_factor,
};
