/* How close a code's closest words can be, without a pass over all pairs. */
#pragma once

#include "codes/code.h"
#include "common/workers.h"

/* A lower bound on every pair's sum of gaps (codes/measures/distance.h), for a unitary code. It is
 * the closest pair's own if the code is small, or that pair is much closer than is typical. Each
 * word is compared with under 1% of a large code, in a few operations. 0 if the workers were
 * stopped. */
double closest_gap_bound(const Code *code, const Workers *workers);
