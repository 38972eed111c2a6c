/* MacKay's alist format for sparse binary matrices. Its lines are: the numbers of columns and of
 * rows; their largest weights; each column's weight; each row's weight; for each column, the rows
 * of its ones, counted from 1; and for each row, the columns of its ones. */
#pragma once

#include "outer/outer_code.h"

/* Overwrites `text`, which encoding_normalize has passed. Takes comments, a title, blank lines,
 * zeros that pad a line, and lists in any order. Refuses, with `name` and the line, a file whose
 * columns and rows do not give the same matrix. */
Status alist_parse(char *text, const char *name, ParityMatrix *matrix, Error *error);
