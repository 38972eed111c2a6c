#include "plots/sheet.h"

#include "common/c_locale.h"
#include "common/memory.h"
#include "common/number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char DIGITS[] = "0123456789", MINUS[] = "−";

static const char *missing_name(size_t index) {
    static const char *const NAMES[] = {"",     "NA",   "NaN",  "N/A", "#N/A",
                                        "<NA>", "null", "None", "-"};
    return index < COUNT_OF(NAMES) ? NAMES[index] : NULL;
}

/* What spreadsheets and their users call a summary row. */
static const char *summary_name(size_t index) {
    static const char *const NAMES[] = {
        "total",  "totals",   "subtotal",       "sum",        "average", "mean",    "summe",
        "gesamt", "ergebnis", "gesamtergebnis", "mittelwert", "somme",   "moyenne", "totale",
        "totaal", "suma",     "итого",          "Итого",      "合计",    "总计",    "合計"};
    return index < COUNT_OF(NAMES) ? NAMES[index] : NULL;
}

bool sheet_is_number(const char *cell) {
    Error ignored = {0};
    return decimal_read(&(DecimalMarks){0}, cell, &(double){0}, &ignored) == STATUS_OK;
}

bool sheet_is_missing(const char *cell) { return names_find(missing_name, cell, &(size_t){0}); }

bool sheet_starts_with_error(const char *text) {
    if (*text != '#') return false;
    const size_t name = strspn(text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    return string_starts_with(text, "#N/A") ||
           (name >= 3 && (text[1 + name] == '!' || text[1 + name] == '?'));
}

/* "Total", "Grand total:" or "Total (3 rows)", but not a curve such as "best sum 64". */
bool sheet_names_a_summary(const char *cell) {
    char *copy = string_copy(cell);
    copy[strcspn(copy, ":(")] = '\0';
    const char *name = string_trim(copy), *last = strrchr(name, ' ');
    const bool summary =
        names_find(summary_name, name, &(size_t){0}) || (last && string_matches(last + 1, "total"));
    free(copy);
    return summary;
}

Status sheet_parse(const char *csv, const char *x_name, const char *path, Sheet *sheet,
                   Error *error) {
    *sheet = (Sheet){.x_name = x_name};
    TRY(csv_parse(csv, x_name, path, &sheet->table, error));
    size_t column = 0;
    const bool named = csv_find_column(&sheet->table, "code", &column);
    if (named && csv_find_column(&sheet->table, x_name, &column)) return STATUS_OK;
    if (named && csv_find_column(&sheet->table, "snr_db", &column))
        return error_refuse(error,
                            "%s has no column %s for the x axis; a swept key gets one only from a "
                            "run that gives it several values",
                            path, x_name);
    return error_refuse(error, "%s:%zu: not a table of results: it needs the columns code and %s",
                        path, sheet->table.lines[0], x_name);
}

const char *sheet_text(const Sheet *sheet, size_t row, const char *column) {
    size_t index = 0;
    return csv_find_column(&sheet->table, column, &index) ? csv_cell(&sheet->table, row, index)
                                                          : "";
}

/* Every row that ustm writes has a word in one of these columns, and no total has. */
static bool is_written_by_ustm(const Sheet *sheet, size_t row) {
    static const char *const COLUMNS[] = {"estimator", "stop"};
    for (size_t i = 0; i < COUNT_OF(COLUMNS); i++) {
        const char *cell = sheet_text(sheet, row, COLUMNS[i]);
        if (*cell >= 'a' && *cell <= 'z' && (!sheet_is_missing(cell) || strcmp(cell, "none") == 0))
            return true;
    }
    return false;
}

static bool has_neighbour_named(const Sheet *sheet, size_t row, const char *name) {
    return strcmp(sheet_text(sheet, row - 1, "code"), name) == 0 ||
           (row + 1 < sheet->table.rows && strcmp(sheet_text(sheet, row + 1, "code"), name) == 0);
}

const char *sheet_non_data_text(const Sheet *sheet, size_t row) {
    const char *index = csv_cell(&sheet->table, row, 0); /* pandas has it in a column of no name */
    if (!*csv_cell(&sheet->table, 0, 0) && sheet_names_a_summary(index)) return index;
    if (is_written_by_ustm(sheet, row)) return NULL;
    const char *first = "", *name = sheet_text(sheet, row, "code");
    for (size_t column = 0; column < sheet->table.columns; column++) {
        const char *cell = csv_cell(&sheet->table, row, column);
        if (!*first) first = cell;
    }
    /* Points typed in from elsewhere are drawn, and consecutive ones make a curve of any name. */
    if (*name && has_neighbour_named(sheet, row, name)) return NULL;
    if (sheet_names_a_summary(name)) return name;
    const bool has_x = !sheet_is_missing(sheet_text(sheet, row, sheet->x_name));
    const bool unnamed = !*name && !has_neighbour_named(sheet, row, name);
    return sheet_names_a_summary(first) || !has_x || unnamed ? first : NULL;
}

Status sheet_check_row(const Sheet *sheet, size_t row, Error *error) {
    const CsvTable *table = &sheet->table;
    size_t needed = table->columns;
    while (needed > 0 && !*csv_cell(table, 0, needed - 1)) needed--;
    if (table->widths[row] >= needed) return STATUS_OK;
    return error_refuse(error, "the row has %zu cells, and the header %zu", table->widths[row],
                        needed);
}

static bool may_mark_thousands(const char *number) {
    number += *number == '-' || *number == '+';
    const size_t lead = strspn(number, DIGITS);
    return *number != '0' && lead >= 1 && lead <= 3 && strspn(number + lead + 1, DIGITS) == 3 &&
           !number[lead + 4];
}

Status decimal_read(DecimalMarks *marks, const char *cell, double *value, Error *error) {
    const char *comma = strchr(cell, ',');
    char *plain = string_copy(cell);
    if (comma) plain[comma - cell] = '.';
    for (char *minus; (minus = strstr(plain, MINUS));) {
        *minus = '-';
        memmove(minus + 1, minus + strlen(MINUS), strlen(minus + strlen(MINUS)) + 1);
    }
    const bool read = number_read_real(plain, value, error) == STATUS_OK;
    free(plain);
    if (!read) return number_read_real(cell, value, error); /* to quote the cell as it is */
    const bool point = strchr(cell, '.'), ambiguous = (comma || point) && may_mark_thousands(cell);
    if (ambiguous)
        c_snprintf(comma ? marks->comma.ambiguous : marks->point.ambiguous,
                   sizeof marks->point.ambiguous, "%s", cell);
    marks->comma.decimal |= comma && !ambiguous;
    marks->point.decimal |= point && !ambiguous;
    return STATUS_OK;
}

Status sheet_number(Sheet *sheet, size_t row, const char *stem, const char *ending, double *value,
                    Error *error) {
    char name[64];
    c_snprintf(name, sizeof name, "%s%s", stem, ending);
    const char *cell = sheet_text(sheet, row, name);
    *value = NAN;
    if (sheet_is_missing(cell) || decimal_read(&sheet->marks, cell, value, error) == STATUS_OK)
        return STATUS_OK;
    error_prefix(error, "%s", name);
    return STATUS_BAD_INPUT;
}

Status decimal_check(const DecimalMarks *marks, const char *path, Error *error) {
    const char *ambiguous = marks->comma.decimal ? marks->point.ambiguous : "";
    if (*marks->comma.ambiguous && (marks->point.decimal || !marks->comma.decimal))
        ambiguous = marks->comma.ambiguous;
    if (!*ambiguous) return STATUS_OK;
    return error_refuse(error,
                        "%s: the mark in \"%.40s\" could be for decimals or for thousands; write "
                        "all decimals with one mark, and thousands with none",
                        path, ambiguous);
}
