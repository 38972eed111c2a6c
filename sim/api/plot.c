/* Pictures of results. */
#include "common/file.h"
#include "sim/api/plot_keys.h"
#include "sim/store/picture_files.h"
#include "sim/store/run_plots.h"

#include <stdlib.h>

typedef struct {
    const char *csv, *path;

    char *expanded_path;
    Scenario scenario; /* just what bears on the picture */
    SeriesList list;
    Figure figure;
} PlotJob;

static void release(void *context, bool succeeded) {
    (void)succeeded;
    PlotJob *job = context;
    figure_destroy(&job->figure);
    series_destroy(&job->list);
    scenario_destroy(&job->scenario);
    free(job->expanded_path);
}

static void style_series(const Scenario *scenario, Series *series) {
    const Settings *settings =
        sections_find(scenario->curves, scenario->count, series->name)->settings;
    series->look = plot_resolve_style(&settings->look);
    if (!*settings->label) return;
    char *label = string_copy(settings->label);
    free(series->label);
    series->label = label;
}

static Status read_series(const Call *call, PlotJob *job) {
    Scenario *scenario = &job->scenario;
    SeriesList *list = &job->list;
    *list = (SeriesList){.by_ebn0 = scenario->shared->ebn0_count > 0, .workers = &call->workers};
    TRY(series_add_results(list, job->csv, RESULTS_FILE, scenario->shared->plot.x_axis,
                           call->error));
    for (size_t i = 0; i < list->count; i++)
        if (!sections_find(scenario->curves, scenario->count, list->series[i].name))
            sections_add(&scenario->curves, &scenario->count, list->series[i].name);
    TRY(plot_keys_read_sections(call->given, scenario, call->error));
    for (size_t i = 0; i < list->count; i++) style_series(scenario, &list->series[i]);
    if (settings_given(scenario->shared, "curves"))
        series_note_missing(list, scenario->shared->plot.curves, call->error);
    return run_plots_add_data(scenario, list, call->error);
}

static Status plot(Call *call, void *context) {
    PlotJob *job = context;
    Error *error = call->error;
    REQUIRE_GIVEN(call, job, csv);
    REQUIRE_GIVEN(call, job, path);
    job->scenario.folder = string_copy(".");
    const Settings *shared = job->scenario.shared = settings_create();
    TRY(plot_keys_read_shared(call->given, &job->scenario, error));
    job->expanded_path = path_expand_home(job->path);
    PictureNames names;
    if (!picture_names_read(job->expanded_path,
                            settings_given(shared, "formats") ? shared->plot.formats : 0, &names))
        return error_refuse(error, "%.200s: a picture's name ends in " PICTURE_ENDINGS, job->path);
    TRY(read_series(call, job));
    const unsigned curves = shared->plot.curves;
    if (curves & INFORMATIONS && curves & ~(unsigned)INFORMATIONS)
        error_note(error, "curves: an information has an axis of its own, and is left out; draw it "
                          "alone, or with the other information");
    job->figure = figure_create(&job->list, curves, &shared->plot);
    return picture_files_draw(&job->figure, shared->title, &names, &call->workers, &call->text,
                              error);
}

ustm_status ustm_plot(const char *csv, const ustm_settings *settings, const char *path) {
    return call_run(settings, &(AcceptedKeys){"a picture", .overrides = true}, plot, release,
                    &(PlotJob){csv, path});
}
