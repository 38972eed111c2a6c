#include "plots/range.h"

#include "common/memory.h"

#include <math.h>
#include <stdlib.h>

/* As fractions of an axis: the room beyond the outermost points, and how far a row of upper limits
 * may spread. */
static const double MARGIN = 0.02, WIDEST_ROW = 0.15;

/* Chosen by eye: how much of the y axis may stay empty for the sake of a round end; the share of it
 * that the shallowest curve keeps beside a dive; the decades that are shown of any dive; and the
 * share of its length to which the axis must shrink for a cut to be made. */
static const double EMPTY_SHARE = 0.12, SHALLOW_SHARE = 1.0 / 3, LEAST_CUT_DECADES = 8,
                    WORTH_CUTTING = 2.0 / 3;

/* In points: the room that an upper limit's marker takes, on a screen and on paper. */
static const double MARKER_ROOM[] = {[STYLE_SCREEN] = 8, [STYLE_PAPER] = 6};

double range_fraction(const Range *range, double value) {
    if (!range->logarithmic) return (value - range->least) / (range->most - range->least);
    return value > 0 ? (log(value) - log(range->least)) / (log(range->most) - log(range->least))
                     : -1;
}

bool range_has_two_powers(const Range *range) {
    return floor(log10(range->most) + 1e-9) > ceil(log10(range->least) - 1e-9);
}

static double range_value(const Range *range, double fraction) {
    return range->logarithmic ? range->least * pow(range->most / range->least, fraction)
                              : range->least + fraction * (range->most - range->least);
}

static bool is_within_x_limits(const PlotSettings *settings, double x) {
    return !(x < settings->x_min) && !(x > settings->x_max);
}

static int compare_reals(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static size_t count_points(const Figure *figure) {
    size_t count = 0;
    for (size_t t = 0; t < figure->trace_count; t++) count += figure->traces[t].count;
    return count;
}

double *ranges_list_x(const Figure *figure, size_t *count) {
    double *values = memory_allocate(count_points(figure) + 1, sizeof *values);
    size_t all = 0;
    for (const Trace *trace = figure->traces; trace < figure->traces + figure->trace_count; trace++)
        for (size_t i = 0; i < trace->count; i++)
            if (is_within_x_limits(figure->settings, trace->points[i].x))
                values[all++] = trace->points[i].x;
    qsort(values, all, sizeof *values, compare_reals);
    *count = 0;
    for (size_t i = 0; i < all; i++)
        if (i == 0 || values[i] > values[*count - 1]) values[(*count)++] = values[i];
    return values;
}

/* Values such as 1, 2, 4, 8, 16: they span a decade, and their middle is nearer the geometric mean
 * of the ends than the arithmetic one. */
static bool is_roughly_geometric(const double *values, size_t count) {
    if (count < 2 || values[0] <= 0) return false;
    const double least = values[0], most = values[count - 1];
    if (count == 2) return most >= 100 * least;
    const double middle = sqrt(values[(count - 1) / 2] * values[count / 2]);
    return most >= 10 * least && middle < (sqrt(least * most) + (least + most) / 2) / 2;
}

static void fit_x(Figure *figure) {
    const PlotSettings *settings = figure->settings;
    size_t count = 0;
    double *values = ranges_list_x(figure, &count);
    const double end = fmax(settings->x_min, settings->x_max);
    Range range = {count ? values[0] : end, count ? values[count - 1] : end,
                   axis_get(settings->x_axis)->may_be_logarithmic && !(settings->x_min <= 0) &&
                       is_roughly_geometric(values, count)};
    free(values);
    const bool small = axis_is_swept(settings->x_axis) && range.least > 0 && range.least < 1;
    const double room = small ? range.least / 2 : fmax(1, 1e-6 * fabs(range.least));
    const bool wide = range.most > range.least;
    figure->x =
        (Range){wide ? range_value(&range, -MARGIN) : range.least - room,
                wide ? range_value(&range, 1 + MARGIN) : range.most + room, range.logarithmic};
    if (!isnan(settings->x_min)) figure->x.least = settings->x_min;
    if (!isnan(settings->x_max)) figure->x.most = settings->x_max;
}

typedef struct {
    double least, most; /* with the whiskers; INFINITY and 0 if there is no point */
} Extent;

static Extent extent_of(const Figure *figure, const Trace *trace) {
    Extent extent = {INFINITY, 0};
    for (const TracePoint *point = trace->points; point < trace->points + trace->count; point++) {
        if (!is_within_x_limits(figure->settings, point->x)) continue;
        /* A long whisker is cut off. */
        extent.least = fmin(extent.least, fmax(point->low, point->y / 3));
        extent.most = fmax(extent.most, point->high);
    }
    return extent;
}

double range_round_down(double value) {
    const double decade = pow(10, floor(log10(value) + 1e-9)), digit = floor(value / decade + 1e-8);
    return decade * digit;
}

/* A power of ten, unless that leaves more than EMPTY_SHARE of the axis empty. */
static double axis_bottom(double least, double top) {
    const double decades = fmax(1, log10(top) - log10(least)),
                 clear = fmax(1e-301, least / pow(10, fmin(0.2, MARGIN * decades))),
                 power = pow(10, floor(log10(clear)));
    return log10(least / power) <= EMPTY_SHARE * decades ? power : range_round_down(clear);
}

/* The least value worth showing. The shallowest trace sets a fair depth for the axis, and a trace
 * that goes over twice as deep is a dive, of which only the start must show. */
static double least_without_dives(const Figure *figure, double least) {
    const double top = log10(figure->y.most);
    double shallowest = INFINITY;
    for (size_t t = 0; t < figure->trace_count; t++) {
        const Extent extent = extent_of(figure, &figure->traces[t]);
        if (extent.most > 0) shallowest = fmin(shallowest, top - log10(extent.least));
    }
    const double fair = fmax(LEAST_CUT_DECADES, round(shallowest / SHALLOW_SHARE));
    double kept = 2 * pow(10, top - fair); /* clear of the power of ten that will end the axis */
    for (size_t t = 0; t < figure->trace_count; t++) {
        const Extent extent = extent_of(figure, &figure->traces[t]);
        if (extent.most > 0)
            kept =
                fmin(kept, top - log10(extent.least) > 2 * fair ? extent.most / 10 : extent.least);
    }
    return top - log10(kept) < WORTH_CUTTING * (top - log10(least)) && top - log10(least) > 2 * fair
               ? kept
               : least;
}

static void fit_y(Figure *figure) {
    const PlotSettings *settings = figure->settings;
    double least = INFINITY, most = 0;
    for (size_t t = 0; t < figure->trace_count; t++) {
        const Extent extent = extent_of(figure, &figure->traces[t]);
        least = fmin(least, extent.least);
        most = fmax(most, extent.most);
    }
    if (isinf(least)) least = most = 0.5;
    Range *y = &figure->y;
    if (!y->logarithmic) {
        y->most = 1.05 * fmax(most, 1e-9);
        return;
    }
    const double ceiling = least < 1 ? 1 : 1e300; /* only a union bound goes above 1 */
    y->most =
        settings->y_max > 0 ? settings->y_max : fmin(ceiling, pow(10, ceil(log10(most) + 0.02)));
    y->least = settings->y_min > 0 ? settings->y_min
                                   : axis_bottom(least_without_dives(figure, least), y->most);
    if (settings->y_min == 0 && y->least > fmax(least, 2e-301))
        figure->y_whole = axis_bottom(least, y->most);
    if (y->least < y->most) return;
    if (settings->y_min > 0)
        y->most = 10 * y->least;
    else
        y->least = y->most / 10;
}

typedef struct {
    TracePoint *point;
    size_t order, series;
} Limit;

static int compare_limits(const void *first, const void *second) {
    const Limit *a = first, *b = second;
    const int by_x = compare_reals(&a->point->x, &b->point->x),
              by_y = compare_reals(&a->point->y, &b->point->y);
    return by_x ? by_x : by_y ? by_y : (a->order > b->order) - (a->order < b->order);
}

/* With no errors, a curve's BLER and BER have the same limit, which is drawn once. */
static bool repeats(const Limit *row, size_t index) {
    return index > 0 && row[index].series == row[index - 1].series &&
           row[index].point->y == row[index - 1].point->y;
}

/* Side by side around their x, within the axes, and in a row no wider than `widest`. */
static void spread_row(const Figure *figure, const Limit *row, size_t count, double room,
                       double widest) {
    double gaps = 0, place = 0;
    for (size_t i = 1; i < count; i++) gaps += !repeats(row, i);
    const double centre = range_fraction(&figure->x, row->point->x);
    if (gaps == 0 || centre < 0 || centre > 1) return;
    const double step = fmin(room, widest / gaps), width = step * gaps,
                 first = fmax(room / 2, fmin(centre - width / 2, 1 - room / 2 - width));
    for (size_t i = 0; i < count; i++) {
        place += i > 0 && !repeats(row, i);
        row[i].point->drawn_x = range_value(&figure->x, first + step * place);
    }
}

/* The axes take about four fifths of the page each way. */
static void spread_limits(const Figure *figure) {
    Limit *limits = memory_allocate(count_points(figure) + 1, sizeof *limits);
    size_t count = 0;
    for (const Trace *trace = figure->traces; trace < figure->traces + figure->trace_count; trace++)
        for (TracePoint *point = trace->points; point < trace->points + trace->count; point++)
            if (point->mark == MARK_LIMIT)
                limits[count] = (Limit){point, count, trace->series}, count++;
    qsort(limits, count, sizeof *limits, compare_limits);
    size_t x_count = 0;
    free(ranges_list_x(figure, &x_count));
    /* Rows at neighbouring x stay apart, unless those are too close for any row. */
    const double widest =
        fmin(WIDEST_ROW, fmax(WIDEST_ROW / 3, 0.7 / (double)size_max(x_count, 1)));
    const Page page = page_of(figure->settings);
    const double room = MARKER_ROOM[figure->settings->style] / 0.8;
    for (size_t first = 0, end = 1; end <= count; end++) {
        if (end < count && limits[end].point->x == limits[first].point->x &&
            range_fraction(&figure->y, limits[end].point->y) -
                    range_fraction(&figure->y, limits[end - 1].point->y) <
                room / page.height)
            continue;
        spread_row(figure, limits + first, end - first, room / page.width, widest);
        first = end;
    }
    free(limits);
}

void ranges_fit(Figure *figure) {
    fit_x(figure);
    fit_y(figure);
    spread_limits(figure);
}

bool ranges_contain_a_point(const Figure *figure) {
    for (const Trace *trace = figure->traces; trace < figure->traces + figure->trace_count; trace++)
        for (const TracePoint *point = trace->points; point < trace->points + trace->count; point++)
            if (is_within_x_limits(figure->settings, point->x) && point->y >= figure->y.least &&
                point->y <= figure->y.most)
                return true;
    return false;
}
