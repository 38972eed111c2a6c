/* One iteration of layered sum-product. Compiled once for each instruction set and domain; the
 * Makefile sets SUM_PRODUCT_BUILD to one of the names that outer/sum_product_lanes.h declares. */
#ifdef KERNEL_DOUBLE
#include "outer/log_domain_kernel.h"
#else
#include "outer/ratio_domain_kernel.h"
#endif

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

void SUM_PRODUCT_BUILD(const DecoderLanes *shared, LaneMask fresh) {
    const DecoderLanes lanes = *shared;
    const ParityMatrix matrix = *lanes.matrix;
    Vector is_fresh[VECTORS];
    EACH_VECTOR for (size_t i = 0; i < VECTOR_LANES; i++) is_fresh[v][i] =
        (Real)(fresh >> (v * VECTOR_LANES + i) & 1);
#ifndef KERNEL_DOUBLE
    clear_fresh_exponents(lanes.totals, matrix.columns, is_fresh);
#endif
    for (size_t row = 0; row < matrix.rows; row++) {
        prefetch_totals(lanes.totals, &matrix, row + PREFETCH_ROWS);
        domain_update_check(
            (Check){parity_matrix_weight(&matrix, row), matrix.ones + matrix.starts[row],
                    lanes.messages + matrix.starts[row], lanes.totals, lanes.inputs, is_fresh});
    }
    for (size_t column = 0; column < matrix.columns; column++) {
        uint32_t ones = 0, zeros = 0;
        EACH_VECTOR {
            const Decisions found = domain_decide(lanes.totals, column, v);
            ones |= found.ones << v * VECTOR_LANES;
            zeros |= found.zeros << v * VECTOR_LANES;
        }
        lanes.ones[column] = (LaneMask)ones;
        lanes.ties[column] = (LaneMask) ~(ones | zeros);
    }
}
