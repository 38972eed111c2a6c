/* Codes' figures, as `info`, `codes` and `design` print them. */
#pragma once

#include "codes/measures/code_info.h"

/* Several lines, with how the code was made. */
void code_table_describe(const char *name, const Code *code, const CodeInfo *info);

/* Only the last goes past INFO_BRIEF_COLUMNS. */
typedef enum { TABLE_ALIGNED, TABLE_BRIEF_CSV, TABLE_FULL_CSV } TableFormat;

/* One line; the header if `name` and `info` are NULL. */
void code_table_row(const char *name, const CodeInfo *info, TableFormat format);
