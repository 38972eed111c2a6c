#include "common/file.h"
#include "plots/data_file.h"
#include "sim/cli/command.h"
#include "sim/cli/signals.h"
#include "sim/store/picture_files.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static Status read_results(const Arguments *arguments, SeriesList *list, Error *error) {
    Status status = STATUS_OK;
    for (size_t i = 0; status == STATUS_OK && i < arguments->operand_count; i++) {
        Text csv = {0};
        status = file_read_text(arguments->operands[i], (size_t)1 << 30, &csv, error);
        if (status == STATUS_OK)
            status = series_add_results(list, csv.data, arguments->operands[i],
                                        arguments->settings->plot.x_axis, error);
        text_destroy(&csv);
    }
    return status;
}

static Status read_data(const Arguments *arguments, SeriesList *list, Error *error) {
    const Settings *settings = arguments->settings;
    Status status = STATUS_OK;
    for (size_t i = 0; status == STATUS_OK && i < arguments->data_count; i++) {
        char *name = path_stem(arguments->data_files[i]);
        const DataRequest request = data_request(
            name, "", &settings->data, settings_given(settings, "measure"), &settings->plot);
        status = data_file_read(arguments->data_files[i], &request, list, error);
        free(name);
    }
    return status;
}

static Status read_outputs(const Arguments *arguments, PictureNames *outputs, Error *error) {
    const Settings *settings = arguments->settings;
    if (picture_names_read(arguments->flags[FLAG_OUTPUT] ? arguments->flags[FLAG_OUTPUT] : "",
                           settings_given(settings, "formats") ? settings->plot.formats : 0,
                           outputs))
        return STATUS_OK;
    return error_refuse(error, "plot: name the picture with -o, ending in " PICTURE_ENDINGS);
}

static Status draw_all(const Arguments *arguments, const Figure *figure,
                       const PictureNames *outputs, Error *error) {
    Text drawn = {0};
    signals_exit_at_once(&arguments->workers, false);
    const Status status = picture_files_draw(figure, arguments->settings->title, outputs,
                                             &arguments->workers, &drawn, error);
    char *cursor = drawn.data;
    for (const char *path; (path = string_next_field(&cursor, "\n")) && *path;)
        printf("Plot: %s\n", path);
    text_destroy(&drawn);
    return status;
}

static Status check_settings(const Arguments *arguments, Error *error) {
    const Settings *settings = arguments->settings;
    const unsigned curves = settings->plot.curves, information = curves & INFORMATIONS;
    const char *name = information ? quantity_name((size_t)__builtin_ctz(information)) : NULL;
    if (information && curves != information)
        return error_refuse(
            error,
            "--curves: %s has an axis of its own; draw it alone, or with the other information",
            name);
    if (information && arguments->data_count > 0)
        return error_refuse(error, "--data takes error rates, which cannot be drawn with %s", name);
    for (size_t i = 0; setting_get(i); i++)
        if (setting_get(i)->roles & IN_DATA && settings->places[i].source &&
            arguments->data_count == 0)
            return error_refuse(error, "%s describes published points; give their file with --data",
                                settings->places[i].source);
    if (*settings->title && settings->plot.style == STYLE_PAPER)
        error_note(error, "a figure for a paper has a caption, so --title is left out");
    return plot_check_settings(&settings->plot, error);
}

static Status plot(const Arguments *arguments, Error *error) {
    const Settings *settings = arguments->settings;
    PictureNames outputs;
    TRY(read_outputs(arguments, &outputs, error));
    TRY(check_settings(arguments, error));
    SeriesList list = {0};
    signals_exit_at_once(&arguments->workers, true);
    Status status = read_results(arguments, &list, error);
    if (status == STATUS_OK && settings_given(settings, "curves"))
        series_note_missing(&list, settings->plot.curves, error);
    if (status == STATUS_OK) status = read_data(arguments, &list, error);
    if (status == STATUS_OK) {
        Figure figure = figure_create(&list, settings->plot.curves, &settings->plot);
        status = draw_all(arguments, &figure, &outputs, error);
        figure_destroy(&figure);
    }
    series_destroy(&list);
    return status;
}

const Command COMMAND_PLOT = {
    .name = "plot",
    .usage = "RESULTS.csv... -o FILE.{png,svg,pdf,eps,tex} [FLAGS]",
    .summary = "Draw one or more result files in one picture.",
    .example = "ustm plot results/demo/results.csv --curves bler,union_bound -o demo.pdf",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .flags = 1U << FLAG_OUTPUT | 1U << FLAG_DATA,
    .setting_roles = AS_PLOT_FLAG,
    .run = plot,
};
