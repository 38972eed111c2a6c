/* Which columns of a table of published points hold x and the rate. */
#pragma once

#include "plots/data_file.h"
#include "plots/data_table.h"

typedef struct {
    size_t x, rate; /* from 0 */
    Quantity measure;
} DataColumns;

/* Each is the column that the request names, or else the one whose heading does. Failing that, a
 * table with only two columns of numbers has x first. Refuses any other table, and one that says it
 * holds something else than was asked for. Notes, which start with `path`, say which columns were
 * taken for what, and what no heading confirmed. */
Status data_columns_choose(const DataTable *table, const DataRequest *request, DataColumns *columns,
                           const char *path, Error *error);
