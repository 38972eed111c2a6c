#include "plots/spectrum_figure.h"

#include "common/encoding.h"
#include "common/memory.h"
#include "plots/gnuplot.h"
#include "plots/terminal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* In points, chosen by eye. Below the panels come their axes' text, and then the legend. */
static const double WIDTH = 560, PANEL_HEIGHT = 230, ABOVE = 26, AXIS_TEXT = 44, LEGEND_ROW = 15;

/* The characters across the legend, those that an entry takes beside its name, and the most of a
 * name. */
enum { LEGEND_COLUMNS = 90, ENTRY_COLUMNS = 10, LONGEST_NAME = 64 };

static const struct {
    const char *title, *label;
    double left, right; /* as fractions of the width */
} PANELS[SPECTRUM_PANELS] = {
    {"Sums: these decide at low SNR", "Distance by the sum", 0.1, 0.52},
    {"Products: these decide at high SNR", "Distance by the product", 0.555, 0.975},
};

bool spectrum_figure_format(const char *path, PictureFormat *format) {
    const char *dot = strrchr(path, '.');
    for (*format = PICTURE_PNG; dot && *format < PICTURE_TEX; (*format)++)
        if (string_matches(dot + 1, picture_format_name(*format))) return true;
    return false;
}

/* The axis runs over whole decades, and leaves the least count clear of its foot. */
static void append_axes(Text *script, const SpectrumCurve *curves, size_t count, double *y_min) {
    double least = INFINITY, most = 0;
    for (const SpectrumCurve *curve = curves; curve < curves + count; curve++)
        for (size_t panel = 0; panel < SPECTRUM_PANELS; panel++) {
            least = fmin(least, curve->points[panel][0].neighbours);
            most = fmax(most, curve->points[panel][curve->counts[panel] - 1].neighbours);
        }
    *y_min = pow(10, floor(log10(least / 1.5)));
    text_append(script,
                "set xrange [-0.02:1.02]\nset xtics 0.2\nset mxtics 2\n"
                "set logscale y\nset yrange [%g:%g]\nset ytics 10\nset format y '10^{%%T}'\n"
                "set ylabel 'Mean neighbours within the distance'\n"
                "set grid lt 1 lc rgb '#E0E0E0' lw 0.5\nset border lw 0.9\n"
                "set tics scale 0.7, 0.35\n",
                *y_min, 2 * most);
}

/* A staircase from the foot of the axis to its right end. gnuplot's own steps have ragged corners.
 */
static void append_data(Text *script, const SpectrumCurve *curve, size_t index, double y_min) {
    for (size_t panel = 0; panel < SPECTRUM_PANELS; panel++) {
        const SpectrumPoint *points = curve->points[panel];
        double level = y_min;
        text_append(script, "$code%zu_%zu << EOD\n", index, panel);
        for (const SpectrumPoint *point = points; point < points + curve->counts[panel]; point++) {
            text_append(script, "%.6f %.6g\n%.6f %.6g\n", point->distance, level, point->distance,
                        point->neighbours);
            level = point->neighbours;
        }
        text_append(script, "1 %.6g\nEOD\n", level);
    }
}

/* A long name is a path as a rule, and its end tells the most. */
static const char *shortened_name(const char *name) {
    for (size_t width = string_width(name); width > LONGEST_NAME && *name; width--)
        name += utf8_length(name);
    return name;
}

/* A dot marks each code's least distance. */
static void append_panel(Text *script, const SpectrumCurve *curves, size_t count, size_t panel,
                         const Text *missing_glyphs) {
    text_append(script,
                "set lmargin at screen %g\nset rmargin at screen %g\n"
                "set title '%s' offset 0, -0.6\nset xlabel '%s'\nplot ",
                PANELS[panel].left, PANELS[panel].right, PANELS[panel].title, PANELS[panel].label);
    for (size_t i = 0; i < count; i++) {
        const char *name = shortened_name(curves[i].name), *color = palette_color(i);
        text_append(script,
                    "%s$code%zu_%zu every ::1::1 with points pt 7 ps marker lc rgb '%s' notitle, "
                    "$code%zu_%zu with lines lw 1.3 dt %s lc rgb '%s' title '%s'.",
                    i ? ", \\\n    " : "", i, panel, color, i, panel,
                    palette_dashes(i + i / PALETTE_SIZE), color,
                    name == curves[i].name ? "" : "...");
        terminal_append_string(script, name, strlen(name), missing_glyphs);
    }
    text_append(script, "\nunset key\nunset ylabel\nset format y ''\n");
}

static void append_script(Text *script, const SpectrumCurve *curves, size_t count,
                          PictureFormat format, const char *stem, const Text *missing_glyphs) {
    size_t widest = 0;
    for (size_t i = 0; i < count; i++)
        widest = size_max(widest, string_width(shortened_name(curves[i].name)));
    const size_t columns = LEGEND_COLUMNS / (widest + ENTRY_COLUMNS),
                 rows = (count + columns - 1) / columns;
    const double below = AXIS_TEXT + LEGEND_ROW * (double)rows + 6;
    Page page = page_of(&(PlotSettings){0});
    page.width = WIDTH;
    page.height = ABOVE + PANEL_HEIGHT + below;
    double y_min;
    text_append(script, "set encoding utf8\n");
    append_axes(script, curves, count, &y_min);
    for (size_t i = 0; i < count; i++) append_data(script, &curves[i], i, y_min);
    terminal_open(script, &page, format, stem);
    text_append(script,
                "set key at screen 0.53, screen %g center bottom vertical maxrows %zu Left reverse "
                "samplen 3 spacing 1.15 noenhanced\n"
                "set bmargin at screen %g\nset tmargin at screen %g\nset multiplot\n",
                5 / page.height, rows, below / page.height, 1 - ABOVE / page.height);
    for (size_t panel = 0; panel < SPECTRUM_PANELS; panel++)
        append_panel(script, curves, count, panel, missing_glyphs);
    text_append(script, "unset multiplot\n");
    terminal_close(script, format, stem);
}

Status spectrum_figure_draw(const SpectrumCurve *curves, size_t count, const char *path,
                            const Workers *workers, Error *error) {
    PictureFormat format;
    if (!spectrum_figure_format(path, &format))
        return error_refuse(error, "%s: the picture must end in .png, .svg, .pdf or .eps", path);
    Text names = {0}, script = {0};
    for (size_t i = 0; i < count; i++) text_append(&names, "%s ", shortened_name(curves[i].name));
    Text missing_glyphs = terminal_check_text(text_string(&names), 1U << format, workers, error);
    char *stem = gnuplot_stem(path, format);
    append_script(&script, curves, count, format, stem, &missing_glyphs);
    const Status status = gnuplot_draw_file(&script, path, format, workers, error);
    free(stem);
    text_destroy(&names);
    text_destroy(&missing_glyphs);
    text_destroy(&script);
    return status;
}
