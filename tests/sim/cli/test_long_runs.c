#include "common/clock.h"
#include "common/file.h"
#include "sim/store/checkpoint.h"
#include "tests/support/study.h"

#include <signal.h>

#define RUN "ustm run s.ini --no-plot --quiet "

TEST(threads_do_not_change_the_bytes) {
    write_study();
    program_expect(0, RUN "-o one --threads 1 && " RUN "-o three --threads 3");
    assert_same_results("one", "three");
}

/* The blocks saved of the point that was cut short; 0 if there is none. */
static double blocks_of_unfinished_point(const char *results, size_t rows) {
    if (!file_exists(results)) return 0;
    CsvTable table = read_table(results);
    assert_int_equal(table.rows, 1 + rows);
    double blocks = 0;
    for (size_t row = 1; row < table.rows; row++)
        if (strcmp(table_text(&table, row, "stop"), "interrupted") == 0)
            blocks = fmax(blocks, table_number(&table, row, "blocks"));
    csv_destroy(&table);
    return blocks;
}

/* One folder is resumed again and again, until it is finished, and then another. Points this short
 * are saved halfway only on a signal, so a SIGTERM comes before each SIGKILL. The clock only
 * spreads the moments: the test goes on until enough of each kind have landed. The search for the
 * target is a large part of the run, so that they do. The delays grow anew in each folder. */
TEST(a_run_killed_at_twenty_moments_resumes_to_the_same_bytes) {
    enum { POINTS = 24, MOST_ATTEMPTS = 1000 };
    write_study();
    write_file("s.ini", format("%s[code swept]\nsource = dpsk:4\nreceive_antennas = 1, 2\n"
                               "estimator = plain\ntarget_bler = 0.001\nmax_blocks = 4000001\n",
                               read_file("s.ini")));
    const double began = clock_seconds();
    program_expect(0, RUN "-o whole --threads 1");
    const double length = clock_seconds() - began;
    const int wanted = 20;
    int killed = 0, inside_point = 0, inside_search = 0, finished = 0, resumes = 0;
    for (int attempt = 0; killed < wanted || inside_point < wanted / 2 ||
                          inside_search < wanted / 4 || file_exists("cut");
         attempt++) {
        CHECK(attempt < MOST_ATTEMPTS, "%d kills, %d resumes in a point, %d in a search, %d runs",
              killed, inside_point, inside_search, finished);
        const int signal_number = attempt % 2 ? SIGKILL : SIGTERM;
        const pid_t process =
            program_start(format("exec " RUN "-o cut --resume --threads %d", 1 + attempt % 3));
        const int steps = 1 + attempt * 7 % 20 + resumes++ / 5;
        for (int step = 0; step < steps; step++) clock_pause(length / 60);
        kill(process, signal_number);
        const Ran ran = program_wait(process);
        CHECK(ran.status == 0 || ran.status == 128 + signal_number, "%s", ran.err);
        if (!file_exists("cut/checkpoint.txt")) continue;
        const char *checkpoint = read_file("cut/checkpoint.txt");
        if (strstr(checkpoint, "\nstate finished\n")) {
            assert_same_results("whole", "cut");
            assert_string_equal(read_file("cut/summary.csv"), read_file("whole/summary.csv"));
            folder_remove("cut");
            finished++;
            resumes = 0;
            continue;
        }
        killed += signal_number == SIGKILL;
        inside_point += blocks_of_unfinished_point("cut/results.csv", POINTS) > 0;
        inside_search += strstr(checkpoint, "\ncurve swept\t") != NULL;
    }
}

/* The point never ends, so the save that it is resumed from is a periodic one. */
TEST(a_run_killed_inside_a_point_goes_on_from_its_last_save) {
    write_file("s.ini", "[code a]\nsource = dpsk:4\nsnr_db = 3\nblocks = 1e15\n");
    const pid_t process = program_start("exec " RUN "-o cut --threads 1");
    for (int poll = 0; poll < 1800 && blocks_of_unfinished_point("cut/results.csv", 1) == 0; poll++)
        clock_pause(0.1);
    kill(process, SIGKILL);
    assert_int_equal(program_wait(process).status, 128 + SIGKILL);
    const double saved = blocks_of_unfinished_point("cut/results.csv", 1);
    REQUIRE(saved > 0);
    assert_contains(program_expect(2, RUN "-o cut --resume --set a.blocks=1").err,
                    "blocks is now fewer");
    const char *more = format("--set a.blocks=%.0f", 2 * saved + 1);
    program_expect(0, format(RUN "-o cut --resume %s && " RUN "-o whole %s", more, more));
    assert_same_results("whole", "cut");
}

TEST(a_resume_takes_more_work_and_ends_as_a_fresh_run_would) {
    write_study();
    program_expect(0, RUN "-o whole");
    program_expect(0, "sed '/code plain/,+3d' s.ini >less.ini && ustm run less.ini --no-plot -o "
                      "grown --set simulation.precision=0.1 "
                      "--set simulation.snr_db=14 --set simulation.max_blocks=20011");
    program_expect(0, RUN "-o grown --resume");
    assert_same_results("whole", "grown");
    /* The work is kept through a looser precision, and through a sitting that leaves a curve out.
     */
    program_expect(0, "ustm run less.ini --no-plot -o grown --resume && " RUN
                      "-o grown --resume --set simulation.precision=0.5");
    program_expect(
        0, "cut -d, -f1-21 whole/results.csv >a && cut -d, -f1-21 grown/results.csv >b && cmp a b");
}

TEST(a_change_that_spoils_the_counts_is_named) {
    static const char *const CASES[][2] = {
        {"simulation.receive_antennas=3", "receive_antennas was 2 and is now 3"},
        {"jakes.doppler=0.03", "doppler was 0.02 and is now 0.03"},
        {"auto.source=sl2f5", "source was sl2f3 and is now sl2f5"},
        {"plain.labeling=gray", "labeling was own and is now gray"},
        {"fresh.size=21", "size was 20 and is now 21"},
        {"plain.blocks=10", "blocks is now fewer"},
        {"simulation.seed=2", "seed was 1"}};
    write_study();
    program_expect(0, RUN "-o out --set simulation.precision=0.2");
    const char *checkpoint = read_file("out/checkpoint.txt");
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        assert_contains(program_expect(2, format(RUN "-o out --resume --set %s", CASES[i][0])).err,
                        CASES[i][1]);
    assert_string_equal(read_file("out/checkpoint.txt"), checkpoint);
}

static void check_interruption(int signal_number) {
    folder_remove("out");
    const pid_t process = program_start("exec ustm run s.ini -o out");
    await_text("out/results.csv", "a,a,30,33.01029996,1,plain,"); /* a save within the point */
    assert_contains(program_expect(2, RUN "-o out --resume").err,
                    "another run is using this folder");
    kill(process, signal_number);
    assert_int_equal(program_wait(process).status, 128 + signal_number);
    CsvTable table = read_table("out/results.csv");
    assert_string_equal(table_text(&table, 1, "stop"), "min_errors");
    assert_string_equal(table_text(&table, 2, "stop"), "interrupted");
    REQUIRE(table_number(&table, 2, "blocks") > 0 && isnan(table_number(&table, 3, "bler")) &&
            isnan(table_number(&table, 3, "blocks")));
    csv_destroy(&table);
    assert_true(file_exists("out/plot.png"));
}

TEST(signals_leave_results_a_plot_and_a_guarded_folder) {
    write_endless();
    check_interruption(SIGINT);
    check_interruption(SIGTERM);
    assert_contains(program_expect(2, RUN "-o out").err, "unfinished run; go on with --resume");
    const char *results = read_file("out/results.csv");
    program_expect(0, RUN "-o out --overwrite --set simulation.snr_db=0");
    assert_string_equal(read_file("out/previous/results.csv"), results);
}

TEST(other_peoples_files_are_not_overwritten) {
    write_endless();
    assert_contains(
        program_expect(2, "mkdir out && echo mine >out/results.csv && " RUN "-o out --resume").err,
        "already has results.csv");
    assert_string_equal(read_file("out/results.csv"), "mine\n");
}

/* A limit on the size of files makes writes fail as a full disk does, without needing one. */
TEST(a_full_disk_leaves_what_was_saved) {
    write_study();
    program_expect(0, RUN "-o out --set simulation.precision=0.2");
    const char *results = read_file("out/results.csv"),
               *checkpoint = read_file("out/checkpoint.txt");
    assert_contains(program_expect(1, "ulimit -f 2; " RUN "-o out --resume").err,
                    "out/checkpoint.txt: cannot write");
    assert_string_equal(read_file("out/results.csv"), results);
    assert_string_equal(read_file("out/checkpoint.txt"), checkpoint);
    program_expect(0, "ustm convert dpsk:2 a.mat && cp a.mat b.mat");
    assert_contains(program_expect(1, "ulimit -f 2; ustm convert hr-sum-121 a.mat").err,
                    "a.mat: cannot write");
    program_expect(0, "cmp a.mat b.mat && ! ls -A . out | grep draft");
}

TEST(a_damaged_checkpoint_is_refused_and_left_alone) {
    static const char *const DAMAGE[][2] = {
        {"head -c 300 good", "damaged"},
        {"sed 's/^point 0 plain/point 1 plain/' good", "checksum"},
        {"true", "damaged"},
        {"sed '1s/ .*/ 99/' good", "newer ustm"}};
    write_endless();
    program_expect(0, RUN "-o out --set simulation.snr_db=0 && cp out/checkpoint.txt good");
    const char *results = read_file("out/results.csv");
    for (size_t i = 0; i < COUNT_OF(DAMAGE); i++)
        assert_contains(program_expect(2, format("%s >out/checkpoint.txt; " RUN "-o out --resume",
                                                 DAMAGE[i][0]))
                            .err,
                        DAMAGE[i][1]);
    assert_string_equal(read_file("out/results.csv"), results);
}

TEST(a_failing_gnuplot_leaves_the_results_and_the_old_picture) {
    write_endless();
    program_expect(
        0,
        "ustm run s.ini -o out --set simulation.snr_db=0 && cp out/plot.svg old.svg && mkdir bin");
    write_file("bin/gnuplot", "#!/bin/sh\necho half >plot.svg\necho no fonts >&2\nexit 3\n");
    const Ran ran = program_expect(1, "chmod +x bin/gnuplot; PATH=$PWD/bin:$PATH ustm run s.ini -o "
                                      "out --resume --set 'simulation.snr_db=0, 1'");
    assert_contains(ran.err, "gnuplot failed with status 3: no fonts");
    assert_contains(read_file("out/results.csv"), "a,a,1,");
    write_file("bin/gnuplot", "#!/bin/sh\necho half | tee plot.png >plot.svg\n");
    assert_contains(
        program_expect(
            1, "PATH=$PWD/bin:$PATH ustm run s.ini -o out --resume --set simulation.snr_db=0")
            .err,
        "gnuplot did not finish");
    assert_string_equal(read_file("out/plot.svg"), read_file("old.svg"));
}

/* Moves the saved point to just short of 2^32 blocks, with half of them wrong. */
static void forge_checkpoint(uint64_t blocks) {
    Text text = {0};
    Checkpoint checkpoint;
    Error error = {0};
    text_append(&text, "%s", read_file("out/checkpoint.txt"));
    assert_ok(checkpoint_parse(&text, "checkpoint", &checkpoint, &error));
    Point point = checkpoint.curves[0].points[0];
    const Moments half = {(double)blocks / 2, (double)blocks / 2};
    point.batches = blocks / 64;
    point.complete = (Tally){blocks, blocks, blocks / 2, blocks / 2, blocks / 2, half, half};
    checkpoint_put(&checkpoint.curves[0], &point);
    text_destroy(&text);
    checkpoint_print(&checkpoint, &text);
    write_file("out/checkpoint.txt", text.data);
    text_destroy(&text);
    checkpoint_destroy(&checkpoint);
}

TEST(counts_stay_right_past_2_to_the_32) {
    const uint64_t starts[] = {(UINT64_C(1) << 32) - 640000,
                               (UINT64_C(1) << 38) - 640000}; /* blocks, and then batches */
    write_file("s.ini", "[code a]\nsource = dpsk:2\nsnr_db = 0\nblocks = 64\n");
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        const double before = (double)starts[i], added = 2e6;
        program_expect(0, RUN "-o out --overwrite");
        forge_checkpoint(starts[i]);
        program_expect(0, format(RUN "-o out --resume --set a.blocks=%.0f", before + added));
        CsvTable table = read_table("out/results.csv");
        assert_near(table_number(&table, 1, "blocks"), before + added, 0);
        assert_near(table_number(&table, 1, "bits"), before + added, 0);
        assert_near(table_number(&table, 1, "block_errors") - before / 2, added / 4,
                    4 * sqrt(added * 3 / 16));
        assert_near(table_number(&table, 1, "bler"),
                    table_number(&table, 1, "block_errors") / (before + added), 1e-9);
        assert_near(table_number(&table, 1, "bler_high") - table_number(&table, 1, "bler"),
                    0.98 / sqrt(before), 0.01 / sqrt(before));
        csv_destroy(&table);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_SCRATCH(threads_do_not_change_the_bytes),
        IN_SCRATCH(a_run_killed_at_twenty_moments_resumes_to_the_same_bytes),
        IN_SCRATCH(a_run_killed_inside_a_point_goes_on_from_its_last_save),
        IN_SCRATCH(a_resume_takes_more_work_and_ends_as_a_fresh_run_would),
        IN_SCRATCH(a_change_that_spoils_the_counts_is_named),
        IN_SCRATCH(signals_leave_results_a_plot_and_a_guarded_folder),
        IN_SCRATCH(other_peoples_files_are_not_overwritten),
        IN_SCRATCH(a_full_disk_leaves_what_was_saved),
        IN_SCRATCH(a_damaged_checkpoint_is_refused_and_left_alone),
        IN_SCRATCH(a_failing_gnuplot_leaves_the_results_and_the_old_picture),
        IN_SCRATCH(counts_stay_right_past_2_to_the_32),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
