/* The M leading left singular vectors of a received block: its ML subspace, if any were allowed.
 *
 * Squaring a Gram matrix squares the ratios of its eigenvalues, so a few squarings leave only the
 * leading eigenvector. That is less work than Jacobi's rotations, and has no branches. The vector
 * is then projected out of the block itself, which keeps a weak second one accurate. */
#pragma once

#include "codes/formulas/chart_kernel.h"
#include "common/workers.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    Batch rest;          /* the block less the vectors found; transposed if N < T */
    Batch gram, squared; /* of the smaller order, min(T, N) */
    Batch eigenvector, image;
    Batch basis; /* T x M: the result */
} SubspaceFinder;

static inline SubspaceFinder subspace_finder_create(size_t rows, size_t antennas,
                                                    size_t receive_antennas) {
    const size_t order = size_min(rows, receive_antennas),
                 length = size_max(rows, receive_antennas);
    return (SubspaceFinder){
        batch_create(order, length, false), batch_create(order, order, false),
        batch_create(order, order, false),  batch_create(order, 1, false),
        batch_create(length, 1, false),     batch_create(rows, antennas, false)};
}

static inline void subspace_finder_destroy(SubspaceFinder *finder) {
    const Batch batches[] = {finder->rest,        finder->gram,  finder->squared,
                             finder->eigenvector, finder->image, finder->basis};
    for (size_t i = 0; i < COUNT_OF(batches); i++) free(batches[i].entries);
}

/* gram = a a^*, over its trace. Returns the least trace, among the lanes in which it is not 0. */
static inline Real gram_of_unit_trace(const Batch *a, const Batch *gram) {
    const size_t order = a->rows, length = a->columns;
    Vector least = vector_of(1);
    for (size_t v = 0; v < BATCH_VECTORS; v++) {
        Vector trace = {0};
        for (size_t i = 0; i < order; i++) {
            Vector real = {0}, imaginary = {0};
            for (const Entry *e = a->entries + i * length; e < a->entries + (i + 1) * length; e++) {
                real += e->re.vector[v] * e->re.vector[v];
                imaginary += e->im.vector[v] * e->im.vector[v];
            }
            trace += gram->entries[i * order + i].re.vector[v] = real + imaginary;
        }
        const Vector scale = vector_reciprocal(trace);
        least = -vector_max(-least, (Vector)indices_if_greater(trace, vector_of(0), (Indices)-trace,
                                                               (Indices)-least));
        for (size_t i = 0; i < order; i++) {
            Entry *diagonal = &gram->entries[i * order + i];
            entry_store(diagonal, v, complex_lanes_of(diagonal->re.vector[v] * scale));
            for (size_t j = 0; j < i; j++) {
                ComplexLanes sum = {0};
                for (size_t k = 0; k < length; k++)
                    sum = plus(sum, overlap(entry_load(&a->entries[j * length + k], v),
                                            entry_load(&a->entries[i * length + k], v)));
                entry_store(&gram->entries[i * order + j], v, scaled(sum, scale));
                entry_store(&gram->entries[j * order + i], v, conjugate(scaled(sum, scale)));
            }
        }
    }
    return -vector_largest(-least);
}

/* With unit trace, the square's trace falls short of 1 by twice the other eigenvalues, and squaring
 * has then made those the square of that. Eigenvalues that 40 squarings do not part are equal to
 * eleven digits, and any vector of theirs will do. */
static inline void find_leading_eigenvector(SubspaceFinder *finder, const Workers *workers) {
    enum { MOST_SQUARINGS = 40 };
    const size_t order = finder->gram.rows;
    gram_of_unit_trace(&finder->rest, &finder->gram);
    for (int i = 0; order > 1 && i < MOST_SQUARINGS && !workers_stopped(workers); i++) {
        const Real trace = gram_of_unit_trace(&finder->gram, &finder->squared);
        batch_swap(&finder->gram, &finder->squared);
        if (trace > 1 - (Real)1e-6) break;
    }
    for (size_t v = 0; v < BATCH_VECTORS; v++) {
        Vector largest = vector_of(-1);
        for (size_t j = 0; j < order; j++) {
            const Vector diagonal = finder->gram.entries[j * order + j].re.vector[v];
            for (size_t i = 0; i < order; i++) {
                Entry *entry = &finder->eigenvector.entries[i];
                entry_store(entry, v,
                            complex_if_greater(diagonal, largest,
                                               entry_load(&finder->gram.entries[i * order + j], v),
                                               entry_load(entry, v)));
            }
            largest = vector_max(largest, diagonal);
        }
        normalize_entries(finder->eigenvector.entries, order, v);
    }
}

/* Splits `rest` into eigenvector image^T and what is left. */
static inline void project_out_eigenvector(const SubspaceFinder *finder, size_t v) {
    const size_t order = finder->rest.rows, length = finder->rest.columns;
    for (size_t k = 0; k < length; k++) {
        ComplexLanes sum = {0};
        for (size_t i = 0; i < order; i++)
            sum = plus(sum, overlap(entry_load(&finder->eigenvector.entries[i], v),
                                    entry_load(&finder->rest.entries[i * length + k], v)));
        entry_store(&finder->image.entries[k], v, sum);
        for (size_t i = 0; i < order; i++) {
            Entry *entry = &finder->rest.entries[i * length + k];
            entry_store(entry, v,
                        minus(entry_load(entry, v),
                              times(entry_load(&finder->eigenvector.entries[i], v), sum)));
        }
    }
}

/* Fills in finder->basis, unless the workers are stopped. Needs N >= M. */
static inline void subspace_find(SubspaceFinder *finder, const Batch *received,
                                 const Workers *workers) {
    const size_t rows = received->rows, columns = received->columns, order = finder->basis.columns;
    const bool transposed = columns < rows;
    for (size_t t = 0; t < rows; t++)
        for (size_t n = 0; n < columns; n++)
            finder->rest.entries[transposed ? n * rows + t : t * columns + n] =
                received->entries[t * columns + n];
    const Batch *left = transposed ? &finder->image : &finder->eigenvector;
    for (size_t m = 0; m < order; m++) {
        find_leading_eigenvector(finder, workers);
        for (size_t v = 0; v < BATCH_VECTORS; v++) {
            if (transposed || m + 1 < order) project_out_eigenvector(finder, v);
            if (transposed) normalize_entries(left->entries, rows, v);
        }
        for (size_t t = 0; t < rows; t++) finder->basis.entries[t * order + m] = left->entries[t];
    }
}
