#include "sim/store/run_plots.h"

#include "common/file.h"
#include "plots/gnuplot.h"
#include "plots/script.h"
#include "sim/store/run_series.h"

#include <stdint.h>
#include <stdlib.h>

enum { MOST_PICTURES = 2 * (PICTURE_TEX + 2) }; /* a tex figure is two files */

/* The largest plot that is still drawn after Ctrl-C: gnuplot needs most of a second for it. */
enum { MOST_HURRIED_CURVES = 32, MOST_HURRIED_POINTS = 1000 };

typedef struct {
    char *scratch; /* where the pictures wait until the run's folder takes them */
    Text script;
    Picture pictures[MOST_PICTURES];
    size_t count;
} PlotJob;

static void add_picture(PlotJob *job, char *name) {
    job->pictures[job->count++] = (Picture){name, path_join(job->scratch, name)};
}

static bool add_figure(PlotJob *job, const Run *run, const SeriesList *list, unsigned quantities,
                       const char *stem, const Error *error) {
    const Settings *settings = run->scenario.shared;
    Figure figure = figure_create(list, quantities, &settings->plot);
    const bool shows = figure.count > 0;
    if (shows)
        script_append(&figure, settings->title, stem, settings->plot.formats, &run->study.workers,
                      &job->script, error);
    for (size_t f = 0; shows && picture_format_name(f); f++) {
        if (!(settings->plot.formats >> f & 1)) continue;
        add_picture(job, string_format("%s.%s", stem, picture_format_name(f)));
        if (f == PICTURE_TEX) add_picture(job, string_format("%s" TEX_GRAPHICS, stem));
    }
    figure_destroy(&figure);
    return shows;
}

/* The mutual information has an axis of its own, so it has a picture of its own. */
static void add_figures(PlotJob *job, const Run *run, const SeriesList *list, const Error *error) {
    const Settings *settings = run->scenario.shared;
    const unsigned information = 1U << QUANTITY_MUTUAL_INFORMATION;
    if (settings_given(settings, "curves") && run->checkpoint.finished)
        series_note_missing(list, settings->plot.curves, error);
    const bool has_rates =
        add_figure(job, run, list, settings->plot.curves & ~information, RATES_STEM, error);
    add_figure(job, run, list, information, has_rates ? INFORMATION_STEM : RATES_STEM, error);
    if (job->count == 0) error_note(error, "there is nothing to plot");
}

static bool is_large(const Run *run) {
    size_t points = 0;
    for (size_t i = 0; i < run->study.count; i++) points += run->study.curves[i].point_count;
    return run->study.count > MOST_HURRIED_CURVES || points > MOST_HURRIED_POINTS;
}

static bool must_give_up(const Run *run) {
    return workers_stopped(&run->study.workers) && is_large(run);
}

static Status write_script(PlotJob *job, const Run *run, Error *error) {
    if (must_give_up(run)) return STATUS_INTERRUPTED;
    SeriesList list = {.workers = is_large(run) ? &run->study.workers : NULL};
    Status status = run_series_add_results(run, &list, error);
    Error unnoted = {0}; /* the check has given the data files' notes */
    if (status == STATUS_OK && run_series_add_data(run, &list, &unnoted) != STATUS_OK)
        status = error_fail(error, "%s", unnoted.message);
    text_append(&job->script, "# To draw it, run `gnuplot " SCRIPT_FILE "` in this folder.\n");
    if (status == STATUS_OK) add_figures(job, run, &list, error);
    series_destroy(&list);
    TRY(status);
    if (must_give_up(run)) return STATUS_INTERRUPTED;
    TRY(folder_write(&run->folder, SCRIPT_FILE, &job->script, error));
    return must_give_up(run) ? STATUS_INTERRUPTED : STATUS_OK;
}

static Status keep_picture(const Run *run, const Picture *picture, Text *drawn, Error *error) {
    Text contents = {0};
    Status status = file_read(picture->path, SIZE_MAX, &contents, error);
    if (status == STATUS_OK) status = folder_write(&run->folder, picture->drawn, &contents, error);
    char *path = path_join(run->folder.path, picture->drawn);
    if (status == STATUS_OK) text_append(drawn, "%s\n", path);
    free(path);
    text_destroy(&contents);
    return status;
}

static Status draw_pictures(const PlotJob *job, const Run *run, Text *drawn, bool *missing,
                            Error *error) {
    Status status =
        gnuplot_draw(&job->script, job->pictures, job->count, &run->study.workers, missing, error);
    for (size_t i = job->count; status == STATUS_OK && i-- > 0;)
        if (file_exists(job->pictures[i].path))
            status = keep_picture(run, &job->pictures[i], drawn, error);
    folder_remove(job->scratch);
    return status;
}

Status run_plots_make(const Run *run, bool draw, Text *drawn, Error *error) {
    char *script = path_join(run->folder.path, SCRIPT_FILE), *draft = file_draft_path(script);
    PlotJob job = {.scratch = string_format("%s-pictures", draft)};
    bool missing = false;
    Status status = write_script(&job, run, error);
    if (status == STATUS_OK && draw && job.count > 0)
        status = draw_pictures(&job, run, drawn, &missing, error);
    if (job.count > 0 && (status != STATUS_OK || !draw) &&
        folder_holds(&run->folder, job.pictures[0].drawn))
        error_note(error, "the pictures in %s may be older than its results", run->folder.path);
    if (missing)
        error_note(error, "no picture, because %s; then run `gnuplot " SCRIPT_FILE "` in %s",
                   error->message, run->folder.path);
    else if (status == STATUS_INTERRUPTED)
        error_note(error, "no new plot, so as to stop at once; --resume or `ustm plot` draws it");
    else if (status != STATUS_OK)
        error_append(error, "; the results are safe in %s", run->folder.path);
    for (size_t i = 0; i < job.count; i++) {
        free(job.pictures[i].drawn);
        free(job.pictures[i].path);
    }
    text_destroy(&job.script);
    free(job.scratch);
    free(draft);
    free(script);
    return missing ? STATUS_OK : status;
}
