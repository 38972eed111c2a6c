/* What one picture shows: its points, its layers and its legend, on axes that fit them. */
#pragma once

#include "plots/series.h"

/* How a point was found. */
typedef enum { MARK_COUNTED, MARK_IMPORTANCE, MARK_LIMIT, MARKS } Mark;

typedef struct {
    double x, y, low, high;
    Mark mark;
    bool joined;    /* the line passes through it */
    double drawn_x; /* x, but for an upper limit that makes room for another */
} TracePoint;

/* One quantity of one series: a datablock. */
typedef struct {
    char *datablock;
    bool intervals;
    TracePoint *points;
    size_t count;
    size_t series; /* its index in the list */
} Trace;

/* One entry of gnuplot's `plot` command. */
typedef struct {
    char *data;    /* what it draws, as `$curve1_bler using 1:2`, or `keyentry` */
    char *style;   /* from `with` on */
    char *legend;  /* users' text, or NULL */
    size_t markup; /* how many of the legend's first bytes are LaTeX */
} Layer;

typedef struct {
    double least, most;
    bool logarithmic;
} Range;

typedef struct {
    const PlotSettings *settings;
    char *y_label;
    Range x, y;
    double
        y_whole; /* if the y axis was fitted to leave a dive out, a y_min that shows it; else 0 */
    Trace *traces;
    Layer *layers;
    size_t trace_count, count;
} Figure;

/* Draws the `quantities` that the curves have: error rates with all published points, or else the
 * informations. A figure with nothing to show has no layers. The settings must outlive it. */
Figure figure_create(const SeriesList *list, unsigned quantities, const PlotSettings *settings);
void figure_destroy(Figure *figure);
