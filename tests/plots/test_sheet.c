#include "plots/series.h"
#include "tests/support/files.h"

#define CLEAN "code,snr_db,estimator,bler,ber\na,0,plain,0.5,\na,2.5,plain,1.25e-3,\n"

static void assert_reads_as_clean(const char *csv, const char *note) {
    Text notes = {0};
    Error error = noting_error(&notes);
    SeriesList list = {0};
    assert_ok(series_add_results(&list, csv, "r.csv", AXIS_SNR, &error));
    REQUIRE(list.count == 1 && list.series[0].count == 2);
    const SeriesRow *row = &list.series[0].rows[1];
    REQUIRE(row->x == 2.5 && row->of[QUANTITY_BLER].value == 1.25e-3);
    REQUIRE(isnan(row->of[QUANTITY_BER].value));
    assert_noted(&notes, note);
    series_destroy(&list);
    text_destroy(&notes);
}

TEST(a_table_saved_again_gives_the_same_curve) {
    static const char *const CASES[] = {
        CLEAN,
        "code;snr_db;bler;ber\na;0;0,5;\na;2,5;1,25E-03;\n",
        "sep=;\ncode;snr_db;bler;ber\na;0;0,5;\na;2,5;0,00125;\n",
        "code,snr_db,bler,ber\na,0,\"0,5\",\na,\"2,500\",\"0,00125\",\n",
        "\"\",\"code\",snr_db,bler,ber\n\"1\",\"a\",0,0.5,NaN\n\"2\",\"a\",2.5,0.00125,NA\n",
        "Results, first run;;\n\ncode;snr_db;bler\na;0;0.5;;\na;2.5;0.00125\n"};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) assert_reads_as_clean(CASES[i], NULL);

    Error error = {0};
    SeriesList list = {0};
    assert_ok(series_add_results(&list, read_file("tests/data/foreign/results-semicolons.csv"),
                                 "r.csv", AXIS_EBN0, &error));
    const SeriesRow *row = &list.series[0].rows[1];
    REQUIRE(row->x == -1.103057924 && row->of[QUANTITY_BLER].value == 327.0 / 640);
    series_destroy(&list);
}

TEST(totals_and_comments_are_skipped_with_a_note) {
    assert_reads_as_clean(CLEAN "Total,2.5,,0.50125,\n", "r.csv:4: skipped the row \"Total\"");
    assert_reads_as_clean(CLEAN "Grand total:,2.5,0,0.50125,0\n", "Grand total");
    assert_reads_as_clean(CLEAN ",2.5,,0.50125,\n", "r.csv:4: skipped");
    assert_reads_as_clean(CLEAN "checked on Monday\n", "Monday");
}

TEST(curves_that_only_look_like_totals_are_drawn) {
    Error error = {0};
    SeriesList list = {0};
    assert_ok(series_add_results(
        &list, CLEAN "sum,0,plain,0.4,\nmean,0,,0.3,\nmean,1,,0.2,\nfrom a paper,0,,0.1,\n",
        "r.csv", AXIS_SNR, &error));
    assert_int_equal(list.count, 4);
    series_destroy(&list);
}

TEST(doubtful_numbers_and_cut_rows_are_refused) {
    static const char *const CASES[][2] = {
        {"code;snr_db;union_bound\na;0;1,234\n", "\"1,234\" could be"},
        {"code;snr_db;union_bound\na;0.5;1,234\na;1;0,5\n", "\"1,234\" could be"},
        {"code;snr_db;union_bound\na;0,5;1.234\n", "\"1.234\" could be"},
        {"code;snr_db\na;1.396.942\n", "r.csv:2: snr_db: \"1.396.942\" is not a number"},
        {CLEAN "a,5,plain,0.0", "r.csv:4: the row has 4 cells"},
        {CLEAN "a,NA,plain,0.1,\n", "r.csv:4: snr_db is empty"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Error error = {0};
        SeriesList list = {0};
        assert_refused(series_add_results(&list, CASES[i][0], "r.csv", AXIS_SNR, &error),
                       CASES[i][1]);
        series_destroy(&list);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_table_saved_again_gives_the_same_curve),
        cmocka_unit_test(totals_and_comments_are_skipped_with_a_note),
        cmocka_unit_test(curves_that_only_look_like_totals_are_drawn),
        cmocka_unit_test(doubtful_numbers_and_cut_rows_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
