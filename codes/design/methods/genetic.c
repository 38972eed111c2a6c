/* The genetic algorithm of Section 3.4 of Han and Rosenthal. The population is the code, and an
 * individual's fitness is its distance from the others. A generation replaces one of the least fit
 * individuals by a random one, or mutates an individual, and is undone unless it helps. They keep a
 * generation only if the score rises; since most words do not set the score, a word that gains
 * fitness at no cost to the score is kept here too.
 *
 * Of the generations, 40% replace a least fit word, 30% mutate one and 30% mutate any word. These
 * shares and the range of the steps were set empirically. */
#include "codes/design/criteria/population.h"
#include "codes/design/methods/methods.h"

#include <stdlib.h>

void attempt_genetic(Attempt *attempt) {
    Random *random = &attempt->random;
    const bool continues = attempt->strategy_best->inputs && random_bernoulli(random, 0.5);
    Complex *words =
        continues ? candidate_words(attempt->strategy_best, attempt->objective, &attempt->budget)
                  : attempt_first_words(attempt);
    if (!words) return;
    Complex word[MAX_BLOCK_LENGTH * MAX_TRANSMIT_ANTENNAS];
    Population population = population_create(attempt->objective, words, &attempt->budget);
    population_measure(&population);
    attempt_offer(attempt, words, population.score);
    while (attempt_continues(attempt, attempt->budget.limit)) {
        const double choice = random_uniform(random), score = population.score;
        const size_t index = choice < 0.7 ? population_worst(&population, random)
                                          : random_below(random, attempt->objective->size);
        population_propose(&population, random, index,
                           choice < 0.4 ? INFINITY : random_log_uniform(random, 1e-4, 0.3), word);
        if (isinf(population_try(&population, index, word, population_fitness(&population, index))))
            continue;
        population_replace(&population, index, word);
        if (population.score < score)
            population_undo(&population);
        else
            attempt_offer(attempt, words, population.score);
    }
    population_destroy(&population);
    free(words);
}
