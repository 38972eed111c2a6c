/* What outer/sum_product.c shares with the builds of its arithmetic. */
#pragma once

#include "outer/sum_product.h"

enum { DECODER_LANES = 16 };

typedef uint16_t LaneMask; /* a bit for each lane */

typedef struct {
    float lane[DECODER_LANES];
} LaneFloats;

/* A bit's P(0) / P(1), the product of the channel's ratio and its checks', as ratio 2^exponent. A
 * float alone would have to be clamped, and dividing old messages out of a clamped product wears it
 * down until its sign is lost: an error floor. */
typedef struct {
    LaneFloats ratio;
    int32_t exponent[DECODER_LANES];
} BitTotal;

/* One bit of the check in hand: its own belief, and that of the sum of the bits before it. */
typedef struct {
    LaneFloats ratio, error, bias, error_before, bias_before;
} CheckInput;

typedef struct {
    const ParityMatrix *matrix;
    BitTotal *totals;      /* by column */
    LaneFloats *messages;  /* from check to bit, for each of the matrix's ones */
    CheckInput *inputs;    /* as many as the heaviest row has ones */
    LaneMask *ones, *ties; /* by column: the decisions */
} DecoderLanes;

/* One iteration, and the decisions after it. The `fresh` lanes' messages are taken to be 1. */
typedef void SumProductIteration(const DecoderLanes *lanes, LaneMask fresh);

SumProductIteration sum_product_portable, sum_product_avx2, sum_product_avx512;
