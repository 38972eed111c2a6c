/* A curve's crossings: the targets that it asks for, and the decades that it passes. */
#pragma once

#include "sim/curve.h"

/* Lets the points of a search be saved and resumed. `search` names the search. */
typedef struct {
    /* Gives `point`, whose SNR is set, what was kept of it, if anything. */
    void (*recall)(void *context, const Curve *curve, const char *search, Point *point);
    Status (*keep)(void *context, const Curve *curve, const char *search, const Point *point,
                   Error *error);
    void *context;
} ProbeStore;

/* The targets that curve_find_targets will search for, in one step of progress each. */
size_t curve_count_targets(const Curve *curve);

/* Fills in curve->targets. The engine must have the curve loaded. `store` may be NULL. */
Status curve_find_targets(Curve *curve, Engine *engine, const ProbeStore *store, Error *error);

/* The targets found so far and the other decades that the points pass, by measure and then falling.
 * To be freed. */
Crossing *curve_crossings(const Curve *curve, size_t *count);

/* Whether its interval reaches more than 0.5 dB to either side, so that a tenth of a dB would
 * mislead. False if it has no SNR. */
bool crossing_is_imprecise(const Crossing *crossing);
