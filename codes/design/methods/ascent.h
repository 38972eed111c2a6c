/* Local optimisation. A climb is one gradient ascent by L-BFGS, on a soft minimum that grows
 * sharper stage by stage. */
#pragma once

#include "codes/design/methods/attempt.h"

typedef struct {
    double sharpness;      /* of the first stage */
    double regularization; /* of the first stage; it fades as the sharpness grows */
    double work;           /* to spend at most, roughly */
} Schedule;

/* Climbs from `inputs`, of the attempt's search space, and offers what it reaches as the result. It
 * leaves out the sharpest stages when they could not bring it level with the global best. */
void ascent_improve(Attempt *attempt, const Schedule *schedule, const Complex *inputs);

/* Moves `inputs` to a peak of the soft minimum, with up to `iterations` steps at each doubling of
 * the sharpness, and returns the soft score at the last. It sharpens more slowly than
 * ascent_improve, which gives the words time to fall into a regular arrangement. */
double ascent_relax(Attempt *attempt, double softest, double sharpest, int iterations,
                    Complex *inputs);

/* The work to allow for one climb from a random start. */
double ascent_work(const Objective *objective, const SearchSpace *space);

/* A schedule for the rest of the budget, whose first sharpness is drawn from this range. */
Schedule ascent_draw_schedule(Attempt *attempt, double softest, double sharpest);
