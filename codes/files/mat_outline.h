/* matio allocates whatever a cell array or a struct claims to hold, and recurses as deep as they
 * nest, before it tells anything of them. So their outline is checked first, in constant memory:
 * the tags of versions 5 to 7 through zlib, and the links of version 7.3 through HDF5. */
#pragma once

#include "common/error.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    MAT_MAX_NAME = 63,
    MAT_MAX_LEVELS = 256,     /* of cells and structs; matio's recursion fits a small stack */
    MAT_MAX_ARRAYS = 1 << 22, /* in one variable: the largest code, as a struct of 32 fields */
};

typedef struct {
    char text[MAT_MAX_NAME + 1];
} MatName;

typedef struct {
    uint64_t file_size;
    size_t variables;    /* matio may be asked for this many, in order; SIZE_MAX for all */
    MatName unsafe;      /* the first variable past the limits */
    Error cause;         /* why; its message is empty if all are safe */
    MatName objects[16]; /* the first of the class instances, such as strings; matio names none */
    size_t object_count;
} MatOutline;

/* Refuses a file that cannot be opened or is cut short. Other damage is left to matio, which can
 * read on past it. The caller holds matio's lock. */
Status mat_outline(const char *path, MatOutline *outline, Error *error);
