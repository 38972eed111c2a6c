/* MATLAB's .mat files, T x M x L, through matio. */
#pragma once

#include "codes/code.h"

/* Reads `variable` or, if that is NULL, the only numeric array that could be a code. The caller
 * destroys `code`, whatever the status. */
Status mat_load(const char *path, const char *variable, Code *code, Error *error);

/* Writes a compressed version 5 file whose one variable is `variable` or, if that is NULL, `code`.
 */
Status mat_save(const char *path, const char *variable, const Code *code, Error *error);
