/* Messages as log-likelihood ratios, of any size.
 *
 * Among sure bits, the errors of a sum simply add. So a check may take one amount off all their
 * log-likelihood ratios, which brings them within the reach of an exponential, and give it back to
 * its messages. The least sure bit hears only from the others, so they may lose a larger amount, if
 * their errors stay negligible beside its own.
 *
 * Small messages keep their relative precision too: a mismatched receiver's may be tiny and yet
 * have the right sign. That takes double precision, since a check multiplies many of them for a
 * punctured bit; so do its huge ones, which cancel around short cycles. */
#pragma once

#include "outer/check_kernel.h"

/* An error of exp(-NEGLIGIBLE) is lost beside 1, to the nine digits of vector_exp, and
 * exp(-2 NEGLIGIBLE) is that far above LEAST_ERROR. */
static const double NEGLIGIBLE = 23, LEAST_ERROR = 1e-30;

/* Punctured bits that are recovered one from another compound their products past any exponent,
 * though the signs stay right. So a message is at least the lesser of LLR_FLOOR and
 * FLOOR_ATTENUATION times the least sure other bit's, which keeps an erasure 0 and a chain's later
 * messages the smaller. */
static const double LLR_FLOOR = 1e-200, FLOOR_ATTENUATION = 0.3;

/* Messages may double at each iteration, and must stay finite. */
static const double SUREST_LLR = 1e20;

ALWAYS_INLINE Vector times_sign_of(Vector x, Vector other) {
    return (Vector)((Indices)x ^ ((Indices)other & INT64_MIN));
}

/* P(0) - P(1) = tanh(llr / 2), which is llr / 2 where the ratio is too near 1 to give it. */
ALWAYS_INLINE Vector bias_of_llr(Vector llr, Belief of_ratio) {
    return if_greater(magnitude(llr), vector_of(1e-5), times_sign_of(-of_ratio.bias, llr), llr / 2);
}

/* log(1 + x) for x >= 0, to nine digits, by the series of 2 atanh((m - 1) / (m + 1)), for the
 * mantissa m of 1 + x that is nearest to 1. */
ALWAYS_INLINE Vector log_of_1_plus(Vector x) {
    enum { MANTISSA_BITS = 52 };
    const Vector integers = vector_of(0x1p52); /* its mantissa counts in ones */
    const Wide whole = (Wide)(1 + x),
               exponent = (whole - (Wide)vector_of(M_SQRT1_2)) >> MANTISSA_BITS;
    const Vector m = (Vector)(whole - (exponent << MANTISSA_BITS)),
                 z = if_greater(x, vector_of(0.25), m - 1, x) / (m + 1);
    Vector series = vector_of(2.0 / 9);
    UNROLLED
    for (int power = 7; power > 0; power -= 2)
        series = vector_multiply_add(series, z * z, vector_of(2.0 / power));
    return vector_multiply_add((Vector)(exponent | (Wide)integers) - integers, vector_of(M_LN2),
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
ALWAYS_INLINE void domain_update_check(Check check) {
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
    EACH_VECTOR sum[v] = forward_start(LEAST_ERROR);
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
            const Vector least_other = if_greater(magnitude(llr), of->least, of->least, of->second),
                         floor = vector_min(FLOOR_ATTENUATION * least_other, vector_of(LLR_FLOOR));
            AT(check.messages[i]) = times_sign_of(vector_max(size, floor), excess);
            AT(check.totals.values[check.columns[i]]) = llr + AT(check.messages[i]);
        }
}

ALWAYS_INLINE Decisions domain_decide(BitTotals totals, size_t column, size_t v) {
    const Vector llr = AT(totals.values[column]), size = magnitude(llr);
    const uint32_t ties = vector_equal_bits(llr, vector_of(0));
    return (Decisions){vector_equal_bits(-llr, size) & ~ties, vector_equal_bits(llr, size) & ~ties};
}
