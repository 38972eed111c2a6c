#include "plots/pens.h"

#include "common/memory.h"
#include "plots/terminal.h"

#include <stdint.h>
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

static bool is_requested(const SeriesList *list, const char *color) {
    for (size_t i = 0; i < list->count; i++)
        if (string_matches(list->series[i].look.color, color)) return true;
    return false;
}

/* The next of the palette that no series has asked for, while there is one. */
static const char *next_color(const SeriesList *list, size_t *used) {
    while (*used < PALETTE_SIZE && is_requested(list, palette_color(*used))) ++*used;
    return palette_color((*used)++);
}

static const char *choose_color(const SeriesList *list, size_t index, const Pen *pens,
                                size_t *used) {
    const Series *series = &list->series[index];
    if (*series->look.color) return series->look.color;
    for (size_t i = 0; i < index; i++) {
        const Series *other = &list->series[i];
        if (other->published) continue;
        if (series->published ? series->code && strcmp(series->code, other->name) == 0
                              : series_share_code(series, other))
            return pens[i].color;
    }
    size_t published = 0;
    for (size_t i = 0; i < index; i++) published += list->series[i].published;
    return series->published && published < STROKES ? "#303030" : next_color(list, used);
}

/* The line that least resembles the series before it, and those that have asked for theirs. */
static const char *choose_dashes(const SeriesList *list, size_t index, const Pen *pens,
                                 unsigned shown) {
    const bool unmarked =
        quantities_are_predictions(series_quantities(&list->series[index], shown));
    size_t best = 0, least = SIZE_MAX;
    for (size_t d = 0; d < DASH_PATTERNS; d++) {
        if (quantities_have_pair(shown) && d == LINE_DOTTED - LINE_SOLID) continue;
        size_t similarity = 0;
        for (size_t i = 0; i < list->count; i++) {
            if (pens[i].dashes != palette_dashes(d)) continue;
            const size_t color = string_matches(pens[i].color, pens[index].color),
                         marker = pens[i].open == pens[index].open || unmarked;
            similarity += 4 * color + marker + 16 * color * marker;
        }
        if (similarity < least) least = similarity, best = d;
    }
    return palette_dashes(best);
}

Pen *pens_choose(const SeriesList *list, unsigned shown) {
    Pen *pens = memory_allocate(list->count, sizeof *pens);
    size_t colors = 0, shapes = 0, strokes = 0;
    for (size_t i = 0; i < list->count; i++) {
        const Series *series = &list->series[i];
        const unsigned line = series->look.line;
        pens[i].color = choose_color(list, i, pens, &colors);
        const size_t first = series_shared_entry(list, i).first;
        if (first < i)
            pens[i].open = pens[i].filled = pens[first].open;
        else
            set_marker(&pens[i], series,
                       series->published ? MARKER_CROSS + strokes++ % STROKES
                                         : MARKER_CIRCLE + shapes++ % SHAPES);
        if (line != LINE_AUTO && line != LINE_NONE)
            pens[i].dashes = palette_dashes(line - LINE_SOLID);
    }
    for (size_t i = 0; i < list->count; i++)
        if (list->series[i].look.line == LINE_AUTO && !list->series[i].published)
            pens[i].dashes = choose_dashes(list, i, pens, shown);
    return pens;
}
