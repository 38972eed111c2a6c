/* Runs a point to its end. */
#pragma once

#include "sim/estimate/point.h"
#include "sim/parallel/engine.h"

/* Called between waves, several times a second. A status other than STATUS_OK ends the point with
 * it. */
typedef struct {
    Status (*save)(void *context, Error *error);
    void *context;
} SaveCallback;

/* The engine must have the curve loaded. The point can be checkpointed at every callback and after
 * an interruption, and resumed from there. `callback` may be NULL. */
Status estimator_run(Engine *engine, const Experiment *experiment, Point *point,
                     const SaveCallback *callback, Error *error);

/* Whether `auto` counts because a bound on every pair would take too long. */
bool estimator_has_too_many_pairs(const Experiment *experiment);
