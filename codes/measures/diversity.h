/* The diversity sum, product and order of a code, which its closest pairs determine. */
#pragma once

#include "codes/code.h"
#include "common/workers.h"

typedef struct {
    double sum, product;
} Diversity;

/* Meaningless if the workers were stopped. Both are NAN for a code that is not unitary. */
Diversity diversity_measure(const Code *code, const Workers *workers);

/* Equal distances and zero gaps are those of codes/measures/resolution.h. */
typedef struct {
    Diversity diversity;
    size_t order; /* the fewest gaps of a pair that are not zero; times N, the diversity order */

    /* The mean number of words at the least distance from a word. Below full order, those by the
     * product are the ones with a zero gap. NAN if the distance is exactly 0 and a pass in double
     * precision would take over a second: single precision cannot tell zero from small. */
    double sum_neighbours, product_neighbours;
} NearestPairs;

/* The same single pass, with more results. The words must be unitary. */
NearestPairs diversity_nearest(const Code *code, const Workers *workers);

/* About the seconds of one core for a pass in double precision, class by class. */
double diversity_classes_seconds(Dimensions dimensions, Symmetry symmetry);

/* Rankin's bound on the sum, and so on the product, of any unitary code with words of rows x
 * antennas. */
double diversity_bound(size_t antennas, size_t rows, size_t size);
