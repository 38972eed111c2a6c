/* No command destroys a file that it cannot make again. */
#include "common/file.h"
#include "tests/support/study.h"

#include <signal.h>

#define RUN "ustm run s.ini -o out --quiet "
#define QUICK RUN "--no-plot "
#define DESIGN "ustm design --transmit-antennas 2 --size 5 --effort 0.002 --quiet "

static void write_scenario(void) {
    write_file("s.ini",
               "[simulation]\nsnr_db = 0, 5\nprecision = 0.1\n[code a]\nsource = dpsk:4\n");
}

static const char *listing(void) { return program_expect(0, "find out | sort").out; }

TEST(every_old_code_is_kept_and_a_repeat_adds_none) {
    static const char *const ENDINGS[] = {"ustm", "npy", "mat"};
    for (size_t i = 0; i < COUNT_OF(ENDINGS); i++) {
        const char *path = format("a.%s", ENDINGS[i]);
        write_file(path, "mine");
        assert_contains(program_expect(0, format(DESIGN "-o %s", path)).err,
                        format("kept as a.1.%s", ENDINGS[i]));
        assert_string_equal(program_expect(0, format(DESIGN "-o %s", path)).err, "");
        program_expect(0,
                       format("e=%s; cp a.$e designed && ustm convert sl2f3 a.$e && ustm convert "
                              "sl2f3 a.$e && cmp designed a.2.$e && test ! -e a.3.$e",
                              ENDINGS[i]));
        assert_string_equal(read_file(format("a.1.%s", ENDINGS[i])), "mine");
    }
}

TEST(a_workspace_converted_onto_itself_is_kept) {
    program_expect(0, "ustm convert sl2f3 work.mat:A && cp work.mat before && ustm convert "
                      "work.mat:A work.mat && cmp before work.1.mat");
}

TEST(the_longest_name_can_be_set_aside) {
    program_expect(0,
                   format("n=%0250d.ustm; echo mine >$n && ustm convert sl2f3 $n && grep -x mine "
                          "*.1.ustm",
                          0));
}

TEST(every_replaced_run_is_kept_where_the_notes_say) {
    write_scenario();
    const char *results[3];
    Ran ran;
    for (size_t i = 0; i < COUNT_OF(results); i++) {
        ran = program_expect(0, format(QUICK "--set simulation.seed=%zu", i + 1));
        results[i] = read_file("out/results.csv");
    }
    assert_contains(ran.err, "kept in out/previous (results.csv");
    assert_contains(ran.err, "out/previous is kept as out/previous.1");
    assert_string_equal(read_file("out/previous.1/results.csv"), results[0]);
    assert_string_equal(read_file("out/previous/results.csv"), results[1]);
    assert_contains(program_expect(0, QUICK "--set simulation.seed=3").err,
                    "out/previous is kept as out/previous.2");
    assert_string_equal(read_file("out/previous.2/results.csv"), results[1]);
    assert_string_equal(read_file("out/previous/results.csv"), results[2]);
    program_expect(0, "test ! -e out/scenario.1.ini && test ! -e out/plot.1.gp");
    program_expect(0, "ustm run out/previous.1/scenario.ini -o out/previous.1 --resume --no-plot");
    assert_string_equal(read_file("out/previous.1/results.csv"), results[0]);
}

/* The rows are the same, but the old checkpoint has a point that the new one lacks. */
TEST(work_that_only_the_checkpoint_holds_is_kept) {
    write_scenario();
    program_expect(0, QUICK "--set simulation.snr_db=7 && " QUICK "--resume");
    assert_contains(program_expect(0, QUICK).err, "kept in out/previous");
    assert_contains(read_file("out/previous/checkpoint.txt"), "\npoint 7 ");
}

TEST(overwriting_an_interrupted_run_keeps_the_finished_one) {
    write_endless();
    program_expect(0, QUICK "--set simulation.snr_db=1");
    const char *finished = read_file("out/results.csv");
    const pid_t process = program_start("exec " QUICK "2>log");
    await_text("log", "kept in out/previous");
    kill(process, SIGINT);
    assert_int_equal(program_wait(process).status, 130);
    program_expect(0, QUICK "--overwrite --set simulation.snr_db=0");
    assert_string_equal(read_file("out/previous.1/results.csv"), finished);
    assert_contains(read_file("out/previous/results.csv"), "interrupted");
}

TEST(a_resume_replaces_only_its_own_files) {
    write_scenario();
    program_expect(0, RUN "--set plot.formats=svg");
    const char *before = listing();
    program_expect(0, RUN "--set plot.formats=svg --resume --set simulation.precision=0.05");
    assert_string_equal(listing(), before);
    program_expect(0, "sed 's/$/,mine/' out/results.csv >edited && cp edited out/results.csv && "
                      "echo art >out/plot.svg && echo '# mine' >>out/plot.gp");
    assert_contains(program_expect(0, RUN "--set plot.formats=svg --resume").err,
                    "kept as out/results.1.csv");
    assert_string_equal(read_file("out/results.1.csv"), read_file("edited"));
    assert_string_equal(read_file("out/plot.1.svg"), "art\n");
    assert_contains(read_file("out/plot.1.gp"), "# mine");
}

TEST(a_folder_without_a_manifest_keeps_its_edits) {
    program_expect(0,
                   format("cp -r '%s' out && ustm run out/scenario.ini -o out --resume --no-plot "
                          "&& test ! -e out/results.1.csv && rm out/.ustm-manifest && echo mine "
                          ">>out/results.csv && ustm run out/scenario.ini -o out --resume "
                          "--no-plot && grep -x mine out/results.1.csv",
                          in_checkout("tests/data/format-1")));
}

TEST(pictures_are_kept) {
    write_scenario();
    program_expect(0, QUICK "&& echo art >out/plot.pdf");
    assert_contains(program_expect(0, "ustm plot out/results.csv -o out/plot.pdf").err,
                    "kept as out/plot.1.pdf");
    assert_contains(program_expect(0, "cp out/plot.pdf mine.pdf && " QUICK).err, "plot.pdf");
    program_expect(0, "cmp mine.pdf out/previous/plot.pdf && grep -x art out/plot.1.pdf");
}

TEST(an_edited_scenario_is_kept_when_it_is_run_in_its_own_folder) {
    write_scenario();
    program_expect(0, QUICK "&& echo '# mine' >>out/scenario.ini && cp out/scenario.ini edited");
    program_expect(0, "ustm run out/scenario.ini -o out --no-plot --resume && cmp edited "
                      "out/scenario.1.ini");
}

TEST(a_run_leaves_the_draft_of_a_living_process) {
    write_scenario();
    program_expect(0, "mkdir out && dead=$(sh -c 'echo $$') && touch out/.ustm-draft-$$ "
                      "out/.ustm-draft-$dead && " QUICK
                      "&& test -e out/.ustm-draft-$$ && test ! -e out/.ustm-draft-$dead");
}

/* The first curve never ends, so the signal finds 100,000 rows to save and too many to draw. */
TEST(a_large_run_stops_with_its_results_and_without_its_plot) {
    Text scenario = {0};
    text_append(&scenario, "[simulation]\nsnr_db = 30:0.05:79.95\nmin_errors = 100\nmax_blocks = "
                           "1e15\n[channel]\nfading = none\n");
    for (int i = 0; i < 100; i++) text_append(&scenario, "[code c%d]\nsource = dpsk:2\n", i);
    write_file("s.ini", scenario.data);
    text_destroy(&scenario);
    const pid_t process = program_start("exec " RUN);
    await_text("out/scenario.ini", "[code c99]");
    kill(process, SIGINT);
    const Ran ran = program_wait(process);
    assert_int_equal(ran.status, 130);
    assert_contains(ran.err, "no new plot");
    program_expect(0, "test $(wc -l <out/results.csv) -eq 100001 && test $(grep -c ^point "
                      "out/checkpoint.txt) -eq 100000");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_SCRATCH(every_old_code_is_kept_and_a_repeat_adds_none),
        IN_SCRATCH(a_workspace_converted_onto_itself_is_kept),
        IN_SCRATCH(the_longest_name_can_be_set_aside),
        IN_SCRATCH(every_replaced_run_is_kept_where_the_notes_say),
        IN_SCRATCH(work_that_only_the_checkpoint_holds_is_kept),
        IN_SCRATCH(overwriting_an_interrupted_run_keeps_the_finished_one),
        IN_SCRATCH(a_resume_replaces_only_its_own_files),
        IN_SCRATCH(a_folder_without_a_manifest_keeps_its_edits),
        IN_SCRATCH(pictures_are_kept),
        IN_SCRATCH(an_edited_scenario_is_kept_when_it_is_run_in_its_own_folder),
        IN_SCRATCH(a_run_leaves_the_draft_of_a_living_process),
        IN_SCRATCH(a_large_run_stops_with_its_results_and_without_its_plot),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
