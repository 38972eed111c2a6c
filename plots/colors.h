/* Which colour each series gets. */
#pragma once

#include "plots/series.h"

/* A *family* is the curves of one section that differ in one swept key only: the number that has
 * the most values, or else the receiver. A curve that is not swept is a family of one. */
typedef struct {
    char rgb[sizeof "#rrggbb"];
    size_t step, steps; /* the curve's place in its family, from 0, and the family's size */
} SeriesColor;

/* One for each series, to be freed. A family has a hue, and darkens as its key rises. The only
 * sweep of a picture runs through several hues instead. Published points take the colour of the
 * first curve of their `like`, darkened. A colour that was asked for is kept as it is. */
SeriesColor *colors_choose(const SeriesList *list);
