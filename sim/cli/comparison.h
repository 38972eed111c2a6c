/* The table that ends a run. */
#pragma once

#include "sim/study.h"

/* Each curve's rate, sum and product, the SNRs at which it reaches its targets or the decades, and
 * its difference in dB from the first curve. It follows the measure and the axis that are plotted.
 * If no curve crosses a rate, it lists just the codes. */
void comparison_print(const Study *study);
