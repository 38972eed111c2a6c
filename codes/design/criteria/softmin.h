/* A differentiable surrogate for the score: each term's worst merit becomes a soft minimum.
 *
 * Its variables are unconstrained matrices, which Gram-Schmidt maps on to the manifold, or one
 * factor scales to their mean power if the words need not be unitary. When there
 * are many pairs it keeps a list of the nearest, which the caller refreshes as the words move. */
#pragma once

#include "codes/design/core/budget.h"
#include "codes/design/criteria/candidate.h"

typedef struct {
    uint32_t first, second; /* words */
    double members;         /* the pairs that it stands for, by symmetry */
} ListedPair;

typedef struct {
    Objective objective; /* its regularization may be changed */
    double sharpness;    /* s in -log(sum of exp(-s merit)) / s */
    /* Set by softmin_evaluate. Near a peak, the true score cannot rise above it. */
    double upper_estimate;
    size_t entries; /* in the variables */
    bool lists_all; /* the list holds every pair, and needs no refresh */

    Budget *budget;
    ProductGraph graph;
    Complex *nodes, *gradients, *triangles;
    Complex *moments, *moment_gradients; /* by word; NULL without a link */
    double normalizer;                   /* from the variables to words that are not unitary */
    ListedPair *pairs;
    size_t pair_count, pair_capacity;
    double *merits;
    double worst[MAX_TERMS]; /* at the last refresh */
    double fixed_work;
} Softmin;

Softmin softmin_create(const Objective *objective, const SearchSpace *space, Budget *budget);
void softmin_destroy(Softmin *softmin);

/* The sharpness in effect. At the objective's unit a soft minimum is the sum over pairs itself. A
 * link's unit has no limit, so its climbs come to that sum by way of softer ones. */
double softmin_sharpness(const Softmin *softmin);

/* Rebuilds the list of nearest pairs. Returns false if halted. */
bool softmin_refresh(Softmin *softmin, const Complex *variables);

/* The softmin score and its gradient in the variables; -INFINITY if the budget is abandoned. */
double softmin_evaluate(Softmin *softmin, const Complex *variables, Complex *gradient);

/* Replaces the variables by the point of the manifold that they stand for. */
void softmin_project(Softmin *softmin, Complex *variables);

/* The work of one evaluation, and of one refresh. */
double softmin_work(const Objective *objective, const SearchSpace *space);
double softmin_refresh_work(const Objective *objective, const SearchSpace *space);
