#include "sim/store/run_plots.h"

#include "common/file.h"
#include "common/memory.h"
#include "plots/data_file.h"
#include "plots/gnuplot.h"
#include "plots/script.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static size_t first_curve_named(const Study *study, const char *name) {
    size_t i = 0;
    while (i < study->count && strcmp(study->curves[i].name, name) != 0) i++;
    return i;
}

bool run_plots_by_ebn0(const Study *study) {
    for (size_t i = 0; i < study->count; i++)
        if (study->curves[i].settings->ebn0_count == 0) return false;
    return true;
}

static Status add_result_series(const Run *run, SeriesList *list, Error *error) {
    const Study *study = &run->study;
    list->by_ebn0 = run_plots_by_ebn0(study);
    Text csv = {0};
    results_print(&run->results, &csv);
    const Status status =
        series_add_results(list, csv.data, RESULTS_FILE, run->scenario.shared->plot.x_axis, error);
    text_destroy(&csv);
    TRY(status);
    for (Series *series = list->series; series < list->series + list->count; series++) {
        const size_t i = first_curve_named(study, series->name);
        if (i < study->count) series->look = plot_resolve_style(&study->curves[i].settings->look);
    }
    return STATUS_OK;
}

/* Sections' names are the same in any letter case. */
static Status find_like(const Scenario *scenario, const Settings *settings, const char **name,
                        Error *error) {
    *name = NULL;
    if (!*settings->data.like) return STATUS_OK;
    for (size_t i = 0; i < scenario->count; i++)
        if (string_matches(scenario->curves[i].name, settings->data.like))
            *name = scenario->curves[i].name;
    if (*name) return STATUS_OK;
    error_write(error, NULL, "like: there is no [code %s]; the curves are", settings->data.like);
    for (size_t i = 0; i < scenario->count; i++)
        error_append(error, "%s %s", i ? "," : "", scenario->curves[i].name);
    place_prefix(settings_place(settings, "like"), error);
    return STATUS_BAD_INPUT;
}

static Status add_section(const Scenario *scenario, const CurveSection *section, SeriesList *list,
                          Error *error) {
    const Settings *settings = section->settings;
    const char *like = NULL;
    TRY(find_like(scenario, settings, &like, error));
    const DataRequest request =
        data_request(section->name, settings->label, &settings->data,
                     settings_given(settings, "measure"), &scenario->shared->plot);
    const size_t first = list->count;
    char *home = path_expand_home(settings->data.file), *path = path_join(scenario->folder, home);
    const Status status = data_file_read(path, &request, list, error);
    free(home);
    free(path);
    if (status != STATUS_OK) {
        place_prefix(settings_place(settings, "file"), error);
        return status;
    }
    for (Series *series = list->series + first; series < list->series + list->count; series++) {
        series->look = plot_resolve_style(&settings->look);
        series->like = like ? string_copy(like) : NULL;
    }
    return STATUS_OK;
}

Status run_plots_add_data(const Scenario *scenario, SeriesList *list, Error *error) {
    for (size_t i = 0; i < scenario->data_count; i++)
        TRY(add_section(scenario, &scenario->data[i], list, error));
    return STATUS_OK;
}

static Status refuse_at_key(const Settings *settings, const char *key, Error *error) {
    place_prefix(settings_place(settings, key), error);
    return STATUS_BAD_INPUT;
}

/* Against a swept key, each SNR of each combination of the other keys is a curve. */
static Status check_sweep(const Study *study, const Settings *shared, Error *error) {
    enum { MOST_SERIES = 4 * MAX_CURVES };
    const char *name = x_axis_name(shared->plot.x_axis);
    const Setting *key = setting_find(name);
    double series = 0, first = NAN;
    bool varies = false;
    for (const Curve *curve = study->curves; curve < study->curves + study->count; curve++) {
        const Sweep *sweep = sweep_of(curve->section->settings, key);
        const double value = sweep_value(curve->settings, key);
        if (isnan(first)) first = value;
        varies = varies || (sweep && !isnan(value));
        series += (double)curve->point_count / (double)(sweep && !isnan(value) ? sweep->count : 1);
    }
    if (!varies)
        error_write(error, NULL, "x_axis: no curve sweeps %s; give that key a list of values%s",
                    name, isnan(first) ? ", on a curve where it has an effect" : "");
    else if (series > MOST_SERIES)
        error_write(error, NULL,
                    "x_axis: against %s each SNR is a curve, which makes %.0f; give fewer SNRs",
                    name, series);
    else
        return STATUS_OK;
    return refuse_at_key(shared, "x_axis", error);
}

static double x_of(const Curve *curve, const Point *point, XAxis axis) {
    if (axis_is_swept(axis)) return sweep_value(curve->settings, setting_find(x_axis_name(axis)));
    return point->snr_db - (axis == AXIS_EBN0 ? curve_rate_db(curve) : 0);
}

static Status check_x_range(const Study *study, const Settings *shared, Error *error) {
    const PlotSettings *plot = &shared->plot;
    double least = INFINITY, most = -INFINITY;
    for (const Curve *curve = study->curves; curve < study->curves + study->count; curve++)
        for (size_t i = 0; i < curve->point_count; i++) {
            const double x = x_of(curve, &curve->points[i], plot->x_axis);
            least = fmin(least, x);
            most = fmax(most, x);
        }
    if (!(plot->x_min >= most && most > least) && !(plot->x_max <= least && most > least) &&
        !(plot->x_min > most) && !(plot->x_max < least))
        return STATUS_OK;
    const char *key = plot->x_min >= most ? "x_min" : "x_max";
    error_write(error, NULL, "%s leaves nothing to draw: %s runs from %g to %g", key,
                x_axis_name(plot->x_axis), least, most);
    return refuse_at_key(shared, key, error);
}

Status run_plots_check(const Run *run, Error *error) {
    const Settings *shared = run->scenario.shared;
    if (plot_check_settings(&shared->plot, error) != STATUS_OK)
        return refuse_at_key(shared, error->key, error);
    if (axis_is_swept(shared->plot.x_axis)) TRY(check_sweep(&run->study, shared, error));
    TRY(check_x_range(&run->study, shared, error));
    SeriesList list = {0};
    const Status status = run_plots_add_data(&run->scenario, &list, error);
    series_destroy(&list);
    return status;
}

/* The largest plot that is still drawn after Ctrl-C: gnuplot needs most of a second for it. */
enum { MOST_CURVES_AFTER_STOP = 32, MOST_POINTS_AFTER_STOP = 1000 };

typedef struct {
    Text script;
    PictureList files;
} PlotJob;

static bool add_figure(PlotJob *job, const Run *run, const SeriesList *list, unsigned quantities,
                       const char *stem, const Error *error) {
    const Settings *settings = run->scenario.shared;
    Figure figure = figure_create(list, quantities, &settings->plot);
    const bool shows = figure.count > 0;
    if (shows) {
        script_append(&figure, settings->title, stem, settings->plot.formats, &run->study.workers,
                      &job->script, error);
        pictures_add(&job->files, stem, settings->plot.formats);
    }
    figure_destroy(&figure);
    return shows;
}

/* The informations have an axis of their own, and so a picture. It has both, unless `curves` names
 * one. */
static void add_figures(PlotJob *job, const Run *run, const SeriesList *list, const Error *error) {
    const Settings *settings = run->scenario.shared;
    const unsigned information = settings->plot.curves & INFORMATIONS;
    if (settings_given(settings, "curves") && run->checkpoint.finished)
        series_note_missing(list, settings->plot.curves, error);
    const bool has_rates =
        add_figure(job, run, list, settings->plot.curves & ~information, RATES_STEM, error);
    add_figure(job, run, list, information ? information : INFORMATIONS,
               has_rates ? INFORMATION_STEM : RATES_STEM, error);
    if (job->files.count == 0) error_note(error, "there is nothing to plot");
}

static bool is_large(const Run *run) {
    size_t points = 0;
    for (size_t i = 0; i < run->study.count; i++) points += run->study.curves[i].point_count;
    return run->study.count > MOST_CURVES_AFTER_STOP || points > MOST_POINTS_AFTER_STOP;
}

static bool should_skip_plot(const Run *run) {
    return workers_stopped(&run->study.workers) && is_large(run);
}

static Status write_script(PlotJob *job, const Run *run, Error *error) {
    if (should_skip_plot(run)) return STATUS_INTERRUPTED;
    SeriesList list = {.workers = is_large(run) ? &run->study.workers : NULL};
    Status status = add_result_series(run, &list, error);
    Error quiet = {0}; /* run_plots_check gave the data files' notes */
    if (status == STATUS_OK && run_plots_add_data(&run->scenario, &list, &quiet) != STATUS_OK)
        status = error_fail(error, "%s", quiet.message);
    text_append(&job->script, "# To draw it, run `gnuplot " SCRIPT_FILE "` in this folder.\n");
    if (status == STATUS_OK) add_figures(job, run, &list, error);
    series_destroy(&list);
    TRY(status);
    if (should_skip_plot(run)) return STATUS_INTERRUPTED;
    TRY(folder_write(&run->folder, SCRIPT_FILE, &job->script, error));
    return should_skip_plot(run) ? STATUS_INTERRUPTED : STATUS_OK;
}

static Status draw_pictures(PlotJob *job, const Run *run, Text *drawn, bool *missing,
                            Error *error) {
    char *script = path_join(run->folder.path, SCRIPT_FILE);
    const Status status =
        gnuplot_draw(&job->script, script, &job->files, &run->study.workers, missing, error);
    free(script);
    TRY(status);
    for (size_t i = job->files.count; i-- > 0;) {
        const Picture *picture = &job->files.pictures[i];
        if (picture->contents.length == 0) continue;
        TRY(folder_write(&run->folder, picture->name, &picture->contents, error));
        char *path = path_join(run->folder.path, picture->name);
        text_append(drawn, "%s\n", path);
        free(path);
    }
    return STATUS_OK;
}

Status run_plots_make(const Run *run, bool draw, Text *drawn, Error *error) {
    PlotJob job = {0};
    bool missing = false;
    Status status = write_script(&job, run, error);
    if (status == STATUS_OK && draw && job.files.count > 0)
        status = draw_pictures(&job, run, drawn, &missing, error);
    if (job.files.count > 0 && (status != STATUS_OK || !draw) &&
        folder_has_file(&run->folder, job.files.pictures[0].name))
        error_note(error, "the pictures in %s may be older than its results", run->folder.path);
    if (missing)
        error_note(error, "no picture, because %s; then run `gnuplot " SCRIPT_FILE "` in %s",
                   error->message, run->folder.path);
    else if (status == STATUS_INTERRUPTED)
        error_note(error, "no new plot, so as to stop at once; --resume or `ustm plot` draws it");
    else if (status != STATUS_OK)
        error_append(error, "; the results are safe in %s", run->folder.path);
    pictures_destroy(&job.files);
    text_destroy(&job.script);
    return missing ? STATUS_OK : status;
}
