/* The reasons to doubt a finished point. */
#pragma once

#include "sim/estimate/point.h"

/* Passes on a warning for each reason that holds. The experiment's rounding must have been
 * measured. */
void warnings_check_point(const Experiment *experiment, const Point *point, const Error *error);
