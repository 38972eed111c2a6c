/* Successive halving: score many starts, walk from the best while halving their number, and polish
 * the winner with the gradient.
 *
 * The step sizes and the split of the work among those three were set empirically. No split suits
 * every size, so each attempt draws its own. */
#include "codes/design/core/moves.h"
#include "codes/design/methods/ascent.h"
#include "codes/design/methods/attempt.h"
#include "codes/design/methods/methods.h"
#include "codes/design/methods/pool.h"

#include <stdlib.h>

/* A result is polished only within this of the strategy's best score, about 3% of distance. A wider
 * margin spends more on results that cannot win. Set empirically. */
static const double POLISH_MARGIN = 0.03;

/* Takes every step that does not lose, with steps that shrink from `widest` to `finest`. */
static void walk(Pool *pool, PoolEntry *entry, double widest, double finest, double work) {
    Attempt *attempt = pool->attempt;

    const double begun = attempt->budget.work;
    while (attempt_continues(attempt, begun + work)) {
        const double typical = widest * pow(finest / widest, (attempt->budget.work - begun) / work);
        pool_step(pool, entry, typical * random_log_uniform(&attempt->random, 0.2, 5),
                  entry->score);
    }
}

static void walk_pool(Pool *pool, double until) {
    const double stages = floor(log2((double)pool->count)) + 1;
    const double work = (until - pool->attempt->budget.work) / stages;
    const bool diversity = !criterion_needs_snr(pool->attempt->objective->criterion);
    double widest = 0.3 * (diversity ? exp(pool->best[0].score) : 0.3);
    for (size_t count = pool->count; count > 0; count /= 2) {
        for (size_t i = 0; i < count; i++)
            walk(pool, &pool->best[i], widest, widest / 20, work / (double)count);
        pool_sort(pool);
        widest *= 0.6;
    }
}

void attempt_multistart(Attempt *attempt) {
    Budget *budget = &attempt->budget;
    const double begun = budget->work, work = budget->limit - begun;
    const double scores = work / (scorer_work(attempt->objective, &attempt->space) +
                                  3 * move_work(attempt->objective->rows));
    const double capacity = fmax(1, fmin(POOL_CAPACITY, scores / 200));
    Pool pool = pool_create(
        attempt, (size_t)random_log_uniform(&attempt->random, fmin(4, capacity), capacity + 0.99));
    const Candidate *parent = attempt->strategy_best->inputs &&
                                      space_equals(&attempt->strategy_best->space, &attempt->space)
                                  ? attempt->strategy_best
                                  : attempt->start;
    if (parent && (attempt->number == 0 || random_bernoulli(&attempt->random, 0.1)))
        pool_add(&pool, parent);
    pool_fill(&pool, parent,
              begun + work * (random_bernoulli(&attempt->random, 0.6)
                                  ? random_log_uniform(&attempt->random, 0.2, 0.75)
                                  : random_log_uniform(&attempt->random, 0.002, 0.2)));
    if (pool.count > 0) walk_pool(&pool, begun + 0.9 * work);
    pool_destroy(&pool);
    const bool promising =
        candidate_score(&attempt->result) > candidate_score(attempt->strategy_best) - POLISH_MARGIN;
    if (promising && attempt->space.structure != STRUCTURE_CYCLIC &&
        attempt_continues(attempt, INFINITY))
        ascent_improve(attempt, &(Schedule){.sharpness = 512, .work = 0.3 * work},
                       attempt->result.inputs);
}

/* If the search space has more words than were asked for, the last ones are dropped. */
void attempt_multistart_then_free(Attempt *attempt) {
    const Objective *objective = attempt->objective;
    const SearchSpace free_space = space_free(objective->size);
    const double limit = attempt->budget.limit;
    const Candidate none = {0}, *global_best = attempt->global_best;
    attempt->budget.limit = fmax(limit / 2, limit - ascent_work(objective, &free_space));
    attempt->global_best = &none;
    attempt_multistart(attempt);
    attempt->global_best = global_best;
    attempt->budget.limit = limit;
    if (!attempt->result.inputs) return;

    Complex *words = candidate_words(&attempt->result, objective, &attempt->budget);
    attempt->space = free_space;
    if (shape_size(&attempt->result.space.shape) != objective->size) {
        candidate_destroy(&attempt->result);
        attempt_offer(attempt, words,
                      scorer_score_once(objective, &free_space, words, &attempt->budget));
    }
    perturb_words(attempt, 1e-4, words);
    if (attempt_continues(attempt, INFINITY))
        ascent_improve(attempt,
                       &(Schedule){random_log_uniform(&attempt->random, 16, 500), 0, limit / 2},
                       words);
    free(words);
}
