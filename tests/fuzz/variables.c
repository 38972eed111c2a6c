#include "tests/fuzz/variables.h"

#include "codes/files/format.h"
#include "codes/files/mat_variable.h"
#include "common/file.h"
#include "common/memory.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
    const unsigned char *next, *end;
} Bytes;

static size_t take(Bytes *bytes, size_t choices) {
    return bytes->next < bytes->end ? *bytes->next++ % choices : 0;
}

/* The entries repeat with a short period and come from a few values, so that many fit. */
static matvar_t *make_numbers(Bytes *bytes, const char *name) {
    static const double VALUES[] = {0,    1, -1,    M_SQRT1_2, -M_SQRT1_2, 0.5,
                                    -0.5, 2, 1.004, 1e200,     1e-200,     NAN};
    size_t lengths[7], count = 1;
    const size_t rank = 2 + take(bytes, COUNT_OF(lengths) - 1);
    for (size_t a = 0; a < rank; a++) count *= lengths[a] = take(bytes, count > 64 ? 2 : 9);
    const bool has_imaginary =
        count > 0 && take(bytes, 2); /* matio cannot free an empty complex one */
    const size_t period = 1 + take(bytes, 64);
    double *values = memory_allocate(2 * count + 1, sizeof *values);
    for (size_t i = 0; i < (1 + has_imaginary) * count; i++)
        values[i] = i < period ? VALUES[take(bytes, COUNT_OF(VALUES))] : values[i - period];
    mat_complex_split_t split = {values, values + count};
    matvar_t *variable =
        Mat_VarCreate(name, MAT_C_DOUBLE, MAT_T_DOUBLE, (int)rank, lengths,
                      has_imaginary ? (void *)&split : values, has_imaginary ? MAT_F_COMPLEX : 0);
    free(values);
    return variable;
}

// NOLINTNEXTLINE(misc-no-recursion): cells and structs nest
static matvar_t *make_variable(Bytes *bytes, const char *name, size_t depth) {
    enum { NUMBERS, WORD, CELL, STRUCT };
    const size_t kind = take(bytes, depth < 3 ? 4 : 2);
    if (kind == NUMBERS) return make_numbers(bytes, name);
    size_t lengths[] = {1, kind == WORD ? 2 : 1 + take(bytes, 4)};
    if (kind == WORD)
        return Mat_VarCreate(name, MAT_C_CHAR, MAT_T_UINT8, 2, lengths, (char[]){"hi"}, 0);
    const char *fields[] = {"W", "x", NULL};
    matvar_t *variable = kind == CELL
                             ? Mat_VarCreate(name, MAT_C_CELL, MAT_T_CELL, 2, lengths, NULL, 0)
                             : Mat_VarCreateStruct(name, 2, lengths, fields, 2);
    for (size_t i = 0; i < lengths[1]; i++) {
        if (kind == CELL) Mat_VarSetCell(variable, (int)i, make_variable(bytes, NULL, depth + 1));
        for (size_t f = 0; kind == STRUCT && fields[f]; f++)
            Mat_VarSetStructFieldByIndex(variable, f, i,
                                         make_variable(bytes, fields[f], depth + 1));
    }
    return variable;
}

Status variables_read(const Text *bytes, const FileName *name, Code *code, Error *error) {
    const unsigned char *start = (const unsigned char *)text_string(bytes);
    Bytes rest = {start, start + bytes->length};
    char *path = file_temporary_path(name->path);
    mat_t *file = take(&rest, 256) == 0 ? Mat_CreateVer(path, NULL, MAT_FT_MAT5) : NULL;
    Workspace workspace = {.name = name};
    for (char letter[] = "a"; *letter <= 'd' && rest.next < rest.end; ++*letter) {
        matvar_t *variable = make_variable(&rest, letter, 0);
        if (file)
            Mat_VarWrite(file, variable, MAT_COMPRESSION_NONE);
        else
            mat_variable_offer(variable, NULL, &workspace);
        Mat_VarFree(variable);
    }
    if (file) Mat_Close(file);
    const Status status = file
                              ? mat_load(&(FileName){path, name->variable, name->axes}, code, error)
                              : workspace_finish(&workspace, code, error);
    if (file) remove(path);
    free(path);
    return status;
}
