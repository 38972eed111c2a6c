/* A free code whose words change one at a time, at a cost of L pairs each. Its scores mean nothing
 * once the budget is abandoned. A word's fitness is the score of the pairs that it is in: its
 * distance from the nearest other word. */
#pragma once

#include "codes/design/core/budget.h"
#include "codes/design/criteria/objective.h"
#include "common/random.h"

typedef struct {
    const Objective *objective;
    Budget *budget;
    size_t entries; /* in one word */
    Complex *words; /* the caller's */
    double score;   /* after population_measure */

    double *totals;       /* by word and term */
    double *tried;        /* the merits of the last word tried, by other word and term */
    double *saved_totals; /* for population_undo, as are the next three */
    Complex *saved_word;
    size_t saved_index;
    double saved_score;
} Population;

Population population_create(const Objective *objective, Complex *words, Budget *budget);
void population_destroy(Population *population);

/* Finds every fitness and the score, which is -INFINITY if halted. Call it before
 * population_replace, population_fitness or population_worst. */
void population_measure(Population *population);

/* A word_step from word `index` or, for an infinite deviation, any word at all. */
void population_propose(const Population *population, Random *random, size_t index,
                        double deviation, Complex *word);

/* The fitness that `word` would have in place `index`, or -INFINITY if below `threshold`. */
double population_try(Population *population, size_t index, const Complex *word, double threshold);

/* Replaces word `index`. The last population_try must have been of this word in this place, and
 * must have returned a finite fitness. */
void population_replace(Population *population, size_t index, const Complex *word);

/* Takes back the last replacement. */
void population_undo(Population *population);

double population_fitness(const Population *population, size_t index);

/* One of the least fit words. */
size_t population_worst(const Population *population, Random *random);
