/* Grass-Lattice, after Cuevas and others. With two columns, the symbols are [r, s] and W is
 * [p, q + v]. Each of p, q and v is a rescaling of r, s - u and u, where u is the projection of s
 * on r. So either matrix is the other times a triangular one. */
#pragma once

#include "codes/formulas/chart_kernel.h"

/* The squared norms of a first column and of the second's parts along it and across it. */
typedef struct {
    ComplexLanes coefficient; /* the part along is this times the first column */
    Vector first, along, across;
} Projection;

ALWAYS_INLINE Projection project_second_column(Hermitian gram) {
    const ComplexLanes coefficient = scaled(gram.upper, vector_reciprocal(gram.first));
    const Vector along = power_of(coefficient) * gram.first;
    return (Projection){coefficient, gram.first, along,
                        vector_max(gram.last - along, vector_of(0))};
}

/* The matrix that multiplies those three by these factors. */
ALWAYS_INLINE Square rescaling(const Projection *parts, Vector first, Vector along, Vector across) {
    return (Square){{{complex_lanes_of(first), scaled(parts->coefficient, along - across)},
                     {{{0}}, complex_lanes_of(across)}}};
}

ALWAYS_INLINE Vector root_of_complement(Vector x) {
    return vector_sqrt(vector_max(1 - x, vector_of(0)));
}

/* sqrt((1 - |p|^2) (1 - |q|^2)), the radius of the ball that v lies in. */
ALWAYS_INLINE Vector lattice_room(Vector p_power, Vector q_power) {
    return vector_sqrt(vector_max(1 - p_power, vector_of(0)) *
                       vector_max(1 - q_power, vector_of(0)));
}

static inline void grass_lattice_map(const FormulaTables *tables, const Coordinates *coordinates,
                                     const Batch *word) {
    const Strided z = symbol_matrix(coordinates, word), w = lower_part(word);
    Square factors[BATCH_VECTORS];
    EACH_BUSY_VECTOR(coordinates->idle) {
        const Hermitian gram = gram_of(z, v);
        const Vector first = radius_forward(&tables->radii[0], gram.first);
        factors[v].at[0][0] = complex_lanes_of(first);
        if (word->columns == 1) continue;
        const Projection parts = project_second_column(gram);
        const Vector across = radius_forward(&tables->radii[1], parts.across),
                     room =
                         lattice_room(first * first * parts.first, across * across * parts.across);
        factors[v] =
            rescaling(&parts, first, room * radius_forward(&tables->radii[2], parts.along), across);
    }
    EACH_BUSY_VECTOR(coordinates->idle) multiply_right(z, factors[v], v, w);
    EACH_BUSY_VECTOR(coordinates->idle)
    store_top_part(word, v, function_of_gram(gram_of(w, v), word->columns, root_of_complement));
}

static inline void grass_lattice_invert(const FormulaTables *tables, const Batch *basis,
                                        Coordinates *coordinates) {
    const Strided w = symbol_matrix(coordinates, basis);
    for (size_t v = 0; v < BATCH_VECTORS; v++) chart_of_subspace(basis, v, w);
    for (size_t v = 0; v < BATCH_VECTORS; v++) {
        const Hermitian gram = gram_of(w, v);
        const Vector first = radius_inverse(&tables->radii[0], gram.first);
        Square factor = {{{complex_lanes_of(first)}}};
        if (basis->columns == 2) {
            const Projection parts = project_second_column(gram);
            const Vector widening =
                1 / vector_max(lattice_room(parts.first, parts.across), vector_of(DBL_EPSILON));
            factor = rescaling(
                &parts, first,
                widening * radius_inverse(&tables->radii[2], widening * widening * parts.along),
                radius_inverse(&tables->radii[1], parts.across));
        }
        multiply_right(w, factor, v, w);
    }
}
