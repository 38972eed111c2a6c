/* What outer/sum_product.c shares with the builds of its arithmetic. */
#pragma once

#include "outer/sum_product.h"

/* The codewords that are decoded side by side. */
enum { RATIO_LANES = 16, LOG_LANES = 8 };

typedef uint16_t LaneMask; /* a bit for each lane */

typedef union {
    float ratio[RATIO_LANES];
    double llr[LOG_LANES];
} LaneReals;

typedef struct {
    int32_t lane[RATIO_LANES];
} LaneInts;

/* For each column, the channel's message and all the checks' together. A ratio is value 2^exponent:
 * a float alone would have to be clamped, and dividing old messages out of a clamped product wears
 * it down until its sign is lost, which makes an error floor. A logarithm is just the value. */
typedef struct {
    LaneReals *values;
    LaneInts *exponents;
} BitTotals;

/* One bit of the check in hand: its message and its belief, and that of the sum of the bits before
 * it. */
typedef struct {
    LaneReals value, error, bias, error_before, bias_before;
} CheckInput;

typedef struct {
    const ParityMatrix *matrix;
    MessageDomain domain;
    BitTotals totals;
    LaneReals *messages;   /* from check to bit, for each of the matrix's ones */
    CheckInput *inputs;    /* as many as the heaviest row has ones */
    LaneMask *ones, *ties; /* by column: the decisions */
} DecoderLanes;

/* One iteration, and the decisions after it. The `fresh` lanes' messages are taken for ties, and
 * their exponents for 0. */
typedef void SumProductIteration(const DecoderLanes *lanes, LaneMask fresh);

/* Ratios are in single precision, and logarithms in double. */
SumProductIteration sum_product_portable_single, sum_product_avx2_single, sum_product_avx512_single;
SumProductIteration sum_product_portable_double, sum_product_avx2_double, sum_product_avx512_double;
