/* Release 1's scenarios run and keep their columns, and its checkpoints resume. The expected values
 * are what release 1 wrote, in tests/data/release-1. Only the built program is used. */
#include "tests/support/release.h"

static const char *fixture(const char *path) { return release_fixture(1, path); }

/* A search may find another code or other labels than release 1's did. */
static Agreement of_an_example(const CsvTable *old, size_t row) {
    const char *curve = table_text(old, row, "code");
    static const char *const DESIGNED[] = {"fresh", "three", "four"};
    for (size_t i = 0; i < COUNT_OF(DESIGNED); i++)
        if (strcmp(curve, DESIGNED[i]) == 0) return SAME_POINT;
    return strcmp(curve, "optimized") == 0 ? SAME_CODE : of_further_work(old, row);
}

static void run_example(const char *folder, const char *name, const char *flags) {
    check_example(fixture(format("%s/%s.ini", folder, name)), flags,
                  fixture(format("examples/%s.csv", name)), of_an_example);
}

TEST(the_examples_run_and_keep_their_columns) {
    static const char *const NAMES[] = {"achievable-rate", "coherent", "demo",
                                        "doppler-floor",   "labels",   "rare-errors"};
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) run_example("scenarios", NAMES[i], "");
    run_example("scenarios", "fresh", "--set fresh.effort=0.001");
    for (int figure = 1; figure <= 6; figure++)
        run_example("scenarios/paper", format("figure-%d", figure),
                    figure == 5 ? "--set three.effort=0.01 --set four.effort=0.01" : "");
}

TEST(a_finished_run_is_kept_from_its_own_or_its_saved_scenario) {
    check_work_is_kept(fixture("finished"), "study.ini");
    check_work_is_kept(fixture("finished"), "run/scenario.ini");
    program_expect(0, format("diff -r run/codes '%s'", fixture("finished/run/codes")));
}

/* A program that ignored the checkpoint would repeat its counts, but not for a looser goal. */
TEST(the_counts_come_from_the_checkpoint) {
    check_work_is_kept(fixture("finished"), "study.ini --set simulation.precision=0.5");
}

TEST(a_tighter_goal_gives_the_unbroken_run) {
    check_work_goes_on(fixture("finished"), "study.ini --set simulation.precision=0.04");
}

TEST(a_chunk_cut_short_is_kept_until_the_cap_moves) {
    check_work_is_kept(fixture("capped"), "study.ini");
    check_work_goes_on(fixture("capped"), "study.ini --set simulation.blocks=20011");
}

TEST(an_interrupted_run_ends_as_the_unbroken_one) {
    check_work_goes_on(fixture("interrupted"), "study.ini");
}

TEST(an_interrupted_point_keeps_its_counts) {
    check_interrupted_point_is_kept(fixture("interrupted"), 2);
}

TEST(a_change_that_voids_the_stored_counts_is_refused) {
    static const char *const CHANGES[][3] = {
        {"jakes-short", "doppler", "0.03"},   {"rician", "k_factor", "4"},
        {"noise", "fading", "rayleigh"},      {"coherent", "receiver", "noncoherent"},
        {"importance", "estimator", "plain"}, {"plain", "frame_blocks", "4"},
    };
    program_expect(0, format("cp -R '%s/.' .", fixture("finished")));
    for (size_t i = 0; i < COUNT_OF(CHANGES); i++) {
        const char *curve = CHANGES[i][0], *key = CHANGES[i][1], *value = CHANGES[i][2];
        const Ran ran = program_expect(
            2, format(RUN "study.ini -o run --resume --set %s.%s=%s", curve, key, value));
        assert_contains(ran.err, format("%s was", key));
    }
    program_expect(0, format("diff -r run '%s'", fixture("finished/run")));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_SCRATCH(the_examples_run_and_keep_their_columns),
        IN_SCRATCH(a_finished_run_is_kept_from_its_own_or_its_saved_scenario),
        IN_SCRATCH(the_counts_come_from_the_checkpoint),
        IN_SCRATCH(a_tighter_goal_gives_the_unbroken_run),
        IN_SCRATCH(a_chunk_cut_short_is_kept_until_the_cap_moves),
        IN_SCRATCH(an_interrupted_run_ends_as_the_unbroken_one),
        IN_SCRATCH(an_interrupted_point_keeps_its_counts),
        IN_SCRATCH(a_change_that_voids_the_stored_counts_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
