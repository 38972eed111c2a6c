/* Runs a point to its end. */
#pragma once

#include "sim/estimate/point.h"
#include "sim/parallel/engine.h"

/* Called between waves, several times a second. A status other than STATUS_OK ends the point with
 * it. */
typedef struct {
    Status (*tick)(void *context, Error *error);
    void *context;
} Ticker;

/* The engine must have the curve loaded. The point is whole at every tick and after an
 * interruption, so that it can be saved and taken up again. */
Status estimator_run(Engine *engine, const Experiment *experiment, Point *point,
                     const Ticker *ticker, Error *error);

/* Whether `auto` counts because a bound on every pair would take too long. */
bool estimator_has_too_many_pairs(const Experiment *experiment);
