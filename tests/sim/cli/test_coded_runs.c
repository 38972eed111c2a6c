/* Studies with an outer code, as the command runs them. */
#include "tests/support/study.h"

#define RUN "ustm run s.ini --no-plot "
#define HAMMING "7 3\n3 4\n2 2 2 3 1 1 1\n4 4 4\n1 2\n1 3\n2 3\n1 2 3\n1\n2\n3\n"

static void write_coded_study(void) {
    write_file("h.alist", HAMMING "1 2 4 5\n1 3 4 6\n2 3 4 7\n");
    write_file("s.ini", "[simulation]\nebn0_db = 6, 10\nprecision = 0.1\nmax_blocks = 5001\n"
                        "[code a]\nsource = dpsk:4\nouter_code = h.alist\nreceive_antennas = 1, 2\n"
                        "target_bler = 0.2\n"
                        "[code b]\nsource = dpsk:8\nouter_code = nr-ldpc:20:61\nmodulation = "
                        "differential\nfading = jakes\ndoppler = 0.02\nbit_information = yes\n"
                        "receiver = matched\n");
}

TEST(a_block_is_a_codeword) {
    write_coded_study();
    program_expect(0, RUN "-o out --set a.max_blocks=1e5");
    CsvTable rows = read_table("out/results.csv"), summary = read_table("out/summary.csv");
    assert_contains(read_file("out/results.csv"), ",stop,bit_information,outer_code\n");
    for (size_t row = 1; row <= 6; row++) {
        const double k = row <= 4 ? 4 : 20, uses = row <= 4 ? 8 : 21;
        assert_string_equal(table_text(&rows, row, "outer_code"),
                            row <= 4 ? "h.alist" : "nr-ldpc:20:61");
        assert_string_equal(table_text(&rows, row, "estimator"), "plain");
        assert_string_equal(table_text(&rows, row, "union_bound"), "");
        assert_near(table_number(&rows, row, "bits"), k * table_number(&rows, row, "blocks"), 0);
        assert_near(table_number(&rows, row, "snr_db") - table_number(&rows, row, "ebn0_db"),
                    10 * log10(k / uses), 1e-8);
    }
    assert_near(table_number(&summary, 1, "rate"), 0.5, 0);
    assert_near(table_number(&summary, 1, "target"), 0.2, 0);
    REQUIRE(table_number(&summary, 1, "snr_db_high") - table_number(&summary, 1, "snr_db_low") < 1);
    assert_contains(read_file("out/plot.gp"), "Codeword error rate");
    program_expect(0, "ustm plot out/results.csv --curves ber -o ber.svg");
    assert_contains(read_file("ber.svg"), "Information bit error rate");
    program_expect(0, RUN "-o mixed --set b.outer_code=none");
    assert_contains(read_file("mixed/plot.gp"), "Block or codeword error rate");
    csv_destroy(&rows);
    csv_destroy(&summary);
}

TEST(threads_resuming_and_repeating_do_not_change_the_bytes) {
    write_coded_study();
    program_expect(0, RUN "-o one --threads 1");
    program_expect(0, RUN "-o resumed --threads 3 --set simulation.max_blocks=700");
    program_expect(0, RUN "-o resumed --threads 2 --resume");
    assert_same_results("one", "resumed");
    program_expect(0, "ustm run one/scenario.ini --no-plot -o again");
    assert_same_results("one", "again");
}

TEST(a_checkpoint_belongs_to_the_matrix_and_not_to_its_path) {
    write_coded_study();
    program_expect(0, RUN "-o out --set simulation.max_blocks=200");
    write_file("moved.alist", "# the same\n" HAMMING "5 4 2 1 0\n1 3 4 6\n2 3 4 7\n");
    program_expect(0, RUN "-o out --resume --set a.outer_code=moved.alist");
    static const char *const CHANGES[][2] = {
        {"a.iterations=24", "iterations was 25 and is now 24"},
        {"a.outer_code=none", "(K = 4, E = 7) and is now not set"},
        {"b.outer_code=nr-ldpc:20:62", "(K = 20, E = 62)"}};
    for (size_t i = 0; i < COUNT_OF(CHANGES); i++)
        assert_contains(
            program_expect(2, format(RUN "-o out --resume --set %s", CHANGES[i][0])).err,
            CHANGES[i][1]);
    write_file("h.alist", "7 3\n3 4\n2 2 2 3 1 1 1\n4 4 4\n1 2\n1 3\n2 3\n1 2 3\n2\n1\n3\n"
                          "1 2 4 6\n1 3 4 5\n2 3 4 7\n");
    assert_contains(program_expect(2, RUN "-o out --resume").err, "outer_code was the matrix");
}

TEST(what_has_no_bit_likelihoods_is_refused) {
    static const char *const CASES[][2] = {
        {"source = sl2f5", "s.ini:3: [code a]: an outer code needs a size that is a power of two"},
        {"source = cube-split:8:4\nreceiver = greedy", "a sum over a list"},
        {"source = cube-split:4:1\nreceiver = greedy", "receiver = greedy does not give"},
        {"source = pilot-qam:4:1:4\nreceiver = pilot", "those that do are noncoherent, "},
        {"source = dpsk:2\nmodulation = differential\nreceiver = feedback\nwindow = 3",
         "receiver = feedback does not give"},
        {"source = dpsk:2\nestimator = importance", "neither importance sampling"},
        {"source = dpsk:2\nestimator = none", "neither importance sampling"},
        {"source = dpsk:2\npredictions = exact", "has no predictions"},
        {"source = dpsk:2\niterations = 0", "outside the limits, 1 to 10000"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        write_file("s.ini",
                   format("[code a]\nsnr_db = 5\nouter_code = nr-ldpc:20:60\n%s\n", CASES[i][0]));
        assert_contains(program_expect(2, RUN "-o out").err, CASES[i][1]);
    }
}

TEST(iterations_with_no_outer_code_get_a_note) {
    write_file("s.ini", "[code a]\nsource = dpsk:2\nsnr_db = 5\nblocks = 10\n");
    assert_contains(program_expect(0, RUN "-o out --set a.iterations=50").err,
                    "iterations has no effect without an outer_code");
    const char *const QUIET[] = {
        RUN "-o out --resume", "ustm run out/scenario.ini --no-plot -o again",
        RUN "-o coded --set a.iterations=50 --set a.outer_code=nr-ldpc:20:60"};
    for (size_t i = 0; i < COUNT_OF(QUIET); i++)
        REQUIRE(!strstr(program_expect(0, QUIET[i]).err, "no effect"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_SCRATCH(a_block_is_a_codeword),
        IN_SCRATCH(threads_resuming_and_repeating_do_not_change_the_bytes),
        IN_SCRATCH(a_checkpoint_belongs_to_the_matrix_and_not_to_its_path),
        IN_SCRATCH(what_has_no_bit_likelihoods_is_refused),
        IN_SCRATCH(iterations_with_no_outer_code_get_a_note),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
