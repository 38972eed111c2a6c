#include "codes/files/format.h"
#include "codes/files/mat_outline.h"
#include "codes/files/mat_variable.h"
#include "common/c_locale.h"
#include "common/file.h"
#include "common/memory.h"
#include "common/text.h"
#include "common/version.h"

#include <errno.h>
#include <matio.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* matio reports damage only through a global logger, and may return a half-read array. It also
 * complains of an object in a cell or a struct, but reads on past that. */
static _Thread_local char matio_message[256];

static void keep_message(int level, const char *message) {
    if (level <= MATIO_LOG_LEVEL_WARNING && !*matio_message &&
        !strstr(message, "not a supported class"))
        c_snprintf(matio_message, sizeof matio_message, "it is damaged or of an unknown kind: %s",
                   message);
}

/* The logger's type before matio 1.5.27. */
static void keep_mutable_message(int level, char *message) { keep_message(level, message); }

/* matio's logger is global, and HDF5 under it may be built without locks. */
static pthread_mutex_t matio_lock = PTHREAD_MUTEX_INITIALIZER;

/* matio cannot tell which logger was set before, so a host's own is not put back. */
static void enter_matio(void) {
    pthread_mutex_lock(&matio_lock);
    matio_message[0] = '\0';
    typedef int (*TakesConstLogger)(const char *, void (*)(int, const char *));
    Mat_LogInitFunc("ustm", _Generic(&Mat_LogInitFunc, TakesConstLogger
                                     : keep_message, default
                                     : keep_mutable_message));
}

/* Closes `file`, unless it is NULL. */
static void leave_matio(void *file) {
    if (file) Mat_Close(file);
    pthread_mutex_unlock(&matio_lock);
}

static void free_variable(void *variable) { Mat_VarFree(variable); }

static bool holds_wanted(const char *variable, const char *wanted) {
    const size_t length = strlen(variable);
    return !wanted || (strncmp(variable, wanted, length) == 0 && strchr(".{(", wanted[length]));
}

typedef struct {
    mat_t *file;
    MatOutline outline;
    bool out_of_memory; /* in matio, which reports that as it does damage */
} Reader;

static void clear_message(void) {
    matio_message[0] = '\0';
    errno = 0;
}

static const char *read_data(void *context, matvar_t *array, size_t count) {
    enum { BEST_COMPRESSION = 1032 }; /* deflate's limit; a number takes a byte or more */
    Reader *reader = context;
    if (count / BEST_COMPRESSION > reader->outline.file_size)
        return "it is damaged: it claims more numbers than the file can hold";
    clear_message();
    if (Mat_VarReadDataAll(reader->file, array) == 0 && !*matio_message && array->data) return NULL;
    reader->out_of_memory |= errno == ENOMEM;
    return *matio_message ? matio_message : "it is damaged";
}

/* NULL at the end. A message from matio concerns this variable only. */
static matvar_t *next_variable(Reader *reader) {
    clear_message();
    matvar_t *variable = Mat_VarReadNextInfo(reader->file);
    reader->out_of_memory |= errno == ENOMEM;
    /* matio drops the last letter of a class that h5py wrote. HDF5 converts any numbers. */
    if (variable && Mat_GetVersion(reader->file) == MAT_FT_MAT73 &&
        variable->class_type == MAT_C_EMPTY) {
        variable->class_type = MAT_C_DOUBLE;
        clear_message();
    }
    return variable;
}

static void offer_variables(Reader *reader, Workspace *workspace) {
    const char *wanted = workspace->name->variable;
    const MatOutline *outline = &reader->outline;
    for (size_t i = 0; i < outline->object_count; i++)
        workspace_skip_non_numeric(workspace, outline->objects[i].text, MAT_VARIABLE_IS_OBJECT);
    for (size_t i = 0; i < outline->variables; i++) {
        matvar_t *variable = next_variable(reader);
        if (!variable) {
            if (*matio_message) workspace_record_damage(workspace, NULL, matio_message);
            return;
        }
        Cleanup cleanup;
        memory_push_cleanup(&cleanup, free_variable, variable);
        const char *name = variable->name; /* none for an object */
        if (name && *name && !holds_wanted(name, wanted))
            workspace_skip(workspace, name);
        else if (name && *name && *matio_message && mat_variable_may_hold_code(variable))
            workspace_record_damage(workspace, wanted ? wanted : name, matio_message);
        else if (name && *name)
            mat_variable_offer(variable, &(MatDataReader){read_data, reader}, workspace);
        memory_pop_cleanup(&cleanup);
        Mat_VarFree(variable);
    }
    if (*outline->cause.message)
        workspace_record_fatal_damage(workspace, outline->unsafe.text, outline->cause.message);
}

Status mat_load(const FileName *name, Code *code, Error *error) {
    Reader reader = {0};
    enter_matio();
    Status status = mat_outline(name->path, &reader.outline, error);
    if (status == STATUS_OK) reader.file = Mat_Open(name->path, MAT_ACC_RDONLY);
    if (!reader.file) {
        leave_matio(NULL);
        TRY(status);
        return error_refuse(error, "%s: not a MATLAB file; in Octave, write it with save -v7",
                            name->path);
    }
    Workspace workspace = {.name = name};
    Cleanup cleanup;
    memory_push_cleanup(&cleanup, leave_matio, reader.file);
    offer_variables(&reader, &workspace);
    memory_pop_cleanup(&cleanup);
    const bool damaged_hdf5 = Mat_GetVersion(reader.file) == MAT_FT_MAT73 &&
                              workspace.damage.length > 0 && !*reader.outline.cause.message;
    leave_matio(reader.file);
    if (reader.out_of_memory && workspace.damage.length > 0) {
        workspace_destroy(&workspace);
        return error_fail(error, "out of memory: cannot unpack %s", name->path);
    }
    status = workspace_finish(&workspace, code, error);
    if (status != STATUS_OK && damaged_hdf5)
        error_append(error, "; save it with -v7, or from Python with scipy.io.savemat");
    return status;
}

static bool write_variable(const char *path, const char *name, const Code *code) {
    const size_t count = code->size * code_entries(code);
    double *parts = memory_allocate(2 * count, sizeof *parts);
    for (size_t i = 0; i < count; i++) {
        const size_t t = i % code->rows, m = i / code->rows % code->antennas;
        const Complex entry = code_word(code, i / code_entries(code))[t * code->antennas + m];
        parts[i] = creal(entry);
        parts[count + i] = cimag(entry);
    }
    size_t lengths[] = {code->rows, code->antennas, code->size};
    mat_complex_split_t split = {parts, parts + count};
    enter_matio();
    matvar_t *variable = Mat_VarCreate(name, MAT_C_DOUBLE, MAT_T_DOUBLE, 3, lengths, &split,
                                       MAT_F_COMPLEX | MAT_F_DONT_COPY_DATA);
    mat_t *file =
        Mat_CreateVer(path, "MATLAB 5.0 MAT-file, written by ustm " USTM_VERSION, MAT_FT_MAT5);
    bool written = file && variable && Mat_VarWrite(file, variable, MAT_COMPRESSION_ZLIB) == 0;
    written = file && Mat_Close(file) == 0 && written;
    Mat_VarFree(variable);
    leave_matio(NULL);
    free(parts);
    return written;
}

Status mat_save(const char *path, const char *variable, const Code *code, Error *error) {
    const char *name = variable ? variable : "code";
    bool valid = ascii_is_letter(*name) && strlen(name) <= MAT_MAX_NAME;
    for (const char *c = name; *c; c++)
        valid = valid && (ascii_is_letter_or_digit(*c) || *c == '_');
    if (!valid) return error_refuse(error, "%s: \"%s\" cannot name a MATLAB variable", path, name);
    char *draft = file_temporary_path(path);
    errno = 0;
    const bool written = write_variable(draft, name, code);
    const int cause = errno ? errno : EIO;
    /* matio does not check its writes, so a full disk shows only on reading back. */
    Code copy = {0};
    Error ignored = {0};
    Status status = STATUS_OK;
    if (written && mat_load(&(FileName){draft, name, .nonunitary = code->nonunitary}, &copy,
                            &ignored) == STATUS_OK) {
        status = file_commit(draft, path, error);
    } else {
        remove(draft);
        status = error_fail(error, "%s: cannot write: %s", path, c_strerror(cause));
    }
    code_destroy(&copy);
    free(draft);
    return status;
}
