/* The pairwise error probability of the ML receiver in Rayleigh block fading.
 *
 * With w = sinh(u) / 2, Han and Rosenthal's integral (1.1) becomes
 *
 *     P = (1 / pi) int_0^inf prod_m (1 + r g_m cosh^2 u)^(-N) du / cosh u,
 *
 * whose integrand is even and analytic in a strip, at every SNR. The trapezoid rule therefore
 * converges geometrically: a dozen nodes give eight digits, and all pairs share the nodes. */
#pragma once

#include "codes/measures/distance.h"
#include "common/bounds.h"

#include <stddef.h>
#include <stdint.h>

/* Pairs evaluated side by side: a multiple of every vector width, and small enough for the stack.
 */
enum { PAIRWISE_BATCH = 64 };

/* The rule ends when a term is below this share of the total. */
#define PAIRWISE_TOLERANCE 1e-10

/* The rule's step for pairs whose gaps are at most `largest_gap`. */
double pairwise_step(size_t antennas, size_t receive_antennas, double r, double largest_gap);

typedef struct {
    size_t antennas, count;
    double gaps[MAX_TRANSMIT_ANTENNAS][PAIRWISE_BATCH];
} GapBatch;

/* Appends the gaps of a pair of unitary words. The batch must have room. */
void gap_batch_add(GapBatch *batch, const Code *code, Pair pair);

typedef enum {
    PAIRWISE_GAPS,
    PAIRWISE_POLYNOMIALS, /* the batch holds the coefficients of distance_polynomial instead */
    PAIRWISE_COARSE_POLYNOMIALS, /* the same, to four digits */
} PairwiseInput;

/* For each pair of the batch, the Chernoff bound and the exact probability. `r` is from
 * distance_snr_factor. */
void pairwise_probabilities(const GapBatch *batch, PairwiseInput input, size_t receive_antennas,
                            double r, double *chernoff, double *exact);

/* A growing list of pairs as their distance_polynomial, to be evaluated at any SNR. Zero it, and
 * set `order`. */
typedef struct {
    size_t order, count, capacity;
    double *coefficients; /* count x order */
    uint32_t *tags;       /* one for each pair, for the owner's use */
} PairList;

void pair_list_add(PairList *list, const double *coefficients, uint32_t tag);
void pair_list_destroy(PairList *list);

/* pairwise_probabilities for up to PAIRWISE_BATCH pairs, from `first`. Returns how many. */
size_t pair_list_evaluate(const PairList *list, size_t first, size_t receive_antennas, double r,
                          PairwiseInput input, double *chernoff, double *exact);
