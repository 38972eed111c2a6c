/* What a code's closest pairs tell: its diversity sum, product and order. */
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

    /* How many words lie at the least distance from a word, on average. Below full order, those by
     * the product are the ones with a zero gap. NAN if the distance is exactly 0 and the pairs are
     * not diversity_affordable: single precision cannot tell zero from small. */
    double sum_neighbours, product_neighbours;
} Nearest;

/* The same single pass, with more results. The words must be unitary. */
Nearest diversity_nearest(const Code *code, const Workers *workers);

/* About the seconds of one core for a pass in double precision, class by class, and whether that
 * is a second at most. */
double diversity_classes_seconds(Dimensions dimensions, Symmetry symmetry);
bool diversity_affordable(const Code *code);

/* Rankin's bound on the sum, and so on the product, of any unitary code with words of rows x
 * antennas. */
double diversity_bound(size_t antennas, size_t rows, size_t size);
