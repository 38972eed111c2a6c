#include "codes/design/criteria/population.h"

#include "codes/design/core/moves.h"
#include "codes/design/criteria/words.h"
#include "common/memory.h"

#include <stdlib.h>
#include <string.h>

Population population_create(const Objective *objective, Complex *words, Budget *budget) {
    const size_t count = objective->size * objective->terms;
    Population population = {objective, budget, objective->rows * objective->antennas,
                             .score = -INFINITY};
    population.words = words;
    population.totals = memory_allocate(3 * count, sizeof(double));
    population.tried = population.totals + count;
    population.saved_totals = population.tried + count;
    population.saved_word = memory_allocate(population.entries, sizeof(Complex));
    return population;
}

void population_destroy(Population *population) {
    free(population->totals);
    free(population->saved_word);
}

/* The lower index always goes first, so that a pair's merits come out the same to the last bit. */
static void merits_with(const Population *population, size_t index, const Complex *word,
                        size_t other, double *merits) {
    const Complex *partner = population->words + other * population->entries;
    objective_merits_of_words(population->objective, index < other ? word : partner,
                              index < other ? partner : word, merits);
    population->budget->work +=
        population->objective->pair_work + 2 * population->objective->moments_work + 5;
}

/* Writes the word's totals, and its merits to `row` unless that is NULL. */
static double measure_word(const Population *population, size_t index, const Complex *word,
                           double threshold, double *totals, double *row) {
    const Objective *objective = population->objective;
    double own[MAX_TERMS], fitness = INFINITY;
    for (size_t t = 0; t < objective->terms; t++) totals[t] = INFINITY;
    for (size_t other = 0; other < objective->size; other++) {
        if (other == index) continue;
        if (!budget_tick(population->budget, objective->pair_work)) return -INFINITY;
        double *merits = row ? row + other * objective->terms : own;
        merits_with(population, index, word, other, merits);
        for (size_t t = 0; t < objective->terms; t++)
            totals[t] = objective_join(objective, totals[t], merits[t]);
        fitness = objective_combine(objective, totals, NULL);
        if (!(fitness >= threshold)) return -INFINITY;
    }
    return fitness;
}

static void remeasure(Population *population, size_t index) {
    measure_word(population, index, population->words + index * population->entries, -INFINITY,
                 population->totals + index * population->objective->terms, NULL);
}

static void find_score(Population *population) {
    const Objective *objective = population->objective;
    double totals[MAX_TERMS];
    for (size_t t = 0; t < objective->terms; t++) {
        totals[t] = INFINITY;
        for (size_t l = 0; l < objective->size; l++)
            totals[t] =
                objective_join(objective, totals[t], population->totals[l * objective->terms + t]);
        if (objective->criterion->adds_pairs)
            totals[t] += M_LN2 / objective->unit; /* each pair came twice */
    }
    population->score = objective_combine(objective, totals, NULL);
}

void population_measure(Population *population) {
    population->score = -INFINITY;
    for (size_t l = 0; l < population->objective->size; l++) {
        if (budget_halted(population->budget)) return;
        remeasure(population, l);
    }
    find_score(population);
}

void population_propose(const Population *population, Random *random, size_t index,
                        double deviation, Complex *word) {
    const Objective *objective = population->objective;
    memcpy(word, population->words + index * population->entries,
           population->entries * sizeof *word);
    if (isinf(deviation))
        word_draw(objective, random, word);
    else
        word_step(objective, random, deviation, word);
    population->budget->work += move_work(objective->rows) + (double)objective->size;
}

double population_try(Population *population, size_t index, const Complex *word, double threshold) {
    return measure_word(population, index, word, threshold,
                        population->tried + index * population->objective->terms,
                        population->tried);
}

/* Swaps one merit for another in a word's totals. Returns false if they must be found afresh: the
 * old merit was the minimum, or over 0.9 of a sum, where subtracting it would lose a digit. */
static bool exchange(const Objective *objective, const double *old, const double *fresh,
                     double *totals) {
    for (size_t t = 0; t < objective->terms; t++) {
        if (objective->criterion->adds_pairs) {
            const double share = exp(-objective->unit * (old[t] - totals[t]));
            if (share > 0.9) return false;
            totals[t] -= log1p(-share) / objective->unit;
        } else if (old[t] <= totals[t] && fresh[t] > old[t]) {
            return false;
        }
        totals[t] = objective_join(objective, totals[t], fresh[t]);
    }
    return true;
}

void population_replace(Population *population, size_t index, const Complex *word) {
    const Objective *objective = population->objective;
    const size_t terms = objective->terms;
    Complex *place = population->words + index * population->entries;
    memcpy(population->saved_totals, population->totals, objective->size * terms * sizeof(double));
    memcpy(population->saved_word, place, population->entries * sizeof *word);
    population->saved_index = index;
    population->saved_score = population->score;
    memcpy(place, word, population->entries * sizeof *word);
    memcpy(population->totals + index * terms, population->tried + index * terms,
           terms * sizeof(double));
    for (size_t other = 0; other < objective->size; other++) {
        if (other == index) continue;
        if (!budget_tick(population->budget, objective->pair_work)) return;
        double old[MAX_TERMS];
        merits_with(population, index, population->saved_word, other, old);
        if (!exchange(objective, old, population->tried + other * terms,
                      population->totals + other * terms))
            remeasure(population, other);
    }
    find_score(population);
}

void population_undo(Population *population) {
    memcpy(population->totals, population->saved_totals,
           population->objective->size * population->objective->terms * sizeof(double));
    memcpy(population->words + population->saved_index * population->entries,
           population->saved_word, population->entries * sizeof(Complex));
    population->score = population->saved_score;
}

double population_fitness(const Population *population, size_t index) {
    return objective_combine(population->objective,
                             population->totals + index * population->objective->terms, NULL);
}

/* With several terms, each has its own worst words; one term is drawn. */
size_t population_worst(const Population *population, Random *random) {
    const size_t size = population->objective->size, terms = population->objective->terms;
    const double *totals = population->totals + random_below(random, terms);
    size_t worst = 0, ties = 1;
    for (size_t l = 1; l < size; l++) {
        if (totals[l * terms] > totals[worst * terms]) continue;
        ties = totals[l * terms] < totals[worst * terms] ? 1 : ties + 1;
        if (random_below(random, ties) == 0) worst = l;
    }
    return worst;
}
