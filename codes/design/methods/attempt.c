#include "codes/design/methods/attempt.h"

#include "codes/design/core/moves.h"
#include "codes/design/criteria/population.h"
#include "codes/design/criteria/words.h"
#include "codes/design/starts/start.h"
#include "common/memory.h"

#include <stdlib.h>

void attempt_offer(Attempt *attempt, const Complex *inputs, double score) {
    if (!attempt->budget.abandoned &&
        candidate_offer(&attempt->result, attempt->objective, &attempt->space, inputs, score) &&
        attempt->snapshot)
        snapshot_offer(attempt->snapshot, &attempt->result, &attempt->budget);
}

void attempt_draw_words(Attempt *attempt, Complex *words) {
    START_UNIFORM.draw(attempt->objective, &attempt->random, &attempt->budget, words);
}

Complex *attempt_first_words(Attempt *attempt) {
    if (attempt->start)
        return candidate_words(attempt->start, attempt->objective, &attempt->budget);
    Complex *words = space_allocate(&attempt->space, attempt->objective);
    attempt_draw_words(attempt, words);
    if (!attempt->budget.abandoned) return words;
    free(words);
    return NULL;
}

bool attempt_has_room(Attempt *attempt, size_t climbs) {
    if (climbs == 0) return true;
    return attempt_continues(attempt,
                             attempt->budget.limit - attempt->budget.work / (double)climbs);
}

/* The counts and the step size were set empirically. More tries find a wider hole, at L pairs each.
 */
void relocate_words(Attempt *attempt, Complex *words) {
    const Objective *objective = attempt->objective;
    Random *random = &attempt->random;
    Population population = population_create(objective, words, &attempt->budget);
    Complex word[MAX_BLOCK_LENGTH * MAX_TRANSMIT_ANTENNAS], best[COUNT_OF(word)];
    for (size_t moves = 1 + random_below(random, 3); moves > 0; moves--) {
        const size_t index = random_below(random, objective->size),
                     tries = (size_t)random_log_uniform(random, 3, 1000);
        double fitness = -INFINITY;
        for (size_t i = 0; i < tries && budget_tick(&attempt->budget, move_work(objective->rows));
             i++) {
            const bool nearby = random_bernoulli(random, 0.5);
            population_propose(&population, random, random_below(random, objective->size),
                               nearby ? 0.2 : INFINITY, word);
            const double found = population_try(&population, index, word, fitness);
            if (!(found > fitness)) continue;
            fitness = found;
            for (size_t k = 0; k < population.entries; k++) best[k] = word[k];
        }
        for (size_t k = 0; k < population.entries && isfinite(fitness); k++)
            words[index * population.entries + k] = best[k];
    }
    population_destroy(&population);
}

void perturb_words(Attempt *attempt, double deviation, Complex *words) {
    const Objective *objective = attempt->objective;
    for (size_t l = 0;
         l < objective->size && budget_tick(&attempt->budget, move_work(objective->rows)); l++)
        word_step(objective, &attempt->random, deviation,
                  words + l * objective->rows * objective->antennas);
}
