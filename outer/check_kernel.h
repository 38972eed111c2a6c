/* One parity check of sum-product, with no approximation. It adds its bits
 * modulo 2, in a forward and a backward pass, and so gives each bit the sum of the others. */
#pragma once

#include "common/vector.h"
#include "outer/sum_product_lanes.h"

enum { VECTORS = sizeof(LaneReals) / VECTOR_BYTES };

/* Runs a statement for each vector v of the lanes, whose part of an array is AT(array). */
#define EACH_VECTOR UNROLLED for (size_t v = 0; v < VECTORS; v++)
#define AT(reals) ((Vector *)&(reals))[v]

/* One check's part of the lanes. */
typedef struct {
    size_t weight;
    const uint32_t *columns;
    LaneReals *messages;
    BitTotals totals;
    CheckInput *inputs;
    const Vector *is_fresh; /* 1 in the lanes that have no old messages, else 0 */
} Check;

/* A bit for each lane of a vector: whether a column's total is below 0, and whether above. */
typedef struct {
    uint32_t ones, zeros;
} Decisions;

/* Either number settles the other, but only the first is precise for a sure bit, and only the
 * second is exactly 0 for a sum with a punctured bit in it. */
typedef struct {
    Vector error; /* the smaller of P(0) and P(1) */
    Vector bias;  /* P(0) - P(1) */
} Belief;

ALWAYS_INLINE Vector magnitude(Vector x) { return (Vector)((Indices)x & ~(Indices)-vector_of(0)); }

ALWAYS_INLINE Vector if_greater(Vector a, Vector b, Vector yes, Vector no) {
    return (Vector)indices_if_greater(a, b, (Indices)yes, (Indices)no);
}

ALWAYS_INLINE Belief belief_of_ratio(Vector ratio) {
    const Vector of_one = 1 / (ratio + 1);
    return (Belief){vector_min(ratio * of_one, of_one), (ratio - 1) * of_one};
}

/* In the sum of two independent bits, modulo 2. */
ALWAYS_INLINE Belief belief_add(Belief a, Belief b) {
    return (Belief){vector_multiply_add(magnitude(a.bias), b.error, a.error), a.bias * b.bias};
}

/* The forward pass begins here, so that no message has less than this error. */
ALWAYS_INLINE Belief forward_start(Real least_error) {
    return (Belief){vector_of(least_error), vector_of(1)};
}

ALWAYS_INLINE Belief backward_start(void) { return (Belief){vector_of(0), vector_of(1)}; }

ALWAYS_INLINE void forward_step(Belief *sum, CheckInput *input, size_t v, Belief own) {
    AT(input->error) = own.error;
    AT(input->bias) = own.bias;
    AT(input->error_before) = sum->error;
    AT(input->bias_before) = sum->bias;
    *sum = belief_add(*sum, own);
}

/* Returns the belief in the sum of the other bits. */
ALWAYS_INLINE Belief backward_step(Belief *sum, CheckInput *input, size_t v) {
    const Belief others =
        belief_add(*sum, (Belief){AT(input->error_before), AT(input->bias_before)});
    *sum = belief_add(*sum, (Belief){AT(input->error), AT(input->bias)});
    return others;
}
