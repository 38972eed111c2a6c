/* Accepts arbitrary matrices as a code. Such words give no evidence of a file's layout, so none is
 * inferred. */
#pragma once

#include "codes/files/array.h"

/* Marks the code as not unitary, and scales it to a mean squared norm of M; one that has that norm
 * stays bit for bit. Refuses a value that is not finite, and a code of zeros. If it scales, or
 * `axes` is not NULL, a note names `location`, the shape and any scale. */
Status nonunitary_normalize(Code *code, const char *location, const char *axes, Error *error);

/* Reads the array by `axes` or, if that is NULL, by the format's default layout, and normalizes it.
 * The caller destroys `code`, whatever the status. */
Status nonunitary_read(const Array *array, const char *axes, const char *location, Code *code,
                       Error *error);
