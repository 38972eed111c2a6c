/* results.csv */
#pragma once

#include "sim/curve.h"

/* It holds no timings, so the same scenario and seed give the same bytes. */
void results_print(const Curve *curves, size_t count, Text *csv);
