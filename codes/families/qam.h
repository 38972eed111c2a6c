/* Labels as Gray-coded levels, and pairs of levels as QAM symbols. */
#pragma once

#include "common/matrix.h"

#include <stdint.h>

/* The lowest `count` fields of `bits` bits in a label, to be taken highest first. */
typedef struct {
    uint32_t label;
    unsigned bits;
    size_t count; /* still to be taken */
} Levels;

/* Takes a field g, and returns the level k for which k xor (k >> 1) = g. */
uint32_t levels_next(Levels *levels);

/* Takes two levels k and k', and returns (2k - K) - i (2k' - K), with K = 2^bits - 1. */
Complex levels_next_qam(Levels *levels);

/* The root mean square of those symbols. */
double levels_qam_rms(unsigned bits);
