#include "plots/layout.h"

#include "common/encoding.h"
#include "common/memory.h"
#include "plots/fonts.h"
#include "plots/range.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* In ems, chosen by eye: a line of text, a legend's sample with the space after it, and the room
 * around a legend. */
static const double ROW = 1.2, SAMPLE = 2.55, SPACING = 0.8, PAD = 0.35;
static const double CLEARANCE = 6; /* points between a legend and the middle of a marker */

enum { LONGEST_LEGEND = 120, LONGEST_TITLE = 272, MOST_COLUMNS = 4 };

typedef struct {
    const Figure *figure;
    Layout layout;
    double em, em_width; /* the font's size, and that times its width against Times */
    bool latex;
} LayoutBuilder;

static double width_of(const LayoutBuilder *builder, const char *text, size_t length,
                       size_t markup) {
    return builder->em_width * font_text_ems(text, length, builder->latex ? markup : 0);
}

/* Cuts the text after `most` characters, and breaks it at spaces to fit `width`. LaTeX is left
 * whole, since a break could fall inside a formula. */
static char *break_lines(const LayoutBuilder *builder, const char *text, size_t markup, size_t most,
                         double width) {
    const bool unbroken = builder->latex && markup > 0;
    const size_t kept = unbroken ? strlen(text) : utf8_prefix_bytes(text, most);
    char *plain = string_format("%.*s%s", (int)kept, text, text[kept] ? "..." : "");
    for (char *c = plain; (c = strchr(c, '\n'));) *c = ' ';
    if (unbroken) return plain;
    Text broken = {0};
    text_append(&broken, "%s", "");
    for (const char *line = plain; *line;) {
        size_t length = utf8_length(line), space = 0;
        for (; line[length] &&
               width_of(builder, line, length + utf8_length(line + length), 0) <= width;
             length += utf8_length(line + length))
            if (line[length] == ' ') space = length;
        if (line[length] && line[length] != ' ' && space) length = space;
        text_append(&broken, "%s%.*s", line > plain ? "\n" : "", (int)length, line);
        line += length + (line[length] == ' ');
    }
    free(plain);
    return broken.data;
}

static size_t count_lines(const char *text) {
    size_t lines = *text != '\0';
    for (; *text; text++) lines += *text == '\n';
    return lines;
}

static double entry_width(const LayoutBuilder *builder, size_t index) {
    double width = 0;
    for (const char *line = builder->layout.entries[index].text; *line; line += *line == '\n') {
        const size_t length = strcspn(line, "\n");
        width = fmax(width, width_of(builder, line, length, builder->figure->layers[index].markup));
        line += length;
    }
    return width;
}

/* Sets the entries in columns, in a box whose upper left corner is the origin. */
static void arrange_legend(LayoutBuilder *builder, size_t columns, double most_width) {
    Layout *layout = &builder->layout;
    const double em = builder->em, sample = SAMPLE * builder->em_width;
    size_t lines = 0, row = 0;
    for (size_t i = 0; i < layout->count; i++) {
        const Layer *layer = &builder->figure->layers[i];
        if (!layer->legend) continue;
        free(layout->entries[i].text);
        layout->entries[i].text = break_lines(builder, layer->legend, layer->markup, LONGEST_LEGEND,
                                              most_width - sample - (SPACING + 2 * PAD) * em);
        lines += count_lines(layout->entries[i].text);
    }
    Box box = {0};
    double left = PAD * em;
    for (size_t i = 0; i < layout->count; i++) {
        LegendEntry *entry = &layout->entries[i];
        if (!entry->text) continue;
        if (row * columns >= lines) row = 0, left = box.right + SPACING * em;
        entry->x = left + sample;
        entry->y = -(PAD + ROW * ((double)row + 0.5)) * em;
        row += count_lines(entry->text);
        entry->box =
            (Box){left, -(PAD + ROW * (double)row) * em,
                  entry->x + SPACING * em + entry_width(builder, i), entry->y + ROW * em / 2};
        box.right = fmax(box.right, entry->box.right + PAD * em);
        box.bottom = fmin(box.bottom, entry->box.bottom - PAD * em);
    }
    layout->legend = box;
}

static void move_box(Box *box, double dx, double dy) {
    *box = (Box){box->left + dx, box->bottom + dy, box->right + dx, box->top + dy};
}

static void move_legend(Layout *layout, double left, double bottom) {
    const double dx = left - layout->legend.left, dy = bottom - layout->legend.bottom;
    move_box(&layout->legend, dx, dy);
    for (LegendEntry *entry = layout->entries; entry < layout->entries + layout->count; entry++) {
        entry->x += dx, entry->y += dy;
        move_box(&entry->box, dx, dy);
    }
}

/* Liang and Barsky's clipping: the part of the segment that is left within each pair of sides. */
static bool segment_crosses(const Box *box, double x0, double y0, double x1, double y1) {
    const double starts[] = {x0, y0}, steps[] = {x1 - x0, y1 - y0},
                 lows[] = {box->left - CLEARANCE, box->bottom - CLEARANCE},
                 highs[] = {box->right + CLEARANCE, box->top + CLEARANCE};
    double from = 0, to = 1;
    for (size_t i = 0; i < 2; i++) {
        if (steps[i] == 0) {
            if (starts[i] < lows[i] || starts[i] > highs[i]) return false;
            continue;
        }
        const double a = (lows[i] - starts[i]) / steps[i], b = (highs[i] - starts[i]) / steps[i];
        from = fmax(from, fmin(a, b));
        to = fmin(to, fmax(a, b));
    }
    return from <= to;
}

static double page_y(const Layout *layout, double y) {
    return layout->axes.bottom +
           range_fraction(&layout->y, y) * (layout->axes.top - layout->axes.bottom);
}

static bool box_is_clear(const Figure *figure, const Layout *layout, const Box *box) {
    const Box *axes = &layout->axes;
    for (const Trace *trace = figure->traces; trace < figure->traces + figure->trace_count;
         trace++) {
        double last_x = 0, last_y = 0;
        for (size_t i = 0; i < trace->count; i++) {
            const TracePoint *point = &trace->points[i];
            const double x = axes->left + range_fraction(&figure->x, point->drawn_x) *
                                              (axes->right - axes->left),
                         y = page_y(layout, point->y);
            if (segment_crosses(box, x, page_y(layout, point->low), x,
                                page_y(layout, point->high)) ||
                (i > 0 && point->joined && point[-1].joined &&
                 segment_crosses(box, last_x, last_y, x, y)))
                return false;
            last_x = x, last_y = y;
        }
    }
    return true;
}

/* A curve may pass beside a short entry, within the box around them all. */
static bool legend_is_clear(const Figure *figure, const Layout *layout) {
    const Box *axes = &layout->axes, *box = &layout->legend;
    if (box->left < axes->left || box->right > axes->right || box->bottom < axes->bottom ||
        box->top > axes->top)
        return false;
    for (size_t i = 0; i < layout->count; i++)
        if (layout->entries[i].text && !box_is_clear(figure, layout, &layout->entries[i].box))
            return false;
    return true;
}

static void put_in_corner(LayoutBuilder *builder, LegendPlace corner) {
    Layout *layout = &builder->layout;
    const Box *axes = &layout->axes, *box = &layout->legend;
    const double inset = 0.5 * builder->em; /* clear of the tics */
    const bool left = corner == LEGEND_TOP_LEFT || corner == LEGEND_BOTTOM_LEFT,
               low = corner >= LEGEND_BOTTOM_LEFT;
    move_legend(layout, left ? axes->left + inset : axes->right - inset - (box->right - box->left),
                low ? axes->bottom + inset : axes->top - inset - (box->top - box->bottom));
}

/* Lengthens the y axis by a step, unless the user has fixed it. The curves keep at least half of
 * it. */
static bool lengthen_y(LayoutBuilder *builder) {
    const Figure *figure = builder->figure;
    Range *y = &builder->layout.y;
    if (!y->logarithmic) return (y->most += 0.2 * figure->y.most) < 2.1 * figure->y.most;
    const double decades = log10(figure->y.most / figure->y.least);
    y->least = range_round_down(y->least / pow(10, decades / 20));
    return figure->settings->y_min == 0 && y->least > 1e-302 &&
           log10(y->most / y->least) < 2 * decades + 0.5;
}

/* Falling curves leave the first two corners free, and rising ones the others. */
static bool find_clear_corner(LayoutBuilder *builder, LegendPlace wanted) {
    static const LegendPlace CORNERS[] = {LEGEND_BOTTOM_LEFT, LEGEND_TOP_RIGHT, LEGEND_BOTTOM_RIGHT,
                                          LEGEND_TOP_LEFT};
    Layout *layout = &builder->layout;
    do {
        for (size_t columns = 1; columns <= MOST_COLUMNS; columns++) {
            arrange_legend(builder, columns,
                           layout->axes.right - layout->axes.left - 1.01 * builder->em);
            for (size_t i = 0; i < COUNT_OF(CORNERS); i++) {
                if (wanted != LEGEND_AUTO && wanted != CORNERS[i]) continue;
                put_in_corner(builder, CORNERS[i]);
                if (legend_is_clear(builder->figure, layout)) return true;
            }
        }
    } while (lengthen_y(builder));
    layout->y = builder->figure->y;
    return false;
}

/* The page grows to take it, unless its size was given and leaves the axes a third of it. */
static void put_below(LayoutBuilder *builder, const Error *error) {
    Layout *layout = &builder->layout;
    size_t columns = MOST_COLUMNS;
    do arrange_legend(builder, columns, layout->page.width);
    while (layout->legend.right > layout->page.width && --columns > 0);
    const double height = -layout->legend.bottom, spare = layout->page.width - layout->legend.right;
    move_legend(layout, fmax(0, fmin(spare, (spare + layout->axes.left) / 2)), 0);
    layout->axes.bottom += height;
    const bool sized = *builder->figure->settings->size;
    if (sized && layout->axes.top - layout->axes.bottom >= layout->page.height / 3) return;
    if (sized) error_note(error, "the picture is taller than its size, to hold the legend");
    layout->axes.top += height;
    layout->page.height += height;
}

static void place_legend(LayoutBuilder *builder, const Error *error) {
    Layout *layout = &builder->layout;
    const LegendPlace place = builder->figure->settings->legend;
    if (place == LEGEND_NONE) return;
    if (place == LEGEND_BELOW || (place == LEGEND_AUTO && !layout->page.paper)) {
        put_below(builder, error);
    } else if (find_clear_corner(builder, place)) {
        layout->legend_inside = true;
    } else if (place == LEGEND_AUTO) {
        error_note(error, "the legend would cover a curve in every corner, so it stands below; "
                          "shorter labels, a lower y_min or a larger size make room");
        put_below(builder, error);
    } else {
        error_note(error, "the legend does not fit clear of the curves at %s",
                   legend_place_name(place));
        arrange_legend(builder, 1, layout->axes.right - layout->axes.left - builder->em);
        put_in_corner(builder, place);
        layout->legend_inside = true;
    }
}

/* In ems of Times: the widest number beside the y axis, also once that is lengthened. */
static double y_tic_width(const Range *y) {
    if (!y->logarithmic) return y->most < 0.5 ? 2.8 : 1.8;
    if (!range_has_two_powers(y)) return y->least < 1e-3 ? 3.3 : 2.3;
    return y->least < 1e-49 ? 2.8 : y->least < 0.9e-4 ? 2.4 : 2;
}

Layout layout_create(const Figure *figure, const char *title, bool latex, const Workers *workers,
                     const Error *error) {
    const Page page = page_of(figure->settings);
    const double em = page.font_size;
    LayoutBuilder builder = {figure,
                             {.page = page,
                              .y = figure->y,
                              .line_height = ROW * em,
                              .count = figure->count,
                              .entries = memory_allocate(figure->count, sizeof(LegendEntry))},
                             em,
                             em * (latex ? LATEX_FONT_WIDTH : font_width(page.font, workers)),
                             latex};
    Layout *layout = &builder.layout;
    const size_t markup = figure->settings->markup == MARKUP_LATEX ? strlen(title) : 0;
    layout->title =
        break_lines(&builder, page.paper ? "" : title, markup, LONGEST_TITLE, 0.8 * page.width);
    const double lines = (double)count_lines(layout->title),
                 heading = lines > 0 ? (0.8 + ROW * lines) * em : 0;
    if (!*figure->settings->size) layout->page.height += heading;
    layout->axes =
        (Box){2.1 * em + y_tic_width(&figure->y) * builder.em_width, 3.2 * em,
              page.width - 1.1 * em, fmax(4.2 * em, layout->page.height - 0.9 * em - heading)};
    place_legend(&builder, error);
    if (figure->y_whole > 0 && figure->y_whole < layout->y.least)
        error_note(
            error,
            "the y axis ends at %.0e, so that a curve which dives below does not flatten the "
            "others; y_min = %.0e shows it whole",
            layout->y.least, figure->y_whole);
    return *layout;
}

void layout_destroy(Layout *layout) {
    for (size_t i = 0; i < layout->count; i++) free(layout->entries[i].text);
    free(layout->entries);
    free(layout->title);
}
