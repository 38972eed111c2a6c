/* Knows what multiplies the word, row by row, and takes the nearest word. */
#include "decoder/receiver.h"

/* Two square words differ by twice the roots of their gaps. */
static double gap_factor(Dimensions dimensions, double power) {
    return dimensions_square(dimensions) ? power / 2 : 0;
}

const Receiver RECEIVER_COHERENT = {
    .name = "coherent",
    .knows_gains = true,
    .gap_factor = gap_factor,
};
