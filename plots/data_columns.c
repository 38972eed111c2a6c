#include "plots/data_columns.h"

#include "common/c_locale.h"
#include "common/encoding.h"
#include "common/number.h"
#include "plots/heading.h"
#include "plots/sheet.h"

#include <stdint.h>
#include <stdlib.h>

static const size_t NO_COLUMN = SIZE_MAX;
static const unsigned EBN0 = 1U << AXIS_EBN0, EITHER_SNR = 1U << AXIS_SNR | 1U << AXIS_EBN0;

/* "SNR (Eb/N0)" is Eb/N0, "BER at SNR = 10 dB" is no axis, and "BER or FER" is no measure. */
static HeadingMeaning meaning_of(const DataTable *table, size_t column) {
    HeadingMeaning meaning = heading_read(data_cell(&table->header, column));
    const HeadingMeaning unit = heading_read(data_cell(&table->units, column));
    if (!meaning.axes && !meaning.measures)
        meaning.axes = unit.axes, meaning.measures = unit.measures;
    if (meaning.axes & EITHER_SNR && (meaning.axes | unit.axes) & EBN0) meaning.axes = EBN0;
    if (meaning.measures) meaning.axes = 0;
    if (meaning.measures == ERROR_RATES) meaning.measures = 0;
    meaning.linear |= unit.linear;
    meaning.percent |= unit.percent;
    return meaning;
}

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
    if (*wanted->name)
        return string_matches(heading, wanted->name) ? 2 : heading_is(heading, wanted->name);
    const HeadingMeaning meaning = meaning_of(table, column);
    return meaning.axes & wanted->axes || meaning.measures & wanted->measures ? 1U + meaning.match
                                                                              : 0;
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
    size_t rival = *found = NO_COLUMN;
    for (size_t i = 0; i < table->columns; i++) {
        const unsigned rank = rank_column(table, i, wanted);
        if (rank > best)
            best = rank, *found = i, rival = NO_COLUMN;
        else if (rank > 0 && rank == best && rival == NO_COLUMN)
            rival = i;
    }
    if (rival != NO_COLUMN)
        return error_refuse(error, "columns %s and %s both fit; choose one with %s",
                            describe(table, *found).text, describe(table, rival).text, wanted->key);
    if (*found != NO_COLUMN || !*wanted->name) return STATUS_OK;
    error_write(error, NULL, "%s: no column has the heading \"%.80s\"", wanted->key, wanted->name);
    return list_columns(table, error);
}

/* Tells whether just two columns have numbers. pandas and R number the rows in a first column of no
 * name, which does not count. */
static bool find_pair(const DataTable *table, size_t pair[static 2]) {
    pair[0] = 0, pair[1] = 1;
    if (table->columns == 2) return true;
    size_t count = 0;
    for (size_t i = table->header.count > 0 && !*table->header.cells[0]; i < table->columns; i++)
        if (data_column_has_numbers(table, i) && count++ < 2) pair[count - 1] = i;
    return count == 2;
}

static Status refuse_axis(const char *said, unsigned axes, XAxis axis, Error *error) {
    return error_refuse(error,
                        "the points are against \"%.40s\", but x_axis is %s; set x_axis = %s, or "
                        "convert them",
                        said, x_axis_name(axis), x_axis_name((size_t)__builtin_ctz(axes)));
}

/* One heading alone does not turn two columns round, since it may be part of a title. */
static Status place_by_position(const DataTable *table, const DataRequest *request,
                                DataColumns *columns, Error *error) {
    size_t pair[2];
    if (find_pair(table, pair)) {
        if (*request->x_column)
            columns->rate = pair[columns->x != pair[1]];
        else if (*request->rate_column)
            columns->x = pair[columns->rate == pair[0]];
        else
            columns->x = pair[0], columns->rate = pair[1];
        return STATUS_OK;
    }
    for (size_t i = 0; columns->x == NO_COLUMN && i < table->columns; i++)
        if (meaning_of(table, i).axes & EITHER_SNR && !axis_is_swept(request->axis))
            return refuse_axis(data_cell(&table->header, i), meaning_of(table, i).axes,
                               request->axis, error);
    const bool x = columns->x == NO_COLUMN, both = x && columns->rate == NO_COLUMN;
    error_write(error, NULL, "there are %zu columns; name %s with %s, by heading or number",
                table->columns,
                both ? "x and the rate"
                : x  ? "x"
                     : "the rate",
                both ? "x_column and rate_column"
                : x  ? "x_column"
                     : "rate_column");
    list_columns(table, error);
    if (table->separator == ',' && table->header.count == 0)
        error_append(error, ". Decimal commas need ; between the columns");
    return STATUS_BAD_INPUT;
}

static void add_statement(const char *text, HeadingMeaning *stated) {
    const HeadingMeaning meaning = heading_read(text);
    if (meaning.match < MATCH_START) return;
    stated->axes |= meaning.axes & EITHER_SNR;
    stated->measures |= meaning.measures;
}

/* What the text above the points states in place of headings: in a line, or a cell of the title,
 * that starts with a name, as "BER against Eb/N0". "Converted from Eb/N0" only mentions one, and so
 * does a text that names both of a kind. */
static HeadingMeaning stated_above(const DataTable *table) {
    HeadingMeaning stated = {0};
    char *lines = string_copy(text_string(&table->preamble));
    for (char *cursor = lines; cursor;) add_statement(string_next_field(&cursor, "\n"), &stated);
    free(lines);
    for (size_t i = 0; i < table->title.count; i++) {
        add_statement(table->title.cells[i], &stated);
        stated.percent |= i > 0 && heading_read(table->title.cells[i]).percent;
    }
    if (stated.axes == EITHER_SNR) stated.axes = 0;
    if (stated.measures == ERROR_RATES) stated.measures = 0;
    return stated;
}

/* The text above has a say only where neither the heading nor the user has. */
static bool x_is_open(const DataTable *table, const DataRequest *request, size_t column) {
    return !meaning_of(table, column).axes && !*request->x_column && !axis_is_swept(request->axis);
}

static bool measure_is_open(const DataTable *table, const DataRequest *request, size_t column) {
    return !meaning_of(table, column).measures && !request->measure_given;
}

static Status check_axis(const DataTable *table, const DataRequest *request, size_t column,
                         Error *error) {
    const HeadingMeaning meaning = meaning_of(table, column);
    const unsigned wanted = 1U << request->axis, stated = stated_above(table).axes;
    if (meaning.axes && meaning.axes != wanted)
        return refuse_axis(data_cell(&table->header, column), meaning.axes, request->axis, error);
    if (meaning.axes && meaning.linear)
        return error_refuse(error, "column %s is a linear ratio; convert it to dB",
                            describe(table, column).text);
    if (!x_is_open(table, request, column) || !stated || stated == wanted) return STATUS_OK;
    const Status status =
        refuse_axis(stated == EBN0 ? "Eb/N0" : "SNR", stated, request->axis, error);
    error_append(error, "; if the text above them means something else, set x_column = %zu",
                 column + 1);
    return status;
}

static Status read_measure(const DataTable *table, const DataRequest *request, DataColumns *columns,
                           Error *error) {
    HeadingMeaning meaning = meaning_of(table, columns->rate);
    const HeadingMeaning stated = stated_above(table);
    if (measure_is_open(table, request, columns->rate)) meaning.measures = stated.measures;
    if (meaning.percent || (stated.percent && !*request->rate_column))
        return error_refuse(error,
                            "the header says that the rates are in percent; divide them by 100");
    columns->measure =
        meaning.measures ? (Quantity)__builtin_ctz(meaning.measures) : request->measure;
    if (request->measure_given && columns->measure != request->measure)
        return error_refuse(error, "the header says \"%.40s\", but measure is %s",
                            data_cell(&table->header, columns->rate),
                            quantity_name(request->measure));
    return STATUS_OK;
}

Status data_columns_choose(const DataTable *table, const DataRequest *request, DataColumns *columns,
                           Error *error) {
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
    TRY(check_axis(table, request, columns->x, error));
    return read_measure(table, request, columns, error);
}

void data_columns_note(const DataTable *table, const DataRequest *request,
                       const DataColumns *columns, const char *path, const Error *error) {
    const bool open = measure_is_open(table, request, columns->rate);
    const char *reason = !open ? ""
                         : stated_above(table).measures
                             ? ", which the text above names"
                             : ", the rate that is plotted; if it is the other, set measure";
    const char *axis = x_axis_name(request->axis), *heading = data_cell(&table->header, columns->x);
    error_note(error, "%s: column %s is taken as %s, and column %s as %s%s", path,
               describe(table, columns->x).text, axis, describe(table, columns->rate).text,
               quantity_name(columns->measure), reason);
    if (*heading && !meaning_of(table, columns->x).axes && !*request->x_column)
        error_note(error, "%s: \"%.80s\" is not a known name of %s; its values are not converted",
                   path, heading, axis);
    const HeadingMeaning mentioned = heading_read(text_string(&table->preamble));
    const unsigned axes = mentioned.axes & EITHER_SNR & ~(1U << request->axis),
                   measures = mentioned.measures & ~(1U << columns->measure);
    if (axes && x_is_open(table, request, columns->x))
        error_note(error,
                   "%s: the text above the points mentions %s; if x is that, set x_axis = %s", path,
                   axes == EBN0 ? "Eb/N0" : "SNR", x_axis_name((size_t)__builtin_ctz(axes)));
    if (measures && open)
        error_note(error, "%s: the text above the points mentions the other rate, %s", path,
                   quantity_name((size_t)__builtin_ctz(measures)));
}
