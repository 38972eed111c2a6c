/* A file of published points, cut into rows of cells, with what its text says of them. */
#pragma once

#include "plots/heading.h"

typedef struct {
    char *storage, **cells;
    size_t count; /* up to the last cell that is not empty */
    size_t width; /* with the empty cells after those */
    size_t line;
    bool after_break; /* a blank line or a comment stands above it */
} DataRow;

typedef struct {
    char separator;
    size_t columns;
    DataRow header;           /* no cells if there is none */
    HeadingMeaning *meanings; /* of each column, by its heading and the unit under that */
    HeadingMeaning mentioned; /* anywhere in the other lines above the points */
    HeadingMeaning stated;    /* by those that start with a name, as "BER against Eb/N0" */
    DataRow *rows;            /* from the first point on, without comments and blank lines */
    size_t count;
} DataTable;

/* The first line with two numbers is the first point, and shows the separator. The header is a line
 * above it with as many cells. `heading`, unless empty, is one that it should have. The caller
 * destroys the table, whatever the status. */
Status data_table_parse(const char *text, const char *path, const char *heading, DataTable *table,
                        Error *error);
void data_table_destroy(DataTable *table);

static inline const char *data_cell(const DataRow *row, size_t column) {
    return column < row->count ? row->cells[column] : "";
}
