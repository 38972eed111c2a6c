/* One independent try at a design: what every method is given, and where it leaves its result. */
#pragma once

#include "codes/design/core/budget.h"
#include "codes/design/methods/snapshot.h"
#include "codes/design/starts/start.h"
#include "common/random.h"

/* Above this size a multistart can afford few starts, so it gets more work and reuses the families
 * of starts that did well. Set empirically. */
enum { MANY_WORDS = 5000 };

typedef struct {
    const Objective *objective;
    SearchSpace space;              /* to search in */
    const Candidate *start;         /* the user's, if it has this search space; else NULL */
    const Candidate *strategy_best; /* this strategy's best so far; may be empty */
    const Candidate *global_best;   /* the best of all strategies; may be empty */
    uint64_t number;                /* how many attempts this strategy made before */
    Random random;
    Budget budget;
    Candidate result;
    Snapshot *snapshot;          /* NULL unless one is needed */
    const StartKind *start_kind; /* for attempt_gradient; may be NULL */
} Attempt;

/* Offers a code of the attempt's search space as its result. Once the budget is abandoned none is
 * taken. */
void attempt_offer(Attempt *attempt, const Complex *inputs, double score);

/* Whether to go on: there is budget below `until`, and the bound is not met. */
static inline bool attempt_continues(Attempt *attempt, double until) {
    return budget_allows(&attempt->budget, until) &&
           !objective_meets_bound(attempt->objective, candidate_score(&attempt->result));
}

/* Uniformly random words for a free code, as far as the budget lasts. */
void attempt_draw_words(Attempt *attempt, Complex *words);

/* The words of the user's start, or else random ones, for an attempt at a free code. To be freed.
 * NULL if the budget is abandoned. */
Complex *attempt_first_words(Attempt *attempt);

/* Whether the budget has room for one more climb, as long as the mean of the `climbs` so far. */
bool attempt_has_room(Attempt *attempt, size_t climbs);

/* To leave a local optimum of a free code: moves one to three words, each to the best of many
 * points, drawn uniformly or near other words. */
void relocate_words(Attempt *attempt, Complex *words);

/* Gives every word a word_step of this deviation. */
void perturb_words(Attempt *attempt, double deviation, Complex *words);
