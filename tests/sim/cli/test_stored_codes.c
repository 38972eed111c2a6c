/* A resumed or repeated run simulates the code that it had, or is refused. The folders in
 * tests/data/release-N were written by those releases. */
#include "tests/support/program.h"

#include <inttypes.h>
#include <signal.h>

#define RUN "USTM_KERNEL=portable ustm run --quiet --no-plot "

static const char BETTER[] = "best-product:2:120 has the words that ustm 1.0.0 gave it; there is "
                             "now a better code, best-product:2:120@";

static void copy_fixture(const char *name) {
    program_expect(0, format("rm -rf run && cp -R '%s/%s/.' .", in_checkout("tests/data"), name));
}

/* The name and the fingerprint of each curve in a folder's checkpoint. */
static const char *codes_of(const char *folder) {
    const char *codes =
        program_expect(0, format("grep -E '^(curve|code) ' %s/checkpoint.txt", folder)).out;
    REQUIRE(*codes);
    return codes;
}

/* To within a few near-ties, which other rounding may decide otherwise. */
static void check_counts(const char *path, const char *old_path) {
    CsvTable found = read_table(path), old = read_table(old_path);
    assert_int_equal(found.rows, old.rows);
    for (size_t row = 1; row < old.rows; row++) {
        assert_string_equal(table_text(&found, row, "blocks"), table_text(&old, row, "blocks"));
        assert_near(table_number(&found, row, "block_errors"),
                    table_number(&old, row, "block_errors"), 2);
    }
    csv_destroy(&found);
    csv_destroy(&old);
}

TEST(a_checkpoint_finds_its_releases_words) {
    for (int release = 1; release <= 2; release++) {
        copy_fixture(format("release-%d/catalogue", release));
        const char *codes = codes_of("run");
        const Ran ran = program_expect(0, RUN "study.ini -o run --resume");
        if (release == 1) assert_contains(ran.err, BETTER);
        REQUIRE(!strstr(ran.err, "best-sum:2:16 "));
        /* From the rewritten checkpoint, with the rewritten scenario and then the first one. */
        program_expect(0, RUN "run/scenario.ini -o run --resume --set simulation.blocks=2000");
        program_expect(0, RUN "study.ini -o run --resume --set simulation.blocks=5000");
        assert_string_equal(codes_of("run"), codes);
        check_counts("run/results.csv", "unbroken.csv");
    }
}

TEST(a_saved_scenario_repeats_its_run_and_so_does_the_one_that_it_writes) {
    for (int release = 1; release <= 2; release++) {
        copy_fixture(format("release-%d/catalogue", release));
        const Ran ran = program_expect(0, RUN "run/scenario.ini -o again --overwrite");
        if (release == 1) {
            assert_contains(ran.err, BETTER);
            assert_contains(ran.err, "may not end where that of ustm 1.0.0 did");
        }
        program_expect(0, RUN "again/scenario.ini -o third --overwrite");
        assert_string_equal(codes_of("third"), codes_of("again"));
        /* The search for a subset and labels may differ from the release's. */
        program_expect(
            0, "for d in run again; do grep -E '^(curve|code) ' $d/checkpoint.txt | "
               "sed /thinned/,+1d >$d.codes; done; test -s run.codes && cmp run.codes again.codes");
    }
}

TEST(a_fresh_scenario_gets_the_best_words) {
    copy_fixture("release-1/catalogue");
    const char *old = codes_of("run");
    const Ran ran = program_expect(0, RUN "study.ini -o run");
    REQUIRE(!strstr(ran.err, "better code") && strcmp(codes_of("run"), old) != 0);
    Code best = code_named("best-product:2:120");
    assert_contains(codes_of("run"), format("curve plain\ncode %" PRIu64, code_fingerprint(&best)));
    code_destroy(&best);
    assert_contains(program_expect(0, RUN "study.ini -o draft --set simulation.version=draft").err,
                    "version = draft is no release");
    assert_string_equal(codes_of("draft"), codes_of("run"));
}

TEST(the_checkpoint_outranks_the_version_but_not_a_named_release) {
    copy_fixture("release-2/catalogue");
    const char *codes = codes_of("run");
    assert_contains(
        program_expect(0, RUN "study.ini -o run --resume --set simulation.version=1.0.0").err,
        "that of ustm 2.0.0, despite version = 1.0.0");
    assert_string_equal(codes_of("run"), codes);
    assert_contains(
        program_expect(2,
                       RUN "study.ini -o run --resume --set plain.source=best-product:2:120@1.0.0")
            .err,
        "source was best-product:2:120 and is now best-product:2:120@1.0.0");
}

/* The new curve comes first, and has no record of its own. */
TEST(a_new_value_of_a_sweep_gets_the_saved_runs_words) {
    copy_fixture("release-1/catalogue");
    const char *fingerprint = program_expect(0, "grep -m1 '^code ' run/checkpoint.txt").out;
    program_expect(0, RUN "study.ini -o run --resume --set plain.receive_antennas=2,1");
    assert_contains(codes_of("run"), format("curve plain, receive_antennas=1\n%s", fingerprint));
    assert_contains(codes_of("run"), format("curve plain, receive_antennas=2\n%s", fingerprint));
}

static void check_refused(const char *flags, const char *cause) {
    const char *before = read_file("run/checkpoint.txt");
    assert_contains(program_expect(2, format(RUN "study.ini -o run --resume %s", flags)).err,
                    cause);
    assert_string_equal(read_file("run/checkpoint.txt"), before);
}

/* Each new source has all the words of the old one. */
static void check_other_sources_are_refused(void) {
    check_refused("--set labels.source=dpsk:16", "source was dpsk:4 and is now dpsk:16");
    check_refused("--set subset.source=dpsk:24", "source was dpsk:8 and is now dpsk:24");
    program_expect(0, "mv words.ustm kept.ustm && ustm convert dpsk:24 words.ustm");
    check_refused("", "[code file]: the code in its source has changed");
    program_expect(0, "mv kept.ustm words.ustm");
}

TEST(another_source_is_refused_under_a_subset_or_labels) {
    copy_fixture("release-2/derived");
    program_expect(0, "rm -r run && " RUN "study.ini -o run");
    check_other_sources_are_refused();
}

TEST(release_2s_checkpoints_refuse_another_source_too) {
    copy_fixture("release-2/derived");
    const char *codes = codes_of("run");
    check_other_sources_are_refused();
    assert_string_equal(program_expect(0, RUN "study.ini -o run --resume").out, "");
    assert_string_equal(codes_of("run"), codes);
    program_expect(
        0, format("diff -r run/codes '%s'", in_checkout("tests/data/release-2/derived/run/codes")));
    check_other_sources_are_refused();
}

/* Release 2 went on with the words of dpsk:4, and recorded them as those of dpsk:16. */
TEST(counts_that_release_2_saved_under_the_wrong_name_are_refused) {
    copy_fixture("release-2/derived");
    program_expect(0, "cp mislabelled-checkpoint.txt run/checkpoint.txt");
    check_refused("--set labels.source=dpsk:16", "the code in its source has changed");
}

TEST(a_design_depends_on_the_words_of_its_start_and_not_on_their_name) {
    copy_fixture("release-2/derived");
    program_expect(0, "rm -r run && " RUN "study.ini -o run");
    const char *codes = codes_of("run");
    program_expect(0, RUN "run/scenario.ini -o run --resume && cp words.ustm same.ustm && " RUN
                          "study.ini -o run --resume --set design.start=same.ustm");
    assert_string_equal(codes_of("run"), codes);
    program_expect(0, "rm same.ustm && ustm convert cyclic:8:3 same.ustm");
    check_refused("--set design.start=same.ustm", "the code in its start has changed");
}

TEST(a_code_that_is_made_again_is_saved_again) {
    copy_fixture("release-2/derived");
    program_expect(0, "rm -r run && " RUN "study.ini -o run && mv run/codes codes && " RUN
                      "study.ini -o run --resume && diff -r codes run/codes");
}

TEST(a_curve_without_work_takes_its_new_source) {
    write_file("study.ini", "[simulation]\nsnr_db = 10\nblocks = 1e15\n[code endless]\n"
                            "source = dpsk:2\n[code a]\nsource = dpsk:4\nlabeling = optimized\n");
    const pid_t process = program_start("exec ustm run --no-plot study.ini -o run");
    await_text("run/codes/a.ustm", "# size: 4\n");
    kill(process, SIGINT);
    assert_int_equal(program_wait(process).status, 128 + SIGINT);
    program_expect(0, RUN "study.ini -o run --resume --set a.source=dpsk:16 --set "
                          "simulation.min_errors=1");
    assert_contains(read_file("run/codes/a.ustm"), "# size: 16\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_SCRATCH(a_checkpoint_finds_its_releases_words),
        IN_SCRATCH(a_saved_scenario_repeats_its_run_and_so_does_the_one_that_it_writes),
        IN_SCRATCH(a_fresh_scenario_gets_the_best_words),
        IN_SCRATCH(the_checkpoint_outranks_the_version_but_not_a_named_release),
        IN_SCRATCH(a_new_value_of_a_sweep_gets_the_saved_runs_words),
        IN_SCRATCH(another_source_is_refused_under_a_subset_or_labels),
        IN_SCRATCH(release_2s_checkpoints_refuse_another_source_too),
        IN_SCRATCH(counts_that_release_2_saved_under_the_wrong_name_are_refused),
        IN_SCRATCH(a_design_depends_on_the_words_of_its_start_and_not_on_their_name),
        IN_SCRATCH(a_code_that_is_made_again_is_saved_again),
        IN_SCRATCH(a_curve_without_work_takes_its_new_source),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
