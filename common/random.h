/* A small scalar generator for searches: SplitMix64 (Steele, Lea and Flood). Unlike GSL's it takes
 * a 64-bit seed and splits into streams for free. The link has its own, in channel/.
 *
 * Draw once in an expression: C leaves the order of arguments, operands and initialisers open. */
#pragma once

#include "common/matrix.h"

#include <math.h>
#include <stdint.h>

typedef struct {
    uint64_t state;
} Random;

static inline uint64_t random_bits(Random *random) {
    uint64_t z = random->state += UINT64_C(0x9E3779B97F4A7C15);
    z = (z ^ (z >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
    z = (z ^ (z >> 27)) * UINT64_C(0x94D049BB133111EB);
    return z ^ (z >> 31);
}

static inline Random random_create(uint64_t seed, uint64_t stream) {
    Random random = {seed};
    random.state = random_bits(&random) ^ stream;
    return (Random){random_bits(&random)};
}

/* In [0, 1). */
static inline double random_uniform(Random *random) {
    return (double)(random_bits(random) >> 11) * 0x1p-53;
}

/* In [0, count), for a count below 2^32. */
static inline size_t random_below(Random *random, size_t count) {
    return (size_t)((random_bits(random) >> 32) * count >> 32);
}

static inline bool random_bernoulli(Random *random, double probability) {
    return random_uniform(random) < probability;
}

/* Between two positive numbers, uniform in the logarithm. */
static inline double random_log_uniform(Random *random, double least, double most) {
    return least * pow(most / least, random_uniform(random));
}

/* CN(0, 1), by Marsaglia's polar method. */
static inline Complex random_gaussian(Random *random) {
    for (;;) {
        const double x = 2 * random_uniform(random) - 1, y = 2 * random_uniform(random) - 1;
        const double power = x * x + y * y;
        if (power < 1 && power > 0) return sqrt(-log(power) / power) * complex_make(x, y);
    }
}
