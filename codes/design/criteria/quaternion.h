/* The sum and the product in U(2), where a matrix is a phase times a unit quaternion. With c the
 * cosine between two words' phases and d the dot product of their quaternions, the pair's squared
 * sum is (1 - c d) / 2 and its squared product |c - d| / 2: six multiplications. */
#pragma once

#include "codes/design/core/budget.h"
#include "codes/design/criteria/objective.h"
#include "codes/product_graph.h"

/* The work of one pair and of one product; see codes/design/core/budget.h. */
#define QUATERNION_PAIR_WORK 1.2
#define QUATERNION_PRODUCT_WORK 4.0

/* The matrix phase [a, b; -conj(b), conj(a)]. */
typedef struct {
    Complex phase, a, b;
} PhasedQuaternion;

static inline bool quaternion_applies(const Objective *objective) {
    return objective->antennas == 2 && objective->rows == 2 &&
           !criterion_needs_snr(objective->criterion);
}

/* The workspace for one recipe, to be freed. */
PhasedQuaternion *quaternion_allocate(const ProductGraph *graph);

/* As scorer_score. */
double quaternion_score(const Objective *objective, const ProductGraph *graph,
                        const Complex *inputs, double threshold, PhasedQuaternion *workspace,
                        Budget *budget);
