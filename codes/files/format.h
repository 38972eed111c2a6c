/* Code files, of whichever format the name's ending says. */
#pragma once

#include "codes/code.h"

/* `path` may be followed by `:NAME`, for a variable of a .mat or .npz file, and then by the axes,
 * as `@TxMxL`. Words are corrected or refused as codes/files/validate.h says. With `nonunitary`, or
 * from a .ustm file that asks for it, they are taken as codes/files/nonunitary.h says. */
Status format_read(const char *path, bool nonunitary, Code *code, Error *error);

/* Refuses a name, a place or a format that cannot take a code of these dimensions. */
Status format_check(const char *path, Dimensions dimensions, Error *error);

/* Replaces the file in one step. Notes what the format cannot hold. */
Status format_write(const char *path, const Code *code, Error *error);
