/* Complex matrices across a batch, one matrix to a lane. */
#pragma once

#include "common/matrix.h"
#include "common/memory.h"
#include "common/vector.h"

enum {
    BATCH_VECTORS = BATCH_LANES / VECTOR_LANES,
    GROUP = VECTOR_BYTES == 64 ? 4 : 2, /* vectors worked on at once: what the registers hold */
};

/* Runs a statement for each vector v of a group, so that their latencies overlap. */
#define EACH_VECTOR ALWAYS_UNROLLED for (size_t v = 0; v < GROUP; v++)

/* One real number for each lane of a batch. */
typedef union {
    Vector vector[BATCH_VECTORS];
    Real lane[BATCH_LANES];
} Lanes;

typedef union {
    Uints vector[BATCH_LANES / FLOAT_LANES];
    uint32_t lane[BATCH_LANES];
} UintLanes;

/* One complex matrix entry for each lane. */
typedef struct {
    Lanes re, im;
} Entry;

typedef struct {
    Entry *entries; /* row by row; only the diagonal if `diagonal` */
    size_t rows, columns;
    bool diagonal;
} Batch;

static inline size_t batch_entries(const Batch *batch) {
    return batch->diagonal ? batch->rows : batch->rows * batch->columns;
}

/* There is one spare entry, for code that writes them in twos. Release with free(entries). */
static inline Batch batch_create(size_t rows, size_t columns, bool diagonal) {
    Batch batch = {NULL, rows, columns, diagonal};
    batch.entries = memory_allocate(batch_entries(&batch) + 1, sizeof(Entry));
    return batch;
}

/* A view of some rows of a full matrix. */
static inline Batch batch_rows(const Batch *batch, size_t first, size_t count) {
    return (Batch){batch->entries + first * batch->columns, count, batch->columns, false};
}

static inline void batch_swap(Batch *a, Batch *b) {
    Entry *entries = a->entries;
    a->entries = b->entries;
    b->entries = entries;
}

static inline void entry_set(Entry *entry, Real re, Real im) {
    for (size_t v = 0; v < BATCH_VECTORS; v++) {
        entry->re.vector[v] = vector_of(re);
        entry->im.vector[v] = vector_of(im);
    }
}

static inline Complex entry_get(const Entry *entry, size_t lane) {
    return complex_make(entry->re.lane[lane], entry->im.lane[lane]);
}

static inline void entry_put(Entry *entry, size_t lane, Complex value) {
    entry->re.lane[lane] = (Real)creal(value);
    entry->im.lane[lane] = (Real)cimag(value);
}

typedef enum { PLAIN, CONJUGATE } Conjugation;
typedef enum { REPLACE, ADD } Accumulation;

/* The sum over k of a[k] b[k stride], or of a[k] conj(b[k stride]). */
ALWAYS_INLINE void entry_dot(const Entry *a, const Entry *b, size_t stride, size_t count,
                             Conjugation conjugation, Accumulation accumulation, Entry *result) {
    for (size_t first = 0; first < BATCH_VECTORS; first += GROUP) {
        Vector re[GROUP], im[GROUP];
        EACH_VECTOR {
            re[v] = accumulation == ADD ? result->re.vector[first + v] : vector_of(0);
            im[v] = accumulation == ADD ? result->im.vector[first + v] : vector_of(0);
        }
        for (size_t k = 0; k < count; k++) {
            EACH_VECTOR {
                const Vector a_re = vector_in_register(a[k].re.vector[first + v]),
                             a_im = vector_in_register(a[k].im.vector[first + v]);
                const Vector b_re = vector_in_register(b[k * stride].re.vector[first + v]),
                             stored = vector_in_register(b[k * stride].im.vector[first + v]);
                const Vector b_im = conjugation == CONJUGATE ? -stored : stored;
                re[v] = re[v] + a_re * b_re - a_im * b_im;
                im[v] = im[v] + a_re * b_im + a_im * b_re;
            }
        }
        EACH_VECTOR {
            result->re.vector[first + v] = re[v];
            result->im.vector[first + v] = im[v];
        }
    }
}

/* Row `row` of a b, for a full b. */
ALWAYS_INLINE void batch_multiply_row(const Batch *a, size_t row, const Batch *b,
                                      Accumulation accumulation, Entry *result) {
    const Entry *left = a->entries + (a->diagonal ? row : row * a->columns);
    const Entry *right = b->entries + (a->diagonal ? row * b->columns : 0);
    for (size_t j = 0; j < b->columns; j++)
        entry_dot(left, right + j, b->columns, a->diagonal ? 1 : a->columns, PLAIN, accumulation,
                  result + j);
}

/* a b. If b is diagonal, so are the other two. */
static inline void batch_multiply(const Batch *a, const Batch *b, const Batch *result) {
    for (size_t i = 0; i < a->rows; i++)
        if (b->diagonal)
            entry_dot(a->entries + i, b->entries + i, 1, 1, PLAIN, REPLACE, result->entries + i);
        else
            batch_multiply_row(a, i, b, REPLACE, result->entries + i * b->columns);
}

/* a b^*, or only its diagonal if `result` is diagonal. a and b are both diagonal or both full. */
static inline void batch_multiply_adjoint(const Batch *a, const Batch *b, const Batch *result) {
    const size_t length = a->diagonal ? 1 : a->columns;
    Entry *entry = result->entries;
    for (size_t i = 0; i < a->rows; i++)
        for (size_t j = result->diagonal ? i : 0; j < (result->diagonal ? i + 1 : b->rows); j++)
            entry_dot(a->entries + i * length, b->entries + j * length, 1, length, CONJUGATE,
                      REPLACE, entry++);
}

/* Multiplies every entry by `factor` and adds `shift` to the diagonal. */
static inline void batch_scale_and_shift(const Batch *batch, Real factor, Real shift) {
    for (size_t i = 0; i < batch_entries(batch); i++) {
        const Real added = batch->diagonal || i / batch->columns == i % batch->columns ? shift : 0;
        for (size_t v = 0; v < BATCH_VECTORS; v++) {
            batch->entries[i].re.vector[v] = factor * batch->entries[i].re.vector[v] + added;
            batch->entries[i].im.vector[v] *= factor;
        }
    }
}
