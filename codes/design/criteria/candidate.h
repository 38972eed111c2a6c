/* A code while it is being designed: the inputs of its ProductGraph, and its score. */
#pragma once

#include "codes/design/core/budget.h"
#include "codes/design/criteria/objective.h"
#include "codes/product_graph.h"

/* The set of codes that a search ranges over. A free code's shape is its size, on one axis. */
typedef struct {
    StructureKind structure;
    Shape shape;
} SearchSpace;

static inline SearchSpace space_free(size_t size) {
    return (SearchSpace){STRUCTURE_FREE, {1, {size}}};
}

bool space_equals(const SearchSpace *a, const SearchSpace *b);

/* How many complex numbers the inputs of one of its codes have: generators, or else words. */
size_t space_entries(const SearchSpace *space, const Objective *objective);

/* An array of that many, to be freed. It is not zeroed, which would take seconds for the largest.
 */
Complex *space_allocate(const SearchSpace *space, const Objective *objective);

/* The symmetry of its codes that holds for the objective's merits. */
Symmetry space_symmetry(const SearchSpace *space, const Objective *objective);

/* It has that symmetry. */
ProductGraph space_graph(const SearchSpace *space, const Objective *objective);

/* A zeroed Candidate is empty, with the score -INFINITY. */
typedef struct {
    SearchSpace space;
    Complex *inputs;
    double score;
} Candidate;

static inline double candidate_score(const Candidate *candidate) {
    return candidate->inputs ? candidate->score : -INFINITY;
}

/* Copies the inputs in if their score is the higher, and tells if so. */
bool candidate_offer(Candidate *candidate, const Objective *objective, const SearchSpace *space,
                     const Complex *inputs, double score);

void candidate_destroy(Candidate *candidate);

/* Zeroed if the budget is abandoned. */
Code candidate_to_code(const Candidate *candidate, const Objective *objective, Budget *budget);

/* Its words, as the inputs of a free code. To be freed. NULL if the budget is abandoned. */
Complex *candidate_words(const Candidate *candidate, const Objective *objective, Budget *budget);
