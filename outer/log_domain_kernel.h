/* Messages as log-likelihood ratios, of any size.
 *
 * Among sure bits, the errors of a sum simply add. So a check may take one amount off all their
 * log-likelihood ratios, which brings them within the reach of an exponential, and give it back to
 * its messages. The least sure bit hears only from the others, so they may lose a larger amount, if
 * their errors stay negligible beside its own. */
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

/* For x >= 1, by the series of 2 atanh((m - 1) / (m + 1)), for the mantissa m nearest to 1. */
ALWAYS_INLINE Vector logarithm(Vector x) {
    const Ints exponent = ((Ints)x - (Ints)vector_of((float)M_SQRT1_2)) >> MANTISSA_BITS;
    const Vector m = (Vector)((Ints)x - (exponent << MANTISSA_BITS)), z = (m - 1) / (m + 1);
    const Vector series = vector_multiply_add(
        vector_multiply_add(vector_of(2.0F / 5), z * z, vector_of(2.0F / 3)), z * z, vector_of(2));
    return vector_multiply_add(__builtin_convertvector(exponent, Vector), vector_of((float)M_LN2),
                               z * series);
}

ALWAYS_INLINE void log_domain_update(Check check) {
    Vector least[VECTORS], second[VECTORS]; /* the two smallest magnitudes */
    EACH_VECTOR least[v] = second[v] = vector_of(SUREST_LLR);
    for (size_t i = 0; i < check.weight; i++) EACH_VECTOR {
            const Vector llr =
                AT(check.totals[check.columns[i]].value) -
                if_greater(check.is_fresh[v], vector_of(0), vector_of(0), AT(check.messages[i]));
            AT(check.inputs[i].value) = llr;
            second[v] = vector_min(second[v], vector_max(least[v], magnitude(llr)));
            least[v] = vector_min(least[v], magnitude(llr));
        }
    /* What is left of those two. The rest follow from the second, so that no small number is found
     * as the difference of two large ones. */
    Vector least_left[VECTORS], second_left[VECTORS];
    Belief sum[VECTORS];
    EACH_VECTOR {
        least_left[v] = vector_min(least[v], vector_of(NEGLIGIBLE));
        second_left[v] = vector_min(
            if_greater(least[v], least_left[v], second[v] - least[v] + least_left[v], second[v]),
            vector_of(2 * NEGLIGIBLE));
        sum[v] = forward_start();
    }
    for (CheckInput *input = check.inputs; input < check.inputs + check.weight; input++)
        EACH_VECTOR {
            const Vector llr = AT(input->value),
                         left =
                             if_greater(magnitude(llr), least[v],
                                        magnitude(llr) - second[v] + second_left[v], least_left[v]);
            const Belief of_one = belief_of_ratio(vector_exp(-left));
            forward_step(&sum[v], input, v,
                         (Belief){of_one.error, times_sign_of(-of_one.bias, llr)});
        }
    EACH_VECTOR sum[v] = backward_start();
    for (size_t i = check.weight; i-- > 0;) EACH_VECTOR {
            const Vector llr = AT(check.inputs[i].value);
            const Belief others = backward_step(&sum[v], &check.inputs[i], v);
            const Vector size = logarithm(1 + magnitude(others.bias) / others.error) +
                                if_greater(magnitude(llr), least[v], least[v] - least_left[v],
                                           second[v] - second_left[v]);
            AT(check.messages[i]) = times_sign_of(size, others.bias);
            AT(check.totals[check.columns[i]].value) = llr + AT(check.messages[i]);
        }
}
