#include "sim/store/folder.h"

#include "codes/files/ustm.h"
#include "common/c_locale.h"
#include "common/file.h"
#include "common/hash.h"
#include "common/memory.h"
#include "plots/terminal.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const size_t LARGEST_FILE = (size_t)1 << 30;

/* A line for each file that folder_write wrote: its checksum and its name. */
static const char MANIFEST_FILE[] = ".ustm-manifest";

#define PICTURES(stem)                                                                             \
    stem ".png", stem ".svg", stem ".pdf", stem ".eps", stem ".tex", stem TEX_GRAPHICS

/* The files that move to previous/ together. The checkpoint is last: until it has gone, it shows
 * that the folder is a run's. */
static const char *const RUN_FILES[] = {
    RESULTS_FILE,   SUMMARY_FILE, SCENARIO_FILE, PICTURES(RATES_STEM), PICTURES(INFORMATION_STEM),
    CHECKPOINT_FILE};

bool folder_has_file(const Folder *folder, const char *name) {
    char *path = path_join(folder->path, name);
    const bool exists = file_exists(path);
    free(path);
    return exists;
}

static Status folder_read(const Folder *folder, const char *name, Text *contents, Error *error) {
    char *path = path_join(folder->path, name);
    const Status status = file_read(path, LARGEST_FILE, contents, error);
    free(path);
    return status;
}

static Status write_file(const Folder *folder, const char *name, const Text *contents,
                         bool discard_old, Error *error) {
    char *path = path_join(folder->path, name);
    const Status status = (discard_old ? file_replace : file_write)(path, contents, error);
    free(path);
    return status;
}

static Status lock(Folder *folder, Error *error) {
    char *path = path_join(folder->path, ".lock");
    folder->lock = lock_open(path);
    int cause = errno;
    Status status = !folder->lock ? error_refuse(error, "%s: cannot write in the folder: %s",
                                                 folder->path, c_strerror(cause))
                                  : file_check_writable(path, error);
    free(path);
    TRY(status);
    cause = lock_take(folder->lock);
    if (!cause) return STATUS_OK;
    if (cause == EWOULDBLOCK)
        return error_refuse(
            error, "%s: another run is using this folder; wait for it, or choose another with -o",
            folder->path);
    error_note(error, "%s cannot be locked (%s); do not start a second run in it", folder->path,
               c_strerror(cause));
    return STATUS_OK;
}

static Status refuse_if_present(const Folder *folder, const char *name, Error *error) {
    if (!folder_has_file(folder, name)) return STATUS_OK;
    return error_refuse(error,
                        "%s already has %s, and no checkpoint to show that it is ustm's; choose "
                        "another folder with -o, or replace it with --overwrite",
                        folder->path, name);
}

static Status refuse_foreign_files(const Folder *folder, Error *error) {
    for (size_t i = 0; i < COUNT_OF(RUN_FILES); i++)
        TRY(refuse_if_present(folder, RUN_FILES[i], error));
    return refuse_if_present(folder, SCRIPT_FILE, error);
}

static Status load_checkpoint(const Folder *folder, Checkpoint *saved, Error *error) {
    char *path = path_join(folder->path, CHECKPOINT_FILE);
    Text contents = {0};
    Status status = file_read(path, LARGEST_FILE, &contents, error);
    if (status == STATUS_OK) status = checkpoint_parse(&contents, path, saved, error);
    if (status != STATUS_OK)
        error_append(error,
                     ". Nothing was changed; start afresh with --overwrite, or in another folder");
    text_destroy(&contents);
    free(path);
    return status;
}

Status folder_open(const char *path, OpenMode mode, Folder *folder, Checkpoint *saved,
                   Error *error) {
    *folder = (Folder){string_copy(path), NULL, mode != OPEN_RESUME};
    *saved = (Checkpoint){0};
    TRY(folder_make(path, error));
    TRY(lock(folder, error));
    char *codes = path_join(path, "codes");
    file_remove_temporaries(path);
    file_remove_temporaries(codes);
    free(codes);
    if (mode == OPEN_OVERWRITE) return STATUS_OK;
    if (!folder_has_file(folder, CHECKPOINT_FILE)) return refuse_foreign_files(folder, error);
    TRY(load_checkpoint(folder, saved, error));
    if (mode == OPEN_RESUME) return STATUS_OK;
    const bool finished = saved->finished;
    checkpoint_destroy(saved);
    if (finished) return STATUS_OK;
    return error_refuse(
        error, "%s holds an unfinished run; go on with --resume, or replace it with --overwrite",
        path);
}

void folder_close(Folder *folder) {
    lock_close(folder->lock);
    free(folder->path);
    *folder = (Folder){0};
}

/* Makes an empty folder at `path`. One that is there gets the first free numbered name. */
static Status make_empty_folder(const char *path, Error *error) {
    Status status = STATUS_OK;
    for (unsigned number = 1; status == STATUS_OK && file_exists(path); number++) {
        char *backup = path_numbered(path, number);
        if (!file_exists(backup) && (status = file_move(path, backup, error)) == STATUS_OK)
            error_note(error, "the old %s is kept as %s", path, backup);
        free(backup);
    }
    return status == STATUS_OK ? folder_make(path, error) : status;
}

/* scenario.ini is copied, as it may be the very file that is being run. */
static Status archive_file(const Folder *folder, const char *name, const char *archive,
                           Error *error) {
    char *from = path_join(folder->path, name), *to = path_join(archive, name);
    const bool copy = strcmp(name, SCENARIO_FILE) == 0;
    Text contents = {0};
    Status status =
        copy ? file_read(from, LARGEST_FILE, &contents, error) : file_move(from, to, error);
    if (copy && status == STATUS_OK) status = file_write(to, &contents, error);
    text_destroy(&contents);
    free(from);
    free(to);
    return status;
}

Status folder_archive_run(const Folder *folder, Error *error) {
    char *archive = path_join(folder->path, "previous");
    Text names = {0};
    Status status = STATUS_OK;
    for (size_t i = 0; status == STATUS_OK && i < COUNT_OF(RUN_FILES); i++) {
        if (!folder_has_file(folder, RUN_FILES[i])) continue;
        if (!names.length) status = make_empty_folder(archive, error);
        if (status == STATUS_OK) status = archive_file(folder, RUN_FILES[i], archive, error);
        if (status == STATUS_OK)
            text_append(&names, "%s%s", names.length ? ", " : "", RUN_FILES[i]);
    }
    if (names.length)
        error_note(error, "replacing the run in %s; its results are kept in %s (%s)", folder->path,
                   archive, names.data);
    text_destroy(&names);
    free(archive);
    return status;
}

Status folder_write_checkpoint(const Folder *folder, const Checkpoint *checkpoint, Error *error) {
    Text text = {0};
    checkpoint_print(checkpoint, &text);
    const Status status = write_file(folder, CHECKPOINT_FILE, &text, true, error);
    text_destroy(&text);
    return status;
}

static char *manifest_line(const char *name, const Text *contents) {
    return string_format("%016" PRIx64 " %s\n",
                         hash_bytes(HASH_START, contents->data, contents->length), name);
}

static bool matches_manifest(const Folder *folder, const char *name, const Text *manifest) {
    Text old = {0};
    Error ignored = {0};
    char *line =
        folder_read(folder, name, &old, &ignored) == STATUS_OK ? manifest_line(name, &old) : NULL;
    const bool listed = line && strstr(text_string(manifest), line);
    free(line);
    text_destroy(&old);
    return listed;
}

/* The manifest comes second: a kill between the two costs at worst a needless backup. */
Status folder_write(const Folder *folder, const char *name, const Text *contents, Error *error) {
    Text old = {0}, manifest = {0};
    Error ignored = {0};
    folder_read(folder, MANIFEST_FILE, &old, &ignored);
    Status status = write_file(folder, name, contents, matches_manifest(folder, name, &old), error);
    char *cursor = old.data, *own = manifest_line(name, contents);
    for (const char *line; (line = string_next_field(&cursor, "\n"));) {
        const char *space = strchr(line, ' ');
        if (space && strcmp(space + 1, name) != 0) text_append(&manifest, "%s\n", line);
    }
    text_append(&manifest, "%s", own);
    if (status == STATUS_OK) status = write_file(folder, MANIFEST_FILE, &manifest, true, error);
    free(own);
    text_destroy(&old);
    text_destroy(&manifest);
    return status;
}

char *folder_code_name(const char *curve_name, const char *suffix) {
    Text name = {0};
    text_append(&name, "codes/");
    for (const char *c = curve_name; *c; c++) {
        const bool unsafe = strchr("/\\%:\t", *c) || (c == curve_name && *c == '.');
        text_append(&name, unsafe ? "%%%02X" : "%c", (unsigned char)*c);
    }
    text_append(&name, "%s.ustm", suffix);
    return name.data;
}

Status folder_write_code(const Folder *folder, const char *name, const Code *code, Error *error) {
    char *codes = path_join(folder->path, "codes");
    Text contents = {0};
    ustm_print(code, &contents);
    Status status = folder_make(codes, error) == STATUS_OK ? STATUS_OK : STATUS_FAILED;
    if (status == STATUS_OK) status = write_file(folder, name, &contents, false, error);
    text_destroy(&contents);
    free(codes);
    return status;
}
