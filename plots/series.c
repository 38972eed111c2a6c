#include "plots/series.h"

#include "common/file.h"
#include "common/memory.h"
#include "common/number.h"
#include "plots/sheet.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

SeriesRow series_empty_row(void) {
    SeriesRow row = {.x = NAN, .errors = NAN};
    for (size_t q = 0; q < QUANTITIES; q++) row.of[q].value = row.of[q].low = row.of[q].high = NAN;
    return row;
}

static Status read_row(Sheet *sheet, size_t index, XAxis axis, SeriesRow *row, Error *error) {
    *row = series_empty_row();
    row->weighted = string_matches(sheet_text(sheet, index, "estimator"), "importance");
    TRY(sheet_check_row(sheet, index, error));
    TRY(sheet_number(sheet, index, x_axis_name(axis), "", &row->x, error));
    if (isnan(row->x) && !axis_is_swept(axis))
        return error_refuse(error, "%s is empty", x_axis_name(axis));
    /* A spreadsheet may have grouped the thousands of a count; only a small one matters. */
    Error ignored = {0};
    const char *errors = sheet_text(sheet, index, "block_errors");
    if (strlen(errors) > 3 || number_read_real(errors, &row->errors, &ignored) != STATUS_OK)
        row->errors = NAN;
    for (size_t q = 0; q < QUANTITIES; q++) {
        TRY(sheet_number(sheet, index, quantity_name(q), "", &row->of[q].value, error));
        if (!quantity_has_interval((Quantity)q)) continue;
        TRY(sheet_number(sheet, index, quantity_name(q), "_low", &row->of[q].low, error));
        TRY(sheet_number(sheet, index, quantity_name(q), "_high", &row->of[q].high, error));
    }
    return STATUS_OK;
}

/* How many different cells a column has within each name, and how long they are in all. */
static void count_column_values(const Sheet *sheet, XAxis axis, size_t *values, size_t *bytes) {
    const char *seen[MAX_SNRS], *name = "";
    size_t column = 0, count = 0;
    *values = *bytes = csv_find_column(&sheet->table, x_axis_name(axis), &column) ? 0 : SIZE_MAX;
    for (size_t row = 1; *values < SIZE_MAX && row < sheet->table.rows; row++) {
        const char *cell = csv_cell(&sheet->table, row, column),
                   *code = sheet_text(sheet, row, "code");
        if (strcmp(code, name) != 0) name = code, count = 0;
        size_t i = 0;
        while (i < count && strcmp(seen[i], cell) != 0) i++;
        if (i == count && count < MAX_SNRS) seen[count++] = cell;
        *values += i == count || seen[i] == cell;
        *bytes += size_min(strlen(cell), 9); /* the SNR is written with more digits than Eb/N0 */
    }
}

/* The one that the scenario gave has fewer values, or else rounder ones. */
static XAxis choose_snr_column(const Sheet *sheet) {
    size_t values[2], bytes[2];
    count_column_values(sheet, AXIS_SNR, &values[0], &bytes[0]);
    count_column_values(sheet, AXIS_EBN0, &values[1], &bytes[1]);
    return values[1] < values[0] ||
                   (values[1] == values[0] && bytes[1] + sheet->table.rows < bytes[0])
               ? AXIS_EBN0
               : AXIS_SNR;
}

/* `snr_column` is whichever of the SNR and Eb/N0 tells curves apart. */
static Status read_keys(Sheet *sheet, size_t index, XAxis axis, XAxis snr_column, double *keys,
                        Error *error) {
    for (size_t k = 0; k < X_AXES; k++) {
        keys[k] = NAN;
        if (k != axis && (axis_is_swept((XAxis)k) || k == snr_column))
            TRY(sheet_number(sheet, index, x_axis_name(k), "", &keys[k], error));
    }
    return STATUS_OK;
}

static bool same_key(const double *a, const double *b, size_t k) {
    return a[k] == b[k] || (isnan(a[k]) && isnan(b[k]));
}

Series *series_create(SeriesList *list, const char *name, const char *label, const char *path) {
    list->series = memory_resize(list->series, list->count + 1, sizeof *list->series);
    Series *series = &list->series[list->count];
    *series = (Series){.name = string_copy(name),
                       .label = string_copy(*label ? label : name),
                       .file = string_copy(path)};
    for (size_t k = 0; k < X_AXES; k++) series->keys[k] = NAN;
    list->count++;
    return series;
}

static Series *series_for(SeriesList *list, size_t first, const Sheet *sheet, size_t row,
                          const double *keys, const char *path) {
    const char *name = sheet_text(sheet, row, "code"),
               *receiver = sheet_text(sheet, row, "receiver");
    for (size_t i = list->count; i-- > first;) {
        Series *known = &list->series[i];
        size_t k = 0;
        while (k < X_AXES && same_key(known->keys, keys, k)) k++;
        if (k == X_AXES && strcmp(known->name, name) == 0 &&
            strcmp(known->receiver ? known->receiver : "", receiver) == 0)
            return known;
    }
    Series *series = series_create(list, name, sheet_text(sheet, row, "label"), path);
    series->coded = *sheet_text(sheet, row, "outer_code");
    series->receiver = *receiver ? string_copy(receiver) : NULL;
    memcpy(series->keys, keys, sizeof series->keys);
    return series;
}

void series_insert(Series *series, const SeriesRow *row) {
    series->rows = memory_resize(series->rows, series->count + 1, sizeof *series->rows);
    size_t place = series->count++;
    for (; place > 0 && series->rows[place - 1].x > row->x; place--)
        series->rows[place] = series->rows[place - 1];
    series->rows[place] = *row;
}

Status series_add_results(SeriesList *list, const char *csv, const char *path, XAxis axis,
                          Error *error) {
    Sheet sheet;
    Status status = sheet_parse(csv, x_axis_name(axis), path, &sheet, error);
    if (axis_is_swept(axis)) sheet.x_name = x_axis_name(AXIS_SNR);
    const XAxis snr_column = status != STATUS_OK || !axis_is_swept(axis) ? axis
                             : list->by_ebn0                             ? AXIS_EBN0
                                             : choose_snr_column(&sheet);
    const size_t first = list->count;
    for (size_t index = 1; status == STATUS_OK && index < sheet.table.rows; index++) {
        const char *remark = sheet_non_data_text(&sheet, index);
        if (remark) {
            error_note(error, "%s:%zu: skipped the row \"%.80s\", which is no point of a curve",
                       path, sheet.table.lines[index], remark);
            continue;
        }
        SeriesRow row;
        double keys[X_AXES];
        status = read_row(&sheet, index, axis, &row, error);
        if (status == STATUS_OK) status = read_keys(&sheet, index, axis, snr_column, keys, error);
        if (status != STATUS_OK)
            error_prefix(error, "%s:%zu", path, sheet.table.lines[index]);
        else if (list->workers && workers_stopped(list->workers))
            status = STATUS_INTERRUPTED;
        else
            series_insert(series_for(list, first, &sheet, index, keys, path), &row);
    }
    if (status == STATUS_OK) status = decimal_check(&sheet.marks, path, error);
    csv_destroy(&sheet.table);
    return status;
}

static bool varies(const Series *a, const Series *b, size_t key) {
    return islessgreater(a->keys[key], b->keys[key]) && strcmp(a->label, b->label) == 0 &&
           strcmp(a->file, b->file) == 0;
}

/* The legend shows a key's value if that varies among curves of one label in one file, and then for
 * every other curve too. It always shows the SNR. */
static bool legend_shows_key(const SeriesList *list, const Series *series, size_t key) {
    if (isnan(series->keys[key])) return false;
    for (size_t i = 1; i < list->count; i++) {
        const Series *a = &list->series[i - 1], *b = &list->series[i];
        if (varies(a, b, key) || varies(series, a, key) || varies(series, b, key)) return true;
    }
    return !axis_is_swept((XAxis)key);
}

/* A label that the user gave needs it only to tell its curves apart. */
static bool legend_shows_receiver(const SeriesList *list, const Series *series) {
    if (!series->receiver) return false;
    for (const Series *other = list->series; other < list->series + list->count; other++)
        if (strcmp(other->label, series->label) == 0 && !series_share_receiver(series, other))
            return true;
    return strcmp(series->label, series->name) == 0;
}

static bool share_entry(const Series *a, const Series *b) {
    return a == b || (a->published && b->published && a->like && b->like && !a->part && !b->part &&
                      strcmp(a->label, b->label) == 0 && a->look.marker == b->look.marker &&
                      series_quantities(a, ERROR_RATES) == series_quantities(b, ERROR_RATES));
}

SharedEntry series_shared_entry(const SeriesList *list, size_t index) {
    SharedEntry key = {index, 0};
    for (size_t i = 0; i < list->count; i++)
        if (share_entry(&list->series[i], &list->series[index]) && key.count++ == 0) key.first = i;
    return key;
}

/* Whether only its file tells a series from the other. The figure adds a published measure. */
static bool needs_file(const Series *series, const Series *other) {
    return strcmp(other->label, series->label) == 0 && strcmp(other->file, series->file) != 0 &&
           (!other->published || (series->published && series_quantities(series, ERROR_RATES) ==
                                                           series_quantities(other, ERROR_RATES)));
}

void series_append_legend(const SeriesList *list, size_t index, Text *legend) {
    const Series *series = &list->series[index];
    text_append(legend, "%s", series->label);
    if (series->part) text_append(legend, ", %s", series->part);
    if (legend_shows_receiver(list, series)) text_append(legend, ", %s", series->receiver);
    for (size_t k = 0; k < X_AXES; k++)
        if (legend_shows_key(list, series, k))
            text_append(legend, ", %s = %.6g%s", axis_get((XAxis)k)->symbol, series->keys[k],
                        axis_get((XAxis)k)->unit);
    if (series->published && series_shared_entry(list, index).count > 1) return;
    for (const Series *other = list->series; other < list->series + list->count; other++) {
        if (!needs_file(series, other)) continue;
        char *folder = path_folder(series->file);
        const bool same_name = strcmp(path_name(other->file), path_name(series->file)) == 0;
        text_append(legend, " (%s)", path_name(same_name ? folder : series->file));
        free(folder);
        return;
    }
}

bool series_share_receiver(const Series *a, const Series *b) {
    return strcmp(a->receiver ? a->receiver : "", b->receiver ? b->receiver : "") == 0;
}

unsigned series_quantities(const Series *series, unsigned among) {
    unsigned found = 0;
    for (size_t q = 0; q < QUANTITIES; q++)
        for (size_t i = 0; (among & ~found) >> q & 1 && i < series->count; i++)
            if (series_row_shows(&series->rows[i], (Quantity)q)) found |= 1U << q;
    return found;
}

/* The 95% interval of two errors spans a factor of 30, and that of three a factor of 14. */
bool series_row_is_reliable(const SeriesRow *row, Quantity quantity) {
    if (!row->weighted && !isnan(row->errors)) return row->errors > 2;
    return !(row->of[quantity].high > 20 * row->of[quantity].low);
}

void series_destroy(SeriesList *list) {
    for (size_t i = 0; i < list->count; i++) {
        free(list->series[i].name);
        free(list->series[i].label);
        free(list->series[i].file);
        free(list->series[i].like);
        free(list->series[i].part);
        free(list->series[i].receiver);
        free(list->series[i].rows);
    }
    free(list->series);
    *list = (SeriesList){0};
}

bool series_row_shows(const SeriesRow *row, Quantity quantity) {
    const double value = row->of[quantity].value;
    if (INFORMATIONS >> quantity & 1) return !isnan(value);
    return value > 0 ||
           (quantity_has_interval(quantity) && value == 0 && row->of[quantity].high > 0);
}

/* Curves that have no BER vanish from a picture of the BER alone. A sweep gets one note. */
static void note_curves_without_bits(const SeriesList *list, const Error *error) {
    const char *noted = NULL;
    for (const Series *series = list->series; series < list->series + list->count; series++) {
        if (series->published || series_quantities(series, ERROR_RATES) != 1U << QUANTITY_BLER ||
            (noted && strcmp(noted, series->name) == 0))
            continue;
        noted = series->name;
        error_note(error, "a curve of %s is not drawn: ber needs a size that is a power of two",
                   noted);
    }
}

void series_note_missing(const SeriesList *list, unsigned quantities, const Error *error) {
    for (size_t q = 0; q < QUANTITIES; q++) {
        bool shown = !(quantities >> q & 1);
        for (size_t i = 0; i < list->count; i++)
            shown = shown || series_quantities(&list->series[i], 1U << q);
        const char *hint = q == QUANTITY_BER ? "; it needs a size that is a power of two"
                           : q == QUANTITY_MUTUAL_INFORMATION
                               ? "; it needs mutual_information = yes"
                           : q == QUANTITY_ML_LOWER_BOUND  ? "; it needs receiver = refined"
                           : q == QUANTITY_BIT_INFORMATION ? "; it needs bit_information = yes"
                                                           : "";
        if (!shown) error_note(error, "no curve has %s to draw%s", quantity_name(q), hint);
        if (shown && quantities == 1U << q && q == QUANTITY_BER)
            note_curves_without_bits(list, error);
    }
}
