#include "sim/store/results.h"

#include "common/csv.h"
#include "common/memory.h"
#include "common/number.h"
#include "sim/row.h"
#include "sim/targets.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static void print_cell(const Row *row, const Column *column, Text *csv) {
    const void *cell = row_cell(row, column);
    if (column->kind == COLUMN_TEXT) {
        csv_append_text(csv, *(const char *const *)cell);
    } else if (column->kind == COLUMN_COUNT) {
        if (*(const uint64_t *)cell != NO_COUNT)
            text_append(csv, "%" PRIu64, *(const uint64_t *)cell);
    } else if (column->digits == 0) {
        text_append(csv, "%s", number_write(*(const double *)cell).text);
    } else if (!isnan(*(const double *)cell)) {
        text_append(csv, "%.*g", column->digits, *(const double *)cell);
    }
}

/* The curve's swept values or, if `curve` is NULL, their keys. */
static void print_swept(const Study *study, const Curve *curve, Text *csv) {
    for (size_t i = 0; i < study->swept_count; i++) {
        const Setting *key = study->swept[i];
        text_append(csv, ",%s",
                    curve ? sweep_write(key, sweep_value(curve->settings, key)).text : key->name);
    }
}

static void end_row(const Study *study, const Curve *curve, Text *csv) {
    print_swept(study, curve, csv);
    text_append(csv, "\n");
}

static bool is_asked(const Study *study, const Column *column) {
    for (size_t c = 0; c < study->count; c++)
        if (column->is_asked_by(&study->curves[c])) return true;
    return false;
}

/* The columns that are always there, or those that are asked for: their names if `row` is NULL. */
static void print_columns(const Study *study, const Row *row, bool optional, Text *csv) {
    for (size_t i = 0; column_get(i); i++) {
        const Column *column = column_get(i);
        if (column->is_asked_by ? !optional || !is_asked(study, column) : optional) continue;
        if (i > 0) text_append_bytes(csv, ",", 1);
        if (row)
            print_cell(row, column, csv);
        else
            text_append(csv, "%s", column->name);
    }
}

/* The header, if `curve` and `row` are NULL. */
static void print_row(const Study *study, const Curve *curve, const Row *row, Text *csv) {
    print_columns(study, row, false, csv);
    print_swept(study, curve, csv);
    print_columns(study, row, true, csv);
    text_append(csv, "\n");
}

Results results_create(const Study *study) {
    const Results results = {study, memory_allocate(study->count, sizeof *results.rows)};
    for (size_t c = 0; c < study->count; c++)
        results.rows[c] = memory_allocate(study->curves[c].point_count, sizeof **results.rows);
    return results;
}

void results_destroy(Results *results) {
    for (size_t c = 0; results->rows && c < results->study->count; c++) {
        for (size_t i = 0; i < results->study->curves[c].point_count; i++)
            free(results->rows[c][i]);
        free(results->rows[c]);
    }
    free(results->rows);
    *results = (Results){0};
}

void results_update(Results *results, const Curve *curve, const Point *point) {
    Text text = {0};
    const Row cells = row_of(curve, point);
    print_row(results->study, curve, &cells, &text);
    char **row = &results->rows[curve - results->study->curves][point - curve->points];
    free(*row);
    *row = text.data;
}

void results_print(const Results *results, Text *csv) {
    print_row(results->study, NULL, NULL, csv);
    for (size_t c = 0; c < results->study->count; c++)
        for (size_t i = 0; i < results->study->curves[c].point_count; i++)
            text_append_bytes(csv, results->rows[c][i], strlen(results->rows[c][i]));
}

static void print_value(double value, Text *csv) {
    text_append(csv, ",");
    if (!isnan(value)) text_append(csv, "%.10g", value);
}

static void print_decibels(double value, Text *csv) {
    print_value(round(1000 * value) / 1000 + 0.0, csv);
}

static void print_crossing(const Study *study, const Curve *curve, const Crossing *crossing,
                           Text *csv) {
    csv_append_text(csv, curve->name);
    text_append(csv, ",");
    csv_append_text(csv, curve->label);
    text_append(csv, ",%zu", curve->experiment.setup.receive_antennas);
    print_value(curve->experiment.rate, csv);
    print_value(curve->diversity.sum, csv);
    print_value(curve->diversity.product, csv);
    text_append(csv, ",%s", measure_name(crossing->measure));
    print_value(crossing->target, csv);
    print_decibels(crossing->snr_db, csv);
    print_decibels(crossing->low, csv);
    print_decibels(crossing->high, csv);
    print_decibels(crossing->snr_db - curve_rate_db(curve), csv);
    end_row(study, curve, csv);
}

void results_print_summary(const Results *results, Text *csv) {
    const Study *study = results->study;
    text_append(csv,
                "code,label,receive_antennas,rate,diversity_sum,diversity_product,measure,target,"
                "snr_db,snr_db_low,snr_db_high,ebn0_db");
    end_row(study, NULL, csv);
    for (const Curve *curve = study->curves; curve < study->curves + study->count; curve++) {
        size_t count = 0;
        Crossing *crossings = curve_crossings(curve, &count);
        for (size_t i = 0; i < count; i++) print_crossing(study, curve, &crossings[i], csv);
        free(crossings);
    }
}
