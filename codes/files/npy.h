/* NumPy's .npy files, L x T x M. */
#pragma once

#include "codes/files/array.h"
#include "codes/files/format.h"
#include "common/text.h"

/* The bytes of a .npy file, in order. */
typedef struct {
    /* Gives how many bytes it read, 0 at the end, or -1 with the cause in `error`. */
    int64_t (*read)(void *context, void *bytes, size_t count, Error *error);
    void *context;
    uint64_t size; /* as stated, which may be false; 0 if unknown */
} NpySource;

/* Zero it before use. */
typedef struct {
    Text data;
    char kind;    /* NumPy's letter: c, f or i */
    size_t width; /* bytes in one real number */
    bool big_endian;
    bool non_numeric; /* the header is sound, but the elements are of another type, such as text */
} NpyElements;

/* Versions 1 to 3; either order and byte order; real or complex, single or double, or integers.
 * It reads past the header only if the shape passes array_check. `array` refers to `elements`,
 * whose data the caller destroys, whatever the status. */
Status npy_read(const NpySource *source, NpyElements *elements, Array *array, Error *error);

/* The caller destroys `code`, whatever the status. */
Status npy_load(const FileName *name, Code *code, Error *error);

void npy_print(const Code *code, Text *contents);
