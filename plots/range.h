/* How far a figure's axes reach, and where on them its points fall. */
#pragma once

#include "plots/figure.h"

/* Sets both ranges from the traces and the settings, and moves apart the upper limits that would
 * hide each other. A curve that dives far below the others may leave the y axis. */
void ranges_fit(Figure *figure);

/* 0 at the range's least, and 1 at its most. */
double range_fraction(const Range *range, double value);

/* Whether a logarithmic range holds two powers of ten, which are then enough to number it. */
bool range_has_two_powers(const Range *range);

/* Rounds a positive value down to one significant digit. */
double range_round_down(double value);

/* Whether any point lies within both ranges. */
bool ranges_contain_a_point(const Figure *figure);

/* The different values of x from x_min to x_max, in order. To be freed. */
double *ranges_list_x(const Figure *figure, size_t *count);
