/* The exact score of a candidate, from one pair of each symmetry class, with an early exit once it
 * cannot reach a threshold. */
#pragma once

#include "codes/design/core/budget.h"
#include "codes/design/criteria/candidate.h"

typedef struct PhasedQuaternion PhasedQuaternion;

typedef struct {
    const Objective *objective;
    Budget *budget;
    ProductGraph graph;
    Complex *nodes;                /* NULL for a free code, whose inputs are its words */
    Complex *moments;              /* by word; NULL without a link */
    PhasedQuaternion *quaternions; /* instead of `nodes`, for the sum and product in U(2) */
} Scorer;

Scorer scorer_create(const Objective *objective, const SearchSpace *space, Budget *budget);
void scorer_destroy(Scorer *scorer);

/* The score, or -INFINITY if it is below `threshold` or the budget is abandoned. */
double scorer_score(Scorer *scorer, const Complex *inputs, double threshold);

/* The score of a single code, with no threshold. */
double scorer_score_once(const Objective *objective, const SearchSpace *space,
                         const Complex *inputs, Budget *budget);

/* The work of one whole score. */
double scorer_work(const Objective *objective, const SearchSpace *space);
