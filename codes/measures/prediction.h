/* What theory says of a code's block error rate, for Rayleigh block fading and the noncoherent
 * receiver. Memory grows with L. */
#pragma once

#include "codes/code.h"
#include "codes/measures/pair_table.h"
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

/* A pass of all_pairs_predict finds each pair's gaps once for this many SNRs, and keeps two numbers
 * for each word and SNR. Chosen to cover a usual sweep in one pass; no result depends on it. */
enum { SNRS_PER_PASS = 32 };

/* The two methods behind prediction_at_factors, whose results are meaningless if the workers were
 * stopped. The first visits every symmetry class of pairs in double precision. */
void all_pairs_predict(const Code *code, size_t receive_antennas, const double *factors,
                       size_t count, const Workers *workers, Prediction *predictions);

/* All but the union bounds, exactly, for a large code. It keeps each word's Pareto front of rivals:
 * one whose coefficients e_k are all at least another's is the likeliest at no SNR. */
void rivals_predict(const PairTable *table, size_t receive_antennas, const double *factors,
                    size_t count, const Workers *workers, Prediction *predictions);
