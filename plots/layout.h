/* Where the axes, the title and the legend stand on the page. gnuplot would place a legend without
 * a look at the curves, and by a count of its bytes. */
#pragma once

#include "common/workers.h"
#include "plots/figure.h"

/* In points, from the page's lower left corner. */
typedef struct {
    double left, bottom, right, top;
} Box;

typedef struct {
    char *text;  /* with line ends where it is broken; NULL for a layer with no entry */
    double x, y; /* the right end of its sample */
    Box box;     /* around the sample and the text */
} LegendEntry;

typedef struct {
    Page page;
    Box axes, legend;
    Range y; /* the figure's, or a longer one that makes room for the legend */
    double line_height;
    bool legend_inside;
    char *title;          /* broken like an entry; empty if there is none */
    LegendEntry *entries; /* one for each layer */
    size_t count;
} Layout;

/* `latex` lays it out for the tex format. Notes a legend that found no clear place, and a
 * curve that the fitted axis cuts off. */
Layout layout_create(const Figure *figure, const char *title, bool latex, const Workers *workers,
                     const Error *error);
void layout_destroy(Layout *layout);
