/* The optimisers. Each spends an Attempt's budget and leaves its best code in `result`. The plans
 * in codes/design/plan.c combine them into the methods that users name. */
#pragma once

#include "codes/design/methods/attempt.h"

/* Han and Rosenthal's simulated annealing, of words or generators. */
void attempt_anneal(Attempt *attempt);

/* Their genetic algorithm. The search space must be free. */
void attempt_genetic(Attempt *attempt);

/* Their exhaustive search of a grid. The search space must be a structure in U(2). */
void attempt_grid(Attempt *attempt);

/* Repeated L-BFGS climbs: from the attempt's kind of start if it has one, else from the user's
 * start, else from random words or generators. */
void attempt_gradient(Attempt *attempt);

/* Climbs from draws of `kind` while the budget lasts. The attempt's search space must be free. */
void gradient_climb_from(Attempt *attempt, const StartKind *kind);

/* Basin hopping for a free code: perturbs the global best, and climbs again. */
void attempt_hop(Attempt *attempt);

/* For large budgets: takes the best of many slowly relaxed starts, and hops from that. It ignores
 * the global best, since the best basin often scores lower at first. */
void attempt_hop_chain(Attempt *attempt);

/* Multistart search of a structure's generators: scores many cheap starts, walks from the best, and
 * polishes the winner. */
void attempt_multistart(Attempt *attempt);

/* The same, and then climbs from the result as a free code. */
void attempt_multistart_then_free(Attempt *attempt);
