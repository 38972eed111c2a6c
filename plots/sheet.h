/* The cells of a results.csv, as ustm wrote it or as a spreadsheet, R or pandas saved it again. */
#pragma once

#include "common/csv.h"

/* What a file's numbers have shown of its decimal mark. Zero it before use. */
typedef struct {
    struct {
        bool decimal;       /* it has been read where it cannot mark thousands */
        char ambiguous[16]; /* a number in which it could, if any */
    } point, comma;
} DecimalMarks;

/* Decimals take a point or a comma, and the minus may be U+2212. */
Status decimal_read(DecimalMarks *marks, const char *cell, double *value, Error *error);

/* Once all numbers are read, refuses one such as 1,234 unless the others show which mark it has. */
Status decimal_check(const DecimalMarks *marks, const char *path, Error *error);

/* Whether decimal_read takes a cell, whether it is empty, NA or the like, and whether it is such as
 * "Total". */
bool sheet_is_number(const char *cell);
bool sheet_is_missing(const char *cell);
bool sheet_names_a_summary(const char *cell);

/* Whether it starts with a spreadsheet's error value, such as #DIV/0! or #N/A, which is no comment.
 */
bool sheet_starts_with_error(const char *text);

typedef struct {
    CsvTable table;
    const char *x_name; /* a column that every point has */
    DecimalMarks marks;
} Sheet;

/* Refuses a table without the columns `code` and `x_name`. The caller destroys its table, whatever
 * the status. */
Status sheet_parse(const char *csv, const char *x_name, const char *path, Sheet *sheet,
                   Error *error);

/* The first text of a row that is a total or a comment, or NULL for any other row. */
const char *sheet_non_data_text(const Sheet *sheet, size_t row);

/* Refuses a row that was cut short. */
Status sheet_check_row(const Sheet *sheet, size_t row, Error *error);

/* Empty if there is no such column. */
const char *sheet_text(const Sheet *sheet, size_t row, const char *column);

/* The number in the column named `stem` + `ending`; NAN for an empty cell, NA or NaN. */
Status sheet_number(Sheet *sheet, size_t row, const char *stem, const char *ending, double *value,
                    Error *error);
