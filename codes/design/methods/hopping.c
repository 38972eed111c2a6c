/* The probabilities, step sizes and ranges of sharpness were set empirically. Larger and softer
 * hops reach other basins more often, and lose more of what was found. */
#include "codes/design/methods/ascent.h"
#include "codes/design/methods/attempt.h"
#include "codes/design/methods/methods.h"
#include "codes/design/starts/start.h"

#include <stdlib.h>

/* A hop may start this far below the global best, to cross between basins. Set empirically. */
static const double HOP_SLACK = 0.002;

/* The first climb may only polish the global best, which may not have been climbed as a free code.
 */
void attempt_hop(Attempt *attempt) {
    const Objective *objective = attempt->objective;
    if (!attempt->global_best->inputs) {
        gradient_climb_from(attempt, &START_UNIFORM);
        return;
    }
    for (size_t climbs = 0; attempt_has_room(attempt, climbs); climbs++) {
        const bool from_own =
            candidate_score(&attempt->result) > attempt->global_best->score - HOP_SLACK;
        Complex *words = candidate_words(from_own ? &attempt->result : attempt->global_best,
                                         objective, &attempt->budget);
        if (!words) return;
        const bool only_polish =
            climbs == 0 && random_bernoulli(&attempt->random, attempt->number < 2 ? 1 : 0.2);
        Schedule schedule = only_polish ? ascent_draw_schedule(attempt, 200, 5000)
                                        : ascent_draw_schedule(attempt, 10, 300);
        if (only_polish || random_bernoulli(&attempt->random, 0.5)) schedule.regularization = 0;
        if (!only_polish && random_bernoulli(&attempt->random, 0.6))
            relocate_words(attempt, words);
        else
            perturb_words(attempt,
                          only_polish ? 1e-5
                                      : random_log_uniform(&attempt->random, 0.003, 0.2) /
                                            sqrt((double)objective->rows),
                          words);
        ascent_improve(attempt, &schedule, words);
        free(words);
    }
}

/* The shares of a chain's budget at which it turns from new starts to hops, and from hops to the
 * last climb. Set empirically. */
static const double HOPS_BEGIN = 0.55, HOPS_END = 0.98;

/* Hops are judged by the soft score, which reflects all the near pairs. The true score of an
 * unfinished climb depends on one pair, and is noisy. */
void attempt_hop_chain(Attempt *attempt) {
    enum { JUDGING_SHARPNESS = 256 };
    const Objective *objective = attempt->objective;
    Random *random = &attempt->random;
    const size_t entries = space_entries(&attempt->space, objective);
    const double limit = attempt->budget.limit;
    Candidate best = {0};
    Complex *words = space_allocate(&attempt->space, objective);
    while (budget_allows(&attempt->budget, HOPS_END * limit)) {
        const bool hops = best.inputs && attempt->budget.work > HOPS_BEGIN * limit;
        if (hops) {
            for (size_t i = 0; i < entries; i++) words[i] = best.inputs[i];
            if (random_bernoulli(random, 0.7))
                relocate_words(attempt, words);
            else
                perturb_words(attempt, random_log_uniform(random, 0.01, 0.08), words);
        } else {
            attempt_draw_words(attempt, words);
            ascent_relax(attempt, 4, 32, 1000, words);
        }
        const double score = ascent_relax(attempt, hops ? random_log_uniform(random, 8, 32) : 64,
                                          JUDGING_SHARPNESS, 150, words);
        if (!attempt->budget.abandoned)
            candidate_offer(&best, objective, &attempt->space, words, score);
    }
    ascent_improve(attempt, &(Schedule){4 * JUDGING_SHARPNESS, 0, 0.05 * limit}, best.inputs);
    candidate_destroy(&best);
    free(words);
}
