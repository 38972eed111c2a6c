#include "plots/data_columns.h"

#include "common/c_locale.h"
#include "common/encoding.h"
#include "common/number.h"
#include "plots/sheet.h"

#include <stdint.h>

static const size_t NO_COLUMN = SIZE_MAX;

typedef struct {
    char text[192];
} ColumnText;

static ColumnText describe(const DataTable *table, size_t column) {
    const char *heading = data_cell(&table->header, column);
    ColumnText name;
    c_snprintf(name.text, sizeof name.text, "%zu%s%.*s%s", column + 1, *heading ? " (\"" : "",
               (int)utf8_prefix_bytes(heading, 40), heading, *heading ? "\")" : "");
    return name;
}

static Status list_columns(const DataTable *table, Error *error) {
    if (table->header.count == 0) error_append(error, "; no line above has a heading for each");
    for (size_t i = 0; i < table->header.count; i++)
        error_append(error, "%s %s", i ? "," : "; the columns are", describe(table, i).text);
    return STATUS_BAD_INPUT;
}

/* What is looked for: x or the rate. */
typedef struct {
    const char *key, *name;  /* the key that names its column, and that key's value */
    unsigned axes, measures; /* what its heading would mean */
} Wanted;

/* 0 if the column is not the one, and otherwise the higher the surer. */
static unsigned rank_column(const DataTable *table, size_t column, const Wanted *wanted) {
    const char *heading = data_cell(&table->header, column);
    const HeadingMeaning meaning = table->meanings[column];
    if (*wanted->name)
        return string_matches(heading, wanted->name) ? 2 : heading_is(heading, wanted->name);
    if (!(meaning.axes & wanted->axes) && !(meaning.measures & wanted->measures)) return 0;
    return 1U + meaning.match;
}

/* Finds NO_COLUMN if the request gives no name and no heading fits. */
static Status find_column(const DataTable *table, const Wanted *wanted, size_t *found,
                          Error *error) {
    if (*wanted->name && sheet_is_number(wanted->name)) {
        if (number_read_size(wanted->name, 1, table->columns, found, error) != STATUS_OK) {
            error_prefix(error, "%s", wanted->key);
            return STATUS_BAD_INPUT;
        }
        --*found;
        return STATUS_OK;
    }
    unsigned best = 0;
    size_t tied = *found = NO_COLUMN;
    for (size_t i = 0; i < table->columns; i++) {
        const unsigned rank = rank_column(table, i, wanted);
        if (rank > best)
            best = rank, *found = i, tied = NO_COLUMN;
        else if (rank > 0 && rank == best && tied == NO_COLUMN)
            tied = i;
    }
    if (tied != NO_COLUMN)
        return error_refuse(error, "columns %s and %s both fit; choose one with %s",
                            describe(table, *found).text, describe(table, tied).text, wanted->key);
    if (*found != NO_COLUMN || !*wanted->name) return STATUS_OK;
    error_write(error, NULL, "%s: no column has the heading \"%.80s\"", wanted->key, wanted->name);
    return list_columns(table, error);
}

/* Returns whether just two columns have numbers. pandas and R number the rows in a first column of
 * no name, which does not count. */
static bool find_pair(const DataTable *table, size_t pair[static 2]) {
    pair[0] = 0, pair[1] = 1;
    if (table->columns == 2) return true;
    size_t count = 0;
    for (size_t i = table->header.count > 0 && !*table->header.cells[0]; i < table->columns; i++) {
        size_t row = 0;
        while (row < table->count && !sheet_is_number(data_cell(&table->rows[row], i))) row++;
        if (row < table->count && count++ < 2) pair[count - 1] = i;
    }
    return count == 2;
}

static Status refuse_axis(const char *said, unsigned axes, XAxis axis, Error *error) {
    return error_refuse(error,
                        "the points are against \"%.40s\", but x_axis is %s; set x_axis = %s, or "
                        "convert them",
                        said, x_axis_name(axis), x_axis_name((size_t)__builtin_ctz(axes)));
}

/* One heading alone does not swap two columns, since it may be part of a title. */
static Status place_by_position(const DataTable *table, const DataRequest *request,
                                DataColumns *columns, Error *error) {
    size_t pair[2];
    if (find_pair(table, pair)) {
        const bool swapped = *request->x_column ? columns->x == pair[1]
                                                : *request->rate_column && columns->rate == pair[0];
        if (!*request->x_column) columns->x = pair[swapped];
        if (!*request->rate_column) columns->rate = pair[!swapped];
        return STATUS_OK;
    }
    for (size_t i = 0; columns->x == NO_COLUMN && i < table->columns; i++)
        if (table->meanings[i].axes & SAYS_EITHER && !axis_is_swept(request->axis))
            return refuse_axis(data_cell(&table->header, i), table->meanings[i].axes, request->axis,
                               error);
    error_write(error, NULL, "there are %zu columns; name %s, by heading or number", table->columns,
                columns->x != NO_COLUMN      ? "the rate with rate_column"
                : columns->rate != NO_COLUMN ? "x with x_column"
                                             : "x and the rate with x_column and rate_column");
    list_columns(table, error);
    if (table->separator == ',' && table->header.count == 0)
        error_append(error, ". Decimal commas need ; between the columns");
    return STATUS_BAD_INPUT;
}

/* The text above the points counts only where neither the heading nor the user names x. */
static Status check_axis(const DataTable *table, const DataRequest *request, size_t column,
                         const char *path, Error *error) {
    const HeadingMeaning meaning = table->meanings[column];
    const char *heading = data_cell(&table->header, column);
    const unsigned others = ~(1U << request->axis);
    if (meaning.axes & others) return refuse_axis(heading, meaning.axes, request->axis, error);
    if (meaning.axes && meaning.linear)
        return error_refuse(error, "column %s is a linear ratio; convert it to dB",
                            describe(table, column).text);
    if (meaning.axes || *request->x_column) return STATUS_OK;
    const XAxis other = request->axis == AXIS_SNR ? AXIS_EBN0 : AXIS_SNR;
    const char *symbol = axis_get(other)->symbol;
    if (!axis_is_swept(request->axis) && table->stated.axes & others) {
        refuse_axis(symbol, table->stated.axes, request->axis, error);
        error_append(error, "; if the text above them means something else, set x_column = %zu",
                     column + 1);
        return STATUS_BAD_INPUT;
    }
    if (*heading)
        error_note(error, "%s: \"%.80s\" is not a known name of %s; its values are not converted",
                   path, heading, x_axis_name(request->axis));
    if (!axis_is_swept(request->axis) && table->mentioned.axes & others)
        error_note(error,
                   "%s: the text above the points mentions %s; if x is that, set x_axis = %s", path,
                   symbol, x_axis_name(other));
    return STATUS_OK;
}

/* Likewise for the measure. Its note says what both columns are taken for. */
static Status choose_measure(const DataTable *table, const DataRequest *request,
                             DataColumns *columns, const char *path, Error *error) {
    const HeadingMeaning meaning = table->meanings[columns->rate];
    if (meaning.percent || (table->stated.percent && !*request->rate_column))
        return error_refuse(error,
                            "the header says that the rates are in percent; divide them by 100");
    const bool unnamed = !meaning.measures && !request->measure_given;
    const unsigned measures = unnamed ? table->stated.measures : meaning.measures;
    columns->measure = measures ? (Quantity)__builtin_ctz(measures) : request->measure;
    if (request->measure_given && columns->measure != request->measure)
        return error_refuse(error, "the header says \"%.40s\", but measure is %s",
                            data_cell(&table->header, columns->rate),
                            quantity_name(request->measure));
    error_note(error, "%s: column %s is taken as %s, and column %s as %s%s", path,
               describe(table, columns->x).text, x_axis_name(request->axis),
               describe(table, columns->rate).text, quantity_name(columns->measure),
               !unnamed   ? ""
               : measures ? ", which the text above names"
                          : ", the rate that is plotted; if it is the other, set measure");
    const unsigned other = table->mentioned.measures & ~(1U << columns->measure);
    if (unnamed && other)
        error_note(error, "%s: the text above the points mentions the other rate, %s", path,
                   quantity_name((size_t)__builtin_ctz(other)));
    return STATUS_OK;
}

Status data_columns_choose(const DataTable *table, const DataRequest *request, DataColumns *columns,
                           const char *path, Error *error) {
    const Wanted x = {"x_column", request->x_column, 1U << request->axis, 0};
    Wanted rate = {"rate_column", request->rate_column, 0, 1U << request->measure};
    TRY(find_column(table, &x, &columns->x, error));
    TRY(find_column(table, &rate, &columns->rate, error));
    rate.measures = ERROR_RATES;
    if (columns->rate == NO_COLUMN) TRY(find_column(table, &rate, &columns->rate, error));
    if (columns->x == NO_COLUMN || columns->rate == NO_COLUMN)
        TRY(place_by_position(table, request, columns, error));
    if (columns->x == columns->rate)
        return error_refuse(error, "column %s cannot be both x and the rate",
                            describe(table, columns->x).text);
    TRY(check_axis(table, request, columns->x, path, error));
    return choose_measure(table, request, columns, path, error);
}
