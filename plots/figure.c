#include "plots/figure.h"

#include "common/memory.h"
#include "plots/pens.h"
#include "plots/range.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CIRCLE = 6, PLUS = 1, LIMIT_MARKER = 10 }; /* for `pt` */
static const char NEUTRAL[] = "#505050";

static const struct {
    const char *legend, *dashes;
} QUANTITY_STYLES[QUANTITIES] = {
    [QUANTITY_BLER] = {"block error rate", "solid"},
    [QUANTITY_BER] = {"bit error rate", "(2,4)"},
    [QUANTITY_DIVERSITY_FUNCTION] = {"diversity function", "(14,6,3,6)"},
    [QUANTITY_EXACT_DIVERSITY_FUNCTION] = {"exact diversity function", "(10,7)"},
    [QUANTITY_LOWER_BOUND] = {"lower bound", "(5,5)"},
    [QUANTITY_UNION_BOUND] = {"union bound", "(22,7)"},
    [QUANTITY_ML_LOWER_BOUND] = {"lower bound on ML", "(12,5,2,5,2,5)"},
    [QUANTITY_MUTUAL_INFORMATION] = {"mutual information", "solid"},
    [QUANTITY_BIT_INFORMATION] = {"bit information", "(2,4)"},
};

typedef struct {
    Figure figure;
    const SeriesList *list;
    unsigned shown;            /* the quantities of our own curves */
    unsigned measures;         /* those of the published points */
    size_t predicted, letters; /* curves of predictions alone: in all, and so far */
    double x_ends[2];          /* of the points that have an x */
    bool marks[MARKS];
    bool coded, uncoded; /* whether any of our own curves is */
} Builder;

static bool has(unsigned set, size_t member) { return set >> member & 1; }
static bool is_single(unsigned set) { return (set & (set - 1)) == 0; }

static bool is_prediction(Quantity quantity) {
    return !quantity_has_interval(quantity) && !has(INFORMATIONS, quantity);
}

static void add_layer(Figure *figure, char *data, char *style) {
    figure->layers = memory_resize(figure->layers, figure->count + 1, sizeof *figure->layers);
    Layer *layer = &figure->layers[figure->count++];
    *layer = (Layer){0};
    layer->data = data;
    layer->style = style;
}

static void add_legend_entry(Figure *figure, char *style, char *legend, size_t markup) {
    add_layer(figure, string_copy("keyentry"), style);
    figure->layers[figure->count - 1].legend = legend;
    figure->layers[figure->count - 1].markup = markup;
}

static TracePoint point_of(const SeriesRow *row, double x, Quantity quantity, bool interval) {
    const bool limit = interval && row->of[quantity].value == 0;
    const double y = limit ? row->of[quantity].high : row->of[quantity].value;
    return (TracePoint){x,
                        y,
                        row->of[quantity].low > 0 ? row->of[quantity].low : y,
                        fmax(row->of[quantity].high, y),
                        limit           ? MARK_LIMIT
                        : row->weighted ? MARK_IMPORTANCE
                                        : MARK_COUNTED,
                        !interval || (!limit && series_row_is_reliable(row, quantity)),
                        x};
}

/* A row with no x holds for every x, so it runs from end to end. */
static const Trace *add_trace(Builder *builder, size_t index, Quantity quantity) {
    const Series *series = &builder->list->series[index];
    Trace trace = {string_format("$%s%zu_%s", series->published ? "data" : "curve", index + 1,
                                 quantity_name(quantity)),
                   quantity_has_interval(quantity) && !series->published,
                   memory_allocate(2 * series->count, sizeof *trace.points), 0, index};
    for (const SeriesRow *row = series->rows; row < series->rows + series->count; row++)
        for (size_t end = 0; series_row_shows(row, quantity) && end < (isnan(row->x) ? 2 : 1);
             end++)
            trace.points[trace.count++] = point_of(
                row, isnan(row->x) ? builder->x_ends[end] : row->x, quantity, trace.intervals);
    Figure *figure = &builder->figure;
    figure->traces = memory_resize(figure->traces, figure->trace_count + 1, sizeof trace);
    figure->traces[figure->trace_count] = trace;
    return &figure->traces[figure->trace_count++];
}

/* gnuplot's triangles and diamonds look smaller than its circles. Strokes reach past any
 * of those, since published points fall on ours. */
static const char *marker_size(const char *marker) {
    char *word = string_format(" %s ", marker ? marker : "");
    const char *size = strstr(" 1 ", word)                 ? "2*marker"
                       : strstr(" 2 3 ", word)             ? "1.65*marker"
                       : strstr(" 8 9 12 13 14 15 ", word) ? "1.2*marker"
                                                           : "marker";
    free(word);
    return size;
}

/* `marker` is a value for `pt`, or NULL. */
static char *style_of(const char *color, const char *dashes, double width, const char *marker) {
    if (dashes && !marker)
        return string_format("lines lc rgb '%s' lw %g dt %s", color, width, dashes);
    const char *size = marker_size(marker);
    if (!dashes)
        return string_format("points lc rgb '%s' lw 1.2 pt %s ps %s", color, marker ? marker : "-1",
                             size);
    return string_format("linespoints lc rgb '%s' lw %g dt %s pt %s ps %s", color, width, dashes,
                         marker, size);
}

static char *marked_style(const char *color, const char *dashes, int marker) {
    char *type = string_format("%d", marker),
         *style = style_of(color, dashes, 1.6, marker == NO_MARKER ? NULL : type);
    free(type);
    return style;
}

/* A line with markers would dash the markers too, so they are layers apart. An open marker
 * stands on a white one, or the line and the whisker would fill it. A paper says in its text how
 * the rates were found, so its markers are all filled. */
static void add_estimates(Builder *builder, const Trace *trace, Pen pen) {
    Figure *figure = &builder->figure;
    if (figure->settings->style == STYLE_PAPER) pen.open = pen.filled;
    bool marks[MARKS] = {0};
    for (size_t i = 0; i < trace->count; i++) marks[trace->points[i].mark] = true;
    if (marks[MARK_COUNTED] || marks[MARK_IMPORTANCE]) {
        if (pen.dashes)
            add_layer(figure, string_format("%s using 1:($6 == 1 ? $2 : NaN)", trace->datablock),
                      marked_style(pen.color, pen.dashes, NO_MARKER));
        add_layer(figure, string_format("%s using 1:($5 < 2 ? $2 : NaN):3:4", trace->datablock),
                  string_format("yerrorbars lc rgb '%s' pt -1", pen.color));
    }
    if (marks[MARK_IMPORTANCE] && pen.filled != pen.open)
        add_layer(figure, string_format("%s using 1:($5 == 1 ? $2 : NaN)", trace->datablock),
                  marked_style("white", NULL, pen.filled));
    const int markers[MARKS] = {pen.filled, pen.open, LIMIT_MARKER};
    for (size_t mark = 0; mark < MARKS; mark++) {
        if (!marks[mark] || markers[mark] == NO_MARKER) continue;
        builder->marks[mark] |= mark == MARK_LIMIT || pen.filled != pen.open;
        add_layer(figure,
                  string_format("%s using %d:($5 == %zu ? $2 : NaN)", trace->datablock,
                                mark == MARK_LIMIT ? 7 : 1, mark),
                  marked_style(pen.color, NULL, markers[mark]));
    }
}

/* A curve of predictions alone has no marker, unless the user gave it one. Where lines stand for
 * quantities, a few letters along it tell it from the others in grey. Returns the style of its
 * legend entry. */
static char *add_predictions(Builder *builder, size_t index, unsigned quantities, Pen pen) {
    const Series *series = &builder->list->series[index];
    const bool own_line = is_single(builder->shown) || (series->look.line && is_single(quantities));
    char *marker = series->look.marker
                       ? (pen.open == NO_MARKER ? NULL : string_format("%d", pen.filled))
                   : !own_line && builder->predicted > 1
                       ? string_format("'%c'", (char)('a' + builder->letters++ % 26))
                   : series->count == 1 && !isnan(series->rows->x) ? string_format("%d", PLUS)
                                                                   : NULL;
    const char *dashes = pen.dashes;
    for (size_t q = 0; q < QUANTITIES; q++) {
        if (!has(quantities, q)) continue;
        const Trace *trace = add_trace(builder, index, (Quantity)q);
        if (!own_line) dashes = QUANTITY_STYLES[q].dashes;
        if (dashes)
            add_layer(&builder->figure, string_copy(trace->datablock),
                      style_of(pen.color, dashes, 1.4, NULL));
        const size_t step = series->look.marker ? 1 : (trace->count + 3) / 4;
        if (marker)
            add_layer(&builder->figure,
                      string_format("%s every %zu::%zu", trace->datablock, step, index % step),
                      style_of(pen.color, NULL, 0, marker));
    }
    char *entry = style_of(pen.color, is_single(quantities) ? dashes : "solid", 1.4, marker);
    free(marker);
    return entry;
}

/* With open markers, which are a layer apart so that they are not dotted too. */
static void add_dotted(Builder *builder, const Trace *trace, Pen pen) {
    if (pen.dashes)
        add_layer(
            &builder->figure, string_copy(trace->datablock),
            marked_style(pen.color, QUANTITY_STYLES[QUANTITY_BIT_INFORMATION].dashes, NO_MARKER));
    if (pen.open != NO_MARKER)
        add_layer(&builder->figure, string_copy(trace->datablock),
                  marked_style(pen.color, NULL, pen.open));
}

/* Returns the style of its legend entry. */
static char *add_simulation(Builder *builder, size_t index, unsigned quantities, Pen pen) {
    const Series *series = &builder->list->series[index];
    const bool constant = isnan(series->rows->x);
    if (constant && pen.dashes && !series->look.marker) pen.filled = pen.open = NO_MARKER;
    for (size_t q = 0; q < QUANTITIES; q++) {
        if (!has(quantities, q)) continue;
        const Trace *trace = add_trace(builder, index, (Quantity)q);
        Pen own = pen;
        if (q == QUANTITY_BER && has(builder->shown, QUANTITY_BLER) && pen.dashes)
            own.dashes = QUANTITY_STYLES[q].dashes;
        if (trace->intervals)
            add_estimates(builder, trace, own);
        else if (q == QUANTITY_BIT_INFORMATION && quantities_have_pair(builder->shown))
            add_dotted(builder, trace, pen);
        else
            add_layer(&builder->figure, string_copy(trace->datablock),
                      !is_prediction((Quantity)q) ? marked_style(pen.color, pen.dashes, pen.filled)
                      : trace->count == 1
                          ? marked_style(pen.color, NULL, PLUS)
                          : style_of(pen.color, QUANTITY_STYLES[q].dashes, 0.9, NULL));
    }
    return marked_style(pen.color, pen.dashes, pen.filled);
}

static void add_series(Builder *builder, size_t index, Pen pen) {
    const Series *series = &builder->list->series[index];
    const unsigned quantities =
        series_quantities(series, series->published ? builder->measures : builder->shown);
    if (!quantities) return;
    char *style = quantities_are_predictions(quantities)
                      ? add_predictions(builder, index, quantities, pen)
                      : add_simulation(builder, index, quantities, pen);
    const SharedEntry entry = series_shared_entry(builder->list, index);
    if (entry.count > 1) {
        free(style);
        if (entry.first != index) return;
        style = marked_style(NEUTRAL, pen.dashes, pen.filled);
    }
    Text legend = {0};
    series_append_legend(builder->list, index, &legend);
    if (series->published && ((builder->shown | builder->measures) & ERROR_RATES) == ERROR_RATES)
        text_append(&legend, has(quantities, QUANTITY_BER) ? " (BER)" : " (BLER)");
    /* A name that stands in for a label, as my_code, is no LaTeX unless it shows that it is. */
    const bool latex = builder->figure.settings->markup == MARKUP_LATEX &&
                       (strcmp(series->label, series->name) != 0 || strpbrk(series->label, "$\\"));
    add_legend_entry(&builder->figure, style, legend.data, latex ? strlen(series->label) : 0);
}

static const char *quantity_legend(const Builder *builder, Quantity quantity) {
    if (builder->figure.settings->style == STYLE_PAPER && quantity_has_interval(quantity))
        return quantity == QUANTITY_BER ? "BER" : "BLER";
    if (quantity != QUANTITY_BLER || !builder->coded) return QUANTITY_STYLES[quantity].legend;
    return builder->uncoded ? "block or codeword error rate" : "codeword error rate";
}

/* Colours and shapes stand for curves; these grey entries explain the lines and the fills. */
static void explain_styles(Builder *builder) {
    Figure *figure = &builder->figure;
    for (size_t q = 0; q < QUANTITIES && !is_single(builder->shown); q++)
        if (has(builder->shown, q) &&
            (quantities_have_pair(builder->shown) || is_prediction((Quantity)q)))
            add_legend_entry(figure,
                             style_of(NEUTRAL, QUANTITY_STYLES[q].dashes,
                                      is_prediction((Quantity)q) ? 0.9 : 1.6, NULL),
                             string_copy(quantity_legend(builder, (Quantity)q)), 0);
    if (builder->marks[MARK_IMPORTANCE])
        add_legend_entry(figure, marked_style(NEUTRAL, NULL, CIRCLE),
                         string_copy("open: importance sampling"), 0);
    if (builder->marks[MARK_LIMIT])
        add_legend_entry(figure, marked_style(NEUTRAL, NULL, LIMIT_MARKER),
                         string_copy("no errors: 95% upper limit"), 0);
}

static char *y_label(const Builder *builder) {
    static const char *const RATES[][3] = {
        {"Block error rate", "Bit error rate", "Error rate"},
        {"Codeword error rate", "Information bit error rate", "Codeword and bit error rate"},
        {"Block or codeword error rate", "Information bit error rate", "Error rate"}};
    const char *const *rates = RATES[builder->coded ? 1 + builder->uncoded : 0];
    if (!builder->figure.y.logarithmic)
        return string_format(
            "%s (%s)",
            !is_single(builder->shown)                      ? "Information"
            : has(builder->shown, QUANTITY_BIT_INFORMATION) ? "Bit information"
                                                            : "Mutual information",
            builder->figure.settings->style == STYLE_PAPER ? "bits/use" : "bits per channel use");
    const unsigned all = builder->shown | builder->measures;
    if (is_single(builder->shown) && quantities_are_predictions(builder->shown))
        return string_format("%s: %s",
                             has(builder->shown, QUANTITY_ML_LOWER_BOUND) ? "Counted" : "Predicted",
                             QUANTITY_STYLES[__builtin_ctz(builder->shown)].legend);
    return string_copy(all == 1U << QUANTITY_BER ? rates[1]
                       : has(all, QUANTITY_BER)  ? rates[2]
                       : has(all, QUANTITY_BLER) ? rates[0]
                                                 : "Predicted error probability");
}

static void scan_series(Builder *builder, const Series *series, unsigned quantities) {
    const unsigned found = series_quantities(series, !series->published              ? quantities
                                                     : builder->figure.y.logarithmic ? ERROR_RATES
                                                                                     : 0);
    *(series->published ? &builder->measures : &builder->shown) |= found;
    if (found && !series->published) *(series->coded ? &builder->coded : &builder->uncoded) = true;
    builder->predicted += quantities_are_predictions(found);
    for (size_t i = 0; found && i < series->count; i++) {
        builder->x_ends[0] = fmin(builder->x_ends[0], series->rows[i].x);
        builder->x_ends[1] = fmax(builder->x_ends[1], series->rows[i].x);
    }
}

Figure figure_create(const SeriesList *list, unsigned quantities, const PlotSettings *settings) {
    const unsigned rates = quantities & ~(unsigned)INFORMATIONS;
    Builder builder = {.figure = {.settings = settings, .y.logarithmic = rates != 0},
                       .list = list,
                       .x_ends = {NAN, NAN}};
    for (size_t i = 0; i < list->count; i++)
        scan_series(&builder, &list->series[i], rates ? rates : quantities);
    if (isnan(builder.x_ends[0])) return builder.figure;
    Pen *pens = pens_choose(list, builder.shown, settings->style);
    for (size_t i = 0; i < list->count; i++) add_series(&builder, i, pens[i]);
    free(pens);
    explain_styles(&builder);
    builder.figure.y_label = y_label(&builder);
    ranges_fit(&builder.figure);
    return builder.figure;
}

void figure_destroy(Figure *figure) {
    for (size_t i = 0; i < figure->count; i++) {
        free(figure->layers[i].data);
        free(figure->layers[i].style);
        free(figure->layers[i].legend);
    }
    for (size_t i = 0; i < figure->trace_count; i++) {
        free(figure->traces[i].datablock);
        free(figure->traces[i].points);
    }
    free(figure->layers);
    free(figure->traces);
    free(figure->y_label);
}
