/* A curve's outer code: what it needs of the other settings, and what it makes of the link. */
#pragma once

#include "sim/curve.h"

/* Refuses a code, receiver or estimator that does not go with the curve's outer code, if it has
 * one. Call it once the curve has its code_plan. */
Status outer_plan_check(const Curve *curve, Error *error);

/* Where an outer code comes from. */
typedef struct {
    const Curve *earlier; /* curves that may lend theirs */
    size_t count;
    const char *folder; /* that paths are taken from */
    const Workers *workers;
} OuterLoader;

/* Gives the curve its outer code, if it has one, and makes the experiment count codewords. */
Status outer_plan_load(Curve *curve, const OuterLoader *loader, Error *error);
