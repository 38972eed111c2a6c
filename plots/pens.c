#include "plots/pens.h"

#include "common/memory.h"
#include "plots/colors.h"
#include "plots/terminal.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* gnuplot's open markers; the filled one is the next. The triangle that points down is kept for
 * upper limits. */
static const int POINT_TYPES[] = {
    [MARKER_CIRCLE] = 6,   [MARKER_SQUARE] = 4,    [MARKER_TRIANGLE] = 8,
    [MARKER_DIAMOND] = 12, [MARKER_PENTAGON] = 14, [MARKER_NONE] = NO_MARKER,
    [MARKER_CROSS] = 2,    [MARKER_PLUS] = 1,      [MARKER_STAR] = 3};
enum { SHAPES = MARKER_NONE - MARKER_CIRCLE, STROKES = 3 };

static void set_marker(Pen *pen, const Series *series, size_t usual) {
    const size_t marker = series->look.marker ? series->look.marker : usual;
    pen->open = POINT_TYPES[marker];
    pen->filled = pen->open + (marker < MARKER_NONE && !series->published);
}

/* Whether the curves outnumber the shapes, in families of one size that are few enough for a line
 * each. A shape then stands for a step of the sweep. */
static bool is_grid(const SeriesList *list, const SeriesColor *colors) {
    size_t curves = 0;
    for (size_t i = 0; i < list->count; i++) {
        if (list->series[i].published) continue;
        if (colors[i].steps != colors->steps) return false;
        curves++;
    }
    return curves > SHAPES && colors->steps > 1 && colors->steps <= SHAPES &&
           curves < DASH_PATTERNS * colors->steps;
}

/* The line that least resembles the series before it, and those that have asked for theirs. Among
 * equals, one that is no plain dash comes first if predictions are drawn with those. */
static const char *choose_dashes(const SeriesList *list, size_t index, const Pen *pens,
                                 unsigned shown, PlotStyle style) {
    const bool unmarked =
                   quantities_are_predictions(series_quantities(&list->series[index], shown)),
               in_grey = style == STYLE_PAPER || unmarked,
               beside_predictions = !unmarked && shown & ~(unsigned)(ERROR_RATES | INFORMATIONS);
    size_t best = 0, least = SIZE_MAX;
    for (size_t d = 0; d < DASH_PATTERNS; d++) {
        if (quantities_have_pair(shown) && d == LINE_DOTTED - LINE_SOLID) continue;
        size_t similarity = beside_predictions && d == LINE_DASHED - LINE_SOLID;
        for (size_t i = 0; i < list->count; i++) {
            if (pens[i].dashes != palette_dashes(d)) continue;
            const size_t color = strcmp(pens[i].color, pens[index].color) == 0,
                         marker = pens[i].open == pens[index].open || unmarked;
            similarity += 8 * color + 2 * marker * in_grey + 32 * color * marker;
        }
        if (similarity < least) least = similarity, best = d;
    }
    return palette_dashes(best);
}

Pen *pens_choose(const SeriesList *list, unsigned shown, PlotStyle style) {
    Pen *pens = memory_allocate(list->count, sizeof *pens);
    SeriesColor *colors = colors_choose(list);
    const bool grid = is_grid(list, colors);
    size_t shapes = 0, strokes = 0;
    for (size_t i = 0; i < list->count; i++) {
        const Series *series = &list->series[i];
        const unsigned line = series->look.line;
        memcpy(pens[i].color, colors[i].rgb, sizeof pens[i].color);
        const size_t first = series_shared_entry(list, i).first;
        if (first < i)
            pens[i].open = pens[i].filled = pens[first].open;
        else
            set_marker(&pens[i], series,
                       series->published
                           ? MARKER_CROSS + strokes++ % STROKES
                           : MARKER_CIRCLE + (grid ? colors[i].step : shapes++) % SHAPES);
        if (line != LINE_AUTO && line != LINE_NONE)
            pens[i].dashes = palette_dashes(line - LINE_SOLID);
    }
    for (size_t i = 0; i < list->count; i++)
        if (list->series[i].look.line == LINE_AUTO && !list->series[i].published)
            pens[i].dashes = choose_dashes(list, i, pens, shown, style);
    free(colors);
    return pens;
}
