/* A code while it is being designed: the inputs of its recipe, and its score. */
#pragma once

#include "codes/design/core/budget.h"
#include "codes/design/criteria/objective.h"
#include "codes/product_graph.h"

/* What kind of code it is. A free code's shape is its size, on one axis. */
typedef struct {
    StructureKind structure;
    Shape shape;
} Form;

static inline Form form_free(size_t size) { return (Form){STRUCTURE_FREE, {1, {size}}}; }

bool form_equals(const Form *a, const Form *b);

/* The complex numbers in its inputs. */
size_t form_entries(const Form *form, const Objective *objective);

/* Room for its inputs, to be freed. It is not zeroed, which would take seconds for the largest. */
Complex *form_allocate(const Form *form, const Objective *objective);

ProductGraph form_recipe(const Form *form, const Objective *objective);

/* Zeroed, it is no candidate yet. */
typedef struct {
    Form form;
    Complex *inputs;
    double score;
} Candidate;

static inline double candidate_score(const Candidate *candidate) {
    return candidate->inputs ? candidate->score : -INFINITY;
}

/* Copies the inputs in if their score is the higher, and tells if so. */
bool candidate_offer(Candidate *candidate, const Objective *objective, const Form *form,
                     const Complex *inputs, double score);

void candidate_destroy(Candidate *candidate);

/* Zeroed if the budget is abandoned. */
Code candidate_to_code(const Candidate *candidate, const Objective *objective, Budget *budget);

/* Its words, as the inputs of a free code. To be freed. NULL if the budget is abandoned. */
Complex *candidate_words(const Candidate *candidate, const Objective *objective, Budget *budget);
