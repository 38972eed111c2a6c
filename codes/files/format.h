/* Code files, of whichever format the name's ending says. */
#pragma once

#include "codes/code.h"
#include "common/text.h"

/* `path` may be followed by `:NAME`, for a variable of a .mat or .npz file, and then by the axes,
 * as `@TxMxL`. Words go through validate_make_unitary or, with `nonunitary` or from a .ustm file
 * that asks for it, through nonunitary_normalize. */
Status format_read(const char *path, bool nonunitary, Code *code, Error *error);

/* Refuses a name, a place or a format that cannot take a code of these dimensions. */
Status format_check(const char *path, Dimensions dimensions, Error *error);

/* Replaces the file in one step. Notes what the format cannot hold. */
Status format_write(const char *path, const Code *code, Error *error);

/* A parsed name such as work.mat:cb.W@LxTxM, and how to interpret its words. */
typedef struct {
    const char *path;
    const char *variable; /* or NULL */
    const char *axes;     /* or NULL */
    bool nonunitary;      /* accept any matrices */
} FileName;

/* The functions behind the rows of FORMATS, with those of ustm.h and npy.h. After a `_load` the
 * caller destroys `code`, whatever the status. */

/* MATLAB's .mat (T x M x L) and NumPy's .npz. Each reads the named variable or else the only code,
 * as codes/files/workspace.h says. */
Status mat_load(const FileName *name, Code *code, Error *error);
Status npz_load(const FileName *name, Code *code, Error *error);

/* Writes a compressed version 5 file with one variable, named `variable`, or "code" if NULL. */
Status mat_save(const char *path, const char *variable, const Code *code, Error *error);

/* The text files of the Game of Sloanes (Jasper, King and Mixon): L lines in C^T, so M = 1. One
 * number a line, all real parts vector by vector and then all imaginary parts, which a real packing
 * leaves out; sloanes_order.h has the other orders that are read. Only the file's name, as
 * 3x16_tag.txt, gives T and L. */
Status sloanes_load(const FileName *name, Code *code, Error *error);
void sloanes_print(const Code *code, Text *contents);

/* Refuses a code that the format cannot hold, and a name that does not give its shape. */
Status sloanes_check(const char *path, Dimensions dimensions, Error *error);
