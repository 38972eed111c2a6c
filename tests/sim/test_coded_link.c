/* Links with an outer code, against other simulators and closed forms. */
#include "tests/support/files.h"
#include "tests/support/ldpc.h"
#include "tests/support/simulate.h"

/* The model had a fresh interleaver for each codeword, which may move a curve by 0.05 dB, and its
 * rates fall by a factor of e in 0.25 dB at the most. */
TEST(rates_meet_a_model_with_a_real_encoder) {
    CsvTable table = read_table("tests/data/coded-rates.csv");
    for (size_t row = 1; row < table.rows; row++) {
        const Outcome found =
            simulate("source = %s\nreceive_antennas = %s\nouter_code = %s\nsnr_db = %s\n"
                     "min_errors = 120",
                     table_text(&table, row, "code"), table_text(&table, row, "receive_antennas"),
                     table_text(&table, row, "outer_code"), table_text(&table, row, "snr_db"));
        const double bler = table_number(&table, row, "bler"),
                     ber = table_number(&table, row, "ber"),
                     share = hypot(table_number(&table, row, "standard_error") / bler, 0.2 / 4);
        assert_agrees(found.bler, bler, share * bler);
        assert_agrees(found.ber, ber, share * ber);
    }
    csv_destroy(&table);
}

/* AFF3CT's published frame error rates, from about 100 errors each. */
TEST(the_wimax_code_meets_aff3ct) {
    static const double RATES[][2] = {{1, 0.485}, {1.5, 0.105}, {2, 0.0116}};
    ParityMatrix matrix = wimax_matrix();
    Text text = {0};
    alist_print(&matrix, &text);
    write_file("wimax.alist", text.data);
    for (size_t i = 0; i < COUNT_OF(RATES); i++) {
        const double rate = RATES[i][1];
        assert_agrees(simulate("source = psk:2\nfading = none\nreceiver = coherent\nouter_code = "
                               "wimax.alist\niterations = 100\nebn0_db = %g\nmin_errors = 100",
                               RATES[i][0])
                          .bler,
                      rate, rate * sqrt((1 - rate) / 100));
    }
    text_destroy(&text);
    parity_matrix_destroy(&matrix);
}

static void write_repetition_code(void) {
    write_file("three.alist", "3 2\n2 2\n1 2 1\n2 2\n1\n1 2\n2\n1 2\n2 3\n");
}

/* Sum-product is exact on a tree, and then combines as that many receive antennas would. QPSK's
 * second label is half padding, which Eb/N0 pays for. */
TEST(a_repetition_code_meets_its_closed_forms) {
    write_repetition_code();
    const char *const code = "outer_code = three.alist\nblocks = 100000\n";
    assert_agrees(
        simulate("%ssource = qam:4\nfading = none\nreceiver = coherent\nebn0_db = 3", code).bler,
        erfc(sqrt(0.75 * from_db(3))) / 2, 0);
    const double rho = from_db(2), coherent = (1 - sqrt(rho / (1 + rho))) / 2,
                 differential = 1 / (2 + 2 * rho);
    for (int i = 0; i < 3; i++) {
        static const char *const LINKS[] = {
            "source = psk:2\nreceiver = coherent", "source = dpsk:2",
            "source = dpsk:2\nmodulation = differential\nframe_blocks = 1"};
        const double p = i == 0 ? coherent : differential, q = 1 - p;
        assert_agrees(simulate("%s%s\nsnr_db = 2", code, LINKS[i]).bler,
                      pow(p, 3) * (1 + 3 * q + 6 * q * q), 0);
    }
}

/* With no checks, each block is decided alone, as in the uncoded link. */
TEST(every_channel_and_receiver_gives_the_uncoded_bit_error_rate) {
    static const char *const LINKS[] = {
        "modulation = differential\nframe_blocks = 3\nfading = jakes\ndoppler = 0.05",
        "modulation = differential\nfading = jakes\ndoppler = 0.05\nreceiver = matched",
        "modulation = differential\nfading = rician-jakes\ndoppler = 0.05\nk_factor = 1\n"
        "transmit_correlation = 0.8\nreceiver = coherent",
        "fading = rician\nk_factor = 2\nreceive_antennas = 2\nreceive_correlation = 0.9\n"
        "receiver = matched"};
    write_file("none.alist", "6 1\n0 0\n0 0 0 0 0 0\n0\n");
    for (size_t i = 0; i < COUNT_OF(LINKS); i++) {
        const char *link = format("source = cyclic:2:1,1\nsnr_db = -3\n%s\npredictions = none%s",
                                  LINKS[i], i == 1 || i == 2 ? "\nframe_blocks = 6" : "");
        const Estimate uncoded = simulate("%s\nblocks = 120000", link).ber;
        assert_agrees(simulate("%s\nblocks = 20000\nouter_code = none.alist", link).ber,
                      uncoded.value, standard_error(uncoded));
    }
}

/* The noncoherent receiver's ratios grow with the SNR, and on this channel its mistakes do not
 * shrink. Clamped ratios would lose nine codewords in ten. */
TEST(ratios_that_are_too_sure_make_no_floor_of_their_own) {
    const char *link =
        "source = dpsk:4\nmodulation = differential\nfading = jakes\ndoppler = 0.12\n"
        "outer_code = nr-ldpc:100:200\nblocks = 1500\nsnr_db = ";
    assert_agrees(simulate("%s30", link).bler, 0.075, 0.013); /* tests/soak/coded.py */
    assert_agrees(simulate("%s100", link).bler, 0.075, 0.013);
}

/* Such ratios cancel around the short cycles of Hamming's code, and what is left decides. The rate
 * is from a plain decoder in double precision, with a real encoder. */
TEST(huge_ratios_keep_what_is_left_when_they_cancel) {
    write_file("hamming.alist", "7 3\n3 4\n2 2 2 3 1 1 1\n4 4 4\n1 2\n1 3\n2 3\n1 2 3\n1\n2\n3\n"
                                "1 2 4 5\n1 3 4 6\n2 3 4 7\n");
    assert_agrees(
        simulate("source = dpsk:2\nmodulation = differential\nfading = jakes\ndoppler = 0.2\n"
                 "outer_code = hamming.alist\nblocks = 300000\nsnr_db = 100")
            .bler,
        0.1837, 0.0003);
}

TEST(a_bit_that_is_not_known_is_wrong_half_the_time) {
    static const char *const LINKS[] = {
        "source = psk:4\nouter_code = nr-ldpc:40:120\nsnr_db = 100", /* with no phase reference */
        "source = dpsk:4\nouter_code = nr-ldpc:40:120\nsnr_db = -30",
        "source = dpsk:4\nouter_code = nr-ldpc:1:1\nsnr_db = 100"};
    for (size_t i = 0; i < COUNT_OF(LINKS); i++) {
        const Outcome found = simulate("%s\nblocks = 1000", LINKS[i]);
        assert_agrees(found.ber, 0.5, 0);
        assert_agrees(found.bler, i < 2 ? 1 : 0.5, 0);
    }
}

TEST(the_extreme_sizes_decode_at_a_high_snr) {
    static const char *const CODES[] = {"1:20", "1:5000", "8448:9300", "3840:20000", "101:203"};
    for (size_t i = 0; i < 2 * COUNT_OF(CODES); i++) {
        const Outcome found =
            simulate("source = cyclic:8:1,3\nouter_code = nr-ldpc:%s\nblocks = 17\n%s",
                     CODES[i / 2], i % 2 ? "snr_db = 100\nfading = none" : "snr_db = 25");
        REQUIRE(found.tally.blocks == 17 && found.tally.bit_errors == 0);
    }
}

/* These codewords would take a minute. */
TEST(max_seconds_cuts_the_decoder_short_and_counts_nothing_of_its_work) {
    const Outcome found = simulate("source = dpsk:2\nouter_code = nr-ldpc:8448:25000\nsnr_db = -5\n"
                                   "iterations = 10000\nmax_seconds = 0.05\nblocks = 64");
    REQUIRE(found.point.stop == STOP_MAX_SECONDS && found.tally.blocks == 0);
}

TEST(the_informations_are_those_of_the_uncoded_link) {
    const char *link = "source = cyclic:8:1,3\nsnr_db = 5\nmutual_information = yes\n"
                       "bit_information = yes\npredictions = none\n";
    const Outcome uncoded = simulate("%sblocks = 100000", link),
                  coded = simulate("%sblocks = 5000\nouter_code = nr-ldpc:20:59", link);
    /* An entropy of 0 to 3 bits, over 4 rows, has a deviation of at most 3 / 8. */
    const double tolerance = 4 * 0.375 * sqrt(2 / 1e5);
    assert_near(coded.information, uncoded.information, tolerance);
    assert_near(coded.bit_information, uncoded.bit_information, tolerance);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rates_meet_a_model_with_a_real_encoder),
        IN_SCRATCH(the_wimax_code_meets_aff3ct),
        IN_SCRATCH(a_repetition_code_meets_its_closed_forms),
        IN_SCRATCH(every_channel_and_receiver_gives_the_uncoded_bit_error_rate),
        cmocka_unit_test(ratios_that_are_too_sure_make_no_floor_of_their_own),
        IN_SCRATCH(huge_ratios_keep_what_is_left_when_they_cancel),
        cmocka_unit_test(a_bit_that_is_not_known_is_wrong_half_the_time),
        cmocka_unit_test(the_extreme_sizes_decode_at_a_high_snr),
        cmocka_unit_test(max_seconds_cuts_the_decoder_short_and_counts_nothing_of_its_work),
        cmocka_unit_test(the_informations_are_those_of_the_uncoded_link),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
