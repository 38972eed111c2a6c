/* Messages as ratios of probabilities: a bit multiplies them, and nothing needs a logarithm. */
#pragma once

#include "outer/check_kernel.h"

enum { MANTISSA_BITS = 23, EXPONENT_BIAS = 127 };

/* A ratio this near 1 is a tie. Floats are spaced twice as closely below 1 as above, so rounding
 * has a bias there; this is hundreds of roundings. */
static const float TIE_MARGIN = 0x1p-15F;

#define EXPONENT(totals, column) ((Ints *)(totals).exponents[column].lane)[v]

ALWAYS_INLINE void clear_fresh_exponents(BitTotals totals, size_t columns, const Vector *is_fresh) {
    Ints kept[VECTORS];
    EACH_VECTOR kept[v] = is_fresh[v] == 0;
    for (size_t column = 0; column < columns; column++)
        EACH_VECTOR EXPONENT(totals, column) &= kept[v];
}

/* Moves the ratio's own exponent into `exponent`, which leaves it from 1 to 2. */
ALWAYS_INLINE Vector normalize(Vector ratio, Ints *exponent) {
    *exponent += ((Ints)ratio >> MANTISSA_BITS) - EXPONENT_BIAS;
    return (Vector)(((Ints)ratio & ((1 << MANTISSA_BITS) - 1)) | (Ints)vector_of(1));
}

/* A normalised total as a float. What it loses is far below the error of forward_start. */
ALWAYS_INLINE Vector saturate(Vector ratio, Ints exponent) {
    const Ints limit = (Ints){0} + (MAX_RATIO_EXPONENT + 20);
    return (Vector)((Uints)ratio +
                    ((Uints)ints_min(ints_max(exponent, -limit), limit) << MANTISSA_BITS));
}

/* The first two loops are apart because each is one chain of dependent operations, and the
 * processor overlaps short chains better: as one, decoding took 1.5 times as long. */
ALWAYS_INLINE void domain_update_check(Check check) {
    for (size_t i = 0; i < check.weight; i++) {
        const size_t column = check.columns[i];
        EACH_VECTOR {
            const Vector old =
                if_greater(check.is_fresh[v], vector_of(0), vector_of(1), AT(check.messages[i]));
            Ints exponent = EXPONENT(check.totals, column);
            const Vector ratio = normalize(AT(check.totals.values[column]) / old, &exponent);
            AT(check.totals.values[column]) = ratio;
            EXPONENT(check.totals, column) = exponent;
            AT(check.inputs[i].value) = saturate(ratio, exponent);
        }
    }
    Belief sum[VECTORS];
    EACH_VECTOR sum[v] = forward_start(1.0F / (float)(UINT64_C(1) << MAX_RATIO_EXPONENT));
    for (CheckInput *input = check.inputs; input < check.inputs + check.weight; input++)
        EACH_VECTOR forward_step(&sum[v], input, v, belief_of_ratio(AT(input->value)));
    EACH_VECTOR sum[v] = backward_start();
    for (size_t i = check.weight; i-- > 0;) {
        const size_t column = check.columns[i];
        EACH_VECTOR {
            const Belief others = backward_step(&sum[v], &check.inputs[i], v);
            const Vector message = (others.error + vector_max(others.bias, vector_of(0))) /
                                   (others.error - vector_min(others.bias, vector_of(0)));
            AT(check.messages[i]) = message;
            AT(check.totals.values[column]) *= message;
        }
    }
}

/* A bit for each lane whose sign is minus. */
ALWAYS_INLINE uint32_t sign_bits(Vector x) { return ints_greater_bits((Ints){0}, (Ints)x); }

/* The floats between the total and 1, times 2^-23, are roughly its logarithm; doubled below 0. */
ALWAYS_INLINE Decisions domain_decide(BitTotals totals, size_t column, size_t v) {
    const Vector llr = vector_multiply_add(
        __builtin_convertvector((Ints)AT(totals.values[column]) - (Ints)vector_of(1), Vector),
        vector_of(1.0F / (1 << MANTISSA_BITS)),
        __builtin_convertvector(EXPONENT(totals, column), Vector));
    return (Decisions){sign_bits(llr + 2 * TIE_MARGIN), sign_bits(TIE_MARGIN - llr)};
}
