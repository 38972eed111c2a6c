/* The bit labelings that need no search. */
#pragma once

#include "codes/code.h"

typedef enum {
    LABELING_OWN,
    LABELING_NATURAL,
    LABELING_GRAY,
    LABELING_OPTIMIZED,
    LABELING_COMPLEMENT
} LabelingKind;

const char *labeling_name(size_t index); /* a NameList */

/* Word l carries l. */
void labels_set_natural(Code *code);

static inline size_t labels_gray(size_t number) { return number ^ (number >> 1); }

/* Word l carries l xor (l / 2). L must be a power of two. */
void labels_set_gray(Code *code);

/* Word l < L/2 carries l, and word l + L/2 its complement. L must be a power of two. */
void labels_set_complement(Code *code);
