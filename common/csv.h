/* CSV tables (RFC 4180) whose text cells stay text in a spreadsheet. */
#pragma once

#include "common/text.h"

/* Appends one cell of text. If a spreadsheet would take it for a formula, it gets a leading
 * apostrophe, which csv_parse removes. */
void csv_append_text(Text *out, const char *cell);

typedef struct {
    size_t columns, rows; /* the header is row 0 */
    char **cells;
    size_t *lines;  /* where each row starts */
    size_t *widths; /* the cells that each row had; the rest are empty */
    char *storage;
} CsvTable;

/* The separator, a comma, semicolon or tab, is taken from a first line such as `sep=;`, or else
 * from the header. Empty rows are skipped. A `key` that is not NULL allows for hand-edited tables:
 * the header is the first line that has that cell, if any has, and a row may be short or go on in
 * empty cells. The caller destroys the table, whatever the status. */
Status csv_parse(const char *text, const char *key, const char *path, CsvTable *table,
                 Error *error);

/* Splits one line in place, into at most `most` cells. A space as the separator stands for any run
 * of them. Returns the count up to the last cell that is not empty. */
size_t csv_split_line(char *line, char separator, char **cells, size_t most);

void csv_destroy(CsvTable *table);

bool csv_find_column(const CsvTable *table, const char *name, size_t *column);

static inline const char *csv_cell(const CsvTable *table, size_t row, size_t column) {
    return table->cells[row * table->columns + column];
}
