#include "codes/families/source.h"

#include "codes/catalog/catalog.h"
#include "codes/families/family.h"
#include "codes/files/format.h"
#include "codes/files/validate.h"
#include "common/file.h"

#include <stdlib.h>
#include <string.h>

static Status refuse_name(const char *source, Error *error) {
    const Status status = error_refuse(error, "unknown code \"%.200s\"", source);
    char *name = string_format("%.*s", (int)strcspn(source, ":"), source);
    if (!names_suggest(family_name, name, error))
        error_append(error, "; `ustm codes` lists the names");
    free(name);
    return status;
}

static char *resolve(const char *source, const char *folder) {
    char *expanded = path_expand_home(source), *path = path_join(folder, expanded);
    free(expanded);
    return path;
}

/* Scenarios written on Windows have backslashes in their paths. */
static char *locate(const char *source, const char *folder) {
    char *path = resolve(source, folder);
    if (file_exists(path)) return path;
    free(path);
    char *slashed = string_copy(source);
    for (char *c = slashed; (c = strchr(c, '\\'));) *c = '/';
    path = resolve(slashed, folder);
    free(slashed);
    return path;
}

Status source_load(const char *source, const char *folder, bool nonunitary, Code *code,
                   Error *error) {
    const Family *family = family_find(source);
    char *path = locate(source, folder);
    Status status = STATUS_OK;
    if (family)
        status = family_build(family, source, code, error);
    else if (*source && (strpbrk(source, "./") || file_exists(path)))
        status = format_read(path, nonunitary, code, error);
    else
        status = refuse_name(source, error);
    free(path);
    if (status != STATUS_OK || !nonunitary || code->nonunitary || !code_is_listed(code))
        return status;
    const Formula formula = code->formula; /* unitary words need no scaling, so it still holds */
    status = nonunitary_normalize(code, source, NULL, error);
    code->formula = formula;
    return status;
}

char *source_absolute(const char *source, const char *folder) {
    if (family_find(source)) return string_copy(source);
    char *path = locate(source, folder), *absolute = path_absolute(path);
    free(path);
    return absolute;
}

bool source_is_in_catalog(const char *source) {
    const Family *family = family_find(source);
    return family && string_starts_with(family->name, "best-");
}

Release source_release(const char *source, Release fallback) {
    const char *at = source_is_in_catalog(source) ? strchr(source, '@') : NULL;
    return at ? release_read(at + 1) : fallback;
}

char *source_in_release(const char *source, Release release) {
    if (!source_is_in_catalog(source) || strchr(source, '@') ||
        catalog_edition(release) == catalog_edition(release_current()))
        return string_copy(source);
    return string_format("%s@%s", source, release_write(release).text);
}

static const char *file_name(const char *source) {
    const char *name = path_name(source), *backslash = strrchr(name, '\\');
    return backslash ? backslash + 1 : name;
}

bool source_names_match(const char *first, const char *second) {
    if (!family_find(first) && !family_find(second))
        return strcmp(file_name(first), file_name(second)) == 0;
    const size_t length = strcspn(first, "@");
    return strcspn(second, "@") == length && strncmp(first, second, length) == 0;
}
