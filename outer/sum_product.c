#include "outer/sum_product.h"

#include "common/memory.h"
#include "outer/sum_product_lanes.h"

#include <stdlib.h>

struct SumProduct {
    const OuterCode *code;
    size_t max_iterations;
    SumProductIteration *iterate;
    DecoderLanes lanes;
    LaneMask all, busy, fresh;
    Decoded codewords[RATIO_LANES];
};

SumProduct *sum_product_create(const OuterCode *code, size_t max_iterations, MessageDomain domain,
                               KernelKind path) {
    static SumProductIteration *const BUILDS[][MESSAGE_DOMAINS] = {
        [KERNEL_PORTABLE] = {sum_product_portable_single, sum_product_portable_double},
#ifdef __x86_64__
        [KERNEL_AVX2] = {sum_product_avx2_single, sum_product_avx2_double},
        [KERNEL_AVX512] = {sum_product_avx512_single, sum_product_avx512_double},
#endif
    };
    const LaneMask all =
        (LaneMask)((1U << (domain == DOMAIN_RATIOS ? RATIO_LANES : LOG_LANES)) - 1);
    const ParityMatrix *matrix = &code->matrix;
    size_t heaviest = 0;
    for (size_t row = 0; row < matrix->rows; row++)
        heaviest = size_max(heaviest, parity_matrix_weight(matrix, row));
    SumProduct *decoder = memory_allocate(1, sizeof *decoder);
    *decoder = (SumProduct){code, max_iterations, BUILDS[path][domain], {matrix, domain},
                            all,  .fresh = all};
    DecoderLanes *lanes = &decoder->lanes;
    lanes->totals.values = memory_allocate(matrix->columns, sizeof(LaneReals));
    lanes->totals.exponents = memory_allocate(matrix->columns, sizeof(LaneInts));
    lanes->messages = memory_allocate(parity_matrix_ones(matrix), sizeof *lanes->messages);
    lanes->inputs = memory_allocate(heaviest, sizeof *lanes->inputs);
    lanes->ones = memory_allocate(matrix->columns, sizeof *lanes->ones);
    lanes->ties = memory_allocate(matrix->columns, sizeof *lanes->ties);
    for (size_t column = 0; domain == DOMAIN_RATIOS && column < matrix->columns; column++)
        for (size_t lane = 0; lane < RATIO_LANES; lane++)
            lanes->totals.values[column].ratio[lane] = domain_tie(domain);
    return decoder;
}

void sum_product_destroy(SumProduct *decoder) {
    if (!decoder) return;
    free(decoder->lanes.totals.values);
    free(decoder->lanes.totals.exponents);
    free(decoder->lanes.messages);
    free(decoder->lanes.inputs);
    free(decoder->lanes.ones);
    free(decoder->lanes.ties);
    free(decoder);
}

/* The lanes that have any of these flags set. */
static LaneMask any_column(const DecoderLanes *lanes, const LaneMask *flags) {
    LaneMask any = 0;
    for (size_t column = 0; column < lanes->matrix->columns; column++) any |= flags[column];
    return any;
}

/* The busy lanes whose decisions meet every check. A tie meets none: read as 0, it would favour the
 * zero word. */
static LaneMask find_codewords(const SumProduct *decoder, LaneMask nonzero, LaneMask tied) {
    const DecoderLanes *lanes = &decoder->lanes;
    const ParityMatrix *matrix = lanes->matrix;
    LaneMask failed = tied;
    for (size_t row = 0; row < matrix->rows && (decoder->busy & nonzero & ~failed); row++) {
        LaneMask parity = 0;
        EACH_ONE (column, matrix, row) parity ^= lanes->ones[*column];
        failed |= parity;
    }
    return decoder->busy & (LaneMask)~failed;
}

static size_t count_information_bits(const OuterCode *code, const LaneMask *flags, size_t lane) {
    size_t count = 0;
    for (size_t i = 0; i < code->information_bits; i++)
        count += flags[code->information[i]] >> lane & 1U;
    return count;
}

static bool run_iteration(SumProduct *decoder, const Workers *workers, DecodedSink sink) {
    if (workers_stopped(workers)) {
        decoder->busy = 0;
        return false;
    }
    decoder->iterate(&decoder->lanes, decoder->fresh);
    decoder->fresh = 0;
    const DecoderLanes *lanes = &decoder->lanes;
    const LaneMask nonzero = any_column(lanes, lanes->ones), tied = any_column(lanes, lanes->ties),
                   codewords = find_codewords(decoder, nonzero, tied);
    for (size_t lane = 0; lane < COUNT_OF(decoder->codewords); lane++) {
        Decoded *decoded = &decoder->codewords[lane];
        const LaneMask own = (LaneMask)(1U << lane);
        if (!(decoder->busy & own)) continue;
        if (++decoded->iterations < decoder->max_iterations && !(codewords & own)) continue;
        if (nonzero & own) decoded->ones = count_information_bits(decoder->code, lanes->ones, lane);
        if (tied & own) decoded->ties = count_information_bits(decoder->code, lanes->ties, lane);
        decoder->busy ^= own;
        sink.receive(sink.context, decoded);
    }
    return true;
}

bool sum_product_push(SumProduct *decoder, const float *channel, size_t stride, uint64_t tag,
                      const Workers *workers, DecodedSink sink) {
    while (decoder->busy == decoder->all)
        if (!run_iteration(decoder, workers, sink)) return false;
    const int lane = __builtin_ctz(~(unsigned)decoder->busy);
    LaneReals *totals = decoder->lanes.totals.values;
    const size_t columns = decoder->code->matrix.columns;
    if (decoder->lanes.domain == DOMAIN_RATIOS)
        for (size_t i = 0; i < columns; i++) totals[i].ratio[lane] = channel[i * stride];
    else
        for (size_t i = 0; i < columns; i++) totals[i].llr[lane] = channel[i * stride];
    decoder->codewords[lane] = (Decoded){tag};
    decoder->busy |= (LaneMask)(1U << lane);
    decoder->fresh |= (LaneMask)(1U << lane);
    return true;
}

bool sum_product_flush(SumProduct *decoder, const Workers *workers, DecodedSink sink) {
    while (decoder->busy)
        if (!run_iteration(decoder, workers, sink)) return false;
    return true;
}
