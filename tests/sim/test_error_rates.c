/* The whole link against closed forms, published values and an independent model. */
#include "tests/support/files.h"
#include "tests/support/simulate.h"

static const char *const MODULATIONS[] = {"block", "differential"};

static Outcome simulate_row(const CsvTable *table, size_t row, const char *keys) {
    return simulate("source = %s\nreceive_antennas = %s\nsnr_db = %s\n%s",
                    table_text(table, row, "code"), table_text(table, row, "receive_antennas"),
                    table_text(table, row, "snr_db"), keys);
}

#define assert_meets_row(outcome, table, row)                                                      \
    assert_agrees((outcome).bler, table_number(table, row, "bler"),                                \
                  table_number(table, row, "standard_error"))

TEST(counting_meets_the_rows_within_its_reach) {
    CsvTable table = read_table("tests/data/error-rates.csv");
    for (size_t row = 1; row < table.rows; row++)
        for (size_t i = 0; i < COUNT_OF(MODULATIONS) && table_number(&table, row, "bler") > 1e-4;
             i++) {
            const double doppler = table_number(&table, row, "doppler");
            if (doppler > 0 && i > 0) continue;
            const Outcome outcome =
                simulate_row(&table, row,
                             format("blocks = 4e5\nmodulation = %s\nfading = %s\ndoppler = %g",
                                    MODULATIONS[i], doppler > 0 ? "jakes" : "rayleigh", doppler));
            assert_meets_row(outcome, &table, row);
        }
    csv_destroy(&table);
}

TEST(auto_meets_every_rayleigh_row_to_one_percent) {
    CsvTable table = read_table("tests/data/error-rates.csv");
    for (size_t row = 1; row < table.rows; row++) {
        if (table_number(&table, row, "doppler") > 0) continue;
        const Outcome outcome = simulate_row(&table, row, "precision = 0.01");
        assert_meets_row(outcome, &table, row);
        assert_int_equal(outcome.point.stop, STOP_PRECISION);
        REQUIRE(outcome.bler.high <= 1.01 * outcome.bler.value &&
                outcome.bler.low >= 0.99 * outcome.bler.value);
        if (outcome.bler.value > 0.2 || outcome.bler.value < 0.01)
            assert_int_equal(outcome.point.estimator,
                             outcome.bler.value > 0.2 ? ESTIMATOR_PLAIN : ESTIMATOR_IMPORTANCE);
    }
    csv_destroy(&table);
}

static Estimate dbpsk(double snr_db, const char *keys) {
    return simulate("source = dpsk:2\nsnr_db = %g\nblocks = 2e6\n%s", snr_db, keys).ber;
}

TEST(dbpsk_on_all_four_channels_and_every_path) {
    const double rho = from_db(7), k = 4;
    for (size_t kernel = KERNEL_PORTABLE; kernel_name(kernel); kernel++) {
        const char *keys =
            format("kernel = %s\nmodulation = %s\n", kernel_name(kernel), MODULATIONS[kernel % 2]);
        const Estimate found[] = {dbpsk(7, format("%sfading = none", keys)), dbpsk(7, keys),
                                  dbpsk(7, format("%sfading = jakes\ndoppler = 0.08", keys)),
                                  dbpsk(7, format("%sfading = rician\nk_factor = 4", keys))};
        assert_agrees(found[0], exp(-rho) / 2, 0);
        assert_agrees(found[1], 1 / (2 * (1 + rho)), 0);
        assert_agrees(found[2], (1 + rho * (1 - j0(2 * M_PI * 0.08))) / (2 * (1 + rho)), 0);
        assert_agrees(found[3], (1 + k) / (2 * (1 + k + rho)) * exp(-k * rho / (1 + k + rho)), 0);
    }
}

TEST(the_doppler_floor_in_short_and_long_frames) {
    for (int frame = 1; frame <= 10000; frame *= 100) {
        const Estimate found = dbpsk(
            100,
            format("modulation = differential\nframe_blocks = %d\nfading = jakes\ndoppler = 0.02",
                   frame));
        assert_agrees(found, (1 - j0(2 * M_PI * 0.02)) / 2, 0);
    }
}

TEST(the_coherent_receiver_is_coherent_bpsk) {
    const double rho = from_db(5), faded = (1 - sqrt(rho / (1 + rho))) / 2;
    for (size_t i = 0; i < COUNT_OF(MODULATIONS); i++) {
        const char *keys = format("receiver = coherent\nmodulation = %s\n", MODULATIONS[i]);
        const Estimate found[] = {dbpsk(5, format("%sfading = none", keys)), dbpsk(5, keys),
                                  dbpsk(5, format("%sfading = jakes\ndoppler = 0.2", keys))};
        assert_agrees(found[0], erfc(sqrt(rho)) / 2, 0);
        assert_agrees(found[1], faded, 0);
        assert_agrees(found[2], faded, 0);
    }
}

/* With +I and -I, each of the M N received entries has power rho, whatever M is. */
TEST(the_snr_does_not_grow_with_the_transmit_antennas) {
    const Outcome outcome = simulate("source = cyclic:2:1,1,1\nreceive_antennas = 2\nsnr_db = "
                                     "-5\nblocks = 5e5\nfading = none\nreceiver = coherent");
    assert_agrees(outcome.bler, erfc(sqrt(6 * from_db(-5))) / 2, 0);
}

/* From the test suite of Ishikawa's IMToolkit: a million blocks a point, natural labels. */
TEST(bit_error_rates_of_imtoolkit) {
    static const double RATES[] = {0.48666, 0.44893, 0.33269, 0.14409, 0.026375};
    for (int i = 0; i < 5; i++) {
        const Outcome outcome =
            simulate("source = cyclic:16:1,7\nmodulation = differential\nreceive_antennas = "
                     "2\nblocks = 1e6\nsnr_db = %d",
                     5 * i - 10);
        assert_agrees(outcome.ber, RATES[i], standard_error(outcome.ber));
    }
}

TEST(the_three_goals_and_the_caps) {
    Outcome outcome = simulate("source = dpsk:4\nsnr_db = 10\nmodulation = "
                               "differential\nframe_blocks = 7\nblocks = 12345");
    REQUIRE(outcome.tally.blocks == 12345 && outcome.tally.frames == 1764 &&
            outcome.point.stop == STOP_BLOCKS);
    outcome = simulate("source = dpsk:2\nsnr_db = 35\nmin_errors = 200");
    REQUIRE(outcome.tally.block_errors >= 200 && outcome.tally.block_errors < 250 &&
            outcome.point.stop == STOP_MIN_ERRORS);
    outcome = simulate(
        "source = dpsk:2\nsnr_db = 30\nfading = none\nestimator = plain\nmax_blocks = 99999");
    REQUIRE(outcome.tally.blocks == 99999 && outcome.point.stop == STOP_MAX_BLOCKS);
    REQUIRE(outcome.bler.value == 0 && outcome.bler.low == 0);
    assert_near(outcome.bler.high, 1 - pow(0.025, 1 / 99999.0), 1e-10);
    outcome = simulate("source = dpsk:2\nsnr_db = 30\nblocks = 1e15\nmax_seconds = 0.05");
    assert_int_equal(outcome.point.stop, STOP_MAX_SECONDS);
}

/* One batch is 64 frames of a million blocks, which takes far longer than the cap. */
TEST(max_seconds_cuts_long_frames_short_and_keeps_their_blocks) {
    const Outcome outcome = simulate("source = cyclic:1024:1,3,5,7\nsnr_db = -30\nmodulation = "
                                     "differential\nframe_blocks = 1e6\nestimator = plain\n"
                                     "max_seconds = 0.5");
    REQUIRE(outcome.point.stop == STOP_MAX_SECONDS && outcome.point.complete.blocks == 0);
    REQUIRE(outcome.tally.blocks > 0 && outcome.tally.blocks < 64000000);
    assert_near(outcome.bler.value, 1023.0 / 1024, 4 * sqrt(1e-3 / (double)outcome.tally.blocks));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(counting_meets_the_rows_within_its_reach),
        cmocka_unit_test(auto_meets_every_rayleigh_row_to_one_percent),
        cmocka_unit_test(dbpsk_on_all_four_channels_and_every_path),
        cmocka_unit_test(the_doppler_floor_in_short_and_long_frames),
        cmocka_unit_test(the_coherent_receiver_is_coherent_bpsk),
        cmocka_unit_test(the_snr_does_not_grow_with_the_transmit_antennas),
        cmocka_unit_test(bit_error_rates_of_imtoolkit),
        cmocka_unit_test(the_three_goals_and_the_caps),
        cmocka_unit_test(max_seconds_cuts_long_frames_short_and_keeps_their_blocks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
