/* How close a code's closest words can be, without a pass over all pairs. */
#pragma once

#include "codes/code.h"
#include "common/workers.h"

/* A lower bound on every pair's sum of gaps (codes/measures/distance.h), leaving out sums below
 * `ignored`. It is the closest pair's own if the code is small, or that pair is much closer than is
 * typical; half of that for words that are not unitary. Each word is compared with under 1% of a
 * large code, in a few operations. 0 if the workers were stopped. */
double closest_gap_bound(const Code *code, double ignored, const Workers *workers);
