/* One iteration of layered sum-product. Compiled once for each instruction set; the Makefile sets
 * SUM_PRODUCT_BUILD to one of the names that outer/sum_product_lanes.h declares. */
#include "outer/log_domain_kernel.h"
#include "outer/ratio_domain_kernel.h"

/* A long code's totals overflow the second-level cache, and its checks may read them in any order.
 */
enum { CACHED_COLUMNS = 2048, PREFETCH_ROWS = 4 };

ALWAYS_INLINE void prefetch_totals(BitTotals totals, const ParityMatrix *matrix, size_t row) {
    if (matrix->columns <= CACHED_COLUMNS || row >= matrix->rows) return;
    EACH_ONE (column, matrix, row) {
        __builtin_prefetch(&totals.values[*column]);
        __builtin_prefetch(&totals.exponents[*column]);
    }
}

ALWAYS_INLINE void iterate(DecoderLanes lanes, MessageDomain domain, const Vector *is_fresh) {
    const ParityMatrix matrix = *lanes.matrix;
    if (domain == DOMAIN_RATIOS) clear_fresh_exponents(lanes.totals, matrix.columns, is_fresh);
    for (size_t row = 0; row < matrix.rows; row++) {
        const Check check = {parity_matrix_weight(&matrix, row),
                             matrix.ones + matrix.starts[row],
                             lanes.messages + matrix.starts[row],
                             lanes.totals,
                             lanes.inputs,
                             is_fresh};
        prefetch_totals(lanes.totals, &matrix, row + PREFETCH_ROWS);
        if (domain == DOMAIN_RATIOS)
            ratio_domain_update(check);
        else
            log_domain_update(check);
    }
    /* Logarithms that tie are 0 already. */
    const float margin = domain == DOMAIN_RATIOS ? TIE_MARGIN : 0;
    for (size_t column = 0; column < matrix.columns; column++) {
        uint32_t ones = 0, zeros = 0;
        EACH_VECTOR {
            const Vector llr = domain == DOMAIN_RATIOS
                                   ? ratio_domain_rough_llr(lanes.totals, column, v)
                                   : AT(lanes.totals.values[column]);
            /* A rough one is doubled below 0. */
            ones |= sign_bits(llr + 2 * margin) << v * VECTOR_LANES;
            zeros |= sign_bits(margin - llr) << v * VECTOR_LANES;
        }
        lanes.ones[column] = (LaneMask)ones;
        lanes.ties[column] = (LaneMask) ~(ones | zeros);
    }
}

void SUM_PRODUCT_BUILD(const DecoderLanes *lanes, LaneMask fresh) {
    Vector is_fresh[VECTORS];
    for (size_t lane = 0; lane < DECODER_LANES; lane++)
        is_fresh[lane / VECTOR_LANES][lane % VECTOR_LANES] = (float)(fresh >> lane & 1);
    if (lanes->domain == DOMAIN_RATIOS)
        iterate(*lanes, DOMAIN_RATIOS, is_fresh);
    else
        iterate(*lanes, DOMAIN_LOGARITHMS, is_fresh);
}
