/* The receivers with memory against closed forms and an independent model, and as a user meets
 * them. */
#include "common/clock.h"
#include "tests/support/simulate.h"
#include "tests/support/study.h"

#include <signal.h>

#define RUN "ustm run s.ini --no-plot --quiet "

static const char *const RECEIVERS[] = {"feedback", "genie-feedback", "multiple-symbol"};

TEST(they_meet_the_independent_model) {
    CsvTable table = read_table("tests/data/window-rates.csv");
    assert_int_equal(table.rows, 1 + 15);
    for (size_t row = 1; row < table.rows; row++) {
        static const char *const KEYS[] = {"receive_antennas", "receiver", "window",
                                           "frame_blocks",     "doppler",  "snr_db"};
        const char *keys =
            "modulation = differential\nfading = jakes\nprecision = 0.12\nmax_blocks = 3e6";
        for (size_t i = 0; i < COUNT_OF(KEYS); i++)
            keys = format("%s\n%s = %s", keys, KEYS[i], table_text(&table, row, KEYS[i]));
        const Outcome outcome = simulate("source = %s\n%s", table_text(&table, row, "code"), keys);
        assert_agrees(outcome.bler, table_number(&table, row, "bler"),
                      table_number(&table, row, "standard_error"));
    }
    csv_destroy(&table);
}

/* The symbol error rate of DPSK in Rayleigh fading, when the present block and its prediction from
 * `order` blocks correlate by mu = sqrt(p'c / C_00). For two words it is (1 - mu) / 2. */
static double genie_error_rate(double words, double doppler, double snr_db, size_t order) {
    Complex inverse[MAX_WINDOW * MAX_WINDOW];
    const double rho = from_db(snr_db);
    for (size_t i = 0; i <= order; i++)
        for (size_t j = 0; j <= order; j++)
            inverse[i * (order + 1) + j] =
                rho * j0(2 * M_PI * doppler * ((double)i - (double)j)) + (i == j);
    matrix_invert(order + 1, inverse);
    const double lost = 1 / creal(inverse[0]) / (1 + rho), mu = sqrt(1 - lost),
                 c = cos(M_PI / words), s = sin(M_PI / words);
    return 1 - 1 / words - mu * s / M_PI / sqrt(s * s + c * c * lost) * acos(-mu * c);
}

/* Early in a frame the predictor is shorter. At 100 dB the predictor cancels the gains to five
 * digits, which also tries the fading's accuracy. */
TEST(dpsk_with_the_genie_meets_its_closed_form) {
    assert_near(genie_error_rate(2, 0.03, 40, 1), 4.481e-3, 1e-6);
    assert_near(genie_error_rate(2, 0.03, 40, 2), 1.855e-4, 1e-7);
    assert_near(genie_error_rate(2, 0.03, 40, 9), 8.850e-5, 1e-8);
    static const struct {
        double words, doppler, snr_db;
        size_t window, frame_blocks;
        double blocks;
    } CASES[] = {{2, 0.03, 40, 2, 200, 1e6},   {2, 0.03, 40, 3, 200, 8e6},
                 {2, 0.03, 40, 10, 200, 8e6},  {2, 0, 5, 32, 50, 1e6},
                 {2, 0.5, 10, 2, 1, 1e5},      {4, 0.2, -10, 5, 3, 1e5},
                 {256, 1e-6, 50, 32, 10, 1e5}, {2048, 0.06, 100, 32, 3000, 2e5}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        const size_t length = CASES[i].frame_blocks, full = size_min(CASES[i].window - 1, length);
        double sum = 0;
        for (size_t order = 1; order <= full; order++)
            sum += (double)(order < full ? 1 : length - full + 1) *
                   genie_error_rate(CASES[i].words, CASES[i].doppler, CASES[i].snr_db, order);
        const Outcome outcome =
            simulate("source = dpsk:%g\nreceiver = genie-feedback\n"
                     "modulation = differential\nfading = jakes\n"
                     "doppler = %g\nsnr_db = %g\nwindow = %zu\nframe_blocks = %zu\nblocks = %g",
                     CASES[i].words, CASES[i].doppler, CASES[i].snr_db, CASES[i].window, length,
                     CASES[i].blocks);
        assert_agrees(outcome.bler, sum / (double)length, 0);
    }
}

/* A seed draws the same blocks for every receiver, so the counts must be the same. A frame of one
 * block leaves any window with two. */
TEST(a_window_of_two_decides_as_the_noncoherent_receiver) {
    static const char *const LINKS[] = {
        "source = sl2f5\nsnr_db = 14\nfading = jakes\ndoppler = 0.02\nwindow = 2\n"
        "frame_blocks = 70",
        "source = cyclic:16:1,7\nsnr_db = 5\nreceive_antennas = 3\nfading = rician\n"
        "k_factor = 3\nreceive_correlation = 0.8\nwindow = 2",
        "source = dpsk:64\nsnr_db = 90\nfading = jakes\ndoppler = 0.01\nwindow = 2",
        "source = g21-4\nsnr_db = 3\nfading = none\nwindow = 32\nframe_blocks = 1"};
    for (size_t i = 0; i < COUNT_OF(LINKS); i++) {
        const char *keys =
            format("%s\nmodulation = differential\nblocks = 10001\npredictions = none", LINKS[i]);
        const Tally expected = simulate("%s", keys).tally;
        REQUIRE(expected.block_errors > 100);
        for (size_t r = 0; r < COUNT_OF(RECEIVERS); r++) {
            const Tally found = simulate("%s\nreceiver = %s", keys, RECEIVERS[r]).tally;
            assert_int_equal(found.blocks, expected.blocks);
            assert_int_equal(found.block_errors, expected.block_errors);
            assert_int_equal(found.bit_errors, expected.bit_errors);
            assert_near(found.of_blocks.squares, expected.of_blocks.squares, 0);
        }
    }
}

/* A long window nears the coherent receiver, which errs with probability Q(sqrt(2 rho)). */
TEST(in_noise_alone_a_long_window_nears_the_coherent_receiver) {
    const double coherent = erfc(sqrt(from_db(4))) / 2;
    const char *keys = "source = dpsk:2\nmodulation = differential\nfading = none\n"
                       "snr_db = 4\nwindow = 32\nframe_blocks = 3100\nblocks = 4e5";
    const Estimate genie = simulate("%s\nreceiver = genie-feedback", keys).ber,
                   fed = simulate("%s\nreceiver = feedback", keys).ber;
    REQUIRE(genie.high > coherent && genie.low < 1.1 * coherent);
    /* A wrong decision turns the reference over, and the next turns it back. */
    REQUIRE(fed.high > 2 * coherent * (1 - coherent) && fed.low < 2.2 * coherent);
}

/* On the first link a frame with an error has several. On the second, most errors come in rare
 * bursts of hundreds, where the predictor locks to a wrong frequency, and the rest come singly. */
TEST(intervals_allow_for_the_bursts_of_feedback) {
    static const char *const LINKS[] = {
        "source = sl2f5\nreceive_antennas = 2\nwindow = 3\ndoppler = 0.02\nframe_blocks = 30",
        "source = dpsk:32\nreceive_antennas = 8\nwindow = 3\ndoppler = 0.03\nframe_blocks = 240"};
    for (size_t i = 0; i < COUNT_OF(LINKS); i++) {
        const char *keys = format("%s\nmodulation = differential\nreceiver = feedback\n"
                                  "fading = jakes\nsnr_db = 30",
                                  LINKS[i]);
        const Outcome truth = simulate("%s\nblocks = 1e6", keys);
        REQUIRE(truth.tally.block_errors > 3 * truth.tally.frames_with_errors);
        int covered = 0;
        for (int seed = 2; seed < 202; seed++) {
            const Estimate found = simulate("%s\nblocks = 15360\nseed = %d", keys, seed).bler;
            covered += found.low <= truth.bler.value && truth.bler.value <= found.high;
        }
        assert_in_range(covered, 180, 200);
    }
}

/* The search of the first window would outlast the universe. */
static void write_hopeless(void) {
    write_file("s.ini",
               "[code a]\nsource = sl2f5\nmodulation = differential\n"
               "receiver = multiple-symbol\nwindow = 32\nframe_blocks = 31\nsnr_db = -10\n");
}

TEST(the_tree_search_hears_max_seconds_and_counts_nothing_unfinished) {
    write_hopeless();
    const Ran ran = program_expect(0, RUN "-o out --set a.max_seconds=0.05");
    assert_contains(ran.err, "passed before there was any result");
    CsvTable table = read_table("out/results.csv");
    assert_string_equal(table_text(&table, 1, "stop"), "max_seconds");
    assert_string_equal(table_text(&table, 1, "blocks"), "");
    csv_destroy(&table);
}

TEST(the_tree_search_hears_ctrl_c) {
    write_hopeless();
    const pid_t process = program_start("exec " RUN "-o out --threads 1 2>log");
    await_text("log", "give max_seconds");
    clock_pause(0.3);
    kill(process, SIGINT);
    assert_int_equal(program_wait(process).status, 128 + SIGINT);
}

TEST(a_cap_on_time_counts_whole_windows_and_warns) {
    write_file("s.ini",
               "[code a]\nsource = dpsk:4\nmodulation = differential\nreceiver = multiple-symbol\n"
               "window = 8\nframe_blocks = 1e6\nsnr_db = 40\nblocks = 1e12\nmax_seconds = 0.05\n");
    assert_contains(program_expect(0, RUN "-o out --threads 1").err, "may be too low");
    CsvTable table = read_table("out/results.csv");
    assert_near(fmod(table_number(&table, 1, "blocks"), 7 * BATCH_LANES), 0, 0);
    REQUIRE(table_number(&table, 1, "bler") < 0.01);
    csv_destroy(&table);
}

/* Nearly all errors are in a frame's first blocks, so frames cut short would have too high a rate.
 */
TEST(a_cap_on_time_counts_only_whole_frames_of_feedback) {
    write_file("s.ini", "[code a]\nsource = dpsk:256\nmodulation = differential\nwindow = 8\n"
                        "receiver = feedback, genie-feedback\nframe_blocks = 100003\nsnr_db = 100\n"
                        "fading = jakes\ndoppler = 0.03\nblocks = 1e12\nmax_seconds = 0.02\n");
    const Ran ran = program_expect(0, RUN "-o out --threads 1");
    CsvTable table = read_table("out/results.csv");
    for (size_t row = 1; row <= 2; row++)
        if (*table_text(&table, row, "blocks"))
            assert_near(fmod(table_number(&table, row, "blocks"), 100003), 0, 0);
        else
            assert_contains(ran.err, "counts only whole frames");
    csv_destroy(&table);
}

static void write_sweep(void) {
    write_file(
        "s.ini",
        "[simulation]\nmodulation = differential\nsnr_db = 12\nblocks = 20003\n"
        "receiver = noncoherent, feedback, multiple-symbol\nwindow = 3, 5\npredictions = none\n"
        "[channel]\nfading = jakes\ndoppler = 0.02\n[code a]\nsource = alamouti:2\n");
}

TEST(a_receiver_without_memory_is_not_swept_over_windows) {
    static const char *const CURVES[][2] = {{"noncoherent", ""},
                                            {"feedback", "3"},
                                            {"feedback", "5"},
                                            {"multiple-symbol", "3"},
                                            {"multiple-symbol", "5"}};
    write_sweep();
    assert_string_equal(program_expect(0, RUN "-o out --set plot.x_axis=window").err, "");
    CsvTable table = read_table("out/results.csv");
    assert_int_equal(table.rows, 1 + COUNT_OF(CURVES));
    for (size_t i = 0; i < COUNT_OF(CURVES); i++) {
        assert_string_equal(table_text(&table, i + 1, "receiver"), CURVES[i][0]);
        assert_string_equal(table_text(&table, i + 1, "window"), CURVES[i][1]);
    }
    csv_destroy(&table);
}

/* The first sitting ends inside a frame, and inside a window. */
TEST(threads_and_resuming_keep_the_bytes) {
    write_sweep();
    program_expect(0, RUN "-o whole --threads 1 && " RUN
                          "-o grown --threads 3 --set a.blocks=7001 && " RUN
                          "-o grown --resume --threads 2");
    assert_same_results("whole", "grown");
    program_expect(0, RUN "-o one --set a.receiver=feedback --set a.window=4");
    assert_contains(
        program_expect(2, RUN "-o one --resume --set a.receiver=feedback --set a.window=5").err,
        "window was 4 and is now 5");
}

TEST(what_cannot_work_is_named) {
    static const struct {
        int status;
        const char *keys, *message;
    } CASES[] = {
        {2, "receiver = feedback\nwindow = 3",
         "s.ini:5: [code a]: receiver = feedback: block modulation"},
        {2, "modulation = differential\nreceiver = feedback", "receiver = feedback needs window"},
        {0,
         "modulation = differential\nreceiver = matched, feedback\nwindow = 3\n"
         "mutual_information = yes",
         "receiver=feedback] gets no mutual information"},
        {0, "modulation = differential\nreceiver = feedback\nwindow = 3\npredictions = exact",
         "gets no predictions"},
        {2, "modulation = differential\nreceiver = feedback\nwindow = 3\nestimator = importance",
         "neither importance sampling"},
        {2, "window = 1", "2 to 32"},
        {2, "window = 33", "2 to 32"},
        {0, "window = 3", "window has no effect without a receiver with memory"},
        {0, "modulation = differential\nreceiver = feedback\nwindow = 11, 12",
         "window=12]: a frame has only 11 blocks"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        write_file("s.ini", format("[code a]\nsource = dpsk:2\nsnr_db = 0\nblocks = 1000\n%s\n",
                                   CASES[i].keys));
        assert_contains(program_expect(CASES[i].status, format(RUN "-o out%zu", i)).err,
                        CASES[i].message);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(they_meet_the_independent_model),
        cmocka_unit_test(dpsk_with_the_genie_meets_its_closed_form),
        cmocka_unit_test(a_window_of_two_decides_as_the_noncoherent_receiver),
        cmocka_unit_test(in_noise_alone_a_long_window_nears_the_coherent_receiver),
        cmocka_unit_test(intervals_allow_for_the_bursts_of_feedback),
        IN_SCRATCH(the_tree_search_hears_max_seconds_and_counts_nothing_unfinished),
        IN_SCRATCH(the_tree_search_hears_ctrl_c),
        IN_SCRATCH(a_cap_on_time_counts_whole_windows_and_warns),
        IN_SCRATCH(a_cap_on_time_counts_only_whole_frames_of_feedback),
        IN_SCRATCH(a_receiver_without_memory_is_not_swept_over_windows),
        IN_SCRATCH(threads_and_resuming_keep_the_bytes),
        IN_SCRATCH(what_cannot_work_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
