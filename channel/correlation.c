#include "channel/correlation.h"

#include "common/memory.h"

#include <gsl/gsl_eigen.h>
#include <math.h>
#include <stdlib.h>

/* Up to this order a seed's results depend on the signs that GSL gives the eigenvectors. Beyond it
 * GSL would take many seconds. */
enum { LARGEST_GSL_ORDER = 256 };

static void diagonalize_by_gsl(double r, size_t order, double *values, double *vectors) {
    double *matrix = memory_allocate((2 * order + 4) * order, sizeof *matrix),
           *scratch = matrix + 2 * order * order;
    for (size_t i = 0; i < order; i++)
        for (size_t j = 0; j < order; j++)
            matrix[i * order + j] = pow(r, fabs((double)i - (double)j));
    gsl_matrix_view input = gsl_matrix_view_array(matrix, order, order),
                    eigenvectors = gsl_matrix_view_array(vectors ? vectors : matrix + order * order,
                                                         order, order);
    gsl_vector_view eigenvalues = gsl_vector_view_array(values, order);
    /* Laid out by hand, since GSL's allocator would call its error handler on failure. */
    gsl_eigen_symmv_workspace workspace = {order, scratch, scratch + order, scratch + 2 * order,
                                           scratch + 3 * order};
    gsl_eigen_symmv(&input.matrix, &eigenvalues.vector, &eigenvectors.matrix, &workspace);
    gsl_eigen_symmv_sort(&eigenvalues.vector, &eigenvectors.matrix, GSL_EIGEN_SORT_VAL_DESC);
    /* Eigenvalues at rounding level are 0, or fully correlated antennas would show diversity. */
    const double rounding_level = 4e-16 * (double)order * values[0];
    for (size_t n = 0; n < order; n++)
        if (values[n] <= rounding_level) values[n] = 0;
    free(matrix);
}

/* 1 - r cos(angle), without cancellation. */
static double one_less_cosine(double r, double angle) {
    return 1 - r + 2 * r * pow(sin(angle / 2), 2);
}

static double phase_at(double r, double angle) {
    return atan2(one_less_cosine(r, angle), r * sin(angle));
}

/* The root of (order + 1) angle - 2 phase = k pi, whose left side rises. */
static double eigenvector_angle(double r, size_t order, size_t k) {
    const double places = (double)order + 1, goal = (double)k * M_PI;
    double low = goal / places, high = (goal + M_PI) / places;
    for (int step = 0; step < 80; step++) { /* the least angle is 1e-7 of its bracket */
        const double middle = (low + high) / 2;
        *(places * middle - 2 * phase_at(r, middle) < goal ? &low : &high) = middle;
    }
    return high;
}

/* Kac, Murdock and Szego, "On the eigen-values of certain Hermitian forms": the inverse is
 * tridiagonal, so entry j of an eigenvector is cos((j + 1) angle - phase). */
static void diagonalize_in_closed_form(double r, size_t order, double *values, double *vectors) {
    for (size_t k = 0; k < order; k++) {
        const double angle = eigenvector_angle(r, order, k), phase = phase_at(r, angle);
        values[k] = (1 - r) * (1 + r) / (pow(1 - r, 2) + 4 * r * pow(sin(angle / 2), 2));
        if (!vectors) continue;
        double squares = 0;
        for (size_t j = 0; j < order; j++) {
            vectors[j * order + k] = cos((double)(j + 1) * angle - phase);
            squares += pow(vectors[j * order + k], 2);
        }
        for (size_t j = 0; j < order; j++) vectors[j * order + k] /= sqrt(squares);
    }
    if (r == 1) values[0] = (double)order;
}

void correlation_diagonalize(double r, size_t order, double *values, double *vectors) {
    if (order <= LARGEST_GSL_ORDER)
        diagonalize_by_gsl(r, order, values, vectors);
    else
        diagonalize_in_closed_form(r, order, values, vectors);
}
