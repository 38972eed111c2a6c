#include "tests/support/files.h"

#include "common/file.h"

#include <stdio.h>
#include <unistd.h>

static char *checkout, *scratch;
static char **kept;
static size_t kept_count;

static const char *keep(char *string) {
    kept = memory_resize(kept, kept_count + 1, sizeof *kept);
    return kept[kept_count++] = string;
}

const char *in_checkout(const char *path) {
    if (!checkout) checkout = realpath(".", NULL);
    REQUIRE(checkout);
    return keep(path_join(checkout, path));
}

int enter_scratch(void **state) {
    (void)state;
    in_checkout(".");
    const char *temporary = getenv("TMPDIR");
    scratch = path_join(temporary ? temporary : "/tmp", "ustm-test-XXXXXX");
    return mkdtemp(scratch) ? chdir(scratch) : -1;
}

int leave_scratch(void **state) {
    (void)state;
    const int status = chdir(checkout);
    folder_remove(scratch);
    free(scratch);
    return status;
}

const char *format(const char *pattern, ...) {
    char *text = NULL;
    va_list arguments;
    va_start(arguments, pattern);
    const int length = vasprintf(&text, pattern, arguments);
    va_end(arguments);
    REQUIRE(length >= 0);
    return keep(text);
}

const char *read_file(const char *path) {
    Text text = {0};
    Error error = {0};
    assert_ok(file_read(path, SIZE_MAX, &text, &error));
    return keep(text.data);
}

void write_bytes(const char *path, const void *bytes, size_t length) {
    FILE *file = fopen(path, "wb");
    REQUIRE(file);
    const size_t written = fwrite(bytes, 1, length, file);
    REQUIRE(fclose(file) == 0 && written == length);
}

void write_file(const char *path, const char *text) { write_bytes(path, text, strlen(text)); }

CsvTable read_table(const char *path) {
    CsvTable table;
    Error error = {0};
    assert_ok(csv_parse(read_file(path), NULL, path, &table, &error));
    return table;
}

const char *table_text(const CsvTable *table, size_t row, const char *column) {
    size_t index = 0;
    CHECK(row < table->rows && csv_find_column(table, column, &index), "no %s in row %zu", column,
          row);
    return csv_cell(table, row, index);
}

double table_number(const CsvTable *table, size_t row, const char *column) {
    const char *cell = table_text(table, row, column);
    return *cell ? strtod(cell, NULL) : NAN;
}
