/* L-BFGS on a soft minimum that grows sharper stage by stage. */
#pragma once

#include "codes/design/attempt.h"

typedef struct {
    double sharpness; /* of the first stage */
    double softening; /* of the first stage; it fades as the sharpness grows */
    double work;      /* to spend at most, roughly */
} Schedule;

/* Climbs from `inputs`, of the attempt's form, and offers what it reaches as the result. It leaves
 * out the sharpest stages when they could not bring it level with the leader. */
void descent_improve(Attempt *attempt, const Schedule *schedule, const Complex *inputs);

/* The work that a climb from a random start wants. */
double descent_work(const Objective *objective, const Form *form);
