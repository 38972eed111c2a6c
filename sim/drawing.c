#include "sim/drawing.h"

#include "common/file.h"
#include "plots/gnuplot.h"
#include "plots/script.h"
#include "sim/results.h"

#include <stdlib.h>

enum { MOST_PICTURES = 2 * (PICTURE_PDF + 1) };

typedef struct {
    Text script;
    Picture pictures[MOST_PICTURES];
    size_t count;
} Drawing;

static bool add_figure(Drawing *drawing, const Run *run, const SeriesList *list,
                       unsigned quantities, const char *stem) {
    const Settings *settings = run->scenario.shared;
    Figure figure = figure_create(list, quantities, &settings->plot);
    const bool shows = figure.count > 0;
    if (shows)
        script_append(&figure, settings->title, stem, settings->plot.formats, &drawing->script);
    for (size_t f = 0; shows && picture_format_name(f); f++) {
        if (!(settings->plot.formats >> f & 1)) continue;
        char *name = string_format("%s.%s", stem, picture_format_name(f));
        drawing->pictures[drawing->count++] = (Picture){name, path_join(run->folder.path, name)};
    }
    figure_destroy(&figure);
    return shows;
}

/* The mutual information has an axis of its own, so it has a picture of its own. */
static void add_figures(Drawing *drawing, const Run *run, const SeriesList *list,
                        const Error *error) {
    const Settings *settings = run->scenario.shared;
    const unsigned information = 1U << QUANTITY_MUTUAL_INFORMATION;
    if (settings_given(settings, "curves") && run->checkpoint.finished)
        series_note_missing(list, settings->plot.curves, error);
    const bool has_rates =
        add_figure(drawing, run, list, settings->plot.curves & ~information, RATES_STEM);
    add_figure(drawing, run, list, information, has_rates ? INFORMATION_STEM : RATES_STEM);
    if (drawing->count == 0) error_note(error, "there is nothing to plot");
}

Status drawing_make(const Run *run, bool draw, Text *drawn, Error *error) {
    Text csv = {0};
    SeriesList list = {0};
    Drawing drawing = {0};
    results_print(run->curves, run->scenario.count, &csv);
    text_append(&drawing.script, "# To draw it, run `gnuplot " SCRIPT_FILE "` in this folder.\n");
    Status status =
        series_add(&list, csv.data, RESULTS_FILE, run->scenario.shared->plot.x_axis, error);
    if (status == STATUS_OK) add_figures(&drawing, run, &list, error);
    if (status == STATUS_OK)
        status = folder_write_editable(&run->folder, SCRIPT_FILE, &drawing.script, error);
    bool missing = false;
    if (status == STATUS_OK && draw && drawing.count > 0)
        status = gnuplot_draw(&drawing.script, drawing.pictures, drawing.count, &run->workers,
                              &missing, error);
    for (size_t i = drawing.count; i-- > 0;) {
        const bool fresh = status == STATUS_OK && draw;
        if (fresh) text_append(drawn, "%s\n", drawing.pictures[i].path);
        if (!fresh && i == 0 && file_exists(drawing.pictures[i].path))
            error_note(error, "the pictures in %s are older than its results", run->folder.path);
        free(drawing.pictures[i].drawn);
        free(drawing.pictures[i].path);
    }
    if (missing)
        error_note(error, "no picture, because %s; then run `gnuplot " SCRIPT_FILE "` in %s",
                   error->message, run->folder.path);
    else if (status != STATUS_OK)
        error_append(error, "; the results are safe in %s", run->folder.path);
    text_destroy(&drawing.script);
    text_destroy(&csv);
    series_destroy(&list);
    return missing ? STATUS_OK : status;
}
