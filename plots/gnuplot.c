#include "plots/gnuplot.h"

#include "common/file.h"
#include "common/memory.h"
#include "common/process.h"
#include "plots/terminal.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* gnuplot's time grows with its script. It is meant only to end a hang, and so is ample. */
static const double PATIENCE_SECONDS = 30, SECONDS_PER_BYTE = 2e-5;

static Status run_script(const Text *script, const char *folder, const Workers *workers,
                         bool *missing, bool *only_svg, Error *error) {
    const bool stopped_before = workers_stopped(workers);
    char *path = path_join(folder, "script.gp");
    Status status = file_write(path, script, error);
    free(path);
    TRY(status);
    if (!stopped_before && workers_stopped(workers)) return STATUS_INTERRUPTED;
    const double seconds = PATIENCE_SECONDS + SECONDS_PER_BYTE * (double)script->length;
    ProcessResult result =
        process_run((const char *const[]){"gnuplot", "--default-settings", "script.gp", NULL},
                    folder, seconds, workers);
    const char *said = result.output.data ? string_trim(result.output.data) : "";
    *missing = result.missing;
    *only_svg = strstr(said, SCRIPT_LACKS_CAIRO);
    if (result.missing)
        status = error_fail(error, "gnuplot is not installed (on Debian: apt install gnuplot-nox)");
    else if (result.timed_out && workers_stopped(workers))
        status = STATUS_INTERRUPTED;
    else if (result.timed_out)
        status =
            error_fail(error, "gnuplot did not finish in %.0f seconds, and was stopped", seconds);
    else if (result.status != 0)
        status = error_fail(error, "gnuplot failed with status %d%s%s", result.status,
                            *said ? ": " : "", said);
    text_destroy(&result.output);
    return status;
}

/* On a full disk gnuplot leaves part of a picture and reports success, so the trailer of its
 * format is checked. */
static Status check_picture(const char *folder, const Picture *picture, Error *error) {
    static const char *const TRAILERS[] = {"IEND", "</svg>", "%%EOF", "\\endgroup"};
    char *path = path_join(folder, picture->drawn);
    Text contents = {0};
    const bool read = file_read(path, SIZE_MAX, &contents, error) == STATUS_OK;
    const size_t tail = size_min(contents.length, 16);
    bool complete = false;
    for (size_t i = 0; read && !complete && i < COUNT_OF(TRAILERS); i++)
        complete =
            memmem(contents.data + contents.length - tail, tail, TRAILERS[i], strlen(TRAILERS[i]));
    text_destroy(&contents);
    free(path);
    if (complete) return STATUS_OK;
    return error_fail(error, "gnuplot did not finish %s, as happens when the disk is full",
                      picture->path);
}

Status gnuplot_draw(const Text *script, const Picture *pictures, size_t count,
                    const Workers *workers, bool *missing, Error *error) {
    char *folder = file_draft_path(pictures[0].path);
    *missing = false;
    bool only_svg = false;
    Status status = folder_make(folder, error) == STATUS_OK
                        ? run_script(script, folder, workers, missing, &only_svg, error)
                        : STATUS_FAILED;
    size_t moved = 0;
    for (size_t i = 0; status == STATUS_OK && i < count; i++)
        if (!only_svg || string_ends_with(pictures[i].drawn, ".svg"))
            status = check_picture(folder, &pictures[i], error);
    for (size_t i = 0; status == STATUS_OK && i < count; i++) {
        if (only_svg && !string_ends_with(pictures[i].drawn, ".svg")) continue;
        char *drawn = path_join(folder, pictures[i].drawn);
        status = file_commit(drawn, pictures[i].path, error);
        free(drawn);
        moved++;
    }
    if (status == STATUS_OK && only_svg) {
        *missing = moved == 0;
        if (*missing)
            status = error_fail(error, SCRIPT_LACKS_CAIRO "; ask for SVG, or install another");
        else
            error_note(error, SCRIPT_LACKS_CAIRO);
    }
    folder_remove(folder);
    free(folder);
    return status;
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
    char *stem = gnuplot_stem(path, format), *folder = path_folder(path),
         *graphics = string_format("%s" TEX_GRAPHICS, stem);
    const Picture pictures[] = {
        {string_format("%s.%s", stem, picture_format_name(format)), string_copy(path)},
        {graphics, path_join(folder, graphics)}};
    const Status status = gnuplot_draw(script, pictures, format == PICTURE_TEX ? 2 : 1, workers,
                                       &(bool){false}, error);
    for (size_t i = 0; i < COUNT_OF(pictures); i++) {
        free(pictures[i].drawn);
        free(pictures[i].path);
    }
    free(folder);
    free(stem);
    return status;
}
