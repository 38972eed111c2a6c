/* From an array in a NumPy or MATLAB file to a code. */
#pragma once

#include "codes/code.h"

enum { MAX_ARRAY_RANK = 3 };

typedef struct {
    size_t rank, lengths[MAX_ARRAY_RANK];
    bool column_major;
    bool words_last; /* the format's convention: T x M x L, and not L x T x M */
    Complex (*element)(const void *context, size_t offset);
    const void *context;
} Array;

/* Refuses lengths that no order of the axes brings within the limits. */
Status array_check(const Array *array, const char *path, Error *error);

/* Reads the array by its format's convention or, with a note, by another that gives unitary words
 * better. Two axes are words and rows, with M = 1. */
Status array_to_code(const Array *array, const char *path, Code *code, Error *error);
