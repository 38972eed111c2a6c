/* Simulated annealing, as in Section 3.3 of Han and Rosenthal: from a first guess, Gaussian steps
 * through the Cayley transform, of shrinking variance, accepted by Metropolis's rule on the whole
 * code's score. They give no schedule; here the step and the temperature both fall geometrically,
 * from values that each attempt draws.
 *
 * The ranges and probabilities were set empirically. A hotter or longer run escapes more local
 * optima, and allows fewer restarts. */
#include "codes/design/core/moves.h"
#include "codes/design/criteria/population.h"
#include "codes/design/methods/methods.h"
#include "codes/design/methods/pool.h"

#include <stdlib.h>

/* The factor by which the step and the temperature fall in one run. A larger one ends nearer to a
 * peak, and spends less time exploring. Set empirically. */
static const double GENERATOR_COOLING = 3000, WORD_COOLING = 300;

typedef struct {
    double begun, work;
    double deviation, temperature; /* at first */
} Cooling;

static double cooling_factor(const Attempt *attempt, const Cooling *cooling, double factor) {
    return pow(factor, -(attempt->budget.work - cooling->begun) / cooling->work);
}

/* Metropolis's rule, drawn first so that scoring can stop early: the least score to accept. */
static double least_accepted(Attempt *attempt, double score, double temperature) {
    return score + temperature * log(1 - random_uniform(&attempt->random));
}

static void anneal_generators(Pool *pool, const Cooling *cooling) {
    Attempt *attempt = pool->attempt;
    PoolEntry *current = &pool->best[0];
    while (attempt_continues(attempt, cooling->begun + cooling->work)) {
        const double factor = cooling_factor(attempt, cooling, GENERATOR_COOLING);
        const double least = least_accepted(attempt, current->score, cooling->temperature * factor);
        const double spread = random_log_uniform(&attempt->random, 0.3, 10);
        pool_step(pool, current, cooling->deviation * factor * spread, least);
    }
}

/* The first guess is the user's start, or the best point of a coarse random mesh. Some runs reheat
 * the best code so far instead. */
static void anneal_structure(Attempt *attempt) {
    Budget *budget = &attempt->budget;
    Random *random = &attempt->random;
    const double each = 1e4 * (scorer_work(attempt->objective, &attempt->space) +
                               4 * move_work(attempt->objective->rows));
    do {
        const double work = fmin(each * random_log_uniform(random, 0.3, 10),
                                 budget->limit - budget->work),
                     end = budget->work + work;
        const bool reheats = attempt->strategy_best->inputs && random_bernoulli(random, 0.15);
        Pool pool = pool_create(attempt, 1);
        if (reheats || attempt->start)
            pool_add(&pool, reheats ? attempt->strategy_best : attempt->start);
        else
            pool_fill(&pool, NULL, end - work / 2);
        const double first_temperature =
            reheats ? random_log_uniform(random, 3e-4, 0.03)
                    : random_log_uniform(random, attempt->start ? 0.02 : 0.003, 0.2);
        if (pool.count > 0)
            anneal_generators(&pool, &(Cooling){budget->work, end - budget->work, first_temperature,
                                                first_temperature});
        pool_destroy(&pool);
    } while (attempt_continues(attempt, budget->limit));
}

/* The generators of a free code are its words. One moves at a time, and often the least fit, since
 * only that one can raise the score. */
static void anneal_words(Attempt *attempt) {
    Random *random = &attempt->random;
    Complex *words = attempt_first_words(attempt), word[MAX_BLOCK_LENGTH * MAX_TRANSMIT_ANTENNAS];
    if (!words) return;
    Population population = population_create(attempt->objective, words, &attempt->budget);
    population_measure(&population);
    attempt_offer(attempt, words, population.score);
    const double size = (double)attempt->objective->size, rows = (double)attempt->objective->rows;
    Cooling cooling = {attempt->budget.work, attempt->budget.limit - attempt->budget.work};
    cooling.deviation = random_log_uniform(random, 0.1, 0.4) / rows;
    cooling.temperature = random_log_uniform(random, 0.003, 0.1) / (size * rows * rows);
    while (attempt_continues(attempt, attempt->budget.limit)) {
        const double factor = cooling_factor(attempt, &cooling, WORD_COOLING);
        const size_t index = random_bernoulli(random, 0.3)
                                 ? population_worst(&population, random)
                                 : random_below(random, attempt->objective->size);
        const double least =
            least_accepted(attempt, population.score, cooling.temperature * factor);
        population_propose(&population, random, index, cooling.deviation * factor, word);
        if (isinf(population_try(&population, index, word, least))) continue;
        population_replace(&population, index, word);
        if (population.score < least)
            population_undo(&population);
        else
            attempt_offer(attempt, words, population.score);
    }
    population_destroy(&population);
    free(words);
}

void attempt_anneal(Attempt *attempt) {
    if (attempt->space.structure == STRUCTURE_FREE)
        anneal_words(attempt);
    else
        anneal_structure(attempt);
}
