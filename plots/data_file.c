#include "plots/data_file.h"

#include "common/file.h"
#include "common/memory.h"
#include "plots/data_columns.h"
#include "plots/sheet.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_FILE = 1 << 20, MOST_CURVES = 256 };

typedef struct {
    const DataRow *row;
    double x, rate;
    size_t section; /* counts the blank lines, comments and rows of words above it */
    size_t curve;
} DataPoint;

typedef struct {
    const char *path;
    DataTable table;
    DataColumns columns;
    DecimalMarks marks;
    DataPoint *points;
    size_t count, section;
    const char *names[MOST_CURVES]; /* NULL for the only curve */
    size_t curves;
} Reader;

/* Consecutive rows that start with "sum" are a curve of that name. */
static bool is_summary(const DataTable *table, const DataRow *row) {
    const char *first = data_cell(row, 0);
    return sheet_names_a_summary(first) &&
           (row == table->rows || strcmp(data_cell(row - 1, 0), first) != 0) &&
           (row + 1 == table->rows + table->count || strcmp(data_cell(row + 1, 0), first) != 0);
}

static Status read_row(Reader *reader, const DataRow *row, Error *error) {
    const DataTable *table = &reader->table;
    const char *x = data_cell(row, reader->columns.x), *rate = data_cell(row, reader->columns.rate);
    const bool words = !ascii_is_digit(*x) && !sheet_is_number(x) && !sheet_is_number(rate);
    if (words && reader->count > 0 && heading_read(x).match > MATCH_MENTION)
        return error_refuse(error, "a second header; give each curve a file of its own");
    reader->section += words || row->after_break;
    if (words || is_summary(table, row) || sheet_is_missing(x) || sheet_starts_with_error(x) ||
        (sheet_is_number(x) && sheet_is_missing(rate))) {
        error_note(error, "%s:%zu: skipped a row that is no point", reader->path, row->line);
        return STATUS_OK;
    }
    if (row->count > table->columns)
        return error_refuse(error, "the row has %zu cells, and the first had %zu", row->count,
                            table->columns);
    if (row->count < table->columns && table->separator == ' ')
        error_note(error, "%s:%zu: the row is short, and is taken to lack its last cells",
                   reader->path, row->line);
    DataPoint point = {.row = row, .section = reader->section};
    TRY(decimal_read(&reader->marks, x, &point.x, error));
    TRY(decimal_read(&reader->marks, rate, &point.rate, error));
    if (point.rate < 0 || point.rate > 1)
        return error_refuse(error,
                            "%.40s is no error rate; column %zu must hold a rate from 0 to 1, not "
                            "its logarithm or a percentage, unless rate_column names another",
                            rate, reader->columns.rate + 1);
    if (point.rate > 0)
        reader->points[reader->count++] = point;
    else
        error_note(error, "%s:%zu: skipped a rate of 0, which a logarithmic axis cannot show",
                   reader->path, row->line);
    return STATUS_OK;
}

static Status read_points(Reader *reader, Error *error) {
    const DataTable *table = &reader->table;
    reader->points = memory_allocate(table->count, sizeof *reader->points);
    for (const DataRow *row = table->rows; row < table->rows + table->count; row++)
        if (read_row(reader, row, error) != STATUS_OK) {
            error_prefix(error, "%s:%zu", reader->path, row->line);
            return STATUS_BAD_INPUT;
        }
    TRY(decimal_check(&reader->marks, reader->path, error));
    return reader->count > 0 ? STATUS_OK
                             : error_refuse(error, "%s: no points; no row has x and a rate above 0",
                                            reader->path);
}

/* The first column in which every point has a word, or else the number of columns. */
static size_t find_column_of_words(const Reader *reader) {
    size_t column = 0;
    for (size_t i = 0; i < reader->count && column < reader->table.columns;) {
        const char *cell = data_cell(reader->points[i++].row, column);
        if (!*cell || sheet_is_number(cell)) column++, i = 0;
    }
    return column;
}

static const char *curve_heading(size_t index) {
    static const char *const NAMES[] = {"code", "scheme", "curve", "series", NULL};
    return NAMES[index];
}

/* Gives each word of the column a curve. Returns whether two of them cover some x in common. */
static bool group_by(Reader *reader, size_t column) {
    double least[MOST_CURVES] = {0}, most[MOST_CURVES] = {0};
    for (DataPoint *point = reader->points; point < reader->points + reader->count; point++) {
        const char *name = data_cell(point->row, column);
        size_t c = 0;
        while (c < reader->curves && strcmp(reader->names[c], name) != 0) c++;
        if (c == MOST_CURVES) return reader->curves = 0, false;
        if (c == reader->curves)
            reader->names[reader->curves++] = name, least[c] = most[c] = point->x;
        least[c] = fmin(least[c], point->x);
        most[c] = fmax(most[c], point->x);
        point->curve = c;
    }
    for (size_t a = 0; a < reader->curves; a++)
        for (size_t b = 0; b < a; b++)
            if (least[a] <= most[b] && least[b] <= most[a]) return true;
    return false;
}

/* Words that follow each other along x may be remarks on one curve, so their heading decides. */
static void find_curves(Reader *reader, const Error *error) {
    const size_t column = find_column_of_words(reader);
    const char *heading = data_cell(&reader->table.header, column);
    const bool overlap = column < reader->table.columns && group_by(reader, column);
    if (reader->curves > 1 && (overlap || names_find(curve_heading, heading, &(size_t){0}))) {
        error_note(error, "%s: column %zu is taken as the names of %zu curves", reader->path,
                   column + 1, reader->curves);
        return;
    }
    if (reader->curves > 1)
        error_note(error,
                   "%s: the words of column %zu are taken as remarks on one curve; the heading "
                   "\"curve\" would make them names",
                   reader->path, column + 1);
    reader->curves = 1;
    reader->names[0] = NULL;
    for (size_t i = 0; i < reader->count; i++) reader->points[i].curve = 0;
}

static int compare_by_line(const void *a, const void *b) {
    const DataPoint *p = a, *q = b;
    if (p->curve != q->curve) return p->curve < q->curve ? -1 : 1;
    return (p->row > q->row) - (p->row < q->row);
}

static int compare_by_x(const void *a, const void *b) {
    const DataPoint *p = a, *q = b;
    return p->curve == q->curve && p->x != q->x ? (p->x < q->x ? -1 : 1) : compare_by_line(a, b);
}

static Status refuse_curves(const Reader *reader, const DataPoint *point, const char *evidence,
                            Error *error) {
    return error_refuse(error,
                        "%s:%zu: %s, so the file may hold several curves; give each a file of its "
                        "own, or its name in a first column",
                        reader->path, point->row->line, evidence);
}

/* Whether a column, such as the number of antennas, goes from one constant to another here. */
static bool changes_a_constant(const Reader *reader, const DataPoint *point) {
    for (size_t i = 0; i < reader->table.columns && point + 1 < reader->points + reader->count;
         i++) {
        const char *last = data_cell(point[-1].row, i), *next = data_cell(point->row, i);
        if (i != reader->columns.rate && sheet_is_number(last) && strcmp(last, next) != 0 &&
            strcmp(last, data_cell(point[-2].row, i)) == 0 &&
            strcmp(next, data_cell(point[1].row, i)) == 0)
            return true;
    }
    return false;
}

/* A curve runs one way along x, with no breaks. Either departure alone gets a note; both at once
 * start another curve. The points are in the order of compare_by_line. */
static Status check_order(const Reader *reader, Error *error) {
    const DataPoint *suspect = NULL;
    for (size_t i = 2; i < reader->count; i++) {
        const DataPoint *point = &reader->points[i];
        if (point[-2].curve != point->curve) continue;
        const bool reverses = (point->x - point[-1].x) * (point[-1].x - point[-2].x) < 0,
                   breaks = point->section != point[-1].section &&
                            point[-1].section == point[-2].section;
        if (reverses && breaks)
            return refuse_curves(reader, point, "x starts again after a gap", error);
        if (reverses && changes_a_constant(reader, point))
            return refuse_curves(reader, point, "x starts again as another column changes", error);
        if (!suspect && (reverses || breaks)) suspect = point;
    }
    if (suspect)
        error_note(error, "%s:%zu: this row is taken to continue the curve above it", reader->path,
                   suspect->row->line);
    return STATUS_OK;
}

/* One row may measure a point again, and rounding may give neighbours on a steep curve one x, if
 * the table has nothing else to tell them apart. More repeats make another curve. The points are in
 * the order of compare_by_x. */
static Status check_repeats(const Reader *reader, Error *error) {
    size_t repeats = 0;
    for (const DataPoint *point = reader->points + 1; point < reader->points + reader->count;
         point++) {
        const DataPoint *last = point - 1;
        if (last->curve != point->curve || last->x != point->x || last->rate == point->rate)
            continue;
        repeats += reader->table.columns > 2 || point->row != last->row + 1;
        if (repeats > 1)
            return refuse_curves(reader, point, "this x already has another rate", error);
        error_note(error, "%s:%zu: this x has two rates, which are taken as points of one curve",
                   reader->path, point->row->line);
    }
    return STATUS_OK;
}

static void add_curves(const Reader *reader, const DataRequest *request, SeriesList *list) {
    const DataPoint *point = reader->points, *end = point + reader->count;
    for (size_t curve = 0; curve < reader->curves; curve++) {
        Series *series = series_create(list, request->name, request->label, reader->path);
        series->published = true;
        series->part = reader->names[curve] ? string_copy(reader->names[curve]) : NULL;
        for (; point < end && point->curve == curve; point++) {
            SeriesRow row = series_empty_row();
            row.x = point->x;
            row.of[reader->columns.measure].value = point->rate;
            series_insert(series, &row);
        }
    }
}

static Status read_table(Reader *reader, const DataRequest *request, Error *error) {
    const DataTable *table = &reader->table;
    if (data_columns_choose(table, request, &reader->columns, reader->path, error) != STATUS_OK) {
        error_prefix(error, "%s:%zu", reader->path,
                     table->header.count ? table->header.line : table->rows->line);
        return STATUS_BAD_INPUT;
    }
    TRY(read_points(reader, error));
    find_curves(reader, error);
    qsort(reader->points, reader->count, sizeof *reader->points, compare_by_x);
    TRY(check_repeats(reader, error));
    qsort(reader->points, reader->count, sizeof *reader->points, compare_by_line);
    TRY(check_order(reader, error));
    qsort(reader->points, reader->count, sizeof *reader->points, compare_by_x);
    return STATUS_OK;
}

Status data_file_parse(const char *text, const char *path, const DataRequest *request,
                       SeriesList *list, Error *error) {
    Reader reader = {.path = path};
    const char *heading = *request->x_column ? request->x_column : request->rate_column;
    Status status = data_table_parse(text, path, heading, &reader.table, error);
    if (status == STATUS_OK) status = read_table(&reader, request, error);
    if (status == STATUS_OK) add_curves(&reader, request, list);
    free(reader.points);
    data_table_destroy(&reader.table);
    return status;
}

Status data_file_read(const char *path, const DataRequest *request, SeriesList *list,
                      Error *error) {
    Text text = {0};
    Status status = file_read_text(path, LARGEST_FILE, &text, error);
    if (status == STATUS_OK)
        status = data_file_parse(text_string(&text), path, request, list, error);
    text_destroy(&text);
    return status;
}

DataRequest data_request(const char *name, const char *label, const DataSettings *data,
                         bool measure_given, const PlotSettings *plot) {
    const Quantity plotted =
        (plot->curves & ERROR_RATES) == 1U << QUANTITY_BER ? QUANTITY_BER : QUANTITY_BLER;
    return (DataRequest){.name = name,
                         .label = label,
                         .axis = plot->x_axis,
                         .measure = measure_given ? data->measure : plotted,
                         .measure_given = measure_given,
                         .x_column = data->x_column,
                         .rate_column = data->rate_column};
}
