/* Files for tests. Tests start in the checkout; these fixtures move one into an empty folder. */
#pragma once

#include "common/csv.h"
#include "tests/support/check.h"

int enter_scratch(void **state);
int leave_scratch(void **state);

#define IN_SCRATCH(test) cmocka_unit_test_setup_teardown(test, enter_scratch, leave_scratch)

/* The strings below last until the test program ends. */

/* A path in the checkout. */
const char *in_checkout(const char *path);

const char *format(const char *pattern, ...) PRINTF_LIKE(1, 2);
const char *read_file(const char *path);
void write_file(const char *path, const char *text);
void write_bytes(const char *path, const void *bytes, size_t length);

CsvTable read_table(const char *path);

/* Rows count from 1, after the header. An empty cell's number is NAN. */
const char *table_text(const CsvTable *table, size_t row, const char *column);
double table_number(const CsvTable *table, size_t row, const char *column);
