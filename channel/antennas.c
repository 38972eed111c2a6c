#include "channel/antennas.h"

#include "common/memory.h"

#include <gsl/gsl_eigen.h>
#include <stdlib.h>

/* The line-of-sight gain, of modulus 1: the top-left corner of the max(M, N)-point DFT matrix. */
static Complex line_of_sight(const Antennas *antennas, size_t from, size_t to) {
    return conj(complex_root_of_unity(from * to, size_max(antennas->transmit, antennas->receive)));
}

/* The Cholesky factor of r^|i - j|, in closed form: the antennas are an AR(1) process. */
static void factor_transmit_correlation(double correlation, Antennas *antennas) {
    const size_t order = antennas->transmit;
    for (size_t i = 0; i < order; i++)
        for (size_t j = 0; j <= i; j++)
            antennas->transmit_factor[i * order + j] =
                pow(correlation, (double)(i - j)) * (j ? sqrt(1 - correlation * correlation) : 1);
}

static void diagonalize_receive_correlation(double correlation, Antennas *antennas) {
    const size_t order = antennas->receive;
    double *matrix = memory_allocate((2 * order + 4) * order, sizeof *matrix),
           *vectors = matrix + order * order;
    for (size_t i = 0; i < order; i++)
        for (size_t j = 0; j < order; j++)
            matrix[i * order + j] = pow(correlation, fabs((double)i - (double)j));
    gsl_matrix_view input = gsl_matrix_view_array(matrix, order, order),
                    eigenvectors = gsl_matrix_view_array(vectors, order, order);
    gsl_vector_view eigenvalues = gsl_vector_view_array(antennas->receive_amplitudes, order);
    /* Laid out by hand, since GSL's allocator would call its error handler on failure. */
    double *scratch = vectors + order * order;
    gsl_eigen_symmv_workspace workspace = {order, scratch, scratch + order, scratch + 2 * order,
                                           scratch + 3 * order};
    gsl_eigen_symmv(&input.matrix, &eigenvalues.vector, &eigenvectors.matrix, &workspace);
    gsl_eigen_symmv_sort(&eigenvalues.vector, &eigenvectors.matrix, GSL_EIGEN_SORT_VAL_DESC);
    /* Eigenvalues at rounding level are 0, or fully correlated antennas would show diversity. */
    const double rounding_level = 4e-16 * (double)order * antennas->receive_amplitudes[0];
    for (size_t n = 0; n < order; n++)
        antennas->receive_amplitudes[n] = antennas->receive_amplitudes[n] > rounding_level
                                              ? sqrt(antennas->receive_amplitudes[n])
                                              : 0;
    for (Complex *row = antennas->mean; row < antennas->mean + antennas->transmit * order;
         row += order) {
        Complex rotated[MAX_RECEIVE_ANTENNAS] = {0};
        for (size_t i = 0; i < order * order; i++)
            rotated[i % order] += row[i / order] * vectors[i];
        for (size_t n = 0; n < order; n++) row[n] = rotated[n];
    }
    free(matrix);
}

Antennas antennas_create(const Fading *fading, size_t transmit, size_t receive) {
    Antennas antennas = {.transmit = transmit,
                         .receive = receive,
                         .mean = memory_allocate(transmit * receive, sizeof(Complex))};
    for (size_t i = 0; i < transmit * receive; i++)
        antennas.mean[i] = fading->direct * line_of_sight(&antennas, i / receive, i % receive);
    for (size_t n = 0; n < receive; n++) antennas.receive_amplitudes[n] = 1;
    factor_transmit_correlation(fading->transmit_correlation, &antennas);
    if (fading->receive_correlation > 0)
        diagonalize_receive_correlation(fading->receive_correlation, &antennas);
    return antennas;
}

void antennas_destroy(Antennas *antennas) {
    free(antennas->mean);
    antennas->mean = NULL;
}
