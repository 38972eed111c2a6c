/* Arrays of numbers, and the ways to read their axes as codewords. Nothing here asks whether the
 * words are unitary. */
#pragma once

#include "codes/code.h"

enum { MAX_ARRAY_RANK = 6, MAX_LAYOUTS = 12 };

typedef struct {
    size_t rank, lengths[MAX_ARRAY_RANK]; /* the rank may be larger; such an array has no layout */
    bool column_major;
    bool real;
    bool words_last;  /* the format's convention: T x M x L, and not L x T x M */
    bool words_known; /* the last axis is certain to run over the words, as in a list of matrices */
    Complex (*element)(const void *context, size_t offset);
    const void *context;
} Array;

typedef struct {
    char axes[8]; /* as "LxTxM", or "LxTxMx2" where the last axis has real and imaginary parts */
    size_t size, rows, antennas;
    size_t word_stride, row_stride, column_stride;
    size_t imaginary_stride; /* 0 if there is no real/imaginary axis */
    bool is_default;         /* by the format's convention */
} ArrayLayout;

/* The layout that `axes` names, or the format's default one if that is NULL. Leading axes of length
 * 1 need no letter. Refuses what code_check_limits does. */
Status array_layout(const Array *array, const char *axes, bool nonunitary, ArrayLayout *layout,
                    Error *error);

/* Lists the layouts within the limits, the default one first, and returns their number. Of a square
 * word's two axes, the first is taken for its rows. */
size_t array_layouts(const Array *array, ArrayLayout layouts[MAX_LAYOUTS]);

/* Refuses an array that has no layout. It looks at no element. Words with T < M pass, since their
 * axes can be read the other way round. */
Status array_check(const Array *array, Error *error);

/* Copies one word, rows x antennas, or all the words into a new code with natural labels. */
void array_word(const Array *array, const ArrayLayout *layout, size_t index, Complex *word);
Code array_gather(const Array *array, const ArrayLayout *layout);

/* How many of the axes are longer than 1. */
size_t array_long_axes(const Array *array);
