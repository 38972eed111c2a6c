/* Sum-product with no logarithm or approximation, in single precision. Compiled once for each
 * instruction set; the Makefile sets SUM_PRODUCT_BUILD to one of the names that
 * outer/sum_product_lanes.h declares.
 *
 * Messages are ratios of probabilities, so a bit multiplies them. A check adds its bits modulo 2,
 * in a forward and a backward pass, and gives each bit the sum of the others. */
#include "common/vector.h"
#include "outer/sum_product_lanes.h"

enum { VECTORS = DECODER_LANES / VECTOR_LANES, MANTISSA_BITS = 23, EXPONENT_BIAS = 127 };

#define EACH_VECTOR UNROLLED for (size_t v = 0; v < VECTORS; v++)
#define AT(floats) ((Vector *)(floats).lane)[v]

/* A total this near 1 is a tie, in units of the last place of a float above 1. Floats are spaced
 * twice as closely below 1, so rounding has a bias there. This is hundreds of roundings, and a
 * guess is then as good as a decision to five digits. */
enum { TIE_MARGIN = 256 };

/* Either number settles the other, but only the first is precise for a sure bit, and only the
 * second is exactly 0 for a sum with a punctured bit in it. */
typedef struct {
    Vector error; /* the smaller of P(0) and P(1) */
    Vector bias;  /* P(0) - P(1) */
} Belief;

/* The sum of no bits. Its error keeps every message within the limit. */
ALWAYS_INLINE Belief belief_in_zero(void) {
    return (Belief){vector_of(1.0F / (float)(UINT64_C(1) << MAX_RATIO_EXPONENT)), vector_of(1)};
}

/* In the sum of two independent bits, modulo 2. */
ALWAYS_INLINE Belief belief_add(Belief a, Belief b) {
    return (Belief){vector_multiply_add((Vector)((Ints)a.bias & INT32_MAX), b.error, a.error),
                    a.bias * b.bias};
}

ALWAYS_INLINE Belief belief_of_ratio(Vector ratio) {
    const Vector of_one = 1 / (ratio + 1);
    return (Belief){vector_min(ratio * of_one, of_one), (ratio - 1) * of_one};
}

ALWAYS_INLINE Vector belief_ratio(Belief belief) {
    return (belief.error + vector_max(belief.bias, vector_of(0))) /
           (belief.error - vector_min(belief.bias, vector_of(0)));
}

/* Moves the ratio's own exponent into `exponent`, which leaves it from 1 to 2. */
ALWAYS_INLINE Vector normalize(Vector ratio, Ints *exponent) {
    *exponent += ((Ints)ratio >> MANTISSA_BITS) - EXPONENT_BIAS;
    return (Vector)(((Ints)ratio & ((1 << MANTISSA_BITS) - 1)) | EXPONENT_BIAS << MANTISSA_BITS);
}

/* A normalised total as a float. What it loses is far below the error of belief_in_zero. */
ALWAYS_INLINE Vector saturate(Vector ratio, Ints exponent) {
    const Ints limit = (Ints){0} + (MAX_RATIO_EXPONENT + 20);
    return (Vector)((Uints)ratio +
                    ((Uints)ints_min(ints_max(exponent, -limit), limit) << MANTISSA_BITS));
}

/* One check's part of the lanes. */
typedef struct {
    size_t weight;
    const uint32_t *columns;
    LaneFloats *messages;
    BitTotal *totals;
    CheckInput *inputs;
} Check;

/* The three passes over a check are apart because each is one chain of dependent operations, and
 * the processor overlaps short chains better: together they took 1.5 times as long. */

/* Divides the check's old messages out of its bits' totals. */
ALWAYS_INLINE void remove_messages(Check check, const Vector *is_fresh) {
    for (size_t i = 0; i < check.weight; i++) {
        BitTotal *total = &check.totals[check.columns[i]];
        EACH_VECTOR {
            const Vector old = (Vector)indices_if_greater(
                is_fresh[v], vector_of(0), (Ints)vector_of(1), (Ints)AT(check.messages[i]));
            Ints exponent = ((Ints *)total->exponent)[v];
            const Vector ratio = normalize(AT(total->ratio) / old, &exponent);
            AT(total->ratio) = ratio;
            ((Ints *)total->exponent)[v] = exponent;
            AT(check.inputs[i].ratio) = saturate(ratio, exponent);
        }
    }
}

ALWAYS_INLINE void sum_forward(Check check) {
    Belief sum[VECTORS];
    EACH_VECTOR sum[v] = belief_in_zero();
    for (CheckInput *input = check.inputs; input < check.inputs + check.weight; input++)
        EACH_VECTOR {
            const Belief own = belief_of_ratio(AT(input->ratio));
            AT(input->error) = own.error;
            AT(input->bias) = own.bias;
            AT(input->error_before) = sum[v].error;
            AT(input->bias_before) = sum[v].bias;
            sum[v] = belief_add(sum[v], own);
        }
}

/* Multiplies the new messages into the totals. */
ALWAYS_INLINE void sum_backward(Check check) {
    Belief sum[VECTORS];
    EACH_VECTOR sum[v] = (Belief){vector_of(0), vector_of(1)};
    for (size_t i = check.weight; i-- > 0;) {
        CheckInput *input = &check.inputs[i];
        BitTotal *total = &check.totals[check.columns[i]];
        EACH_VECTOR {
            const Belief before = {AT(input->error_before), AT(input->bias_before)};
            const Vector message = belief_ratio(belief_add(sum[v], before));
            sum[v] = belief_add(sum[v], (Belief){AT(input->error), AT(input->bias)});
            AT(check.messages[i]) = message;
            AT(total->ratio) *= message;
        }
    }
}

/* A total is compared with 1 by the number of floats between them. */
static void decide(const DecoderLanes *lanes) {
    const DecoderLanes local = *lanes;
    const size_t columns = local.matrix->columns;
    for (size_t column = 0; column < columns; column++) {
        BitTotal *total = &local.totals[column];
        uint32_t ones = 0, zeros = 0;
        EACH_VECTOR {
            const Vector places = vector_multiply_add(
                __builtin_convertvector(((Ints *)total->exponent)[v], Vector),
                vector_of(1 << MANTISSA_BITS),
                __builtin_convertvector((Ints)AT(total->ratio) - (Ints)vector_of(1), Vector));
            ones |= ints_greater_bits((Ints){0}, (Ints)(places + 2 * TIE_MARGIN))
                    << v * VECTOR_LANES;
            zeros |= ints_greater_bits((Ints){0}, (Ints)(TIE_MARGIN - places)) << v * VECTOR_LANES;
        }
        local.ones[column] = (LaneMask)ones;
        local.ties[column] = (LaneMask) ~(ones | zeros);
    }
}

void SUM_PRODUCT_BUILD(const DecoderLanes *lanes, LaneMask fresh) {
    Vector is_fresh[VECTORS];
    for (size_t lane = 0; lane < DECODER_LANES; lane++)
        is_fresh[lane / VECTOR_LANES][lane % VECTOR_LANES] = (float)(fresh >> lane & 1);
    const ParityMatrix matrix = *lanes->matrix;
    for (size_t row = 0; row < matrix.rows; row++) {
        const Check check = {parity_matrix_weight(&matrix, row), matrix.ones + matrix.starts[row],
                             lanes->messages + matrix.starts[row], lanes->totals, lanes->inputs};
        remove_messages(check, is_fresh);
        sum_forward(check);
        sum_backward(check);
    }
    decide(lanes);
}
