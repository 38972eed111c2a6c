#include "common/csv.h"
#include "tests/support/check.h"

TEST(cells_survive_a_round_trip_and_are_never_formulas) {
    static const char *const CELLS[] = {"plain", "a,b",        "say \"hi\"", "=1+1",
                                        "+x",    "-3 dB",      "@SUM(A1)",   "'=quoted",
                                        "'tis",  "two\nlines", "=a,b"};
    Text csv = {0};
    text_append(&csv, "cell,other\n");
    for (size_t i = 0; i < COUNT_OF(CELLS); i++) {
        const size_t start = csv.length;
        csv_append_text(&csv, CELLS[i]);
        assert_null(strchr("=+-@", csv.data[start + (csv.data[start] == '"')]));
        text_append(&csv, ",-1\n");
    }
    CsvTable table;
    Error error = {0};
    assert_ok(csv_parse(csv.data, NULL, "t.csv", &table, &error));
    assert_int_equal(table.rows, 1 + COUNT_OF(CELLS));
    for (size_t i = 0; i < COUNT_OF(CELLS); i++)
        assert_string_equal(csv_cell(&table, i + 1, 0), CELLS[i]);
    csv_destroy(&table);
    text_destroy(&csv);
}

TEST(semicolons_and_empty_rows_are_understood) {
    CsvTable table;
    Error error = {0};
    assert_ok(csv_parse("a;b\n\n;\n1;2", NULL, "t.csv", &table, &error));
    assert_int_equal(table.rows, 2);
    assert_string_equal(csv_cell(&table, 1, 1), "2");
    assert_int_equal(table.lines[1], 4);
    csv_destroy(&table);
}

TEST(a_declared_separator_and_a_title_are_understood) {
    CsvTable table;
    Error error = {0};
    assert_ok(csv_parse("sep=|\na,b|c\n1,5|2", NULL, "t.csv", &table, &error));
    assert_string_equal(csv_cell(&table, 1, 0), "1,5");
    assert_int_equal(table.lines[1], 3);
    csv_destroy(&table);
    assert_ok(csv_parse("Run 1, again\na;b\n1\n2;3;;", "b", "t.csv", &table, &error));
    assert_int_equal(table.rows, 3);
    assert_string_equal(csv_cell(&table, 1, 1), "");
    assert_int_equal(table.widths[1], 1);
    assert_string_equal(csv_cell(&table, 2, 1), "3");
    csv_destroy(&table);
}

TEST(damage_names_its_line) {
    static const char *const CASES[][2] = {{"a,b\n1,2\n3\n", "t.csv:3: the row has 1 cells"},
                                           {"a,b\n\"1,2\n", "t.csv:2: a quote"},
                                           {"\n", "empty"}};
    Error error = {0};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        CsvTable table;
        assert_refused(csv_parse(CASES[i][0], NULL, "t.csv", &table, &error), CASES[i][1]);
        csv_destroy(&table);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cells_survive_a_round_trip_and_are_never_formulas),
        cmocka_unit_test(semicolons_and_empty_rows_are_understood),
        cmocka_unit_test(a_declared_separator_and_a_title_are_understood),
        cmocka_unit_test(damage_names_its_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
