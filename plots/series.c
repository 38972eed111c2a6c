#include "plots/series.h"

#include "common/csv.h"
#include "common/file.h"
#include "common/memory.h"
#include "common/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *quantity_name(size_t index) {
    static const char *const NAMES[] = {
        "bler",        "ber",         "diversity_function", "exact_diversity_function",
        "lower_bound", "union_bound", "mutual_information"};
    return index < COUNT_OF(NAMES) ? NAMES[index] : NULL;
}

const char *x_axis_name(size_t index) {
    static const char *const NAMES[] = {"snr_db", "ebn0_db"};
    return index < COUNT_OF(NAMES) ? NAMES[index] : NULL;
}

static const char *cell_of(const CsvTable *table, size_t row, const char *name) {
    size_t column = 0;
    return csv_find_column(table, name, &column) ? csv_cell(table, row, column) : "";
}

static Status read_number(const CsvTable *table, size_t row, const char *stem, const char *ending,
                          double *value, Error *error) {
    char name[64];
    snprintf(name, sizeof name, "%s%s", stem, ending);
    const char *cell = cell_of(table, row, name);
    *value = NAN;
    if (!*cell || number_read_real(cell, value, error) == STATUS_OK) return STATUS_OK;
    error_prefix(error, "%s", name);
    return STATUS_BAD_INPUT;
}

static Status read_row(const CsvTable *table, size_t index, XAxis axis, SeriesRow *row,
                       Error *error) {
    *row =
        (SeriesRow){.weighted = string_matches(cell_of(table, index, "estimator"), "importance")};
    TRY(read_number(table, index, x_axis_name(axis), "", &row->x, error));
    if (isnan(row->x)) return error_refuse(error, "%s is empty", x_axis_name(axis));
    for (size_t q = 0; q < QUANTITIES; q++) {
        TRY(read_number(table, index, quantity_name(q), "", &row->of[q].value, error));
        if (!quantity_has_interval((Quantity)q)) continue;
        TRY(read_number(table, index, quantity_name(q), "_low", &row->of[q].low, error));
        TRY(read_number(table, index, quantity_name(q), "_high", &row->of[q].high, error));
    }
    return STATUS_OK;
}

static Series *series_named(SeriesList *list, size_t first, const char *name, const char *label,
                            const char *path) {
    for (size_t i = list->count; i-- > first;)
        if (strcmp(list->series[i].name, name) == 0) return &list->series[i];
    list->series = memory_resize(list->series, list->count + 1, sizeof *list->series);
    list->series[list->count] =
        (Series){string_copy(name), string_copy(*label ? label : name), string_copy(path), NULL, 0};
    return &list->series[list->count++];
}

static void insert_row(Series *series, const SeriesRow *row) {
    series->rows = memory_resize(series->rows, series->count + 1, sizeof *series->rows);
    size_t place = series->count++;
    for (; place > 0 && series->rows[place - 1].x > row->x; place--)
        series->rows[place] = series->rows[place - 1];
    series->rows[place] = *row;
}

Status series_add(SeriesList *list, const char *csv, const char *path, XAxis axis, Error *error) {
    CsvTable table;
    Status status = csv_parse(csv, path, &table, error);
    size_t column = 0;
    if (status == STATUS_OK && !(csv_find_column(&table, "code", &column) &&
                                 csv_find_column(&table, x_axis_name(axis), &column)))
        status =
            error_refuse(error, "%s:1: not a table of results: it needs the columns code and %s",
                         path, x_axis_name(axis));
    const size_t first = list->count;
    for (size_t index = 1; status == STATUS_OK && index < table.rows; index++) {
        SeriesRow row;
        status = read_row(&table, index, axis, &row, error);
        if (status != STATUS_OK)
            error_prefix(error, "%s:%zu", path, table.lines[index]);
        else
            insert_row(series_named(list, first, cell_of(&table, index, "code"),
                                    cell_of(&table, index, "label"), path),
                       &row);
    }
    csv_destroy(&table);
    return status;
}

char *series_legend(const SeriesList *list, size_t index) {
    const Series *series = &list->series[index];
    for (const Series *other = list->series; other < list->series + list->count; other++) {
        if (strcmp(other->label, series->label) != 0 || strcmp(other->file, series->file) == 0)
            continue;
        char *folder = path_folder(series->file);
        const bool same_name = strcmp(path_name(other->file), path_name(series->file)) == 0;
        char *legend =
            string_format("%s (%s)", series->label, path_name(same_name ? folder : series->file));
        free(folder);
        return legend;
    }
    return string_copy(series->label);
}

void series_destroy(SeriesList *list) {
    for (size_t i = 0; i < list->count; i++) {
        free(list->series[i].name);
        free(list->series[i].label);
        free(list->series[i].file);
        free(list->series[i].rows);
    }
    free(list->series);
    *list = (SeriesList){0};
}

bool series_row_shows(const SeriesRow *row, Quantity quantity) {
    const double value = row->of[quantity].value;
    if (quantity == QUANTITY_MUTUAL_INFORMATION) return !isnan(value);
    return value > 0 ||
           (quantity_has_interval(quantity) && value == 0 && row->of[quantity].high > 0);
}

bool series_shows(const Series *series, Quantity quantity) {
    for (size_t i = 0; i < series->count; i++)
        if (series_row_shows(&series->rows[i], quantity)) return true;
    return false;
}

void series_note_missing(const SeriesList *list, unsigned quantities, const Error *error) {
    for (size_t q = 0; q < QUANTITIES; q++) {
        bool shown = !(quantities >> q & 1);
        for (size_t i = 0; i < list->count; i++)
            shown = shown || series_shows(&list->series[i], (Quantity)q);
        const char *hint = q == QUANTITY_BER ? "; it needs a size that is a power of two"
                           : q == QUANTITY_MUTUAL_INFORMATION
                               ? "; it needs mutual_information = yes"
                               : "";
        if (!shown) error_note(error, "no curve has %s to draw%s", quantity_name(q), hint);
    }
}
