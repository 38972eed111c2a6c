#include "channel/antennas.h"

#include "channel/correlation.h"
#include "common/memory.h"

#include <math.h>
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

static void diagonalize_receive_correlation(const Fading *fading, Antennas *antennas) {
    const size_t order = antennas->receive;
    double *vectors = fading->direct > 0 ? memory_allocate(order * order, sizeof *vectors) : NULL;
    correlation_diagonalize(fading->receive_correlation, order, antennas->receive_amplitudes,
                            vectors);
    for (size_t n = 0; n < order; n++)
        antennas->receive_amplitudes[n] = sqrt(antennas->receive_amplitudes[n]);
    if (!vectors) return;
    for (Complex *row = antennas->mean; row < antennas->mean + antennas->transmit * order;
         row += order) {
        Complex rotated[MAX_RECEIVE_ANTENNAS] = {0};
        for (size_t i = 0; i < order; i++)
            for (size_t n = 0; n < order; n++) rotated[n] += row[i] * vectors[i * order + n];
        for (size_t n = 0; n < order; n++) row[n] = rotated[n];
    }
    free(vectors);
}

Antennas antennas_create(const Fading *fading, size_t transmit, size_t receive) {
    Antennas antennas = {.transmit = transmit,
                         .receive = receive,
                         .mean = memory_allocate(transmit * receive, sizeof(Complex))};
    for (size_t i = 0; i < transmit * receive; i++)
        antennas.mean[i] = fading->direct * line_of_sight(&antennas, i / receive, i % receive);
    for (size_t n = 0; n < receive; n++) antennas.receive_amplitudes[n] = 1;
    factor_transmit_correlation(fading->transmit_correlation, &antennas);
    if (fading->receive_correlation > 0) diagonalize_receive_correlation(fading, &antennas);
    return antennas;
}

void antennas_destroy(Antennas *antennas) {
    free(antennas->mean);
    antennas->mean = NULL;
}
