/* Checks on matrices that come from outside. */
#pragma once

#include "codes/code.h"

/* The largest entry of W^* W - I that counts as rounding: three printed decimals stay within it. */
#define VETTING_ROUNDING 5e-3

typedef enum {
    FIT_NONE,
    FIT_SCALED,  /* every word is unitary but for rounding and one scale that all share */
    FIT_UNITARY, /* but for rounding alone */
} Fit;

Fit vetting_fit(const Code *code);

/* Corrects a code that fits, with a note that names `file`, and leaves an exact one bit for bit.
 * Refuses any other, and sets `culprit` to the first bad word. */
Status vetting_make_unitary(Code *code, const char *file, size_t *culprit, Error *error);

/* Warns of two words that send the same signal, in time L log L. */
void vetting_note_repeats(const Code *code, const char *name, const Error *error);
