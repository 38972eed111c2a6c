#include "plots/gnuplot.h"

#include "common/file.h"
#include "common/memory.h"
#include "common/process.h"
#include "plots/terminal.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* gnuplot's time grows with its script. The timeout only ends a hang, and so is ample. */
static const double TIMEOUT_SECONDS = 30, SECONDS_PER_BYTE = 2e-5;

static void add_picture(PictureList *list, char *name) {
    list->pictures = memory_resize(list->pictures, list->count + 1, sizeof *list->pictures);
    list->pictures[list->count] = (Picture){0};
    list->pictures[list->count++].name = name;
}

void pictures_add(PictureList *list, const char *stem, unsigned formats) {
    for (size_t f = 0; picture_format_name(f); f++)
        if (formats >> f & 1)
            add_picture(list, string_format("%s.%s", stem, picture_format_name(f)));
    if (formats >> PICTURE_TEX & 1) add_picture(list, string_format("%s" TEX_GRAPHICS, stem));
}

void pictures_destroy(PictureList *list) {
    for (size_t i = 0; i < list->count; i++) {
        free(list->pictures[i].name);
        text_destroy(&list->pictures[i].contents);
    }
    free(list->pictures);
}

static Status run_script(const Text *script, const char *folder, const Workers *workers,
                         bool *missing, bool *only_svg, Error *error) {
    const bool stopped_before = workers_stopped(workers);
    char *path = path_join(folder, "script.gp");
    Status status = file_write(path, script, error);
    free(path);
    TRY(status);
    if (!stopped_before && workers_stopped(workers)) return STATUS_INTERRUPTED;
    const double seconds = TIMEOUT_SECONDS + SECONDS_PER_BYTE * (double)script->length;
    ProcessResult result =
        process_run((const char *const[]){"gnuplot", "--default-settings", "script.gp", NULL},
                    folder, seconds, workers);
    const char *output = result.output.data ? string_trim(result.output.data) : "";
    *missing = result.missing;
    *only_svg = strstr(output, SCRIPT_LACKS_CAIRO);
    if (result.missing)
        status = error_fail(error, "gnuplot is not installed (on Debian: apt install gnuplot-nox)");
    else if (result.timed_out && workers_stopped(workers))
        status = STATUS_INTERRUPTED;
    else if (result.timed_out)
        status =
            error_fail(error, "gnuplot did not finish in %.0f seconds, and was stopped", seconds);
    else if (result.status != 0)
        status = error_fail(error, "gnuplot failed with status %d%s%s", result.status,
                            *output ? ": " : "", output);
    text_destroy(&result.output);
    return status;
}

/* On a full disk gnuplot leaves part of a picture and reports success, so the trailer of its
 * format is checked. */
static Status read_picture(const char *folder, Picture *picture, Error *error) {
    static const char *const TRAILERS[] = {"IEND", "</svg>", "%%EOF", "\\endgroup"};
    char *path = path_join(folder, picture->name);
    Text *contents = &picture->contents;
    const bool read = file_read(path, SIZE_MAX, contents, error) == STATUS_OK;
    free(path);
    const size_t tail = size_min(contents->length, 16);
    for (size_t i = 0; read && i < COUNT_OF(TRAILERS); i++)
        if (memmem(contents->data + contents->length - tail, tail, TRAILERS[i],
                   strlen(TRAILERS[i])))
            return STATUS_OK;
    return error_fail(error,
                      "gnuplot did not finish its picture, as happens when the disk is full");
}

Status gnuplot_draw(const Text *script, const char *path, PictureList *list, const Workers *workers,
                    bool *missing, Error *error) {
    char *folder = file_temporary_path(path);
    *missing = false;
    bool only_svg = false, any = false;
    Status status = folder_make(folder, error) == STATUS_OK
                        ? run_script(script, folder, workers, missing, &only_svg, error)
                        : STATUS_FAILED;
    for (size_t i = 0; status == STATUS_OK && i < list->count; i++) {
        if (only_svg && !string_ends_with(list->pictures[i].name, ".svg")) continue;
        status = read_picture(folder, &list->pictures[i], error);
        any = true;
    }
    folder_remove(folder);
    free(folder);
    if (status != STATUS_OK || !only_svg) return status;
    *missing = !any;
    if (*missing) return error_fail(error, SCRIPT_LACKS_CAIRO "; ask for SVG, or install another");
    error_note(error, SCRIPT_LACKS_CAIRO);
    return STATUS_OK;
}

/* A tex figure names its graphics, so that name must be one which LaTeX can read. */
char *gnuplot_stem(const char *path, PictureFormat format) {
    if (format != PICTURE_TEX) return string_copy("plot");
    char *name = path_stem(path);
    Text stem = {0};
    for (const char *c = name; *c; c++)
        text_append(&stem, ascii_is_letter_or_digit(*c) || strchr("-_", *c) ? "%c" : "-%02x",
                    (unsigned char)*c);
    free(name);
    return stem.data ? stem.data : string_copy("plot");
}

Status gnuplot_draw_file(const Text *script, const char *path, PictureFormat format,
                         const Workers *workers, Error *error) {
    TRY(file_check_writable(path, error));
    char *stem = gnuplot_stem(path, format), *folder = path_folder(path);
    PictureList list = {0};
    pictures_add(&list, stem, 1U << format);
    Status status = gnuplot_draw(script, path, &list, workers, &(bool){false}, error);
    for (size_t i = 0; status == STATUS_OK && i < list.count; i++) {
        char *target = i == 0 ? string_copy(path) : path_join(folder, list.pictures[i].name);
        status = file_write(target, &list.pictures[i].contents, error);
        free(target);
    }
    pictures_destroy(&list);
    free(folder);
    free(stem);
    return status;
}
