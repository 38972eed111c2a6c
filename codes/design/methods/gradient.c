/* The ranges of sharpness were set empirically. A soft first stage rearranges the whole code and a
 * sharp one stays near its start, so better starts get sharper ones. */
#include "codes/design/core/moves.h"
#include "codes/design/criteria/scorer.h"
#include "codes/design/methods/ascent.h"
#include "codes/design/methods/methods.h"
#include "codes/design/methods/pool.h"
#include "codes/design/starts/start.h"
#include "common/memory.h"

#include <stdlib.h>

void gradient_climb_from(Attempt *attempt, const StartKind *kind) {
    Complex *words = space_allocate(&attempt->space, attempt->objective);
    for (size_t climbs = 0; attempt_has_room(attempt, climbs); climbs++) {
        kind->draw(attempt->objective, &attempt->random, &attempt->budget, words);
        Schedule schedule = ascent_draw_schedule(attempt, 3, 60);
        if (!kind->regularizes) schedule.regularization = 0;
        ascent_improve(attempt, &schedule, words);
    }
    free(words);
}

/* The first attempt only scores the draw, so that a construction that is far behind costs little.
 */
static void polish_construction(Attempt *attempt) {
    const Objective *objective = attempt->objective;
    Complex *words = space_allocate(&attempt->space, objective);
    attempt->start_kind->draw(objective, &attempt->random, &attempt->budget, words);
    if (!attempt->budget.abandoned)
        attempt_offer(attempt, words,
                      scorer_score_once(objective, &attempt->space, words, &attempt->budget));
    if (attempt->number > 0 && attempt_continues(attempt, attempt->budget.limit / 10)) {
        Schedule schedule = ascent_draw_schedule(attempt, 20, 1000);
        schedule.regularization = 0;
        ascent_improve(attempt, &schedule, words);
    }
    free(words);
}

static void climb_from_best_generators(Attempt *attempt) {
    for (size_t climbs = 0; attempt_has_room(attempt, climbs); climbs++) {
        Pool pool = pool_create(attempt, 1);
        pool_fill(&pool, NULL,
                  attempt->budget.work + fmin(ascent_work(attempt->objective, &attempt->space),
                                              attempt->budget.limit) *
                                             random_log_uniform(&attempt->random, 1e-4, 0.25));
        factors_to_generators(&attempt->space, attempt->objective->rows, pool.best[0].factors);
        const Schedule schedule = ascent_draw_schedule(attempt, 8, 200);
        if (pool.count > 0) ascent_improve(attempt, &schedule, pool.best[0].factors);
        pool_destroy(&pool);
    }
}

/* A symmetric start is a saddle point, so it is perturbed a little first. */
static void climb_from_users_start(Attempt *attempt) {
    const size_t rows = attempt->objective->rows,
                 entries = space_entries(&attempt->space, attempt->objective);
    for (size_t climbs = 0; attempt_has_room(attempt, climbs); climbs++) {
        Complex *inputs = memory_copy(attempt->start->inputs, entries, sizeof *inputs);
        const double deviation = random_log_uniform(&attempt->random, 1e-4, 0.05);
        if (attempt->space.structure == STRUCTURE_FREE)
            perturb_words(attempt, deviation, inputs);
        else
            for (size_t i = 0; i < entries; i += rows * rows)
                move_step(&attempt->random, rows, rows, deviation, inputs + i);
        const Schedule schedule = ascent_draw_schedule(attempt, 4, 1000);
        ascent_improve(attempt, &schedule, inputs);
        free(inputs);
    }
}

void attempt_gradient(Attempt *attempt) {
    if (attempt->start_kind && attempt->start_kind->constructed)
        polish_construction(attempt);
    else if (attempt->start_kind)
        gradient_climb_from(attempt, attempt->start_kind);
    else if (attempt->start)
        climb_from_users_start(attempt);
    else if (attempt->space.structure == STRUCTURE_FREE)
        gradient_climb_from(attempt, &START_UNIFORM);
    else
        climb_from_best_generators(attempt);
}
