/* Labels as Gray-coded levels, and pairs of levels as QAM symbols. */
#pragma once

#include "common/matrix.h"

#include <stdint.h>

/* Reads the lowest `count` fields of `bits` bits in a label, highest first. */
typedef struct {
    uint32_t label;
    unsigned bits;
    size_t count; /* fields still to be read */
} LevelReader;

/* Reads a field g, and returns its Gray decoding: the level k for which k xor (k >> 1) = g. */
uint32_t levels_next(LevelReader *levels);

/* Reads two levels k and k', and returns (2k - K) - i (2k' - K), with K = 2^bits - 1. */
Complex levels_next_qam(LevelReader *levels);

/* The root mean square of those symbols. */
double levels_qam_rms(unsigned bits);
