/* The outer code of a file that holds a parity-check matrix. Every bit is sent once, in order. */
#pragma once

#include "common/workers.h"
#include "outer/outer_code.h"

/* Which of a file's two sizes counts the bits. The format puts them first, but some programs write
 * the transpose. */
typedef enum { ORIENTATION_UNSTATED, BITS_FIRST, CHECKS_FIRST } Orientation;

/* "bits-first" or "checks-first"; the empty text if it is unstated. */
const char *orientation_name(Orientation orientation);

/* K is the length less the rank. The information bits are the first K if they can be, else the last
 * K, else some K that can. With no orientation, a file whose first size is the smaller is
 * transposed if only that gives a code, and refused if both ways do. */
Status matrix_file_read(const char *path, Orientation orientation, const Workers *workers,
                        OuterCode *code, Error *error);

/* The same, for a matrix as alist_parse gives it, which this takes over. */
Status matrix_file_interpret(ParityMatrix matrix, const char *name, Orientation orientation,
                             const Workers *workers, OuterCode *code, Error *error);
