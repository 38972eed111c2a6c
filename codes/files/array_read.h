/* Turns an array into a code, inferring the layout of its axes where none is given. */
#pragma once

#include "codes/files/array.h"

typedef enum {
    FOUND_NOTHING,  /* no layout is unitary */
    FOUND_DOUBTFUL, /* one is, but it is not the only plausible one */
    FOUND_SCALED,
    FOUND_UNITARY,
} UnitaryResult;

/* Reads the array by `axes` or, if that is NULL, by its one plausible unitary layout, with a note
 * if that is not the default. Otherwise refuses, and names the layouts. With `nonunitary` it takes
 * the default layout instead, and calls nonunitary_normalize. `location` names the array in
 * messages. `result` may be NULL. The caller destroys `code`, whatever the status. */
Status array_read(const Array *array, const char *axes, bool nonunitary, const char *location,
                  Code *code, UnitaryResult *result, Error *error);
