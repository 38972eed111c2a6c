#include "codes/files/format.h"
#include "codes/files/npy.h"
#include "codes/files/workspace.h"
#include "common/c_locale.h"
#include "common/memory.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <zip.h>

static void close_member(void *member) { zip_fclose(member); }
static void close_archive(void *archive) { zip_discard(archive); }

static int64_t read_member(void *member, void *bytes, size_t count, Error *error) {
    const zip_int64_t got = zip_fread(member, bytes, count);
    if (got < 0) error_write(error, NULL, "it is damaged: %s", zip_file_strerror(member));
    return got;
}

static Status unpack(zip_t *archive, zip_uint64_t index, NpyElements *elements, Array *array,
                     Error *error) {
    zip_stat_t info;
    zip_file_t *member =
        zip_stat_index(archive, index, 0, &info) == 0 ? zip_fopen_index(archive, index, 0) : NULL;
    if (!member) return error_refuse(error, "%s", zip_strerror(archive));
    Cleanup cleanup;
    memory_push_cleanup(&cleanup, close_member, member);
    const Status status =
        npy_read(&(NpySource){read_member, member, info.size}, elements, array, error);
    memory_pop_cleanup(&cleanup);
    zip_fclose(member);
    return status;
}

static void offer_member(zip_t *archive, zip_uint64_t index, Workspace *workspace) {
    const char *member = zip_get_name(archive, index, 0);
    if (!member) member = "?";
    const bool is_array = string_ends_with(member, ".npy");
    char *variable = string_copy(member);
    if (is_array) variable[strlen(variable) - strlen(".npy")] = '\0';
    Error error = {0};
    NpyElements elements = {0};
    Array array;
    Cleanup cleanup;
    memory_push_cleanup(&cleanup, text_release, &elements.data);
    if (!is_array || !workspace_wants(workspace, variable))
        workspace_skip(workspace, variable);
    else if (unpack(archive, index, &elements, &array, &error) == STATUS_OK)
        workspace_offer(workspace, variable, &array);
    else if (elements.non_numeric)
        workspace_skip_non_numeric(workspace, variable, error.message);
    else
        workspace_record_damage(workspace, variable, error.message);
    memory_pop_cleanup(&cleanup);
    text_destroy(&elements.data);
    free(variable);
}

static Status refuse_archive(const char *path, int cause, Error *error) {
    if (cause == ZIP_ER_MEMORY) return error_fail(error, "out of memory: cannot open %s", path);
    if (cause == ZIP_ER_NOENT || cause == ZIP_ER_OPEN || cause == ZIP_ER_READ)
        return error_refuse(error, "%s: cannot read: %s", path,
                            c_strerror(cause == ZIP_ER_NOENT ? ENOENT : errno));
    return error_refuse(error, "%s: not a whole .npz file; write it with numpy.savez", path);
}

Status npz_load(const FileName *name, Code *code, Error *error) {
    int cause = 0;
    zip_t *archive = zip_open(name->path, ZIP_RDONLY, &cause);
    if (!archive) return refuse_archive(name->path, cause, error);
    Workspace workspace = {.name = name};
    Cleanup cleanup;
    memory_push_cleanup(&cleanup, close_archive, archive);
    for (zip_int64_t i = 0; i < zip_get_num_entries(archive, 0); i++)
        offer_member(archive, (zip_uint64_t)i, &workspace);
    memory_pop_cleanup(&cleanup);
    zip_discard(archive);
    return workspace_finish(&workspace, code, error);
}
