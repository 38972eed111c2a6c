/* The matched receiver: counting, predictions and importance sampling. tests/python/test_matched.py
 * has its metric. */
#include "codes/files/format.h"
#include "common/random.h"
#include "sim/link/rounding.h"
#include "tests/support/program.h"
#include "tests/support/simulate.h"

#define MATCHED "receiver = matched\n"

/* The rates are from a NumPy model. */
TEST(every_reference_row_is_met) {
    static const char *const KEYS[] = {
        "receive_antennas",    "doppler", "k_factor", "transmit_correlation",
        "receive_correlation", "snr_db"};
    CsvTable table = read_table("tests/data/matched-rates.csv");
    for (size_t row = 1; row < table.rows; row++) {
        const char *keys =
            format(MATCHED "source = %s\nfading = rician-jakes", table_text(&table, row, "code"));
        for (size_t k = 0; k < COUNT_OF(KEYS); k++)
            keys = format("%s\n%s = %s", keys, KEYS[k], table_text(&table, row, KEYS[k]));
        const double bler = table_number(&table, row, "bler"),
                     its_error = table_number(&table, row, "standard_error");
        const Outcome counted = simulate("%s\nestimator = plain\nprecision = 0.04", keys),
                      sampled = simulate(
                          "%s\nestimator = importance\nprecision = 0.1\npredictions = none", keys);
        assert_agrees(counted.bler, bler, its_error);
        assert_agrees(sampled.bler, bler, its_error);
        REQUIRE(counted.point.prediction.lower_bound < bler &&
                bler < counted.point.prediction.union_bound);
    }
    csv_destroy(&table);
}

/* With two words, both bounds are the error rate. */
static void check_pair(const char *keys, double exact) {
    const Outcome sampled = simulate(MATCHED "%s\nestimator = importance\nprecision = 0.1", keys);
    assert_int_equal(sampled.point.stop, STOP_PRECISION);
    assert_agrees(sampled.bler, exact, 0);
    assert_near(sampled.point.prediction.lower_bound, exact, 1e-5 * exact);
    assert_near(sampled.point.prediction.union_bound, exact, 1e-5 * exact);
    if (exact > 1e-3)
        assert_agrees(simulate(MATCHED "%s\nestimator = plain\nprecision = 0.05", keys).bler, exact,
                      0);
}

/* Both words have the covariance C, so the rate is erfc(sqrt(m^* C^-1 m)) / 2 for the mean m. */
TEST(bpsk_with_a_direct_path) {
    check_pair("source = psk:2\nfading = none\nsnr_db = 14", erfc(sqrt(from_db(14))) / 2);
    check_pair("source = psk:2\nfading = none\nreceive_antennas = 1024\nsnr_db = -30",
               erfc(sqrt(1.024)) / 2);
    for (int snr_db = 0; snr_db <= 100; snr_db += 20) {
        const double rho = from_db(snr_db), k = snr_db < 40 ? 1000 : 3;
        const char *keys = format("source = psk:2\nfading = rician\nk_factor = %g\nsnr_db = %d\n"
                                  "receive_antennas = 2",
                                  k, snr_db);
        check_pair(keys, erfc(sqrt(2 * rho * k / (1 + k + rho))) / 2);
        check_pair(format("%s\nreceive_correlation = 1", keys),
                   erfc(sqrt(2 * rho * k / (1 + k + 2 * rho))) / 2);
    }
}

/* Wholly correlated antennas are one of N times the power, and the rest hear only noise. */
TEST(on_off_keying_on_a_wholly_correlated_array) {
    for (int snr_db = -30; snr_db <= 100; snr_db += 130) {
        const double power = 2 * 1024 * from_db(snr_db), threshold = (1 + 1 / power) * log1p(power);
        check_pair(format("source = unipolar-pam:2\nreceive_antennas = 1024\n"
                          "receive_correlation = 1\nsnr_db = %d",
                          snr_db),
                   (exp(-threshold) - expm1(-threshold / (1 + power))) / 2);
    }
}

/* At a doppler of 0.5, J0 is negative, and the noncoherent receiver is wrong more often than not.
 */
TEST(dbpsk_with_moving_gains) {
    static const double DOPPLERS[] = {1e-3, 0.05, 0.5};
    for (size_t i = 0; i < COUNT_OF(DOPPLERS); i++)
        for (int snr_db = 10; snr_db <= 100; snr_db += 90) {
            const double rho = from_db(snr_db);
            check_pair(format("source = dpsk:2\nmodulation = differential\nfading = jakes\n"
                              "doppler = %g\nsnr_db = %d",
                              DOPPLERS[i], snr_db),
                       (1 - fabs(j0(2 * M_PI * DOPPLERS[i])) * rho / (1 + rho)) / 2);
        }
}

TEST(words_that_arrive_alike_are_ties) {
    static const char *const LINKS[] = {
        "source = psk:8\nreceive_antennas = 3\nreceive_correlation = 0.5",
        "source = psk:8\nfading = jakes\ndoppler = 0.1",
        "source = turns.npy@LxTxM\ntransmit_correlation = 1\nfading = rician\nk_factor = 2"};
    /* Each of these words leaves the vector (1, 1) alone, and the channel excites no other. */
    Code code = code_create(2, 2, 8);
    for (size_t i = 0; i < 4 * code.size; i++)
        code.words[i] = (1 + (i % 4 % 3 ? -1 : 1) * complex_root_of_unity(i / 4, code.size)) / 2;
    Error error = {0};
    assert_ok(format_write("turns.npy", &code, &error));
    code_destroy(&code);
    for (size_t i = 0; i < 2 * COUNT_OF(LINKS); i++) {
        const Outcome outcome = simulate(MATCHED "%s\nsnr_db = %d\nestimator = importance",
                                         LINKS[i / 2], i % 2 ? 100 : -30);
        assert_agrees(outcome.bler, 7.0 / 8, 0);
        assert_near(outcome.point.prediction.lower_bound, 0.5, 1e-12);
        assert_near(outcome.point.prediction.union_bound, 3.5, 1e-12);
    }
}

TEST(in_independent_rayleigh_fading_it_is_the_noncoherent_receiver) {
    static const char *const CODES[] = {"sl2f5\nmodulation = differential", "cube-split:3:1",
                                        "pilot-qam:2:1:16", "qam:16"};
    for (size_t i = 0; i < COUNT_OF(CODES); i++) {
        const char *keys =
            format("source = %s\nreceive_antennas = 2\nsnr_db = 12\nblocks = 20000", CODES[i]);
        const Outcome matched = simulate(MATCHED "%s", keys), noncoherent = simulate("%s", keys);
        assert_int_equal(matched.tally.block_errors, noncoherent.tally.block_errors);
        assert_int_equal(matched.tally.bit_errors, noncoherent.tally.bit_errors);
    }
}

static double pick(Random *random, double first, double second, double third) {
    return (double[]){first, second, third}[random_below(random, 3)];
}

/* The distance follows from the SNR, so that there are errors to count. The predictions do not go
 * through the decoder's dot product, and so do not share its rounding. */
TEST(two_close_words_anywhere_are_counted_as_predicted) {
    Random random = random_create(24, 0);
    for (uint64_t draw = 0; draw < 40; draw++) {
        const size_t antennas = 1 + random_below(&random, 3),
                     rows = antennas + (size_t)pick(&random, 0, 1, 6),
                     receivers = (size_t)pick(&random, 1, 3, 64);
        const double snr_db = pick(&random, 40, 100, round(-30 + 80 * random_uniform(&random)));
        const double distance = random_log_uniform(&random, 0.1, 2) /
                                sqrt(from_db(snr_db) * (double)(receivers * rows));
        Code code = code_at_random(antennas, rows, 2, draw);
        Complex *close = code_word(&code, 1);
        for (size_t i = 0; i < rows * antennas; i++) close[i] = code.words[i] + distance * close[i];
        matrix_orthonormalize(rows, antennas, close, NULL);
        Error error = {0};
        assert_ok(format_write(format("%d.ustm", (int)draw), &code, &error));
        code_destroy(&code);
        const char *keys = format(MATCHED "source = %d.ustm\nfading = rician-jakes\nsnr_db = %g\n"
                                          "receive_antennas = %zu",
                                  (int)draw, snr_db, receivers);
        keys = format("%s\ndoppler = %g", keys, pick(&random, 0, 1e-5, 0.03));
        keys = format("%s\nk_factor = %g", keys, pick(&random, 0, 1, 1000));
        keys = format("%s\ntransmit_correlation = %g", keys, pick(&random, 0, 0.6, 1));
        keys = format("%s\nreceive_correlation = %g", keys, pick(&random, 0, 0.9, 1));
        const size_t blocks = 1000 + (size_t)(2e5 / (double)(rows * receivers));
        const Outcome outcome = simulate("%s\nblocks = %zu", keys, blocks);
        const double exact = outcome.point.prediction.union_bound;
        CHECK(fabs(outcome.bler.value - exact) <=
                  4 * sqrt(exact / (double)blocks) + 1 / (double)blocks,
              "%g, not %g:\n%s", outcome.bler.value, exact, keys);
    }
}

static bool counts_in_single(const char *source, Fading fading, double snr_db) {
    size_t receiver = 0;
    REQUIRE(names_find(receiver_name, "matched", &receiver));
    Code code = code_named(source);
    const Rounding rounding =
        rounding_measure(&code, &(LinkSetup){fading, 2, 1, (unsigned)receiver}, &ONE_THREAD);
    code_destroy(&code);
    return rounding_allows_single(&rounding, snr_db);
}

TEST(single_precision_needs_words_that_the_channel_keeps_apart) {
    const Fading moving = fading_describe(&(ChannelSettings){1, 0.01}, 2, 2);
    REQUIRE(counts_in_single("sl2f5", moving, -10) && counts_in_single("sl2f5", moving, 30));
    REQUIRE(!counts_in_single("cyclic:4096:1,1", moving, 30));
    REQUIRE(!counts_in_single("sl2f5", (Fading){.scattered = 1, .transmit_correlation = 1}, 10));
    REQUIRE(!counts_in_single("sl2f5", (Fading){.direct = 1}, 10));
}

static Ran run_keys(int status, const char *keys) {
    write_file("s.ini", format("[code a]\n" MATCHED "snr_db = 10\nblocks = 100\n%s", keys));
    return program_expect(status, "rm -rf out; ustm run s.ini -o out --no-plot --quiet");
}

TEST(what_it_cannot_do_is_refused_with_the_reason) {
    static const char *const REFUSED[][2] = {
        {"fading = none",
         "s.ini:2: [code a]: receiver = matched: with a direct path, a differential "
         "block's likelihood depends on the previous block"},
        {"transmit_correlation = 0.1", "with transmit_correlation, a differential block's"}};
    for (size_t i = 0; i < COUNT_OF(REFUSED); i++) {
        const char *keys = format("source = sl2f3\nmodulation = differential\n%s", REFUSED[i][0]);
        assert_contains(run_keys(2, keys).err, REFUSED[i][1]);
        run_keys(0, format("%s\nframe_blocks = 1", keys));
    }
    assert_contains(
        run_keys(2, "source = cyclic:65536:1,3\nreceive_antennas = 1024\nreceive_correlation = 0.5")
            .err,
        "its table of these words needs 8.5 GiB");
}

TEST(only_a_direct_path_shows_it_a_phase) {
    assert_string_equal(run_keys(0, "source = psk:4\nfading = rician\nk_factor = 1").err, "");
    assert_contains(run_keys(0, "source = psk:4\nfading = jakes\ndoppler = 0.1").err, "repeated");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_reference_row_is_met),
        cmocka_unit_test(bpsk_with_a_direct_path),
        cmocka_unit_test(on_off_keying_on_a_wholly_correlated_array),
        cmocka_unit_test(dbpsk_with_moving_gains),
        IN_SCRATCH(words_that_arrive_alike_are_ties),
        cmocka_unit_test(in_independent_rayleigh_fading_it_is_the_noncoherent_receiver),
        IN_SCRATCH(two_close_words_anywhere_are_counted_as_predicted),
        cmocka_unit_test(single_precision_needs_words_that_the_channel_keeps_apart),
        IN_SCRATCH(what_it_cannot_do_is_refused_with_the_reason),
        IN_SCRATCH(only_a_direct_path_shows_it_a_phase),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
