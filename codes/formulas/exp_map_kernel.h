/* Exp-Map, after Kammoun, Cipriano and Belfiore. With the symbols C = a s b^*, the top part
 * b cos(s) b^* is a function of C^* C, and W = -a sin(s) b^* is C times another. The angles have no
 * bound, so libm serves in place of tables. */
#pragma once

#include "codes/formulas/chart_kernel.h"

ALWAYS_INLINE Vector cosine_of_root(Vector x) {
    x = vector_sqrt(x);
    for (int i = 0; i < VECTOR_LANES; i++) x[i] = (Real)cos((double)x[i]);
    return x;
}

ALWAYS_INLINE Vector minus_sinc_of_root(Vector x) {
    x = vector_sqrt(x);
    for (int i = 0; i < VECTOR_LANES; i++) x[i] = x[i] > 0 ? (Real)(-sin((double)x[i]) / x[i]) : -1;
    return x;
}

/* -s / sin(s), from sin(s)^2. */
ALWAYS_INLINE Vector minus_angle_over_sine(Vector x) {
    x = vector_sqrt(x);
    for (int i = 0; i < VECTOR_LANES; i++)
        x[i] = x[i] > 0 ? (Real)(-asin(x[i] < 1 ? (double)x[i] : 1) / x[i]) : -1;
    return x;
}

static inline void exp_map_map(const FormulaTables *tables, const Coordinates *coordinates,
                               const Batch *word) {
    (void)tables;
    const Strided c = symbol_matrix(coordinates, word);
    EACH_BUSY_VECTOR(coordinates->idle) {
        const Hermitian gram = gram_of(c, v);
        store_top_part(word, v, function_of_gram(gram, word->columns, cosine_of_root));
        multiply_right(c, square_of(function_of_gram(gram, word->columns, minus_sinc_of_root)), v,
                       lower_part(word));
    }
}

static inline void exp_map_invert(const FormulaTables *tables, const Batch *basis,
                                  Coordinates *coordinates) {
    (void)tables;
    const Strided w = symbol_matrix(coordinates, basis);
    for (size_t v = 0; v < BATCH_VECTORS; v++) {
        chart_of_subspace(basis, v, w);
        multiply_right(
            w, square_of(function_of_gram(gram_of(w, v), basis->columns, minus_angle_over_sine)), v,
            w);
    }
}
