#include "sim/folder.h"

#include "codes/files/ustm.h"
#include "common/file.h"
#include "common/hash.h"
#include "common/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

static const size_t LARGEST_FILE = (size_t)1 << 30;
static const char *const DATA_FILES[] = {RESULTS_FILE, SCENARIO_FILE, CHECKPOINT_FILE};
static const char *const STEMS[] = {RATES_STEM, INFORMATION_STEM};

static bool holds(const Folder *folder, const char *name) {
    char *path = path_join(folder->path, name);
    const bool exists = file_exists(path);
    free(path);
    return exists;
}

static Status read_in(const Folder *folder, const char *name, Text *contents, Error *error) {
    char *path = path_join(folder->path, name);
    const Status status = file_read(path, LARGEST_FILE, contents, error);
    free(path);
    return status;
}

Status folder_write(const Folder *folder, const char *name, const Text *contents, Error *error) {
    char *path = path_join(folder->path, name);
    const Status status = file_write(path, contents, error);
    free(path);
    return status;
}

/* The system lets go of the lock when the process ends, however it ends. */
static Status lock(Folder *folder, Error *error) {
    char *path = path_join(folder->path, ".lock");
    folder->lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    const int cause = errno;
    Status status = folder->lock < 0 ? error_refuse(error, "%s: cannot write in the folder: %s",
                                                    folder->path, strerror(cause))
                                     : file_check_writable(path, error);
    free(path);
    if (status != STATUS_OK || flock(folder->lock, LOCK_EX | LOCK_NB) == 0) return status;
    if (errno == EWOULDBLOCK)
        return error_refuse(
            error, "%s: another run is using this folder; wait for it, or choose another with -o",
            folder->path);
    error_note(error, "%s cannot be locked (%s); do not start a second run in it", folder->path,
               strerror(errno));
    return STATUS_OK;
}

static Status refuse_if_held(const Folder *folder, const char *name, Error *error) {
    if (!holds(folder, name)) return STATUS_OK;
    return error_refuse(error,
                        "%s already has %s, and no checkpoint to show that it is ustm's; choose "
                        "another folder with -o, or replace it with --overwrite",
                        folder->path, name);
}

/* Refuses the pictures that a run would draw, or removes them, so that none outlives its results.
 */
static Status visit_pictures(const Folder *folder, bool removing, Error *error) {
    Status status = STATUS_OK;
    for (size_t s = 0; s < COUNT_OF(STEMS); s++)
        for (size_t f = 0; status == STATUS_OK && picture_format_name(f); f++) {
            char *name = string_format("%s.%s", STEMS[s], picture_format_name(f)),
                 *path = path_join(folder->path, name);
            if (removing)
                unlink(path);
            else
                status = refuse_if_held(folder, name, error);
            free(name);
            free(path);
        }
    return status;
}

static Status refuse_strangers(const Folder *folder, Error *error) {
    for (size_t i = 0; i < COUNT_OF(DATA_FILES); i++)
        TRY(refuse_if_held(folder, DATA_FILES[i], error));
    TRY(refuse_if_held(folder, SCRIPT_FILE, error));
    return visit_pictures(folder, false, error);
}

static Status keep_previous(const Folder *folder, Error *error) {
    char *previous = path_join(folder->path, "previous");
    Status status = STATUS_OK;
    bool kept = false;
    for (size_t i = 0; status == STATUS_OK && i < COUNT_OF(DATA_FILES); i++) {
        if (!holds(folder, DATA_FILES[i])) continue;
        Text contents = {0};
        status = folder_make(previous, error);
        if (status == STATUS_OK) status = read_in(folder, DATA_FILES[i], &contents, error);
        if (status == STATUS_OK)
            status = folder_write(&(Folder){previous, -1}, DATA_FILES[i], &contents, error);
        text_destroy(&contents);
        kept = true;
    }
    if (status == STATUS_OK && kept)
        error_note(error, "replacing the run in %s; its results are kept in %s", folder->path,
                   previous);
    free(previous);
    TRY(status);
    return visit_pictures(folder, true, error);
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
    *folder = (Folder){string_copy(path), -1};
    *saved = (Checkpoint){0};
    TRY(folder_make(path, error));
    TRY(lock(folder, error));
    char *codes = path_join(path, "codes");
    file_remove_drafts(path);
    file_remove_drafts(codes);
    free(codes);
    if (mode == OPEN_OVERWRITE) return keep_previous(folder, error);
    if (!holds(folder, CHECKPOINT_FILE)) return refuse_strangers(folder, error);
    TRY(load_checkpoint(folder, saved, error));
    if (mode == OPEN_RESUME) return STATUS_OK;
    if (!saved->finished)
        return error_refuse(
            error,
            "%s holds an unfinished run; go on with --resume, or replace it with --overwrite",
            path);
    checkpoint_destroy(saved);
    return keep_previous(folder, error);
}

void folder_close(Folder *folder) {
    if (folder->path && folder->lock >= 0) close(folder->lock);
    free(folder->path);
    *folder = (Folder){0};
}

static Status set_aside(const Folder *folder, const char *name, const char *reason, Error *error) {
    char *path = path_join(folder->path, name), *aside = NULL;
    const char *ending = strrchr(path, '.');
    for (unsigned number = 1; !aside || file_exists(aside); number++) {
        free(aside);
        aside = string_format("%.*s.%u%s", (int)(ending - path), path, number, ending);
    }
    const Status status = rename(path, aside) == 0
                              ? STATUS_OK
                              : error_fail(error, "%s: cannot rename: %s", path, strerror(errno));
    if (status == STATUS_OK) error_note(error, "%s %s, so it is kept as %s", path, reason, aside);
    free(path);
    free(aside);
    return status;
}

static void append_stamp(const char *body, size_t length, Text *out) {
    text_append(out,
                "# Written by ustm (%016" PRIx64 "), which sets this file aside if you edit it.\n",
                hash_bytes(HASH_START, body, length));
}

static bool was_edited(const Folder *folder, const char *name) {
    Text old = {0}, stamp = {0};
    Error ignored = {0};
    bool edited = false;
    if (read_in(folder, name, &old, &ignored) == STATUS_OK) {
        const size_t first = size_min(old.length, strcspn(old.data, "\n") + 1);
        append_stamp(old.data + first, old.length - first, &stamp);
        edited = !string_starts_with(old.data, stamp.data);
    }
    text_destroy(&old);
    text_destroy(&stamp);
    return edited;
}

Status folder_write_editable(const Folder *folder, const char *name, const Text *contents,
                             Error *error) {
    if (was_edited(folder, name)) TRY(set_aside(folder, name, "was edited", error));
    Text stamped = {0};
    append_stamp(text_string(contents), contents->length, &stamped);
    text_append_bytes(&stamped, contents->data, contents->length);
    const Status status = folder_write(folder, name, &stamped, error);
    text_destroy(&stamped);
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
    Text old = {0}, contents = {0};
    Error ignored = {0};
    ustm_print(code, &contents);
    Status status = folder_make(codes, error) == STATUS_OK ? STATUS_OK : STATUS_FAILED;
    if (status == STATUS_OK && read_in(folder, name, &old, &ignored) == STATUS_OK &&
        strcmp(old.data, contents.data) != 0)
        status = set_aside(folder, name, "holds another code", error);
    if (status == STATUS_OK) status = folder_write(folder, name, &contents, error);
    text_destroy(&old);
    text_destroy(&contents);
    free(codes);
    return status;
}
