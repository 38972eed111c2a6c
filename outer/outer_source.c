#include "outer/outer_source.h"

#include "common/file.h"
#include "common/memory.h"
#include "common/number.h"
#include "outer/matrix_file.h"
#include "outer/nr_ldpc.h"

#include <stdlib.h>
#include <string.h>

/* A code that is written NAME:K:E. */
typedef struct {
    const char *name;
    size_t max_information_bits;
    Status (*create)(size_t information_bits, size_t sent_bits, OuterCode *code, Error *error);
} OuterFamily;

static const OuterFamily OUTER_FAMILIES[] = {
    {"nr-ldpc", NR_MAX_INFORMATION_BITS, nr_ldpc_create},
};

static const OuterFamily *find_family(const char *source) {
    for (size_t i = 0; i < COUNT_OF(OUTER_FAMILIES); i++) {
        const char *name = OUTER_FAMILIES[i].name;
        if (string_starts_with(source, name) && strcspn(source, ":") == strlen(name))
            return &OUTER_FAMILIES[i];
    }
    return NULL;
}

bool outer_source_is_none(const char *source) { return !*source || string_matches(source, "none"); }

static Status read_parameter(const char *name, const char *text, size_t most, size_t *value,
                             Error *error) {
    const Status status = number_read_size(text, 1, most, value, error);
    if (status != STATUS_OK) error_prefix(error, "%s", name);
    return status;
}

/* Overwrites `source`. */
static Status create_in_family(const OuterFamily *family, char *source, OuterCode *code,
                               Error *error) {
    string_next_field(&source, ":");
    const char *k = string_next_field(&source, ":"), *e = string_next_field(&source, ":");
    if (!e || source)
        return error_refuse(error, "write %s:K:E, for K information bits and E bits sent",
                            family->name);
    size_t information_bits = 0, sent_bits = 0;
    TRY(read_parameter("K", k, family->max_information_bits, &information_bits, error));
    TRY(read_parameter("E", e, MAX_OUTER_BITS, &sent_bits, error));
    return family->create(information_bits, sent_bits, code, error);
}

/* The path without its orientation, to be freed. */
static char *find_file(const char *source, const char *folder, Orientation *orientation) {
    char *expanded = path_expand_home(source), *colon = strrchr(expanded, ':');
    *orientation = ORIENTATION_UNSTATED;
    for (Orientation each = BITS_FIRST; colon && each <= CHECKS_FIRST; each++)
        if (string_matches(colon + 1, orientation_name(each))) *orientation = each;
    if (colon && *orientation != ORIENTATION_UNSTATED) *colon = '\0';
    char *path = path_join(folder, expanded);
    free(expanded);
    return path;
}

static Status read_file(const char *source, const char *folder, const Workers *workers,
                        OuterCode *code, Error *error) {
    Orientation orientation = ORIENTATION_UNSTATED;
    char *path = find_file(source, folder, &orientation);
    const Status status = matrix_file_read(path, orientation, workers, code, error);
    if (!file_exists(path)) {
        error_append(error, "; an outer code is none, ");
        for (size_t i = 0; i < COUNT_OF(OUTER_FAMILIES); i++)
            error_append(error, "%s:K:E, ", OUTER_FAMILIES[i].name);
        error_append(error, "or an alist file");
    }
    free(path);
    return status;
}

Status outer_source_load(const char *source, const char *folder, const Workers *workers,
                         OuterCode *code, Error *error) {
    *code = (OuterCode){0};
    if (outer_source_is_none(source)) return STATUS_OK;
    const OuterFamily *family = find_family(source);
    char *copy = string_copy(source);
    const Status status = family ? create_in_family(family, copy, code, error)
                                 : read_file(source, folder, workers, code, error);
    free(copy);
    if (status != STATUS_OK && family) error_prefix(error, "%.80s", source);
    TRY(status);
    outer_code_interleave(code);
    const size_t lost = outer_code_unrecoverable_bits(code);
    if (lost)
        error_note(error,
                   "warning: %s punctures %zu information bits that no check recovers, so the "
                   "decoder guesses them at every SNR; raise E",
                   source, lost);
    return STATUS_OK;
}

char *outer_source_absolute(const char *source, const char *folder) {
    if (outer_source_is_none(source) || find_family(source)) return string_copy(source);
    Orientation orientation = ORIENTATION_UNSTATED;
    char *path = find_file(source, folder, &orientation), *absolute = path_absolute(path);
    char *result = string_format("%s%s%s", absolute, orientation == ORIENTATION_UNSTATED ? "" : ":",
                                 orientation_name(orientation));
    free(path);
    free(absolute);
    return result;
}
