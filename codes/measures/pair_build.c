/* The kernel of codes/measures/pair_table.h, with a pair in each lane. It is compiled once for each
 * instruction set, and with nothing fused. The Makefile sets PAIR_BUILD. */
#include "codes/measures/pair_matrix_kernel.h"
#include "codes/measures/pair_table.h"
#include "codes/measures/resolution.h"

/* If each gap is off by d, e_k is off by at most d (M - k + 1) e_(k-1). */
ALWAYS_INLINE void store(const PairTable *table, size_t order, const Floats *polynomial, size_t at,
                         PairTile *tile) {
    const Floats error_bound = table->error_bound + table->error_bound_per_sum * polynomial[1];
    Floats upper = 1 - (Floats){0};
    EACH(k, order) {
        const Floats value = vector_max(polynomial[k + 1], (Floats){0}),
                     error = error_bound * (float)(order - k) * upper;
        *(Floats *)&tile->value[k][at] = value;
        *(Floats *)&tile->lower[k][at] = vector_max(value - error, (Floats){0});
        upper = value + error;
    }
}

/* Cholesky elimination of G minus its error bound, leaving out each row whose pivot is not
 * positive. By the Cauchy-Binet formula, e_k of the other pivots is a lower bound on that of the
 * gaps. It is tight for the product, and positive if k gaps are well above 0. */
ALWAYS_INLINE void store_pivots(const PairTable *table, size_t order, ComplexLanes *gram, size_t at,
                                PairTile *tile) {
    Floats sum = {0}, least[MAX_TRANSMIT_ANTENNAS + 1];
    least[0] = vector_of(1);
    EACH(k, order) sum += gram[k * order + k].re;
    const Floats error_bound = table->error_bound + table->error_bound_per_sum * sum;
    EACH(k, order) {
        const Floats pivot = gram[k * order + k].re - error_bound + table->shift,
                     inverse = (Floats)((Ints)(1 / pivot) & (pivot > 1e-12F));
        const Floats kept = (Floats)((Ints)pivot & (pivot > 1e-12F));
        least[k + 1] = least[k] * kept;
        EACH(i, k) least[k - i] += least[k - 1 - i] * kept;
        EACH(below, order - 1 - k) {
            const size_t i = k + 1 + below;
            const ComplexLanes factor = scaled(gram[i * order + k], inverse);
            EACH(j, below + 1)
            gram[i * order + k + 1 + j] =
                minus(gram[i * order + k + 1 + j], overlap(gram[(k + 1 + j) * order + k], factor));
        }
    }
    EACH(k, order) * (Floats *)&tile->lower[k][at] = least[k + 1];
    *(Floats *)&tile->lower[0][at] = vector_max(sum - (float)order * error_bound, (Floats){0});
}

/* A Householder reflection is one long dependency chain of roots and quotients. So above order 2
 * each stage runs over several vectors before the next begins, and the processor overlaps them. */
ALWAYS_INLINE void fill_as(const PairTable *shared, size_t order, size_t rows, Operand a, Operand b,
                           PairTile *restrict tile) {
    enum { INTERLEAVED = 4 };
    const PairTable table = *shared;
    const size_t interleaved = order > 2 ? INTERLEAVED : 1;
    for (size_t at = 0; at < PAIR_TILE; at += interleaved * FLOAT_LANES) {
        ComplexLanes grams[INTERLEAVED * MAX_GRAM_ENTRIES];
        Floats subdiagonals[INTERLEAVED][MAX_TRANSMIT_ANTENNAS],
            polynomial[MAX_TRANSMIT_ANTENNAS + 1];

#pragma GCC unroll 1
        for (size_t v = 0; v < interleaved; v++, a.numbers += a.step, b.numbers += b.step)
            find_gram(order, rows, a, b, grams + v * order * order);
        if (order > 2 && table.needs != NEEDS_ALL) {
#pragma GCC unroll 1
            for (size_t v = 0; v < interleaved; v++)
                store_pivots(&table, order, grams + v * order * order, at + v * FLOAT_LANES, tile);
            continue;
        }
        EACH(done, order - 1) {
            const size_t last = order - 1 - done;

#pragma GCC unroll 1
            for (size_t v = 0; v < interleaved; v++)
                subdiagonals[v][last] = reflect(order, last, grams + v * order * order);
        }
        for (size_t v = 0; v < interleaved; v++) {
            find_polynomial(order, grams + v * order * order, subdiagonals[v], polynomial);
            store(&table, order, polynomial, at + v * FLOAT_LANES, tile);
        }
    }
}

ALWAYS_INLINE Floats soft_threshold(Floats value, Floats by) {
    return vector_max((Floats)((Ints)value & INT32_MAX) - by, (Floats){0});
}

/* For square words e_M is |det D|^2, with D their difference. Here the error bound applies to det
 * D, not to its square, so that far fewer products get a lower bound of 0. A pair with a gap that
 * counts as zero still does. */
ALWAYS_INLINE void fill_square_ends(const PairTable *shared, size_t order, Operand a, Operand b,
                                    PairTile *restrict tile) {
    const PairTable table = *shared;
    for (size_t at = 0; at < PAIR_TILE;
         at += FLOAT_LANES, a.numbers += a.step, b.numbers += b.step) {
        ComplexLanes d[16];
        Floats columns[4];
        EACH(i, order) EACH(j, order) {
            const ComplexLanes entry = d[i * order + j] =
                minus(entry_of(a, i * order + j), entry_of(b, i * order + j));
            if (i == 0)
                columns[j] = power_of(entry);
            else
                columns[j] += power_of(entry);
        }
        Floats sum = columns[0];
        EACH(j, order - 1) sum += columns[j + 1];
        const ComplexLanes determinant = determinant_of(order, d);
        const Floats error_bound = table.error_bound + table.error_bound_per_sum * sum;
        const Floats error = error_bound + (float)EQUAL_STEPS / DISTANCE_STEPS;
        EACH(k, order - 2) * (Floats *)&tile->lower[k + 1][at] = (Floats){0};
        *(Floats *)&tile->value[0][at] = sum;
        *(Floats *)&tile->value[order - 1][at] = power_of(determinant);
        *(Floats *)&tile->lower[0][at] = vector_max(sum - (float)order * error_bound, (Floats){0});
        *(Floats *)&tile->lower[order - 1][at] = power_of((ComplexLanes){
            soft_threshold(determinant.re, error), soft_threshold(determinant.im, error)});
    }
}

ALWAYS_INLINE void fill_order(const PairTable *table, size_t order, Operand a, Operand b,
                              PairTile *tile) {
    const bool ends = order == 2 || (order > 2 && order <= 4 && table->needs == NEEDS_ENDS);
    if (code_is_square(table->code) && ends)
        fill_square_ends(table, order, a, b, tile);
    else if (code_is_square(table->code))
        fill_as(table, order, 0, a, b, tile);
    else if (table->code->rows > 0)
        fill_as(table, order, table->code->rows, a, b, tile);
}

static void fill(const PairTable *table, size_t first, size_t second, bool diagonal,
                 PairTile *tile) {
    Floats repeated[MAX_MATRIX_ENTRIES];
    for (size_t plane = 0; plane < table->planes && !diagonal; plane++)
        repeated[plane] = vector_of(table->numbers[plane * table->stride + first]);
    const Operand a = diagonal ? (Operand){table->numbers + first, table->stride, FLOAT_LANES}
                               : (Operand){(const float *)repeated, FLOAT_LANES, 0},
                  b = {table->numbers + second, table->stride, FLOAT_LANES};
    if (table->order == 1)
        fill_order(table, 1, a, b, tile);
    else
        WITH_SMALL_CONSTANT(order, table->order,
                            if (order > 1) fill_order(table, order, a, b, tile));
}

ALWAYS_INLINE Floats key_at(size_t order, const PairTile *tile, const PairKey *key, size_t at) {
    Floats sum = key->weights[0] * *(const Floats *)&tile->lower[0][at];
    for (size_t k = 1; k < order; k++)
        sum += key->weights[k] * *(const Floats *)&tile->lower[k][at];
    return sum;
}

static void keys(const PairTable *table, const PairTile *tile, const PairKey *key, float *found) {
    for (size_t at = 0; at < PAIR_TILE; at += FLOAT_LANES) {
        const Floats sum = key_at(table->order, tile, key, at);
        memcpy(found + at, &sum, sizeof sum);
    }
}

/* A bit for each lane where a < b. */
ALWAYS_INLINE uint64_t lanes_below(Floats a, Floats b) {
#if VECTOR_BYTES == 64
    return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
#elif defined(NATIVE)
    return (uint64_t)NATIVE(movemask_ps)((Floats)(a < b));
#else
    uint64_t bits = 0;
    for (int lane = 0; lane < FLOAT_LANES; lane++) bits |= (uint64_t)(a[lane] < b[lane]) << lane;
    return bits;
#endif
}

ALWAYS_INLINE void screen_as(size_t order, const PairTile *tile, const PairKey *key, float limit,
                             PairMask *mask) {
    for (size_t part = 0; part < PAIR_TILE / 64; part++) {
        uint64_t bits = 0;
        EACH(v, 64 / FLOAT_LANES)
        bits |=
            lanes_below(key_at(order, tile, key, 64 * part + v * FLOAT_LANES), limit - (Floats){0})
            << v * FLOAT_LANES;
        mask->bits[part] |= bits;
    }
}

/* The limit is raised past the rounding of the key's own sum, and out of the denormals. */
static void screen(const PairTable *table, const PairTile *tile, const PairKey *key, double limit,
                   PairMask *mask) {
    if (!(limit > 0)) return;
    const float raised = limit > 1e38 ? INFINITY : (float)(limit * (1 + 4e-6) + 1e-36);
    WITH_SMALL_CONSTANT(order, table->order, screen_as(order, tile, key, raised, mask));
}

const PairKernel PAIR_BUILD = {fill, keys, screen};
