/* Release 2's scenarios give its counts, and its checkpoints resume. The expected values are what
 * release 2 wrote, in tests/data/release-2. Only the built program is used. */
#include "tests/support/release.h"

static const char *fixture(const char *path) { return release_fixture(2, path); }

/* A search may find another code than release 2's did. */
static Agreement of_an_example(const CsvTable *old, size_t row) {
    return strcmp(table_text(old, row, "code"), "designed") == 0 ? SAME_POINT
                                                                 : of_further_work(old, row);
}

/* Its other examples are release 1's. */
TEST(the_examples_give_the_same_counts) {
    static const char *const EXAMPLES[][2] = {
        {"antennas", "--set simulation.receive_antennas=1,2,16"},
        {"baselines", "--set designed.effort=0.001"},
        {"correlated", ""},
        {"data", ""},
        {"doppler", ""},
        {"doppler-floor", ""},
        {"pilots", "--set designed.effort=0.001"},
        {"target", "--set simulation.target_ber=1e-2"}};
    for (size_t i = 0; i < COUNT_OF(EXAMPLES); i++)
        check_example(fixture(format("scenarios/%s.ini", EXAMPLES[i][0])), EXAMPLES[i][1],
                      fixture(format("examples/%s.csv", EXAMPLES[i][0])), of_an_example);
}

/* Every crossing of release 2 is there. Counted ones have its SNR to the last printed digit, and
 * the others lie within the width of its interval. The intervals themselves have been corrected. */
static void check_summary(const char *old_path) {
    static const char *const KEYS[] = {"code", "receive_antennas", "measure", "target"};
    CsvTable found = read_table("run/summary.csv"), old = read_table(old_path);
    REQUIRE(old.rows > 1);
    assert_int_equal(found.rows, old.rows);
    for (size_t row = 1; row < old.rows; row++) {
        for (size_t i = 0; i < COUNT_OF(KEYS); i++)
            assert_string_equal(table_text(&found, row, KEYS[i]), table_text(&old, row, KEYS[i]));
        const bool counted =
            ROUNDS_AS_RELEASES && strcmp(table_text(&old, row, "code"), "importance") != 0;
        assert_near(table_number(&found, row, "snr_db"), table_number(&old, row, "snr_db"),
                    counted ? 0.0011
                            : table_number(&old, row, "snr_db_high") -
                                  table_number(&old, row, "snr_db_low"));
    }
    csv_destroy(&found);
    csv_destroy(&old);
}

/* Long Jakes frames come from an FFT, whose rounding may differ. */
static Agreement of_the_finished_study(const CsvTable *old, size_t row) {
    return strcmp(table_text(old, row, "code"), "jakes-long") == 0 ? SAME_CODE
                                                                   : of_further_work(old, row);
}

TEST(a_fresh_run_with_sweeps_and_targets_gives_the_same_counts) {
    program_expect(0, format(RUN "'%s' -o run", fixture("finished/study.ini")));
    check_results("run/results.csv", fixture("finished/run/results.csv"), of_the_finished_study);
    check_summary(fixture("finished/run/summary.csv"));
}

/* Under the cap, a program that ignored the checkpoint could not repeat the points or searches. */
TEST(a_finished_run_is_kept_with_its_searches) {
    static const char *const ARGUMENTS[] = {"study.ini", "run/scenario.ini",
                                            "study.ini --set simulation.max_blocks=64"};
    for (size_t i = 0; i < COUNT_OF(ARGUMENTS); i++) {
        check_work_is_kept(fixture("finished"), ARGUMENTS[i]);
        check_summary(fixture("finished/run/summary.csv"));
        program_expect(0, format("diff -r run/codes '%s'", fixture("finished/run/codes")));
    }
}

TEST(a_tighter_goal_gives_the_unbroken_run) {
    resume_copy(fixture("finished"), "study.ini --set simulation.precision=0.08");
    check_results("run/results.csv", "unbroken.csv", of_the_finished_study);
    check_summary("unbroken-summary.csv");
}

TEST(capped_points_and_probes_are_kept_until_the_cap_moves) {
    check_work_is_kept(fixture("capped"), "study.ini");
    check_summary(fixture("capped/run/summary.csv"));
    check_work_goes_on(fixture("capped"), "study.ini --set simulation.max_blocks=20011");
    check_summary("unbroken-summary.csv");
}

TEST(a_point_of_an_interrupted_sweep_keeps_its_counts) {
    check_interrupted_point_is_kept(fixture("interrupted"), 2);
}

TEST(an_interrupted_sweep_or_search_ends_as_the_unbroken_run) {
    static const char *const STUDIES[] = {"interrupted", "interrupted-search"};
    for (size_t i = 0; i < COUNT_OF(STUDIES); i++) {
        check_work_goes_on(fixture(STUDIES[i]), "study.ini");
        check_summary("unbroken-summary.csv");
    }
}

/* Rows 1 and 2 are a differential link without fading, where release 2's sampler missed the rare
 * previous blocks that decide the rate. Rows 3 and 4 are sl2f5 in Jakes fading. */
TEST(samples_without_a_proven_bound_are_drawn_again_and_the_others_kept) {
    const char *notes = resume_copy(fixture("sampled"), "study.ini").err;
    assert_contains(notes, "[code untrusted] runs 2 of its points again");
    REQUIRE(!strstr(notes, "[code trusted]"));
    program_expect(0, RUN "study.ini -o fresh");
    CsvTable found = read_table("run/results.csv"), fresh = read_table("fresh/results.csv"),
             old = read_table(fixture("sampled/run/results.csv"));
    for (size_t row = 1; row <= 4; row++) {
        for (size_t i = 0; i < old.columns; i++)
            assert_string_equal(csv_cell(&found, row, i),
                                csv_cell(row <= 2 ? &fresh : &old, row, i));
        if (row > 2) continue;
        REQUIRE(table_number(&found, row, "bler_low") > 10 * table_number(&old, row, "bler_high"));
        REQUIRE(table_number(&found, row, "union_bound") != table_number(&old, row, "union_bound"));
    }
    REQUIRE(!strstr(program_expect(0, RUN "study.ini -o run --resume").err, "points again"));
    csv_destroy(&found);
    csv_destroy(&fresh);
    csv_destroy(&old);
}

/* Release 2 did not store the margin. With two words the bounds differ only by it, and are tight
 * enough that the rates are held against them. */
TEST(resuming_predictions_with_a_margin_gives_no_new_warning) {
    write_file("s.ini", "[simulation]\nmodulation = differential\nestimator = plain\nblocks = 1e6\n"
                        "[code tight]\nsource = hr-5db-3\nsubset = 2\nfading = rician\n"
                        "k_factor = 10\nsnr_db = -2:2:6\n"
                        "[code wide]\nsource = hr-5db-3\nfading = awgn\nsnr_db = 14\n");
    assert_contains(program_expect(0, RUN "s.ini -o run 2>first; cat first").out, "are widened");
    CsvTable table = read_table("run/results.csv");
    for (size_t row = 1; row <= 5; row++)
        REQUIRE(table_number(&table, row, "lower_bound") <
                table_number(&table, row, "union_bound"));
    csv_destroy(&table);
    const char *results = read_file("run/results.csv");
    program_expect(0, RUN "s.ini -o run --resume 2>second");
    assert_string_equal(program_run("grep warning second").out,
                        program_run("grep warning first").out);
    assert_string_equal(read_file("run/results.csv"), results);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_SCRATCH(the_examples_give_the_same_counts),
        IN_SCRATCH(a_fresh_run_with_sweeps_and_targets_gives_the_same_counts),
        IN_SCRATCH(a_finished_run_is_kept_with_its_searches),
        IN_SCRATCH(a_tighter_goal_gives_the_unbroken_run),
        IN_SCRATCH(capped_points_and_probes_are_kept_until_the_cap_moves),
        IN_SCRATCH(a_point_of_an_interrupted_sweep_keeps_its_counts),
        IN_SCRATCH(an_interrupted_sweep_or_search_ends_as_the_unbroken_run),
        IN_SCRATCH(samples_without_a_proven_bound_are_drawn_again_and_the_others_kept),
        IN_SCRATCH(resuming_predictions_with_a_margin_gives_no_new_warning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
