/* What theory says of a code's block error rate, for Rayleigh block fading and the noncoherent
 * receiver. Memory grows with L. */
#pragma once

#include "codes/code.h"
#include "common/workers.h"

typedef struct {
    double diversity_function;       /* the worst pair's Chernoff bound */
    double exact_diversity_function; /* the worst pair's error probability */
    double lower_bound;              /* the mean over l of the largest P(l, l') */
    double union_bound;              /* the mean over l of the sum of P(l, l') */
    double margin;                   /* the union bound's relative error bound; 0 if it is exact */
} Prediction;

#define PREDICTION_UNKNOWN ((Prediction){NAN, NAN, NAN, NAN, 0})

/* The relative tolerance to which a large code's union bound is estimated. */
#define PREDICTION_TOLERANCE 0.005

/* Writes a prediction for each of `count` SNRs, given as the factors r of distance_snr_factor. No
 * SNR affects another's result. Unless `exact`, a code with many pairs has its union bound
 * estimated; the other three stay exact. Returns STATUS_OK or STATUS_INTERRUPTED. */
Status prediction_at_factors(const Code *code, size_t receive_antennas, const double *factors,
                             size_t count, bool exact, const Workers *workers,
                             Prediction *predictions);

/* About the seconds that this takes on one core. */
double prediction_seconds(Dimensions dimensions, Symmetry symmetry, size_t count, bool exact);
