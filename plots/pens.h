/* Which colour, line and marker each series gets. */
#pragma once

#include "plots/series.h"

enum { NO_MARKER = -1 };

typedef struct {
    char color[sizeof "#rrggbb"];
    const char *dashes; /* for `dt`; NULL for no line */
    int filled, open;   /* for `pt`, or NO_MARKER */
} Pen;

/* A pen for each series, to be freed. Lines are solid, but where a colour repeats, or on paper a
 * marker, so that curves stay apart in grey. Published points have markers made of strokes, and no
 * line. If the quantities that are `shown` hold both rates, dots are kept for the BER. */
Pen *pens_choose(const SeriesList *list, unsigned shown, PlotStyle style);
