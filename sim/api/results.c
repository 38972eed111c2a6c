/* The results handle. */
#include "codes/measures/code_info.h"
#include "common/c_locale.h"
#include "sim/api/call.h"
#include "sim/row.h"

#include <stdlib.h>
#include <string.h>

Status results_of_csv(const Text *csv, ustm_results **results, Error *error) {
    *results = memory_allocate(1, sizeof **results);
    (*results)->csv = string_copy(text_string(csv));
    return csv_parse(text_string(csv), NULL, "the results", &(*results)->table, error);
}

void results_hand_over(ustm_results *made, bool succeeded, ustm_results **to) {
    if (!succeeded) ustm_results_destroy(made);
    if (to) *to = succeeded ? made : NULL;
}

static void destroy_table(ustm_results *results) {
    if (!results) return;
    csv_destroy(&results->table);
    free(results->csv);
    free(results);
}

void ustm_results_destroy(ustm_results *results) {
    if (!results) return;
    destroy_table(results->summary);
    destroy_table(results->plot_keys);
    destroy_table(results);
}

size_t ustm_results_rows(const ustm_results *results) { return results->table.rows - 1; }

const ustm_results *ustm_results_summary(const ustm_results *results) { return results->summary; }

const ustm_results *ustm_results_plot_keys(const ustm_results *results) {
    return results->plot_keys;
}

const char *ustm_results_csv(const ustm_results *results) { return results->csv; }

/* A column of a swept key, or of a code's dimensions, has the kind of that key. */
static ustm_kind kind_of(const char *name) {
    for (size_t i = 0; column_get(i); i++)
        if (strcmp(column_get(i)->name, name) == 0)
            return column_get(i)->kind == COLUMN_TEXT    ? USTM_TEXT
                   : column_get(i)->kind == COLUMN_COUNT ? USTM_COUNT
                                                         : USTM_REAL;
    if (strcmp(name, "key") == 0 || strcmp(name, "value") == 0) return USTM_TEXT;
    if (strcmp(name, code_info_name(INFO_DIVERSITY_ORDER)) == 0) return USTM_COUNT;
    const Setting *setting = setting_find(name);
    if (setting && setting->kind == VALUE_CHOICE) return USTM_TEXT;
    return setting && setting->kind == VALUE_SIZE ? USTM_COUNT : USTM_REAL;
}

const char *ustm_results_column(const ustm_results *results, size_t index, ustm_kind *kind) {
    if (index >= results->table.columns) return NULL;
    const char *name = csv_cell(&results->table, 0, index);
    if (kind) *kind = kind_of(name);
    return name;
}

const char *ustm_results_text(const ustm_results *results, size_t row, const char *column) {
    size_t index = 0;
    return row < ustm_results_rows(results) && column &&
                   csv_find_column(&results->table, column, &index)
               ? csv_cell(&results->table, row + 1, index)
               : NULL;
}

double ustm_results_number(const ustm_results *results, size_t row, const char *column) {
    const char *text = ustm_results_text(results, row, column);
    char *end = NULL;
    const double number = text && *text ? c_strtod(text, &end) : NAN;
    return end && !*end ? number : NAN;
}
