#include "plots/data_table.h"

#include "common/memory.h"
#include "plots/heading.h"
#include "plots/sheet.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_COLUMNS = 1024 };

/* The comma comes after those that stand beside decimal commas. */
static const char SEPARATORS[] = ";\t|, ", COMMENT_MARKS[] = "#%";

static DataRow split(const char *text, size_t length, char separator) {
    size_t most = 1;
    for (size_t i = 0; i < length; i++) most += text[i] == separator;
    DataRow row = {.storage = string_format("%.*s", (int)length, text),
                   .cells = memory_allocate(most, sizeof(char *))};
    row.count = csv_split_line(row.storage, separator, row.cells, most);
    while (row.width < most && row.cells[row.width]) row.width++;
    if (separator == ' ') row.width = row.count;
    return row;
}

static void row_destroy(DataRow *row) {
    free(row->storage);
    free(row->cells);
    *row = (DataRow){0};
}

static size_t length_before_comment(const char *text) {
    const char *comment = strstr(text, " #");
    return comment ? (size_t)(comment - text) : strlen(text);
}

static size_t count_numbers(const DataRow *row) {
    size_t numbers = 0;
    for (size_t i = 0; i < row->count; i++) numbers += sheet_is_number(row->cells[i]);
    return numbers;
}

/* A comment may follow the numbers. Before them, a # is part of a name. */
static DataRow split_point(const char *text, char separator) {
    DataRow row = split(text, length_before_comment(text), separator);
    if (count_numbers(&row) > 0) return row;
    row_destroy(&row);
    return split(text, strlen(text), separator);
}

/* How surely a line, split in one way, is a point. */
typedef enum { FIT_NONE, FIT_MISTYPED, FIT_AMONG_WORDS, FIT_NUMBERS } Fit;

/* Words may stand beside numbers in a table, but between spaces they make a title. A first point
 * that is mistyped must not pass for a header. */
static Fit fit_of(const DataRow *row, char separator) {
    const size_t numbers = count_numbers(row);
    size_t missing = 0;
    for (size_t i = 0; i < row->count; i++) missing += sheet_is_missing(row->cells[i]);
    if (numbers >= 2 && numbers == row->count) return FIT_NUMBERS;
    if (numbers >= 2 && (separator != ' ' || numbers + missing == row->count))
        return FIT_AMONG_WORDS;
    if (row->count != 2 || numbers == 0) return FIT_NONE;
    const char rate = *row->cells[1];
    return (sheet_is_number(row->cells[0]) ? ascii_is_digit(rate) || rate == '.' : separator != ' ')
               ? FIT_MISTYPED
               : FIT_NONE;
}

/* The separator with which the line holds a point, or 0. */
static char find_separator(const char *text) {
    if (strcmp(text, ",0,1") == 0) return '\0'; /* the header of pandas, unless it is given names */
    Fit best = FIT_NONE;
    char found = '\0';
    for (const char *separator = SEPARATORS; *separator; separator++) {
        DataRow row = split_point(text, *separator);
        const Fit fit = fit_of(&row, *separator);
        if (fit > best) best = fit, found = *separator;
        row_destroy(&row);
    }
    return found;
}

/* Splits at runs of at least `least` spaces, and at tabs. A unit stays with its heading. */
static DataRow split_at_gaps(const char *text, size_t least) {
    text += strspn(text, " \t");
    Text tabbed = {0};
    bool quoted = false;
    for (const char *c = text; *c;) {
        const size_t gap = quoted ? 0 : strspn(c, " \t");
        const bool unit = strchr("([", c[gap]) || string_starts_with(c + gap, "dB");
        const bool ends = gap > 0 && !unit && (gap >= least || *c == '\t');
        quoted ^= *c == '"';
        text_append_bytes(&tabbed, ends ? "\t" : gap ? " " : c, 1);
        c += size_max(gap, 1);
    }
    DataRow row = split(text_string(&tabbed), tabbed.length, '\t');
    row.width = row.count;
    text_destroy(&tabbed);
    return row;
}

/* The line as a heading for each column, or no cells. Headings may hold spaces, and a header may be
 * laid out with spaces whatever separates the numbers. */
static DataRow split_header(const char *text, const DataTable *table) {
    const DataRow *first = table->rows;
    const bool spaces = table->separator == ' ';
    char *bare = string_format("%.*s", (int)length_before_comment(text), text);
    DataRow ways[] = {spaces ? (DataRow){0} : split(bare, strlen(bare), table->separator),
                      spaces ? (DataRow){0} : split(text, strlen(text), table->separator),
                      split_at_gaps(bare, 2), split_at_gaps(bare, 1)},
            header = {0};
    for (size_t i = 0; i < COUNT_OF(ways); i++)
        if (!header.count && ways[i].count >= 2 && ways[i].width >= first->count &&
            ways[i].count <= first->width)
            header = ways[i];
        else
            row_destroy(&ways[i]);
    free(bare);
    return header;
}

/* These make a title of a line that would pass for three headings. */
static const char *title_word(size_t index) {
    static const char *const WORDS[] = {"vs", "vs.", "versus", "against", NULL};
    return WORDS[index];
}

/* Of the lines that could be the header, the likeliest has the highest rank; 0 is none. */
static unsigned rank_header(const DataRow *row, bool comment, const char *heading) {
    if (row->count == 0 || sheet_is_number(row->cells[0])) return 0;
    bool wanted = false, axis = false, measure = false;
    for (size_t i = 0; i < row->count; i++) {
        if (names_find(title_word, row->cells[i], &(size_t){0})) return 0;
        const HeadingMeaning meaning = heading_read(row->cells[i]);
        wanted |= heading_is(row->cells[i], heading);
        axis |= meaning.axes && !meaning.measures;
        measure |= meaning.measures != 0;
    }
    return 1U + 8U * wanted + 4U * (axis && measure) + 2U * !comment + (axis || measure);
}

/* `above` holds whole lines. A row of units follows the header at once. */
static void find_header(DataTable *table, const DataRow *above, size_t count, const char *heading) {
    unsigned best = 1;
    for (size_t i = 0; i < count; i++) {
        const char *text = above[i].storage;
        DataRow row = split_header(text, table);
        const unsigned rank = rank_header(&row, above[i].comment, heading);
        if (rank < best) {
            row_destroy(&row);
            continue;
        }
        best = rank;
        row_destroy(&table->header);
        row_destroy(&table->units);
        table->header = row;
        table->header.line = above[i].line;
        const char *next = i + 1 < count ? above[i + 1].storage : "";
        if (*next && (!above[i + 1].comment || strchr("([", next[strspn(next, SEPARATORS)])))
            table->units = split(next, strlen(next), table->separator);
        if (table->units.count > table->rows->width) row_destroy(&table->units);
    }
    table->columns = size_max(table->rows->count, table->header.count);
}

/* A comment is the title only if no other line could be. */
static void keep_preamble(DataTable *table, const DataRow *above, size_t count) {
    const DataRow *last = NULL;
    for (const DataRow *line = above; line < above + count; line++) {
        if (line->line != table->header.line) text_append(&table->preamble, "%s\n", line->storage);
        if (!last || last->comment || !line->comment) last = line;
    }
    if (last && table->header.count == 0)
        table->title = split(last->storage, length_before_comment(last->storage), table->separator);
}

static void append_row(DataRow **rows, size_t *count, DataRow row) {
    if ((*count & (*count + 1)) == 0) *rows = memory_resize(*rows, 2 * *count + 1, sizeof row);
    (*rows)[(*count)++] = row;
}

/* A spreadsheet's quoted cell may have a second line. Returns the lines joined to this one. */
static size_t join_quoted_lines(char *line) {
    size_t joined = 0;
    for (char *c = line; !strchr(COMMENT_MARKS, *line) && *(c += strcspn(c, "\"\n")) == '"'; c++) {
        char *end = c + 1 + strcspn(c + 1, "\"\n");
        if (*end == '\n' && end[1 + strcspn(end + 1, "\"\n")] == '"') *end = ' ', joined++;
        c = end + strcspn(end, "\"\n");
        if (*c != '"') break;
    }
    return joined;
}

/* Lines above the first point go to `above`, unsplit. */
static void read_lines(char *text, DataTable *table, DataRow **above, size_t *count) {
    bool gap = false;
    for (size_t number = 1, joined = 0; text; number += 1 + joined) {
        joined = join_quoted_lines(text);
        const char *line = string_next_field(&text, "\n"), *start = line + strspn(line, " \t");
        const bool blank = !start[strspn(start, ";\t|, \"")],
                   comment =
                       !blank && strchr(COMMENT_MARKS, *start) && !sheet_starts_with_error(start);
        if (!table->separator && !blank && !comment) table->separator = find_separator(line);
        if (table->separator && !blank && !comment) {
            DataRow row = split_point(line, table->separator);
            row.line = number;
            row.after_gap = gap;
            append_row(&table->rows, &table->count, row);
        } else if (!table->separator && !blank) {
            if (comment) line = start + strspn(start, COMMENT_MARKS);
            append_row(above, count,
                       (DataRow){.storage = string_copy(line), .line = number, .comment = comment});
        }
        gap = blank || comment;
    }
}

/* For a line above the first point: it may be one with a cell missing or mistyped. */
static bool may_be_a_point(const DataTable *table, const DataRow *line) {
    DataRow row = split_point(line->storage, table->separator);
    const bool may = !line->comment && count_numbers(&row) > 0 && *data_cell(&row, 0) &&
                     (row.width == table->columns || sheet_is_number(row.cells[0]));
    row_destroy(&row);
    return may;
}

Status data_table_parse(const char *text, const char *path, const char *heading, DataTable *table,
                        Error *error) {
    *table = (DataTable){0};
    char *copy = string_copy(text);
    DataRow *above = NULL;
    size_t count = 0;
    read_lines(copy, table, &above, &count);
    if (table->count > 0) {
        find_header(table, above, count, heading);
        keep_preamble(table, above, count);
    }
    for (size_t i = 0; i < count; i++) {
        if (table->count > 0 && may_be_a_point(table, &above[i]))
            error_note(error, "%s:%zu: skipped a row that is no point", path, above[i].line);
        row_destroy(&above[i]);
    }
    free(above);
    free(copy);
    if (table->columns > MOST_COLUMNS)
        return error_refuse(error, "%s:%zu: more columns than the limit, %d", path,
                            table->rows->line, MOST_COLUMNS);
    if (table->count == 0)
        return error_refuse(error,
                            "%s: no points; each line needs x and a rate, as 10, 2.5e-3, and "
                            "commas between its cells if one is a word",
                            path);
    if (string_starts_with(text + strspn(text, "\n"), "0,1\n"))
        return error_refuse(error,
                            "%s:%zu: \"0,1\" could be a point or the header that pandas writes; "
                            "write 0,1.0 for the one, or remove the other",
                            path, table->rows->line);
    return STATUS_OK;
}

void data_table_destroy(DataTable *table) {
    row_destroy(&table->header);
    row_destroy(&table->units);
    row_destroy(&table->title);
    for (size_t i = 0; i < table->count; i++) row_destroy(&table->rows[i]);
    free(table->rows);
    text_destroy(&table->preamble);
}

bool data_column_has_numbers(const DataTable *table, size_t column) {
    for (size_t i = 0; i < table->count; i++)
        if (sheet_is_number(data_cell(&table->rows[i], column))) return true;
    return false;
}
