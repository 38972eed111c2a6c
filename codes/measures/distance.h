/* How far apart two codewords are. Everything follows from the gaps g_m = 1 - delta_m^2, where
 * delta_m are the singular values of Phi_l^* Phi_l'. */
#pragma once

#include "codes/code.h"
#include "codes/measures/pairs.h"

/* The Hermitian M x M matrix whose eigenvalues are the gaps. */
void distance_gram(const Code *code, Pair pair, Complex *gram);

typedef struct {
    double sum, product; /* of the gaps */
} GapTotals;

/* For words that are not unitary, which have no gaps, both totals are ||X X^* - X' X'^*||_F^2 / 2;
 * for unitary words that equals the sum. Only this and distance_is_below accept such words. */
GapTotals distance_totals(const Code *code, Pair pair);

/* prod_m (1 + r g_m). Its power -N is twice the Chernoff bound on the pair's error probability. */
double distance_chernoff_base(const Code *code, Pair pair, double r);

/* The coefficients e_1 to e_M of that polynomial in r. The words must be unitary. */
void distance_polynomial(const Code *code, Pair pair, double *coefficients);

/* The SNR factor r = a^2 / (4 (1 + a)), with a = rho T / M: Han and Rosenthal's rho tilde. */
double distance_snr_factor(size_t antennas, size_t block_length, double snr_db);

/* Writes the M gaps, in no particular order. The words must be unitary. */
void distance_gaps(const Code *code, Pair pair, double *gaps);

/* Whether the squared distance of two words, or of their X X^*, is within this share of the first's
 * power. */
bool distance_is_below(const Code *code, Pair pair, bool of_covariances, double share);
