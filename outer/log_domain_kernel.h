/* Messages as log-likelihood ratios, of any size.
 *
 * Among sure bits, the errors of a sum simply add. So a check may take one amount off all their
 * log-likelihood ratios, which brings them within the reach of an exponential, and give it back to
 * its messages. The least sure bit hears only from the others, so they may lose a larger amount, if
 * their errors stay negligible beside its own.
 *
 * Small messages keep their relative precision too: a mismatched receiver's may be tiny and yet
 * have the right sign. */
#pragma once

#include "outer/check_kernel.h"

/* An error of exp(-NEGLIGIBLE) is lost beside 1, and exp(-2 NEGLIGIBLE) is that far above the error
 * of forward_start. */
static const float NEGLIGIBLE = 13.8F;

/* Messages may double at each iteration, and must stay finite. */
static const float SUREST_LLR = 1e20F;

ALWAYS_INLINE Vector times_sign_of(Vector x, Vector other) {
    return (Vector)((Ints)x ^ ((Ints)other & INT32_MIN));
}

/* Terms that cancel this far leave mostly their own rounding, which later checks would amplify. */
ALWAYS_INLINE Vector sum_or_tie(Vector a, Vector b) {
    return if_greater(magnitude(a + b), TIE_MARGIN * magnitude(a), a + b, vector_of(0));
}

/* P(0) - P(1) = tanh(llr / 2). A series serves where the ratio is too near 1 to give it. */
ALWAYS_INLINE Vector bias_of_llr(Vector llr, Belief of_ratio) {
    return if_greater(magnitude(llr), vector_of(1.0F / 16), times_sign_of(-of_ratio.bias, llr),
                      llr * (0.5F - llr * llr * (1.0F / 24)));
}

/* log(1 + x) for x >= 0, by the series of 2 atanh((m - 1) / (m + 1)), for the mantissa m of 1 + x
 * that is nearest to 1. */
ALWAYS_INLINE Vector log_of_1_plus(Vector x) {
    const Ints whole = (Ints)(1 + x),
               exponent = (whole - (Ints)vector_of((float)M_SQRT1_2)) >> MANTISSA_BITS;
    const Vector m = (Vector)(whole - (exponent << MANTISSA_BITS)),
                 z = if_greater(x, vector_of(0.25F), m - 1, x) / (m + 1);
    const Vector series = vector_multiply_add(
        vector_multiply_add(vector_of(2.0F / 5), z * z, vector_of(2.0F / 3)), z * z, vector_of(2));
    return vector_multiply_add(__builtin_convertvector(exponent, Vector), vector_of((float)M_LN2),
                               z * series);
}

/* The two smallest magnitudes among a check's inputs, and what is left of them. The rest follow
 * from the second, so that no small number is found as the difference of two large ones. */
typedef struct {
    Vector least, second, least_left, second_left;
} Offsets;

/* Gives each input its bit's total less the check's old message. */
ALWAYS_INLINE void gather_inputs(Check check, Offsets *offsets) {
    Vector least[VECTORS], second[VECTORS];
    EACH_VECTOR least[v] = second[v] = vector_of(SUREST_LLR);
    for (size_t i = 0; i < check.weight; i++) EACH_VECTOR {
            const Vector llr =
                AT(check.totals.values[check.columns[i]]) -
                if_greater(check.is_fresh[v], vector_of(0), vector_of(0), AT(check.messages[i]));
            AT(check.inputs[i].value) = llr;
            second[v] = vector_min(second[v], vector_max(least[v], magnitude(llr)));
            least[v] = vector_min(least[v], magnitude(llr));
        }
    EACH_VECTOR {
        const Vector left = vector_min(least[v], vector_of(NEGLIGIBLE)),
                     level = if_greater(least[v], left, second[v] - least[v] + left, second[v]);
        offsets[v] =
            (Offsets){least[v], second[v], left, vector_min(level, vector_of(2 * NEGLIGIBLE))};
    }
}

/* The loops are short for the same reason as in the ratio domain. */
ALWAYS_INLINE void log_domain_update(Check check) {
    CheckInput *const end = check.inputs + check.weight;
    Offsets offsets[VECTORS];
    gather_inputs(check, offsets);
    for (CheckInput *input = check.inputs; input < end; input++) EACH_VECTOR {
            const Offsets *of = &offsets[v];
            const Vector size = magnitude(AT(input->value));
            AT(input->error) = vector_exp(
                -if_greater(size, of->least, size - of->second + of->second_left, of->least_left));
        }
    Belief sum[VECTORS];
    EACH_VECTOR sum[v] = forward_start();
    for (CheckInput *input = check.inputs; input < end; input++) EACH_VECTOR {
            const Belief of_one = belief_of_ratio(AT(input->error));
            forward_step(&sum[v], input, v,
                         (Belief){of_one.error, bias_of_llr(AT(input->value), of_one)});
        }
    EACH_VECTOR sum[v] = backward_start();
    for (size_t i = check.weight; i-- > 0;) EACH_VECTOR {
            const Belief others = backward_step(&sum[v], &check.inputs[i], v);
            AT(check.messages[i]) = others.bias / others.error;
        }
    for (size_t i = 0; i < check.weight; i++) EACH_VECTOR {
            const Offsets *of = &offsets[v];
            const Vector llr = AT(check.inputs[i].value), excess = AT(check.messages[i]);
            const Vector size = log_of_1_plus(magnitude(excess)) +
                                if_greater(magnitude(llr), of->least, of->least - of->least_left,
                                           of->second - of->second_left);
            AT(check.messages[i]) = times_sign_of(size, excess);
            AT(check.totals.values[check.columns[i]]) = sum_or_tie(llr, AT(check.messages[i]));
        }
}
