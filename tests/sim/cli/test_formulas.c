/* Codes with no list, and the receivers that decode through a formula.
 * tests/python/test_formulas.py holds their words and decisions to a plain version. */
#include "sim/api/ustm.h"
#include "tests/support/program.h"
#include "tests/support/simulate.h"

static double ml_share(const Outcome *outcome) {
    return (double)outcome->tally.ml_errors / (double)outcome->tally.blocks;
}

/* The reference's standard error is the BLER's; the other two have at most twice its share. */
TEST(every_reference_row_is_met) {
    CsvTable table = read_table("tests/data/greedy-rates.csv");
    for (size_t row = 1; row < table.rows; row++) {
        const bool refined = strcmp(table_text(&table, row, "receiver"), "refined") == 0;
        const Outcome outcome =
            simulate("source = %s\nreceive_antennas = %s\nreceiver = %s\nsnr_db = %s\nblocks = %d",
                     table_text(&table, row, "code"), table_text(&table, row, "receive_antennas"),
                     table_text(&table, row, "receiver"), table_text(&table, row, "snr_db"),
                     refined ? 12000 : 60000);
        const double bler = table_number(&table, row, "bler"),
                     error = table_number(&table, row, "standard_error"),
                     ber = table_number(&table, row, "ber");
        assert_agrees(outcome.bler, bler, error);
        assert_agrees(outcome.ber, ber, 2 * ber * error / bler);
        if (refined)
            assert_near(ml_share(&outcome), table_number(&table, row, "ml_lower_bound"),
                        4 * hypot(standard_error(outcome.bler), error));
    }
    csv_destroy(&table);
}

/* The three receivers see the same blocks, so the lower bound holds count for count. */
TEST(refined_and_its_bound_bracket_the_full_search) {
    static const char *const LINKS[] = {
        "cube-split:3:2\nsnr_db = 12", "exp-map:4:2:1\nsnr_db = 10\nlabeling = gray",
        "grass-lattice:4:2:1:0.2\nsnr_db = 8\nfading = jakes\ndoppler = 0.05",
        "grass-lattice:2:1:5:0.02\nsnr_db = 30\nfading = awgn\nkernel = portable"};
    for (size_t i = 0; i < COUNT_OF(LINKS); i++) {
        const char *keys = format("receive_antennas = 2\nblocks = 4000\npredictions = none\n"
                                  "source = %s\nreceiver = ",
                                  LINKS[i]);
        const Tally greedy = simulate("%sgreedy", keys).tally,
                    refined = simulate("%srefined", keys).tally,
                    search = simulate("%snoncoherent", keys).tally;
        REQUIRE(0 < refined.ml_errors && refined.ml_errors <= search.block_errors);
        REQUIRE(search.block_errors <=
                refined.block_errors +
                    3 * (uint64_t)sqrt((double)(refined.block_errors - refined.ml_errors)));
        REQUIRE(refined.block_errors <= greedy.block_errors);
        assert_int_equal(greedy.ml_errors + search.ml_errors, 0);
    }
}

/* A data row is QPSK at the SNR rho, on noise alone or with maximal-ratio combining. */
TEST(coherent_qpsk_of_126_bits_meets_its_closed_forms) {
    const char *keys = "source = pilot-qam:64:1:4\nreceiver = coherent\nsnr_db = 7\nblocks = 4000";
    const double bit_snr = from_db(7) / 2, p = (1 - sqrt(bit_snr / (1 + bit_snr))) / 2,
                 on_noise = erfc(sqrt(bit_snr)) / 2;
    const Outcome awgn = simulate("%s\nfading = awgn", keys);
    assert_agrees(awgn.ber, on_noise, 0);
    assert_agrees(awgn.bler, 1 - pow(1 - on_noise, 126), 0);
    assert_agrees(simulate("%s\nreceive_antennas = 2", keys).ber, p * p * (3 - 2 * p), 0);
    assert_agrees(simulate("%s\nfading = jakes\ndoppler = 0.2", keys).ber, p, 0);
}

/* Rows are decided alone, so a bit's error rate does not depend on how many rows there are. */
TEST(rows_with_no_list_err_as_the_full_search_of_one_row_does) {
    static const char *const RECEIVERS[] = {"pilot", "coherent"};
    for (size_t i = 0; i < COUNT_OF(RECEIVERS); i++) {
        const char *keys =
            format("receiver = %s\nsnr_db = 14\nreceive_antennas = 2\npredictions = none\n"
                   "fading = rician\nk_factor = 2\ntransmit_correlation = 0.6\nblocks = 10000",
                   RECEIVERS[i]);
        const Estimate listed = simulate("%s\nsource = pilot-qam:3:2:16", keys).ber;
        assert_agrees(simulate("%s\nsource = pilot-qam:8:2:16", keys).ber, listed.value,
                      standard_error(listed));
    }
}

static void write_sweep(void) {
    write_file("s.ini",
               "[simulation]\nebn0_db = 8, 14\nreceive_antennas = 2\nmin_errors = 300\n"
               "[code huge]\nsource = grass-lattice:5:2:2:0.15\nreceiver = greedy, refined\n"
               "[code cells]\nsource = cube-split:6:2\nreceiver = greedy\ntarget_bler = 0.1\n"
               "[code relabelled]\nsource = exp-map:3:1:1\nlabeling = optimized\n"
               "receiver = refined noncoherent\n"
               "[code pilots]\nsource = pilot-qam:6:2:16\nreceiver = pilot\nlabel = QAM\n");
}

TEST(a_sweep_of_receivers_resumes_and_has_the_same_bytes_on_any_threads) {
    write_sweep();
    assert_contains(program_expect(0, "ustm run s.ini -o whole --threads 1").out, "(Eb/N0: 14 dB)");
    program_expect(
        0, "ustm run s.ini -o parts --no-plot --quiet --threads 3 --set simulation.min_errors=40");
    program_expect(0, "ustm run s.ini -o parts --no-plot --quiet --threads 2 --resume");
    assert_string_equal(read_file("whole/results.csv"), read_file("parts/results.csv"));
    assert_contains(read_file("whole/results.csv"), ",stop,receiver,ml_lower_bound\n");
    assert_contains(read_file("whole/plot.gp"), "huge, refined");
    assert_contains(read_file("whole/plot.gp"), "'QAM'");
    assert_contains(read_file("whole/scenario.ini"), "greedy, refined");
    CsvTable table = read_table("whole/results.csv");
    assert_string_equal(table_text(&table, 3, "receiver"), "refined");
    REQUIRE(isnan(table_number(&table, 1, "ml_lower_bound")) &&
            table_number(&table, 3, "ml_lower_bound") > 0);
    assert_near(table_number(&table, 1, "snr_db"), 8 + 10 * log10(24 / 5.0), 1e-8);
    assert_near(table_number(&table, 5, "snr_db"), 8 + 10 * log10((20 + log2(6)) / 6), 1e-8);
    REQUIRE(isnan(table_number(&table, 5, "ber")));
    csv_destroy(&table);
    assert_contains(program_expect(2, "ustm run s.ini -o parts --resume --set "
                                      "huge.source=grass-lattice:5:2:2:0.16")
                        .err,
                    "cannot resume [code huge");
}

TEST(a_search_with_no_end_hears_max_seconds) {
    write_file("s.ini", "[code a]\nsource = pilot-qam:17:16:4294967296\nreceiver = pilot\n"
                        "snr_db = 20\nmax_seconds = 0.05\n");
    assert_contains(program_expect(0, "ustm run s.ini --no-plot").err,
                    "before there was any result");
}

/* At these SNRs the rows received lie far outside the constellation. */
TEST(many_levels_and_many_antennas_are_searched_at_a_low_snr) {
    static const char *const LINKS[] = {"4:2:4294967296\nreceive_antennas = 2",
                                        "32:16:4\nreceive_antennas = 16"};
    for (size_t i = 0; i < COUNT_OF(LINKS); i++) {
        const Outcome outcome = simulate(
            "source = pilot-qam:%s\nreceiver = pilot\nsnr_db = -30\nblocks = 64", LINKS[i]);
        assert_int_equal(outcome.tally.blocks, 64);
        assert_near(outcome.ber.value, 0.5, 4 * 0.5 / sqrt(64 * 128));
    }
}

/* The notes come before the folder is refused, so nothing is searched. */
TEST(gains_of_low_rank_get_a_note_on_the_time) {
    static const char *const CASES[][2] = {
        {"receive_antennas = 2", "rank 2, below M = 12, so the search of each row tries some 2^20"},
        {"receive_antennas = 12\ntransmit_correlation = 1", "rank 1, below M = 12"},
        {"receive_antennas = 3"},
        {"max_seconds = 1"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        write_file("s.ini", format("[code a]\nsource = pilot-qam:13:12:4\nreceiver = coherent\n"
                                   "snr_db = 60\n%s\n",
                                   CASES[i][0]));
        const char *err = program_expect(2, "ustm run s.ini -o s.ini").err;
        if (CASES[i][1])
            assert_contains(err, CASES[i][1]);
        else
            assert_null(strstr(err, "can take hours"));
    }
}

/* The first run gives the point a result, however slow the machine. */
TEST(a_search_of_rows_that_is_cut_short_gets_a_warning) {
    write_file("s.ini", "[code a]\nsource = pilot-qam:8:2:16\nreceiver = pilot\nsnr_db = 100\n"
                        "receive_antennas = 2\n");
    program_expect(0, "ustm run s.ini --no-plot --set a.max_blocks=6400");
    assert_contains(
        program_expect(0, "ustm run s.ini --no-plot --resume --set a.max_seconds=0.1").err,
        "cut searches short");
}

TEST(what_needs_a_list_or_a_formula_is_refused) {
    static const char *const CASES[][2] = {
        {"source = exp-map:6:2:2",
         "this code has 2^32, past the limit of 131072; receiver = greedy or refined"},
        {"source = pilot-qam:6:2:16\nreceiver = greedy",
         "receiver = greedy does not decode this family; receiver = coherent or pilot counts"},
        {"source = cube-split:6:3\nreceiver = coherent", "has 6 x 2^30"},
        {"source = cube-split:8:2\nreceiver = greedy\nestimator = importance",
         "s.ini:6: [code a]: estimator = importance needs a list"},
        {"source = cube-split:8:2\nreceiver = greedy\npredictions = exact",
         "predictions = exact needs a list"},
        {"source = cube-split:8:2\nreceiver = greedy\nmutual_information = yes",
         "mutual_information = yes needs a list"},
        {"source = cube-split:8:2\nreceiver = greedy\nsubset = 16", "subset needs a list"},
        {"source = cube-split:8:2\nreceiver = greedy\nlabeling = gray", "labeling needs a list"},
        {"start = cube-split:8:2", "start needs a list"},
        {"source = cube-split:4:1\nreceiver = greedy\nsubset = 16", "with no subset"},
        {"source = sl2f5\nlabeling = own, natural", "is a list, and this key takes one value"},
        {"source = sl2f5\nreceiver = refined", "inverts a formula"},
        {"source = exp-map:4:2:1\nreceiver = greedy", "at least 2 receive antennas"},
        {"source = cube-split:53:5\nreceiver = greedy",
         "53 x 2^520, is past the limit of 512 bits"},
        {"source = cube-split:2:17\nreceiver = greedy", "B: 17"},
        {"source = cube-split:4:1\nreceiver = greedy, greedy", "greedy is given twice"},
        {"source = cube-split:4:1\nreceiver = greedy, refind", "did you mean \"refined\""},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        write_file("s.ini", format("[simulation]\nsnr_db = 0\n[code a]\n%s\n", CASES[i][0]));
        assert_contains(program_expect(2, "ustm run s.ini").err, CASES[i][1]);
    }
    assert_contains(program_expect(2, "ustm convert exp-map:6:2:2 a.npy").err, "needs a list");
    assert_contains(program_expect(2, "ustm info exp-map:6:2:2 --spectrum a.csv").err,
                    "needs a list");
}

TEST(a_map_that_folds_over_gets_a_warning) {
    write_file("s.ini", "[code a]\nsource = exp-map:8:1:2:0.15\nreceiver = greedy\nsnr_db = 0\n");
    assert_contains(program_expect(0, "ustm run s.ini --no-plot").err, "even without noise");
}

TEST(info_says_what_is_known_without_a_list) {
    const char *out = program_expect(0, "ustm info cube-split:6:4").out;
    assert_contains(out, "6 x 2^40 words of 6 x 1");
    assert_contains(out, "greedy or refined");
    assert_contains(program_expect(0, "ustm info --csv cube-split:6:4 pilot-qam:4:2:256").out,
                    ",1,6,6597069766656,7.09749375012019");
}

TEST(the_library_returns_the_bits_that_it_sent) {
    enum { COUNT = 70, BITS = 510, BLOCK_LENGTH = 64 };
    static uint8_t bits[COUNT * BITS], decided[COUNT * BITS];
    static double sent[COUNT * BLOCK_LENGTH * 2];
    for (size_t i = 0; i < COUNT_OF(bits); i++) bits[i] = i * i / 7 % 2;
    ustm_code *code = NULL;
    ustm_settings *settings = NULL;
    REQUIRE(!ustm_code_open("cube-split:64:4", NULL, &code) && !ustm_settings_create(&settings) &&
            !ustm_settings_set(settings, "receiver", "greedy"));
    assert_int_equal(ustm_code_bits(code), BITS);
    REQUIRE(!ustm_code_words(code) && !ustm_modulate_bits(code, NULL, COUNT, bits, sent) &&
            !ustm_decode_bits(code, settings, COUNT, sent, 1, decided));
    assert_memory_equal(bits, decided, sizeof bits);
    assert_int_equal(ustm_modulate(code, NULL, 1, &(uint32_t){0}, sent), USTM_BAD_INPUT);
    assert_contains(ustm_error(), "arrays of bits");
    bits[BITS] = 2;
    assert_int_equal(ustm_modulate_bits(code, NULL, COUNT, bits, sent), USTM_BAD_INPUT);
    assert_contains(ustm_error(), "label 1 (counting from 0) has a bit of 2");
    ustm_settings_destroy(settings);
    ustm_code_destroy(code);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_reference_row_is_met),
        cmocka_unit_test(refined_and_its_bound_bracket_the_full_search),
        cmocka_unit_test(coherent_qpsk_of_126_bits_meets_its_closed_forms),
        cmocka_unit_test(rows_with_no_list_err_as_the_full_search_of_one_row_does),
        IN_SCRATCH(a_sweep_of_receivers_resumes_and_has_the_same_bytes_on_any_threads),
        IN_SCRATCH(a_search_with_no_end_hears_max_seconds),
        cmocka_unit_test(many_levels_and_many_antennas_are_searched_at_a_low_snr),
        IN_SCRATCH(gains_of_low_rank_get_a_note_on_the_time),
        IN_SCRATCH(a_search_of_rows_that_is_cut_short_gets_a_warning),
        IN_SCRATCH(what_needs_a_list_or_a_formula_is_refused),
        IN_SCRATCH(a_map_that_folds_over_gets_a_warning),
        IN_SCRATCH(info_says_what_is_known_without_a_list),
        cmocka_unit_test(the_library_returns_the_bits_that_it_sent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
