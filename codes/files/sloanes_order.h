/* The order of the numbers in a Game of Sloanes file. The format has one, but people save packings
 * in five more, which are detected from the vectors' lengths, the lines' width or the packing's
 * quality. */
#pragma once

#include "codes/code.h"
#include "codes/files/format.h"

typedef struct {
    double *values; /* 2 * rows * size; the imaginary parts of a real packing are zeros */
    size_t count, rows, size;
    size_t width; /* numbers on each line; 0 if the lines differ */
} SloanesNumbers;

static inline bool sloanes_is_real(const SloanesNumbers *numbers) {
    return numbers->count == numbers->rows * numbers->size;
}

typedef struct {
    const char *axes, *description; /* for the user */
    char nesting[4];                /* the axes L, T and 2 (the parts), the outermost first */
} SloanesOrder;

/* The order that `name` gives, or else the one that the file shows, with a note of any doubt.
 * Refuses a file that does not show one. */
Status sloanes_order(const SloanesNumbers *numbers, const FileName *name,
                     const SloanesOrder **order, Error *error);

/* A new code with M = 1, of the numbers taken in that order and not normalized. */
Code sloanes_arrange(const SloanesNumbers *numbers, const SloanesOrder *order);
