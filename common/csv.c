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

Status csv_parse(const char *text, const char *path, CsvTable *table, Error *error) {
    *table = (CsvTable){.storage = string_copy(text)};
    const char *first = strpbrk(text, ",;\t");
    char separator = ',', *cursor = table->storage;
    if (first) separator = *first;
    size_t capacity = 0;
    for (size_t line = 1; *cursor;) {
        const size_t start = line, before = table->rows * table->columns;
        size_t count = 0;
        bool empty = true;
        for (char end = separator; end == separator; count++) {
            if (before + count >= capacity) {
                capacity = 2 * capacity + 64;
                table->cells = memory_resize(table->cells, capacity, sizeof *table->cells);
                table->lines = memory_resize(table->lines, capacity, sizeof *table->lines);
            }
            end = read_cell(&cursor, separator, &line, &table->cells[before + count]);
            if (end == '"')
                return error_refuse(error, "%s:%zu: a quote is never closed", path, start);
            empty = empty && !*table->cells[before + count];
        }
        if (empty) continue;
        if (table->rows == 0) table->columns = count;
        if (count != table->columns)
            return error_refuse(error, "%s:%zu: the row has %zu cells, and the header %zu", path,
                                start, count, table->columns);
        table->lines[table->rows++] = start;
    }
    return table->rows > 0 ? STATUS_OK : error_refuse(error, "%s: the file is empty", path);
}

void csv_destroy(CsvTable *table) {
    free(table->cells);
    free(table->lines);
    free(table->storage);
    *table = (CsvTable){0};
}

bool csv_find_column(const CsvTable *table, const char *name, size_t *column) {
    for (*column = 0; *column < table->columns; ++*column)
        if (string_matches(csv_cell(table, 0, *column), name)) return true;
    return false;
}
