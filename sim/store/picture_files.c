#include "sim/store/picture_files.h"

#include "common/file.h"
#include "plots/gnuplot.h"
#include "plots/range.h"
#include "plots/script.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

bool picture_names_read(const char *path, unsigned formats, PictureNames *names) {
    const char *dot = strrchr(path, '.');
    *names = (PictureNames){path, strlen(path), SIZE_MAX, formats};
    size_t format = 0;
    if (dot && names_find(picture_format_name, dot + 1, &format))
        *names = (PictureNames){path, (size_t)(dot - path), format, formats | 1U << format};
    return *path_name(path) && names->formats;
}

static Status draw(const Figure *figure, const char *title, PictureFormat format, const char *path,
                   const Workers *workers, Error *error) {
    Text script = {0};
    char *stem = gnuplot_stem(path, format);
    script_append(figure, title, stem, 1U << format, workers, &script, error);
    const Status status = workers_stopped(workers)
                              ? STATUS_INTERRUPTED
                              : gnuplot_draw_file(&script, path, format, workers, error);
    free(stem);
    text_destroy(&script);
    return status;
}

Status picture_files_draw(const Figure *figure, const char *title, const PictureNames *names,
                          const Workers *workers, Text *drawn, Error *error) {
    if (figure->count == 0)
        return error_refuse(
            error, "the results have nothing to draw; choose other curves, or another x axis");
    if (!isnan(fmax(figure->settings->x_min, figure->settings->x_max)) &&
        !ranges_contain_a_point(figure))
        return error_refuse(error,
                            "no point lies within the plot's ranges, so there is nothing to draw");
    Status status = STATUS_OK;
    for (size_t f = 0; status == STATUS_OK && picture_format_name(f); f++) {
        if (!(names->formats >> f & 1)) continue;
        char *path = f == names->named ? string_copy(names->path)
                                       : string_format("%.*s.%s", (int)names->stem_length,
                                                       names->path, picture_format_name(f));
        status = draw(figure, title, (PictureFormat)f, path, workers, error);
        if (status == STATUS_OK) text_append(drawn, "%s\n", path);
        free(path);
    }
    return status;
}
