/* NumPy's .npy files, L x T x M. */
#pragma once

#include "codes/code.h"
#include "common/text.h"

/* Versions 1 to 3; either order and byte order; real or complex, single or double, or integers. The
 * caller destroys `code`, whatever the status. */
Status npy_parse(const Text *contents, const char *path, Code *code, Error *error);

void npy_print(const Code *code, Text *contents);
