#include "plots/data_table.h"

#include "common/memory.h"
#include "plots/sheet.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_COLUMNS = 1024 };

/* The comma comes after those that stand beside decimal commas. */
static const char SEPARATORS[] = ";\t|, ", COMMENT_MARKS[] = "#%";

/* A line that is not blank. */
typedef struct {
    const char *text; /* without a comment's marks */
    size_t number;
    bool comment, after_break;
} Line;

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
static DataRow split_at_spaces(const char *text, size_t least) {
    Text tabbed = {0};
    bool quoted = false;
    for (const char *c = text + strspn(text, " \t"); *c;) {
        const size_t spaces = quoted ? 0 : strspn(c, " \t");
        const bool unit = strchr("([", c[spaces]) || string_starts_with(c + spaces, "dB");
        const bool ends = spaces > 0 && !unit && (spaces >= least || *c == '\t');
        quoted ^= *c == '"';
        text_append_bytes(&tabbed, ends ? "\t" : spaces ? " " : c, 1);
        c += size_max(spaces, 1);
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
                      split_at_spaces(bare, 2), split_at_spaces(bare, 1)},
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

/* "SNR (Eb/N0)" is Eb/N0, "BER at SNR = 10 dB" is no axis, and "BER or FER" is no measure. */
static HeadingMeaning column_meaning(const char *heading, const char *unit_cell) {
    HeadingMeaning meaning = heading_read(heading);
    const HeadingMeaning unit = heading_read(unit_cell);
    if (!meaning.axes && !meaning.measures)
        meaning.axes = unit.axes, meaning.measures = unit.measures;
    if (meaning.axes & SAYS_EITHER && (meaning.axes | unit.axes) & SAYS_EBN0)
        meaning.axes = SAYS_EBN0;
    if (meaning.measures) meaning.axes = 0;
    if (meaning.measures == ERROR_RATES) meaning.measures = 0;
    meaning.linear |= unit.linear;
    meaning.percent |= unit.percent;
    return meaning;
}

/* The header is the last line of the highest rank. A row of units follows it at once. */
static void read_header(DataTable *table, const Line *lines, const Line *end, const char *heading) {
    const Line *next = end;
    unsigned best = 1;
    for (const Line *line = lines; line < end; line++) {
        DataRow row = split_header(line->text, table);
        row.line = line->number;
        const unsigned rank = rank_header(&row, line->comment, heading);
        row_destroy(rank < best ? &row : &table->header);
        if (rank >= best) best = rank, table->header = row, next = line + 1;
    }
    DataRow units = {0};
    if (next < end && (!next->comment || strchr("([", next->text[strspn(next->text, SEPARATORS)])))
        units = split(next->text, strlen(next->text), table->separator);
    if (units.count > table->rows->width) row_destroy(&units);
    table->columns = size_max(table->rows->count, table->header.count);
    table->meanings = memory_allocate(table->columns, sizeof *table->meanings);
    for (size_t i = 0; i < table->columns; i++)
        table->meanings[i] = column_meaning(data_cell(&table->header, i), data_cell(&units, i));
    row_destroy(&units);
}

static void add_meaning(HeadingMeaning *sum, const char *text, HeadingMatch least) {
    const HeadingMeaning meaning = heading_read(text);
    if (meaning.match < least) return;
    sum->axes |= meaning.axes & SAYS_EITHER;
    sum->measures |= meaning.measures;
}

/* Without a header, each cell of the title counts too. The title is the last line, and a comment
 * only if all are. To name both axes, or both rates, is to state neither. */
static void read_preamble(DataTable *table, const Line *lines, const Line *end) {
    const Line *title = lines;
    for (const Line *line = lines; line < end; line++) {
        if (line->number == table->header.line) continue;
        add_meaning(&table->mentioned, line->text, MATCH_MENTION);
        add_meaning(&table->stated, line->text, MATCH_START);
        if (title->comment || !line->comment) title = line;
    }
    const char *text = title < end && table->header.count == 0 ? title->text : "";
    DataRow row = split(text, length_before_comment(text), table->separator);
    for (size_t i = 0; i < row.count; i++) {
        add_meaning(&table->stated, row.cells[i], MATCH_START);
        table->stated.percent |= i > 0 && heading_read(row.cells[i]).percent;
    }
    row_destroy(&row);
    if (table->stated.axes == SAYS_EITHER) table->stated.axes = 0;
    if (table->stated.measures == ERROR_RATES) table->stated.measures = 0;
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

/* Cuts the text in place, and returns the end of the lines that it has filled in. */
static Line *read_lines(char *text, Line *lines) {
    bool after_break = false;
    for (size_t number = 1, joined = 0; text; number += 1 + joined) {
        joined = join_quoted_lines(text);
        const char *line = string_next_field(&text, "\n"), *start = line + strspn(line, " \t");
        const bool blank = !start[strspn(start, ";\t|, \"")];
        const bool comment = strchr(COMMENT_MARKS, *start) && !sheet_starts_with_error(start);
        if (comment) line = start + strspn(start, COMMENT_MARKS);
        if (!blank) *lines++ = (Line){line, number, comment, after_break};
        after_break = blank || comment;
    }
    return lines;
}

/* A line above the first point may be one with a cell missing or mistyped. */
static void note_if_point(const DataTable *table, const Line *line, const char *path,
                          const Error *error) {
    DataRow row = split_point(line->text, table->separator);
    if (!line->comment && count_numbers(&row) > 0 && *data_cell(&row, 0) &&
        (row.width == table->columns || sheet_is_number(row.cells[0])))
        error_note(error, "%s:%zu: skipped a row that is no point", path, line->number);
    row_destroy(&row);
}

Status data_table_parse(const char *text, const char *path, const char *heading, DataTable *table,
                        Error *error) {
    char *copy = string_copy(text);
    Line *lines = memory_reserve(strlen(text) / 2 + 1, sizeof *lines);
    const Line *end = read_lines(copy, lines), *first = lines;
    *table = (DataTable){.rows = memory_reserve((size_t)(end - lines), sizeof *table->rows)};
    while (first < end && (first->comment || !(table->separator = find_separator(first->text))))
        first++;
    for (const Line *line = first; line < end; line++) {
        if (line->comment) continue;
        DataRow row = split_point(line->text, table->separator);
        row.line = line->number;
        row.after_break = line->after_break;
        table->rows[table->count++] = row;
    }
    if (table->count > 0) {
        read_header(table, lines, first, heading);
        read_preamble(table, lines, first);
        for (const Line *line = lines; line < first; line++)
            note_if_point(table, line, path, error);
    }
    free(lines);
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
    for (size_t i = 0; i < table->count; i++) row_destroy(&table->rows[i]);
    free(table->rows);
    free(table->meanings);
}
