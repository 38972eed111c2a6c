/* Finds the layout of an array that is a unitary code. */
#pragma once

#include "codes/files/array.h"

typedef enum {
    FOUND_NOTHING,  /* no layout is unitary */
    FOUND_DOUBTFUL, /* one is, but it is not the only plausible one */
    FOUND_SCALED,
    FOUND_UNITARY,
} UnitaryResult;

/* Reads the array by `axes` or, if that is NULL, by its one plausible unitary layout, with a note
 * if that is not the default one. Otherwise refuses, and names the layouts. `location` names the
 * array in messages. `result` may be NULL. The caller destroys `code`, whatever the status. */
Status unitary_read(const Array *array, const char *axes, const char *location, Code *code,
                    UnitaryResult *result, Error *error);
