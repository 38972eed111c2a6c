/* The dimensions of a code, for work that needs none of its words. */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The size of a code that has too many words for a list. */
#define UNLISTED SIZE_MAX

typedef struct {
    size_t antennas;      /* M */
    size_t rows;          /* M for a square code (Psi), T for a general one (Phi) */
    size_t size;          /* L, or UNLISTED */
    bool nonunitary;      /* the words are any matrices; such a code is general, even if T <= M */
    double unlisted_bits; /* log2(L), if the size is UNLISTED */
} Dimensions;

static inline bool dimensions_listed(Dimensions dimensions) { return dimensions.size != UNLISTED; }

static inline double dimensions_log2_size(Dimensions dimensions) {
    return dimensions_listed(dimensions) ? log2((double)dimensions.size) : dimensions.unlisted_bits;
}

static inline bool dimensions_square(Dimensions dimensions) {
    return dimensions.rows == dimensions.antennas && !dimensions.nonunitary;
}

/* T, which is 2M for a square code. */
static inline size_t dimensions_block_length(Dimensions dimensions) {
    return dimensions_square(dimensions) ? 2 * dimensions.antennas : dimensions.rows;
}

/* log2(L) if L is a power of two, else 0. */
static inline unsigned dimensions_bits(Dimensions dimensions) {
    const double bits = dimensions_log2_size(dimensions);
    return bits == floor(bits) && bits > 0 ? (unsigned)bits : 0;
}

/* Bits per channel use: log2(L) / M if sent differentially, else log2(L) / T. */
static inline double dimensions_rate(Dimensions dimensions, bool differential) {
    return dimensions_log2_size(dimensions) /
           (double)(differential ? dimensions.antennas : dimensions_block_length(dimensions));
}
