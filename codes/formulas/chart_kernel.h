/* What the formulas' maps share. They work on one vector of lanes, number `v`, at a time, and on
 * matrices of one or two columns. */
#pragma once

#include "codes/formulas/formula_tables.h"
#include "common/batch_kernel.h"
#include "common/bounds.h"
#include "common/complex_kernel.h"

#include <float.h>

/* A label in each lane, as the maps see it. */
typedef struct {
    UintLanes cells; /* Cube-Split's */
    Entry *symbols;  /* the n x M matrix of them, column by column; n is T - M */
    uint32_t idle;   /* a bit for each vector of lanes that a map may leave out */
} Coordinates;

/* Runs a statement for each vector v of lanes that is not idle. */
#define EACH_BUSY_VECTOR(idle)                                                                     \
    for (size_t v = 0; v < BATCH_VECTORS; v++)                                                     \
        if (!((idle) >> v & 1))

ALWAYS_INLINE ComplexLanes entry_load(const Entry *entry, size_t v) {
    return (ComplexLanes){entry->re.vector[v], entry->im.vector[v]};
}

ALWAYS_INLINE void entry_store(Entry *entry, size_t v, ComplexLanes value) {
    entry->re.vector[v] = value.re;
    entry->im.vector[v] = value.im;
}

ALWAYS_INLINE ComplexLanes complex_lanes_of(Vector real) { return (ComplexLanes){real, {0}}; }
ALWAYS_INLINE ComplexLanes conjugate(ComplexLanes a) { return (ComplexLanes){a.re, -a.im}; }

/* 1 / x for x >= 0, and finite at 0, so that a product with 0 is 0. */
ALWAYS_INLINE Vector vector_reciprocal(Vector x) {
    return 1 / vector_max(x, vector_of(sizeof(Real) == sizeof(double) ? (Real)1e-300 : FLT_MIN));
}

/* Lane by lane, a > b ? yes : no. */
ALWAYS_INLINE ComplexLanes complex_if_greater(Vector a, Vector b, ComplexLanes yes,
                                              ComplexLanes no) {
    return (ComplexLanes){(Vector)indices_if_greater(a, b, (Indices)yes.re, (Indices)no.re),
                          (Vector)indices_if_greater(a, b, (Indices)yes.im, (Indices)no.im)};
}

/* Scales a vector to unit norm, unless it is 0, and returns the norm that it had. */
ALWAYS_INLINE Vector normalize_entries(Entry *entries, size_t count, size_t v) {
    Vector power = {0};
    for (size_t i = 0; i < count; i++) power += power_of(entry_load(&entries[i], v));
    const Vector scale = vector_sqrt(vector_reciprocal(power));
    for (size_t i = 0; i < count; i++)
        entry_store(&entries[i], v, scaled(entry_load(&entries[i], v), scale));
    return power * scale;
}

/* The factor that takes a z of this squared norm to w, and the one that takes w back. */
ALWAYS_INLINE Vector radius_forward(const RadiusMap *map, Vector power) {
    for (int i = 0; i < VECTOR_LANES; i++)
        power[i] = (Real)function_table_at(&map->forward, 1 + power[i]);
    return power;
}

ALWAYS_INLINE Vector radius_inverse(const RadiusMap *map, Vector power) {
    Vector x = vector_reciprocal(1 - power);
    for (int i = 0; i < VECTOR_LANES; i++) x[i] = (Real)function_table_at(&map->inverse, x[i]);
    return x;
}

/* An n x M matrix among a batch's entries. */
typedef struct {
    Entry *entries;
    size_t rows, columns, row_step, column_step;
} Strided;

ALWAYS_INLINE Entry *strided_at(Strided matrix, size_t row, size_t column) {
    return matrix.entries + row * matrix.row_step + column * matrix.column_step;
}

ALWAYS_INLINE Strided symbol_matrix(const Coordinates *coordinates, const Batch *word) {
    const size_t n = word->rows - word->columns;
    return (Strided){coordinates->symbols, n, word->columns, 1, n};
}

/* W: the rows of a word below its top M x M part. */
ALWAYS_INLINE Strided lower_part(const Batch *word) {
    const size_t order = word->columns;
    return (Strided){word->entries + order * order, word->rows - order, order, order, 1};
}

/* A Hermitian matrix of order 2, or with only `first` of order 1. */
typedef struct {
    Vector first, last;
    ComplexLanes upper;
} Hermitian;

/* a^* a */
ALWAYS_INLINE Hermitian gram_of(Strided a, size_t v) {
    Hermitian gram = {0};
    for (size_t i = 0; i < a.rows; i++) {
        const ComplexLanes left = entry_load(strided_at(a, i, 0), v);
        gram.first += power_of(left);
        if (a.columns == 1) continue;
        const ComplexLanes right = entry_load(strided_at(a, i, 1), v);
        gram.last += power_of(right);
        gram.upper = plus(gram.upper, overlap(left, right));
    }
    return gram;
}

/* The matrix function f(gram). At order 2, f is replaced by its linear interpolant at the two
 * eigenvalues. */
ALWAYS_INLINE Hermitian function_of_gram(Hermitian gram, size_t order, Vector (*f)(Vector)) {
    if (order == 1) return (Hermitian){.first = f(gram.first)};
    const Vector mean = (gram.first + gram.last) / 2, offset = (gram.first - gram.last) / 2,
                 radius = vector_sqrt(offset * offset + power_of(gram.upper));
    const Vector high = f(mean + radius), low = f(vector_max(mean - radius, vector_of(0))),
                 slope = (high - low) * vector_reciprocal(2 * radius);
    return (Hermitian){(high + low) / 2 + slope * offset, (high + low) / 2 - slope * offset,
                       scaled(gram.upper, slope)};
}

/* A matrix of order 2, or with only its first entry of order 1. */
typedef struct {
    ComplexLanes at[2][2];
} Square;

ALWAYS_INLINE Square square_of(Hermitian h) {
    return (Square){
        {{complex_lanes_of(h.first), h.upper}, {conjugate(h.upper), complex_lanes_of(h.last)}}};
}

/* to = from factor; they may be one matrix. */
ALWAYS_INLINE void multiply_right(Strided from, Square factor, size_t v, Strided to) {
    for (size_t i = 0; i < from.rows; i++) {
        const ComplexLanes left = entry_load(strided_at(from, i, 0), v);
        if (from.columns == 1) {
            entry_store(strided_at(to, i, 0), v, times(left, factor.at[0][0]));
            continue;
        }
        const ComplexLanes right = entry_load(strided_at(from, i, 1), v);
        UNROLLED
        for (size_t j = 0; j < 2; j++)
            entry_store(strided_at(to, i, j), v,
                        plus(times(left, factor.at[0][j]), times(right, factor.at[1][j])));
    }
}

ALWAYS_INLINE void store_top_part(const Batch *word, size_t v, Hermitian top) {
    const Square square = square_of(top);
    entry_store(word->entries, v, square.at[0][0]);
    if (word->columns == 1) return;
    entry_store(word->entries + 1, v, square.at[0][1]);
    entry_store(word->entries + 2, v, square.at[1][0]);
    entry_store(word->entries + 3, v, square.at[1][1]);
}

/* Writes W for the subspace that `basis` spans: its lower part, once the basis is turned so that
 * its top part A is Hermitian and positive. At order 2, A's polar factor is in proportion to
 * A + exp(i arg det A) adj(A)^*. */
ALWAYS_INLINE void chart_of_subspace(const Batch *basis, size_t v, Strided w) {
    const ComplexLanes a = entry_load(basis->entries, v);
    Square turn = {0};
    if (basis->columns == 1) {
        turn.at[0][0] = scaled(conjugate(a), vector_reciprocal(vector_sqrt(power_of(a))));
    } else {
        const ComplexLanes b = entry_load(basis->entries + 1, v),
                           c = entry_load(basis->entries + 2, v),
                           d = entry_load(basis->entries + 3, v),
                           determinant = minus(times(a, d), times(b, c));
        const ComplexLanes phase =
            scaled(determinant, vector_reciprocal(vector_sqrt(power_of(determinant))));
        const ComplexLanes first = plus(a, overlap(d, phase)), second = minus(b, overlap(c, phase));
        const Vector scale = vector_reciprocal(vector_sqrt(power_of(first) + power_of(second)));
        turn = (Square){{{scaled(conjugate(first), scale),
                          scaled(conjugate(minus(c, overlap(b, phase))), scale)},
                         {scaled(conjugate(second), scale),
                          scaled(conjugate(plus(d, overlap(a, phase))), scale)}}};
    }
    multiply_right(lower_part(basis), turn, v, w);
}
