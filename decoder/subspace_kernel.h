/* The M leading left singular vectors of a received block: its ML subspace, if any were allowed.
 *
 * Squaring a Gram matrix squares the ratios of its eigenvalues, so a few squarings leave only the
 * leading eigenvector. That is less work than Jacobi's rotations. The vector is then projected out
 * of the block itself, which keeps a weak second one accurate. */
#pragma once

#include "codes/formulas/chart_kernel.h"
#include "common/workers.h"

#include <stdlib.h>

typedef struct {
    /* For one vector of lanes. The Gram matrix has the smaller order, min(T, N), so the block is
     * transposed if N < T. */
    ComplexLanes *block, *gram, *squared;
    Batch basis; /* T x M: the result */
} SubspaceFinder;

static inline SubspaceFinder subspace_finder_create(size_t rows, size_t antennas,
                                                    size_t receive_antennas) {
    const size_t order = size_min(rows, receive_antennas);
    return (SubspaceFinder){memory_allocate(rows * receive_antennas, sizeof(ComplexLanes)),
                            memory_allocate(order * order, sizeof(ComplexLanes)),
                            memory_allocate(order * order, sizeof(ComplexLanes)),
                            batch_create(rows, antennas, false)};
}

static inline void subspace_finder_destroy(SubspaceFinder *finder) {
    free(finder->block);
    free(finder->gram);
    free(finder->squared);
    free(finder->basis.entries);
}

/* gram = a a^*, over its trace, which it returns. `a` is order x length. */
ALWAYS_INLINE Vector gram_of_unit_trace(size_t order, size_t length, const ComplexLanes *restrict a,
                                        ComplexLanes *restrict gram) {
    Vector trace = {0};
    UNROLLED_BY_4
    for (size_t i = 0; i < order; i++) {
        Vector power = {0};
        UNROLLED_BY_4
        for (size_t k = 0; k < length; k++) power += power_of(a[i * length + k]);
        trace += gram[i * order + i].re = power;
    }
    const Vector scale = vector_reciprocal(trace);
    UNROLLED_BY_4
    for (size_t i = 0; i < order; i++) {
        gram[i * order + i] = complex_lanes_of(gram[i * order + i].re * scale);
        UNROLLED_BY_4
        for (size_t j = 0; j < i; j++) {
            ComplexLanes sum = {0};
            UNROLLED_BY_4
            for (size_t k = 0; k < length; k++)
                sum = plus(sum, overlap(a[j * length + k], a[i * length + k]));
            gram[i * order + j] = scaled(sum, scale);
            gram[j * order + i] = conjugate(gram[i * order + j]);
        }
    }
    return trace;
}

/* Squares finder->gram until it has rank one. With unit trace, the square's trace falls short of 1
 * by twice the other eigenvalues, and squaring has then made those the square of that. Eigenvalues
 * that 40 squarings do not part are equal to eleven digits, and any vector of theirs will do. */
ALWAYS_INLINE void square_to_rank_one(size_t order, SubspaceFinder *finder) {
    enum { MOST_SQUARINGS = 40 };
    for (int i = 0; i < MOST_SQUARINGS; i++) {
        ComplexLanes *squared = finder->squared;
        const Vector trace = gram_of_unit_trace(order, order, finder->gram, squared);
        finder->squared = finder->gram;
        finder->gram = squared;
        if (vector_largest(trace * (1 - trace)) < (Real)1e-6) return; /* also for a zero block */
    }
}

/* Leaves it in the first column of finder->gram. */
static inline void find_leading_eigenvector(SubspaceFinder *finder, size_t order, size_t length) {
    gram_of_unit_trace(order, length, finder->block, finder->gram);
    /* The common orders are compiled apart, to unroll their loops. */
    if (order == 2)
        square_to_rank_one(2, finder);
    else if (order == 4)
        square_to_rank_one(4, finder);
    else if (order > 1)
        square_to_rank_one(order, finder);
    ComplexLanes *gram = finder->gram;
    Vector largest = gram->re, power = {0};
    for (size_t j = 1; j < order; j++) {
        for (size_t i = 0; i < order; i++)
            gram[i * order] = complex_if_greater(gram[j * order + j].re, largest,
                                                 gram[i * order + j], gram[i * order]);
        largest = vector_max(largest, gram[j * order + j].re);
    }
    for (size_t i = 0; i < order; i++) power += power_of(gram[i * order]);
    const Vector scale = vector_sqrt(vector_reciprocal(power));
    for (size_t i = 0; i < order; i++) gram[i * order] = scaled(gram[i * order], scale);
}

/* Finds column m of the basis, and takes it out of the block. */
static inline void split_off_leading_vector(SubspaceFinder *finder, size_t receive_antennas,
                                            size_t m, size_t v) {
    const Strided column = {finder->basis.entries + m, finder->basis.rows, 1,
                            finder->basis.columns};
    const bool transposed = receive_antennas < column.rows;
    const size_t order = size_min(column.rows, receive_antennas),
                 length = size_max(column.rows, receive_antennas);
    find_leading_eigenvector(finder, order, length);
    const ComplexLanes *eigenvector = finder->gram;
    ComplexLanes image[MAX_BLOCK_LENGTH];
    Vector power = {0};
    for (size_t k = 0; k < length; k++) {
        ComplexLanes *entry = finder->block + k, sum = {0};
        for (size_t i = 0; i < order; i++)
            sum = plus(sum, overlap(eigenvector[i * order], entry[i * length]));
        for (size_t i = 0; m + 1 < finder->basis.columns && i < order; i++)
            entry[i * length] = minus(entry[i * length], times(eigenvector[i * order], sum));
        if (transposed) image[k] = sum;
        power += power_of(sum);
    }
    const Vector scale = vector_sqrt(vector_reciprocal(power));
    for (size_t t = 0; t < column.rows; t++)
        entry_store(strided_at(column, t, 0), v,
                    transposed ? scaled(image[t], scale) : eigenvector[t * order]);
}

/* Fills in finder->basis, unless the workers are stopped. Needs N >= M. */
static inline void subspace_find(SubspaceFinder *finder, const Batch *received,
                                 const Workers *workers) {
    const size_t rows = received->rows, columns = received->columns;
    for (size_t v = 0; v < BATCH_VECTORS && !workers_stopped(workers); v++) {
        for (size_t t = 0; t < rows; t++)
            for (size_t n = 0; n < columns; n++)
                finder->block[columns < rows ? n * rows + t : t * columns + n] =
                    entry_load(&received->entries[t * columns + n], v);
        for (size_t m = 0; m < finder->basis.columns; m++)
            split_off_leading_vector(finder, columns, m, v);
    }
}
