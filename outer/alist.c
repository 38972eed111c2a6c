#include "outer/alist.h"

#include "common/memory.h"
#include "common/number.h"
#include "common/text.h"

#include <stdlib.h>
#include <string.h>

/* A spreadsheet's separators cannot pass for a number's own: the counts would not come out. */
static const char SEPARATORS[] = " \t,;\"", COMMENT_MARKS[] = "#%!";

typedef struct {
    char *rest;   /* the lines to come; NULL after the last */
    char *cursor; /* in the present line */
    size_t line;  /* that an error is in */
    size_t title; /* the last line of one that was skipped; or 0 */
} Reader;

/* The file's lists of one kind. */
typedef struct {
    const char *name, *entry_name;
    ParityMatrix lists; /* one in each row */
    size_t *lines;
} Half;

static bool line_has_more(Reader *reader) {
    if (reader->cursor) reader->cursor += strspn(reader->cursor, SEPARATORS);
    return reader->cursor && *reader->cursor;
}

/* Goes on to a line with more than a comment, unless the present one has more. */
static bool find_number(Reader *reader) {
    while (!line_has_more(reader)) {
        if (!reader->rest || !*reader->rest) return false;
        reader->cursor = string_next_field(&reader->rest, "\n");
        reader->cursor[strcspn(reader->cursor, COMMENT_MARKS)] = '\0';
        char *slashes = strstr(reader->cursor, "//");
        if (slashes) *slashes = '\0';
        reader->line++;
    }
    return true;
}

static Status read_number(Reader *reader, const char *what, size_t least, size_t most,
                          size_t *number, Error *error) {
    if (!find_number(reader)) return error_refuse(error, "the file ends before %s", what);
    const Status status = number_read_size(string_next_field(&reader->cursor, SEPARATORS), least,
                                           most, number, error);
    if (status != STATUS_OK) error_prefix(error, "%s", what);
    return status;
}

/* Skips zeros to the end of the line, and returns whether there was nothing else. */
static bool skip_padding(Reader *reader) {
    while (line_has_more(reader)) {
        Error ignored;
        size_t zero = 0;
        if (read_number(reader, "", 0, 0, &zero, &ignored) != STATUS_OK) return false;
    }
    return true;
}

static Status read_sizes(Reader *reader, size_t *columns, size_t *rows, Error *error) {
    while (find_number(reader) && !ascii_is_digit(*reader->cursor) &&
           !strchr("+-", *reader->cursor)) {
        reader->title = reader->line;
        reader->cursor = NULL;
    }
    TRY(read_number(reader, "an alist's number of columns", 1, MAX_OUTER_BITS, columns, error));
    TRY(read_number(reader, "an alist's number of rows", 1, MAX_OUTER_BITS, rows, error));
    if (!skip_padding(reader))
        return error_refuse(error, "an alist begins with two numbers, of columns and of rows, and "
                                   "this line has more; non-binary codes, base matrices and "
                                   "matrices written in full are not read");
    size_t unused = 0;
    TRY(read_number(reader, "the largest column weight", 0, MAX_OUTER_BITS, &unused, error));
    TRY(read_number(reader, "the largest row weight", 0, MAX_OUTER_BITS, &unused, error));
    if (skip_padding(reader)) return STATUS_OK;
    return error_refuse(error, "an alist's second line has two numbers, the largest weights of a "
                               "column and of a row, and this one has more");
}

/* They may take several lines. */
static Status read_weights(Reader *reader, size_t count, size_t entries, Half *half, Error *error) {
    half->lists = parity_matrix_create(count, entries, 0);
    half->lines = memory_allocate(count, sizeof *half->lines);
    size_t ones = 0;
    for (size_t i = 0; i < count; i++) {
        size_t weight = 0;
        if (read_number(reader, "its weight", 0, entries, &weight, error) != STATUS_OK) {
            error_prefix(error, "%s %zu", half->name, i + 1);
            return STATUS_BAD_INPUT;
        }
        ones += weight;
        if (ones > MAX_OUTER_ONES)
            return error_refuse(error, "the matrix has more ones than the limit, %d",
                                MAX_OUTER_ONES);
        half->lists.starts[i + 1] = (uint32_t)ones;
    }
    half->lists.ones = memory_resize(half->lists.ones, ones + 1, sizeof *half->lists.ones);
    if (skip_padding(reader)) return STATUS_OK;
    return error_refuse(error,
                        "the weights of the %zu %ss do not end with a line; there are too "
                        "many or too few",
                        count, half->name);
}

static int compare_entries(const void *a, const void *b) {
    return (*(const uint32_t *)a > *(const uint32_t *)b) -
           (*(const uint32_t *)a < *(const uint32_t *)b);
}

/* The next line that is not all zeros: an empty list may be such a line, a blank one, or none. */
static Status read_list(Reader *reader, const Half *half, size_t index, Error *error) {
    const size_t weight = parity_matrix_weight(&half->lists, index);
    uint32_t *list = half->lists.ones + half->lists.starts[index];
    size_t count = 0, zeros = 0;
    for (size_t entry = 0; weight > 0 && (count == 0 || line_has_more(reader));) {
        TRY(read_number(reader, "its list", 0, half->lists.columns, &entry, error));
        if (entry > 0 && count < weight) list[count] = (uint32_t)(entry - 1);
        count += entry > 0;
        zeros += entry == 0;
    }
    half->lines[index] = reader->line;
    if (count != weight)
        return error_refuse(error, "its weight is %zu, but its list has %zu %ss%s", weight, count,
                            half->entry_name,
                            count < weight && zeros ? "; they count from 1, and 0 only pads" : "");
    qsort(list, weight, sizeof *list, compare_entries);
    for (size_t i = 1; i < weight; i++)
        if (list[i] == list[i - 1])
            return error_refuse(error, "it lists %s %u twice", half->entry_name, list[i] + 1);
    return STATUS_OK;
}

static Status read_lists(Reader *reader, const Half *half, Error *error) {
    for (size_t i = 0; i < half->lists.rows; i++) {
        if (read_list(reader, half, i, error) == STATUS_OK) continue;
        error_prefix(error, "%s %zu", half->name, i + 1);
        return STATUS_BAD_INPUT;
    }
    return STATUS_OK;
}

static Status check_listed_in(Reader *reader, const Half *half, const Half *other, Error *error) {
    const ParityMatrix *lists = &other->lists;
    for (uint32_t i = 0; i < half->lists.rows; i++)
        EACH_ONE (entry, &half->lists, i) {
            if (bsearch(&i, lists->ones + lists->starts[*entry],
                        parity_matrix_weight(lists, *entry), sizeof i, compare_entries))
                continue;
            reader->line = half->lines[i];
            return error_refuse(error, "%s %u lists %s %u, whose own list, on line %zu, lacks it",
                                half->name, i + 1, other->name, *entry + 1, other->lines[*entry]);
        }
    return STATUS_OK;
}

static Status read_matrix(Reader *reader, Half *columns, Half *rows, Error *error) {
    size_t column_count = 0, row_count = 0;
    if (read_sizes(reader, &column_count, &row_count, error) != STATUS_OK) {
        if (reader->title) error_append(error, "; line %zu was taken for a title", reader->title);
        return STATUS_BAD_INPUT;
    }
    TRY(read_weights(reader, column_count, row_count, columns, error));
    TRY(read_weights(reader, row_count, column_count, rows, error));
    const size_t ones = parity_matrix_ones(&columns->lists);
    if (ones != parity_matrix_ones(&rows->lists))
        return error_refuse(error, "the columns' weights add up to %zu, and the rows' to %zu", ones,
                            parity_matrix_ones(&rows->lists));
    TRY(read_lists(reader, columns, error));
    TRY(read_lists(reader, rows, error));
    while (find_number(reader))
        if (!skip_padding(reader))
            return error_refuse(error,
                                "more follows the list of the last row, number %zu; a "
                                "comment begins with #",
                                row_count);
    return check_listed_in(reader, columns, rows, error);
}

Status alist_parse(char *text, const char *name, ParityMatrix *matrix, Error *error) {
    Reader reader = {0};
    reader.rest = text;
    Half columns = {"column", "row"}, rows = {"row", "column"};
    const Status status = read_matrix(&reader, &columns, &rows, error);
    if (status != STATUS_OK) {
        error_prefix(error, "%s:%zu", name, size_max(1, reader.line));
        parity_matrix_destroy(&rows.lists);
    }
    *matrix = rows.lists;
    parity_matrix_destroy(&columns.lists);
    free(columns.lines);
    free(rows.lines);
    return status;
}
