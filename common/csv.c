#include "common/csv.h"

#include "common/memory.h"

#include <stdlib.h>
#include <string.h>

static bool looks_like_formula(const char *cell) {
    cell += strspn(cell, "' ");
    return *cell && strchr("=+-@\t\r", *cell);
}

void csv_append_text(Text *out, const char *cell) {
    const bool quoted = strpbrk(cell, ",;\t\"\r\n") != NULL;
    text_append(out, "%s%s", quoted ? "\"" : "", looks_like_formula(cell) ? "'" : "");
    for (; *cell; cell++)
        text_append_bytes(out, *cell == '"' ? "\"\"" : cell, *cell == '"' ? 2 : 1);
    text_append(out, "%s", quoted ? "\"" : "");
}

/* Unquotes the cell at the cursor in place, and returns what ended it: the separator, a line end,
 * the text's end, or a quote if one was left open. */
static char read_cell(char **cursor, char separator, size_t *line, char **cell) {
    char *in = *cursor + strspn(*cursor, " "), *out = *cell = in;
    bool quoted = *in == '"';
    for (in += quoted; *in && (quoted || (*in != separator && *in != '\n')); in++) {
        if (quoted && *in == '"' && in[1] != '"') {
            quoted = false;
            continue;
        }
        in += quoted && *in == '"';
        *line += *in == '\n';
        *out++ = *in;
    }
    const char end = *in;
    *line += end == '\n';
    *cursor = in + (end != '\0');
    *out = '\0';
    *cell = string_trim(*cell);
    *cell += **cell == '\'' && looks_like_formula(*cell);
    if (quoted) return '"';
    return end;
}

size_t csv_split_line(char *line, char separator, char **cells, size_t most) {
    size_t filled = 0, lines = 0;
    char end = separator;
    for (size_t count = 0; end == separator && count < most; count++) {
        end = read_cell(&line, separator, &lines, &cells[count]);
        if (*cells[count]) filled = count + 1;
    }
    return filled;
}

static const char SEPARATORS[] = ",;\t";

static const char *next_line(const char *line) {
    line += strcspn(line, "\n");
    return line + (*line != '\0');
}

/* The separator that a line such as `sep=;` declares, or 0. A spreadsheet may quote the line. */
static char declared_separator(const char *line) {
    line += *line == '"';
    if (!string_starts_with(line, "sep=") || strchr("\n\"", line[4])) return '\0';
    return line[4];
}

static bool line_has_cell(const char *line, char separator, const char *key) {
    char *copy = string_format("%.*s", (int)strcspn(line, "\n"), line), *cursor = copy,
         *cell = NULL;
    bool found = false;
    for (size_t lines = 0; *cursor && !found; found = string_matches(cell, key))
        read_cell(&cursor, separator, &lines, &cell);
    free(copy);
    return found;
}

/* Returns the header, and sets the separator. */
static const char *find_header(const char *text, const char *key, char *separator) {
    const char declared[] = {declared_separator(text), '\0'};
    if (*declared) text = next_line(text);
    for (const char *line = text; key && *line; line = next_line(line))
        for (const char *c = *declared ? declared : SEPARATORS; *c; c++) {
            *separator = *c;
            if (line_has_cell(line, *c, key)) return line;
        }
    const char *first = *declared ? declared : strpbrk(text, SEPARATORS);
    *separator = *(first ? first : SEPARATORS);
    return text;
}

static void reserve(CsvTable *table, size_t cells, size_t *capacity) {
    if (cells <= *capacity) return;
    *capacity = 2 * cells + 64;
    table->cells = memory_resize(table->cells, *capacity, sizeof *table->cells);
    table->lines = memory_resize(table->lines, *capacity, sizeof *table->lines);
    table->widths = memory_resize(table->widths, *capacity, sizeof *table->widths);
}

Status csv_parse(const char *text, const char *key, const char *path, CsvTable *table,
                 Error *error) {
    char separator = ',';
    const char *header = find_header(text, key, &separator);
    *table = (CsvTable){.storage = string_copy(header)};
    char *cursor = table->storage, *nothing = cursor + strlen(cursor);
    size_t capacity = 0, line = 1;
    for (const char *c = text; c < header; c++) line += *c == '\n';
    while (*cursor) {
        const size_t start = line, before = table->rows * table->columns;
        size_t count = 0, filled = 0;
        for (char end = separator; end == separator; count++) {
            reserve(table, before + size_max(count + 1, table->columns), &capacity);
            end = read_cell(&cursor, separator, &line, &table->cells[before + count]);
            if (end == '"')
                return error_refuse(error, "%s:%zu: a quote is never closed", path, start);
            if (*table->cells[before + count]) filled = count + 1;
        }
        if (filled == 0) continue;
        if (table->rows == 0) table->columns = count;
        if (key ? filled > table->columns : count != table->columns)
            return error_refuse(error, "%s:%zu: the row has %zu cells, and the header %zu", path,
                                start, count, table->columns);
        for (size_t i = count; i < table->columns; i++) table->cells[before + i] = nothing;
        table->widths[table->rows] = size_min(count, table->columns);
        table->lines[table->rows++] = start;
    }
    return table->rows > 0 ? STATUS_OK : error_refuse(error, "%s: the file is empty", path);
}

void csv_destroy(CsvTable *table) {
    free(table->cells);
    free(table->lines);
    free(table->widths);
    free(table->storage);
    *table = (CsvTable){0};
}

bool csv_find_column(const CsvTable *table, const char *name, size_t *column) {
    for (*column = 0; *column < table->columns; ++*column)
        if (string_matches(csv_cell(table, 0, *column), name)) return true;
    return false;
}
