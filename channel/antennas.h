/* A fading's mean and covariance over the antennas, in the Kronecker model.
 *
 * The receive antennas are rotated to the eigenvectors of their correlation. That changes no
 * receiver's metric and leaves the noise white, and it makes them independent. Column n of the
 * gains is then, for u ~ CN(0, I),
 *
 *     mean[., n] + scattered receive_amplitudes[n] transmit_factor u. */
#pragma once

#include "channel/fading.h"
#include "common/bounds.h"

typedef struct {
    size_t transmit, receive;                        /* M, N */
    Complex *mean;                                   /* M x N */
    double receive_amplitudes[MAX_RECEIVE_ANTENNAS]; /* roots of the eigenvalues, descending */
    double transmit_factor[MAX_GRAM_ENTRIES];        /* M x M: the correlation's Cholesky factor */
} Antennas;

Antennas antennas_create(const Fading *fading, size_t transmit, size_t receive);
void antennas_destroy(Antennas *antennas);

/* A group is a run of receive antennas of the same amplitude. Returns the antenna after the group
 * that starts at `first`. */
static inline size_t antennas_group_end(const Antennas *antennas, size_t first) {
    size_t end = first + 1;
    while (end < antennas->receive &&
           antennas->receive_amplitudes[end] == antennas->receive_amplitudes[first])
        end++;
    return end;
}

/* How many groups there are, unless rounding makes some amplitudes equal. */
static inline size_t antennas_most_groups(const Fading *fading, size_t receive) {
    return fading->receive_correlation == 0 ? 1 : fading->receive_correlation == 1 ? 2 : receive;
}
