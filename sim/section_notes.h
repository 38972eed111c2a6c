/* The curves of a swept section mostly earn the same notes. This passes each on once. */
#pragma once

#include "common/text.h"
#include "sim/curve.h"

/* Zero it before use. */
typedef struct {
    const Error *hearer; /* whose notes they become */
    const Curve *curve;  /* that is being planned */
    Text given;          /* the notes so far, each with its terminator */
} SectionNotes;

/* An Error's `note`, with a SectionNotes as its context. Notes that differ only in the curve that
 * they name count as one, unless the curves' receivers differ. */
void section_notes_pass(void *context, const char *text);
