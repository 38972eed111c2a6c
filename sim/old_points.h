/* Points that releases 1 and 2 stored, whose samples and predictions had no proven bound. */
#pragma once

#include "sim/curve.h"

/* Keeps what can be trusted of such a point, and clears the rest so that it is run again. Returns
 * whether it dropped samples. Samples that it keeps have their old interval until more are added.
 * The curve needs its code. Any other point is left as it is. */
bool old_point_review(const Curve *curve, Point *point);

/* The same for each of the curve's points, with a note. */
void old_points_review(Curve *curve, const Error *error);
