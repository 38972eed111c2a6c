#include "codes/files/format.h"

#include "codes/files/npy.h"
#include "codes/files/ustm.h"
#include "common/file.h"
#include "common/memory.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* A format is written by `print`, or else by `save`, which goes by path; or it is only read. */
typedef struct {
    const char *ending;
    bool has_variables;
    bool keeps_metadata; /* labels, and whether the words are unitary */
    Status (*load)(const FileName *name, Code *code, Error *error);
    void (*print)(const Code *code, Text *contents);
    Status (*save)(const char *path, const char *variable, const Code *code, Error *error);
    Status (*check)(const char *path, Dimensions dimensions, Error *error);
} Format;

static const Format FORMATS[] = {
    {".ustm", .keeps_metadata = true, .load = ustm_load, .print = ustm_print},
    {".npy", .load = npy_load, .print = npy_print},
    {".npz", .has_variables = true, .load = npz_load},
    {".mat", .has_variables = true, .load = mat_load, .save = mat_save},
    {".txt", .load = sloanes_load, .print = sloanes_print, .check = sloanes_check},
    {".gos", .load = sloanes_load, .print = sloanes_print, .check = sloanes_check},
};

typedef struct {
    const Format *format;
    char *path;                  /* to be freed */
    const char *variable, *axes; /* or NULL */
} Target;

static const Format *format_of(const char *path) {
    for (size_t i = 0; i < COUNT_OF(FORMATS); i++)
        if (string_ends_with(path, FORMATS[i].ending)) return &FORMATS[i];
    return NULL;
}

/* Ends the path at its last `mark`, if that is in the file's name, and returns what followed. */
static const char *cut_at(char *path, char mark) {
    char *at = strrchr(path, mark);
    if (!at || strchr(at, '/')) return NULL;
    *at = '\0';
    return at + 1;
}

static Status find_target(const char *name, Target *target, Error *error) {
    *target = (Target){.path = string_copy(name)};
    const char *at = strrchr(name, '@');
    if (!format_of(name) && at && !strpbrk(at, ".:")) target->axes = cut_at(target->path, '@');
    if (!format_of(target->path)) target->variable = cut_at(target->path, ':');
    target->format = format_of(target->path);
    if (target->format && (!target->variable || target->format->has_variables)) return STATUS_OK;
    free(target->path);
    return error_refuse(
        error, "%s: the name of a code file ends in .ustm, .npy, .npz, .mat, .txt or .gos", name);
}

static Status find_output(const char *name, Target *target, Error *error) {
    TRY(find_target(name, target, error));
    const bool written = target->format->print || target->format->save, axes = target->axes;
    if (written && !axes) return STATUS_OK;
    free(target->path);
    return error_refuse(error, "%s: %s", name,
                        axes ? "a code is written with its format's own axes; leave out the @"
                             : "ustm reads .npz, but writes NumPy's arrays as .npy");
}

Status format_read(const char *path, bool nonunitary, Code *code, Error *error) {
    Target target;
    TRY(find_target(path, &target, error));
    const FileName name = {target.path, target.variable, target.axes, nonunitary};
    *code = (Code){0};
    struct stat info;
    const Status status = stat(name.path, &info) == 0 && S_ISDIR(info.st_mode)
                              ? error_refuse(error, "%s: is a folder, not a file", name.path)
                              : target.format->load(&name, code, error);
    if (status != STATUS_OK)
        code_destroy(code);
    else if (!code->origin)
        code_add_origin(code, "read from %s", path_name(path));
    free(target.path);
    return status;
}

Status format_check(const char *path, Dimensions dimensions, Error *error) {
    Target target;
    TRY(find_output(path, &target, error));
    Status status =
        target.format->check ? target.format->check(target.path, dimensions, error) : STATUS_OK;
    if (status == STATUS_OK && target.variable && file_exists(target.path))
        status = error_refuse(
            error, "%s exists, and writing %s would drop its other variables; choose a new file",
            target.path, target.variable);
    if (status == STATUS_OK) status = file_check_writable(target.path, error);
    free(target.path);
    return status;
}

Status format_write(const char *path, const Code *code, Error *error) {
    TRY(code_require_list(code, "a code file", error));
    Target target;
    TRY(find_output(path, &target, error));
    const Format *format = target.format;
    Text contents = {0};
    if (format->print) format->print(code, &contents);
    const Status status = format->print ? file_write(path, &contents, error)
                                        : format->save(target.path, target.variable, code, error);
    bool natural = true;
    for (size_t l = 0; l < code->size; l++) natural = natural && code->labels[l] == l;
    if (status == STATUS_OK && !natural && !format->keeps_metadata)
        error_note(error, "%s holds the matrices but not their bit labels; a .ustm file keeps both",
                   path);
    if (status == STATUS_OK && code->nonunitary && !format->keeps_metadata)
        error_note(error,
                   "%s cannot say that its words are not unitary; read it with unitary = no "
                   "(--unitary no)",
                   path);
    text_destroy(&contents);
    free(target.path);
    return status;
}
