/* The nearest vector of QAM symbols, by a depth-first search in Schnorr and Euchner's order with a
 * shrinking radius. It is exact. */
#pragma once

#include "common/bounds.h"
#include "common/matrix.h"
#include "common/workers.h"

#include <stdint.h>

/* Minimise ||target - factor s||^2, where each part of each symbol is 2 k - top for a level k from
 * 0 to top. */
typedef struct {
    size_t order;
    uint32_t top;
    Complex factor[MAX_GRAM_ENTRIES]; /* upper triangular, with a real diagonal that is >= 0 */
    Complex target[MAX_TRANSMIT_ANTENNAS];
} SphereProblem;

/* Writes the levels of each symbol's real and imaginary parts. The work grows exponentially with
 * the factor's rank deficiency, so it ends early, with any levels, if the workers are stopped. */
void sphere_decode(const SphereProblem *problem, const Workers *workers, uint32_t *levels);
