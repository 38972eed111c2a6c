#include "common/file.h"
#include "plots/data_file.h"
#include "plots/gnuplot.h"
#include "plots/range.h"
#include "plots/script.h"
#include "sim/cli/command.h"
#include "sim/cli/signals.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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

static Status draw(const Arguments *arguments, const Figure *figure, PictureFormat format,
                   const char *path, Error *error) {
    Text script = {0};
    char *stem = gnuplot_stem(path, format);
    script_append(figure, arguments->settings->title, stem, 1U << format, &arguments->workers,
                  &script, error);
    signals_exit_at_once(&arguments->workers, false);
    const Status status = gnuplot_draw_file(&script, path, format, &arguments->workers, error);
    if (status == STATUS_OK) printf("Plot: %s\n", path);
    free(stem);
    text_destroy(&script);
    return status;
}

/* -o names one picture, and those of --formats stand beside it. */
typedef struct {
    const char *path;
    size_t stem_length; /* of the path, less any ending that is a format */
    size_t named;       /* the format of that ending; SIZE_MAX if there is none */
    unsigned formats;
} PictureNames;

static Status read_outputs(const Arguments *arguments, PictureNames *outputs, Error *error) {
    const char *path = arguments->flags[FLAG_OUTPUT] ? arguments->flags[FLAG_OUTPUT] : "",
               *dot = strrchr(path, '.');
    const Settings *settings = arguments->settings;
    *outputs = (PictureNames){path, strlen(path), SIZE_MAX,
                              settings_given(settings, "formats") ? settings->plot.formats : 0};
    size_t format = 0;
    if (dot && names_find(picture_format_name, dot + 1, &format))
        *outputs =
            (PictureNames){path, (size_t)(dot - path), format, outputs->formats | 1U << format};
    if (*path_name(path) && outputs->formats) return STATUS_OK;
    return error_refuse(
        error,
        "plot: name the picture with -o, ending in .png, .svg or .pdf, or else .eps or .tex");
}

static Status draw_all(const Arguments *arguments, const Figure *figure,
                       const PictureNames *outputs, Error *error) {
    if (figure->count == 0)
        return error_refuse(
            error,
            "the results have nothing to draw; choose other columns with --curves or --x-axis");
    if (!isnan(fmax(figure->settings->x_min, figure->settings->x_max)) &&
        !ranges_contain_a_point(figure))
        return error_refuse(error,
                            "no point lies within the plot's ranges, so there is nothing to draw");
    Status status = STATUS_OK;
    for (size_t f = 0; status == STATUS_OK && picture_format_name(f); f++) {
        if (!(outputs->formats >> f & 1)) continue;
        char *path = f == outputs->named ? string_copy(outputs->path)
                                         : string_format("%.*s.%s", (int)outputs->stem_length,
                                                         outputs->path, picture_format_name(f));
        status = draw(arguments, figure, (PictureFormat)f, path, error);
        free(path);
    }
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
