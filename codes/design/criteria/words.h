/* Random words and steps, of the kind that an objective ranges over: unitary, or any matrices. */
#pragma once

#include "codes/design/criteria/objective.h"
#include "common/random.h"

/* Isotropic, with a mean squared norm of M. */
void word_draw(const Objective *objective, Random *random, Complex *word);

/* A Cayley step, as move_step; or Gaussian noise of about that length, for any matrices. */
void word_step(const Objective *objective, Random *random, double deviation, Complex *word);

/* Scales the objective's `size` words to a mean squared norm of M, and returns the factor. */
double words_normalize(const Objective *objective, Complex *words);
