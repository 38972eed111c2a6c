#include "plots/script.h"

#include "common/memory.h"
#include "plots/latex.h"
#include "plots/layout.h"
#include "plots/range.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    Text *script;
    const Figure *figure;
    Layout layout;
    bool latex;
    const Text *missing_glyphs;
} Writer;

/* The line of a user's text that starts at `line`. Returns the next, or NULL after the last. */
static const char *append_line(const Writer *writer, const char *line, size_t markup) {
    const size_t length = strcspn(line, "\n");
    Text latex = {0};
    if (writer->latex) {
        latex_append(&latex, line, length, size_min(markup, length));
        terminal_append_string(writer->script, text_string(&latex), latex.length, NULL);
    } else {
        terminal_append_string(writer->script, line, length, writer->missing_glyphs);
    }
    text_destroy(&latex);
    return line[length] ? line + length + 1 : NULL;
}

static void append_position(const Writer *writer, double x, double y) {
    text_append(writer->script, "screen %.5f, screen %.5f", x / writer->layout.page.width,
                y / writer->layout.page.height);
}

static void append_data(Text *script, const Figure *figure) {
    if (figure->y.logarithmic)
        text_append(
            script,
            "# Columns: x, y; for simulated rates also the 95%% interval; 0 if counted, 1 if by\n"
            "# importance sampling, 2 if there were no errors and y is the upper limit; 1 if the\n"
            "# line passes through the point; and the x at which an upper limit is drawn.\n");
    for (const Trace *trace = figure->traces; trace < figure->traces + figure->trace_count;
         trace++) {
        text_append(script, "%s << END\n", trace->datablock);
        for (const TracePoint *point = trace->points; point < trace->points + trace->count;
             point++) {
            text_append(script, "%.9g %.7g", point->x, point->y);
            if (trace->intervals)
                text_append(script, " %.7g %.7g %d %d %.9g", point->low, point->high,
                            (int)point->mark, point->joined, point->drawn_x);
            text_append(script, "\n");
        }
        text_append(script, "END\n");
    }
}

static void append_title(const Writer *writer) {
    if (!*writer->layout.title) return;
    const size_t markup = writer->figure->settings->markup == MARKUP_LATEX ? SIZE_MAX : 0;
    text_append(writer->script, "set title ");
    for (const char *line = writer->layout.title; (line = append_line(writer, line, markup));)
        text_append(writer->script, ".\"\\n\".");
    text_append(writer->script, " noenhanced\n");
}

/* Every `step`th power of ten. They are listed one by one: gnuplot hangs on a step of 1e9 or more.
 */
static void append_decade_tics(Text *script, char axis, const Range *range, int step,
                               const char *math) {
    text_append(script, "set format %c '%s10^{%%T}%s'\n", axis, math, math);
    if (step == 1) {
        text_append(script, "set %ctics 10\nset m%ctics 10\n", axis, axis);
        return;
    }
    const int top = (int)floor(log10(range->most) + 1e-9), first = top - (top % step + step) % step;
    text_append(script, "set %ctics (", axis);
    for (int power = first; power >= log10(range->least) - 1e-9; power -= step)
        text_append(script, "%s'%s10^{%d}%s' 1e%d", power < first ? ", " : "", math, power, math,
                    power);
    text_append(script, ")\n");
}

/* For a short logarithmic axis: numbers at the digits in `labelled`, a bit for each, and bare tics
 * at the others. */
static void append_digit_tics(Text *script, char axis, const Range *range, unsigned labelled) {
    const int first = (int)floor(log10(range->least));
    text_append(script, "set format %c '%%g'\nset %ctics (", axis, axis);
    for (int power = first; power <= log10(range->most) + 1e-9; power++)
        for (int digit = 1; digit <= 9; digit++)
            text_append(script, labelled >> digit & 1 ? "%s%de%d" : "%s'' %de%d 1",
                        power > first || digit > 1 ? ", " : "", digit, power);
    text_append(script, ")\n");
}

/* The least of 1, 2, 5, 10, 20 and so on that is at least this. */
static double round_step(double least) {
    const double decade = pow(10, floor(log10(least))), digit = least / decade;
    return decade * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
}

/* `room` is how many numbers fit along the axis. */
static int decade_step(const Range *range, double room) {
    const double least =
        (log10(range->most) - log10(range->least) - 1e-9) / fmax(1, fmin(12, room));
    return least <= 1 ? 1 : least <= 2 ? 2 : 5 * (int)ceil(least / 5);
}

static void append_y_axis(Text *script, const Layout *layout, const char *math) {
    const Range *y = &layout->y;
    const double room = (layout->axes.top - layout->axes.bottom) / (1.3 * layout->page.font_size);
    text_append(script, "set yrange [%.6g:%.6g]\n", y->least, y->most);
    if (!y->logarithmic) return;
    text_append(script, "set logscale y\n");
    if (!range_has_two_powers(y))
        append_digit_tics(script, 'y', y,
                          y->most < 4.99 * y->least ? 0x3FE
                          : y->most < 10 * y->least ? 0xAE
                                                    : 0x26);
    else
        append_decade_tics(script, 'y', y, decade_step(y, room), math);
}

/* Returns whether the values themselves are far enough apart to be the tics. */
static bool append_value_tics(Text *script, const Figure *figure, double room) {
    size_t count = 0;
    double *values = ranges_list_x(figure, &count);
    bool apart = count > 0;
    for (size_t i = 0; i < count; i++)
        apart = apart && values[i] == round(values[i]) &&
                (i == 0 || (range_fraction(&figure->x, values[i]) -
                            range_fraction(&figure->x, values[i - 1])) *
                                   room >=
                               0.7);
    for (size_t i = 0; apart && i < count; i++)
        text_append(script, "%s%.0f%s", i ? ", " : "set xtics (", values[i],
                    i + 1 < count ? "" : ")\n");
    free(values);
    return apart;
}

static void append_x_axis(Text *script, const Figure *figure, const Layout *layout,
                          const char *math) {
    const Range *x = &figure->x;
    const bool integer = axis_get(figure->settings->x_axis)->integer;
    const double room = (layout->axes.right - layout->axes.left) / (3 * layout->page.font_size);
    text_append(script, "set xrange [%.9g:%.9g]\n%s", x->least, x->most,
                x->logarithmic ? "set logscale x\n" : "");
    if (integer && append_value_tics(script, figure, room)) return;
    if (x->logarithmic && x->most < 200 * x->least)
        append_digit_tics(script, 'x', x, 0x26);
    else if (x->logarithmic)
        append_decade_tics(script, 'x', x, decade_step(x, room), math);
    else if (integer || layout->page.paper)
        text_append(script, "set xtics %g\n",
                    fmax(integer, round_step((x->most - x->least) / fmax(2, fmin(10, room)))));
}

/* The axes' names are labels, since gnuplot's own may fall off a page with fixed margins. The
 * white disc under each whisker is shrunk, since it would cut the other curves. */
static void append_axes(const Writer *writer) {
    Text *script = writer->script;
    const Layout *layout = &writer->layout;
    const Box *axes = &layout->axes;
    const AxisInfo *axis = axis_get(writer->figure->settings->x_axis);
    const double width = layout->page.width, height = layout->page.height,
                 em = layout->page.font_size;
    text_append(
        script,
        "\nreset\nset encoding utf8\nset lmargin at screen %.5f\nset rmargin at screen %.5f\n"
        "set bmargin at screen %.5f\nset tmargin at screen %.5f\n",
        axes->left / width, axes->right / width, axes->bottom / height, axes->top / height);
    text_append(script, "set label 1 '%s' center at ", writer->latex ? axis->latex : axis->label);
    append_position(writer, (axes->left + axes->right) / 2, axes->bottom - 2.35 * em);
    text_append(script, "\nset label 2 '%s' center rotate by 90 at ", writer->figure->y_label);
    append_position(writer, 0.7 * em, (axes->bottom + axes->top) / 2);
    text_append(script, "\n");
    append_x_axis(script, writer->figure, layout, writer->latex ? "$" : "");
    append_y_axis(script, layout, writer->latex ? "$" : "");
    text_append(
        script,
        "set grid lt 1 lc rgb '#D8D8D8' lw 0.5\nset border lw 0.9\nset tics scale "
        "0.7, 0.35\nset errorbars %g\nset pointintervalbox 0.01\nset key Left reverse noenhanced\n",
        layout->page.paper ? 0.6 : 0.7);
}

/* Each further line is an entry with no sample, since gnuplot would centre a text of several. */
static void append_entry(const Writer *writer, const LegendEntry *entry, size_t markup) {
    size_t row = 0;
    for (const char *line = entry->text; line; row++) {
        text_append(writer->script, "%s title ", row ? ", keyentry with dots lc rgb 'white'" : "");
        line = append_line(writer, line, markup);
        text_append(writer->script, " at ");
        append_position(writer, entry->x, entry->y - (double)row * writer->layout.line_height);
    }
}

static void append_plot(const Writer *writer) {
    const char *before = "plot ";
    for (size_t i = 0; i < writer->figure->count; i++) {
        const Layer *layer = &writer->figure->layers[i];
        const LegendEntry *entry = &writer->layout.entries[i];
        if (layer->legend && !entry->text) continue;
        text_append(writer->script, "%s%s with %s%s", before, layer->data, layer->style,
                    entry->text ? "" : " notitle");
        append_entry(writer, entry, layer->markup);
        before = ", \\\n    ";
    }
    text_append(writer->script, "\n");
}

/* Notes what cannot be shown, and returns the characters that these formats have no font for. */
static Text check_characters(const Figure *figure, const char *title, unsigned formats,
                             const Workers *workers, const Error *error) {
    Text shown = {0};
    text_append(&shown, "%s", figure->settings->style == STYLE_PAPER ? "" : title);
    for (size_t i = 0; i < figure->count; i++)
        if (figure->layers[i].legend) text_append(&shown, " %s", figure->layers[i].legend);
    const Text missing_glyphs = terminal_check_text(text_string(&shown), formats, workers, error);
    text_destroy(&shown);
    return missing_glyphs;
}

/* Both are counted in characters, which the SVG terminal takes to be larger than cairo's do. */
static void append_spacing(Text *script, PictureFormat format) {
    const bool svg = format == PICTURE_SVG;
    text_append(script, "set key samplen %g\nset xtics offset 0, %g\n", svg ? 2.2 : 3,
                svg ? 0.4 : 0);
}

/* SVG comes first, since every gnuplot can draw it. */
static void append_pictures(Writer *writer, const char *stem, unsigned formats) {
    static const PictureFormat ORDER[] = {PICTURE_SVG, PICTURE_PNG, PICTURE_PDF, PICTURE_EPS,
                                          PICTURE_TEX};
    const bool title_varies = terminal_string_varies(writer->layout.title, writer->missing_glyphs);
    bool plotted = false;
    append_axes(writer);
    if (!title_varies) append_title(writer);
    for (size_t i = 0; i < COUNT_OF(ORDER); i++) {
        if (!(formats >> ORDER[i] & 1)) continue;
        text_append(writer->script, "\n");
        terminal_open(writer->script, &writer->layout.page, ORDER[i], stem);
        append_spacing(writer->script, ORDER[i]);
        if (title_varies) append_title(writer);
        if (plotted)
            text_append(writer->script, "replot\n");
        else
            append_plot(writer);
        terminal_close(writer->script, ORDER[i], stem);
        plotted = true;
    }
    layout_destroy(&writer->layout);
}

/* The tex format has other text, of other widths, so it has a layout of its own. */
void script_append(const Figure *figure, const char *title, const char *stem, unsigned formats,
                   const Workers *workers, Text *script, const Error *error) {
    const unsigned tex = formats & 1U << PICTURE_TEX, others = formats & ~tex;
    const Error quiet = {0};
    Text missing_glyphs = check_characters(figure, title, formats, workers, error);
    if (!ranges_contain_a_point(figure))
        error_note(error, "no point lies within the plot's ranges");
    text_append(script, "\n");
    append_data(script, figure);
    if (others)
        append_pictures(&(Writer){script, figure,
                                  layout_create(figure, title, false, workers, error), false,
                                  &missing_glyphs},
                        stem, others);
    if (tex)
        append_pictures(
            &(Writer){script, figure,
                      layout_create(figure, title, true, workers, others ? &quiet : error), true,
                      &missing_glyphs},
            stem, tex);
    text_destroy(&missing_glyphs);
}
