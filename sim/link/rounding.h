/* Whether rounding in the decoder's metrics could change an error rate. docs/algorithms.md has the
 * argument. */
#pragma once

#include "sim/link/link.h"

/* What rounding depends on, besides the SNR. */
typedef struct {
    Dimensions dimensions;
    size_t receive_antennas;
    double energy; /* the best metric over 1 + a; a square code's leaves out the reference's half */
    double sum_length;      /* the terms that add up to one metric */
    double scattered_power; /* the share of the signal that reaches every direction */
    double gap_bound;       /* no pair's sum of gaps is smaller; 0 if gaps do not set the errors */
    double unitary_error;   /* of the stored words, where the metric takes them for unitary */
    /* No two distinct words' X X^* differ by a smaller share; infinite unless the receiver tells
     * words apart by their energies. */
    double energy_distance;
    bool needs_double; /* at every SNR, as a formula does */

    /* For a form that knows the channel's statistics: */
    bool knows_statistics;
    double noise_energy;    /* what the noise adds to a metric */
    double strongest_power; /* the scattered power in the transmitter's strongest direction */
    double
        contrast; /* the metric difference's spread at high SNR is at least sqrt(gaps) times this */
} Rounding;

Rounding rounding_measure(const Code *code, const LinkSetup *setup, const Workers *workers);

/* Whether errors may be counted in single precision. */
bool rounding_allows_single(const Rounding *rounding, double snr_db);

/* Whether double precision can be trusted, for counting or for importance sampling. */
bool rounding_allows_double(const Rounding *rounding, double snr_db, bool importance);

/* Whether even double precision would lose the difference between two words' energies. Neither the
 * decoder nor the predictions are then right. */
bool rounding_hides_energies(const Rounding *rounding, double snr_db);
