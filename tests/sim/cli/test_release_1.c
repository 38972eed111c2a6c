/* Release 1's scenarios run and keep their columns, and its checkpoints resume. The expected values
 * are what release 1 wrote, in tests/data/release-1. Only the built program is used. */
#include "tests/support/program.h"

#define RUN "USTM_KERNEL=portable ustm run --quiet --no-plot "

/* Release 1's files come from x86-64 without fused multiply-adds. Other rounding may decide a
 * near-tie otherwise, and so end a point elsewhere. */
#if defined(__x86_64__) && !defined(__FMA__)
static const bool ROUNDS_AS_RELEASE_1 = true;
#else
static const bool ROUNDS_AS_RELEASE_1 = false;
#endif

/* Allows for the last printed digit, and for sums of weights in single precision. */
static const double RELATIVE_TOLERANCE = 1e-5;

/* Each kind of agreement includes those before it. */
typedef enum {
    SAME_POINT, /* the curve, the SNR, and which cells are filled */
    SAME_CODE,  /* also the predictions, and block error rates within their sampling error */
    SAME_COUNTS /* also every count, rate and interval */
} Agreement;

typedef enum { NAMING, PREDICTION, COUNT, RATE } ColumnKind;

static const struct {
    const char *name;
    ColumnKind kind;
} COLUMNS[22] = {
    {"code", NAMING},
    {"label", NAMING},
    {"snr_db", NAMING},
    {"ebn0_db", NAMING},
    {"receive_antennas", NAMING},
    {"estimator", NAMING},
    {"blocks", COUNT},
    {"block_errors", COUNT},
    {"bler", RATE},
    {"bler_low", RATE},
    {"bler_high", RATE},
    {"bits", COUNT},
    {"bit_errors", COUNT},
    {"ber", RATE},
    {"ber_low", RATE},
    {"ber_high", RATE},
    {"diversity_function", PREDICTION},
    {"exact_diversity_function", PREDICTION},
    {"lower_bound", PREDICTION},
    {"union_bound", PREDICTION},
    {"mutual_information", RATE},
    {"stop", NAMING},
};

static bool cells_agree(ColumnKind kind, const char *found, const char *old, Agreement agreement) {
    if (kind == NAMING) return strcmp(found, old) == 0;
    if (!*old) return !*found || kind == PREDICTION; /* more channels may come to be predicted */
    if (!*found) return false;
    if (agreement < (kind == PREDICTION ? SAME_CODE : SAME_COUNTS)) return true;
    if (kind == COUNT) return strcmp(found, old) == 0;
    const double expected = strtod(old, NULL);
    return fabs(strtod(found, NULL) - expected) <= RELATIVE_TOLERANCE * fabs(expected);
}

static double interval_width(const CsvTable *table, size_t row) {
    return table_number(table, row, "bler_high") - table_number(table, row, "bler_low");
}

static void check_row(const CsvTable *found, const CsvTable *old, size_t row, Agreement agreement) {
    const char *point =
        format("%s at %s dB", table_text(old, row, "code"), table_text(old, row, "snr_db"));
    for (size_t i = 0; i < COUNT_OF(COLUMNS); i++) {
        const char *now = table_text(found, row, COLUMNS[i].name),
                   *was = table_text(old, row, COLUMNS[i].name);
        CHECK(cells_agree(COLUMNS[i].kind, now, was, agreement),
              "%s: %s is \"%s\", and was \"%s\" in release 1", point, COLUMNS[i].name, now, was);
    }
    if (agreement != SAME_CODE || !*table_text(old, row, "bler")) return;
    /* A 95% interval is 3.92 standard errors wide, so this is about four of the difference's. */
    const double now = table_number(found, row, "bler"), was = table_number(old, row, "bler");
    CHECK(fabs(now - was) <= hypot(interval_width(found, row), interval_width(old, row)),
          "%s: bler is %g, and was %g in release 1", point, now, was);
}

/* How well a row must agree with release 1's. */
typedef Agreement (*Demand)(const CsvTable *old, size_t row);

static void check_results(const char *path, const char *old_path, Demand demand) {
    CsvTable found = read_table(path), old = read_table(old_path);
    REQUIRE(found.columns >= COUNT_OF(COLUMNS) && old.rows > 1);
    for (size_t i = 0; i < COUNT_OF(COLUMNS); i++)
        assert_string_equal(csv_cell(&found, 0, i), COLUMNS[i].name);
    assert_int_equal(found.rows, old.rows);
    for (size_t row = 1; row < old.rows; row++) check_row(&found, &old, row, demand(&old, row));
    csv_destroy(&found);
    csv_destroy(&old);
}

static Agreement of_stored_work(const CsvTable *old, size_t row) {
    (void)old, (void)row;
    return SAME_COUNTS;
}

/* Importance sampling need not draw what release 1 drew. */
static Agreement of_further_work(const CsvTable *old, size_t row) {
    return ROUNDS_AS_RELEASE_1 && strcmp(table_text(old, row, "estimator"), "importance") != 0
               ? SAME_COUNTS
               : SAME_CODE;
}

/* A search may find another code or other labels than release 1's did. */
static Agreement of_an_example(const CsvTable *old, size_t row) {
    const char *curve = table_text(old, row, "code");
    static const char *const DESIGNED[] = {"fresh", "three", "four"};
    for (size_t i = 0; i < COUNT_OF(DESIGNED); i++)
        if (strcmp(curve, DESIGNED[i]) == 0) return SAME_POINT;
    return strcmp(curve, "optimized") == 0 ? SAME_CODE : of_further_work(old, row);
}

static const char *fixture(const char *path) {
    return in_checkout(format("tests/data/release-1/%s", path));
}

static void run_example(const char *folder, const char *name, const char *flags) {
    program_expect(0, format(RUN "'%s/%s.ini' -o %s --set simulation.snr_db=10,14 "
                                 "--set simulation.blocks=2000 %s",
                             fixture(folder), name, name, flags));
    check_results(format("%s/results.csv", name), fixture(format("examples/%s.csv", name)),
                  of_an_example);
}

LONG_TEST(the_examples_run_and_keep_their_columns) {
    static const char *const NAMES[] = {"achievable-rate", "coherent", "demo",
                                        "doppler-floor",   "labels",   "rare-errors"};
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) run_example("scenarios", NAMES[i], "");
    run_example("scenarios", "fresh", "--set fresh.effort=0.001");
    for (int figure = 1; figure <= 6; figure++)
        run_example("scenarios/paper", format("figure-%d", figure),
                    figure == 5 ? "--set three.effort=0.01 --set four.effort=0.01" : "");
}

/* Resumes a fresh copy of the study's folder, `run`. */
static void resume(const char *study, const char *arguments) {
    program_expect(0, format("rm -rf run && cp -R '%s/.' . && " RUN "%s -o run --resume",
                             fixture(study), arguments));
}

static void check_work_is_kept(const char *study, const char *arguments) {
    resume(study, arguments);
    check_results("run/results.csv", fixture(format("%s/run/results.csv", study)), of_stored_work);
}

static void check_work_goes_on(const char *study, const char *arguments) {
    resume(study, arguments);
    check_results("run/results.csv", "unbroken.csv", of_further_work);
}

TEST(a_finished_run_is_kept_from_its_own_or_its_saved_scenario) {
    check_work_is_kept("finished", "study.ini");
    check_work_is_kept("finished", "run/scenario.ini");
    program_expect(0, format("diff -r run/codes '%s'", fixture("finished/run/codes")));
}

/* A program that ignored the checkpoint would repeat its counts, but not for a looser goal. */
TEST(the_counts_come_from_the_checkpoint) {
    check_work_is_kept("finished", "study.ini --set simulation.precision=0.5");
}

TEST(a_tighter_goal_gives_the_unbroken_run) {
    check_work_goes_on("finished", "study.ini --set simulation.precision=0.04");
}

TEST(a_chunk_cut_short_is_kept_until_the_cap_moves) {
    check_work_is_kept("capped", "study.ini");
    check_work_goes_on("capped", "study.ini --set simulation.blocks=20011");
}

TEST(an_interrupted_run_ends_as_the_unbroken_one) {
    check_work_goes_on("interrupted", "study.ini");
}

TEST(an_interrupted_point_keeps_its_counts) {
    enum { INTERRUPTED_ROW = 2 };
    resume("interrupted", "study.ini --set simulation.min_errors=1");
    CsvTable found = read_table("run/results.csv"),
             old = read_table(fixture("interrupted/run/results.csv"));
    assert_string_equal(table_text(&old, INTERRUPTED_ROW, "stop"), "interrupted");
    for (size_t i = 0; i < COUNT_OF(COLUMNS); i++)
        if (COLUMNS[i].kind == COUNT)
            assert_string_equal(table_text(&found, INTERRUPTED_ROW, COLUMNS[i].name),
                                table_text(&old, INTERRUPTED_ROW, COLUMNS[i].name));
    csv_destroy(&found);
    csv_destroy(&old);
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
