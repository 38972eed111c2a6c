#include "plots/gnuplot.h"

#include "common/file.h"
#include "common/process.h"

#include <stdlib.h>
#include <sys/stat.h>

static const double PATIENCE_SECONDS = 30, SECONDS_PER_BYTE = 2e-5;

static Status run_script(const Text *script, const char *folder, const Workers *workers,
                         bool *missing, Error *error) {
    char *path = path_join(folder, "script.gp");
    Status status = file_write(path, script, error);
    free(path);
    TRY(status);
    const double seconds = PATIENCE_SECONDS + SECONDS_PER_BYTE * (double)script->length;
    ProcessResult result =
        process_run((const char *const[]){"gnuplot", "--default-settings", "script.gp", NULL},
                    folder, seconds, workers);
    const char *said = result.output.data ? string_trim(result.output.data) : "";
    *missing = result.missing;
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

static Status collect(const char *folder, const Picture *picture, bool move, Error *error) {
    char *drawn = path_join(folder, picture->drawn);
    struct stat facts;
    Status status = STATUS_OK;
    if (stat(drawn, &facts) != 0 || facts.st_size == 0)
        status = error_fail(error, "gnuplot did not draw %s; is the disk full?", picture->path);
    else if (move)
        status = file_commit(drawn, picture->path, error);
    free(drawn);
    return status;
}

Status gnuplot_draw(const Text *script, const Picture *pictures, size_t count,
                    const Workers *workers, bool *missing, Error *error) {
    char *folder = file_draft_path(pictures[0].path);
    *missing = false;
    Status status = folder_make(folder, error) == STATUS_OK
                        ? run_script(script, folder, workers, missing, error)
                        : STATUS_FAILED;
    for (size_t i = 0; status == STATUS_OK && i < count; i++)
        status = collect(folder, &pictures[i], false, error);
    for (size_t i = 0; status == STATUS_OK && i < count; i++)
        status = collect(folder, &pictures[i], true, error);
    folder_remove(folder);
    free(folder);
    return status;
}
