/* Links on which a few rivals, previous blocks or frames decide a figure. The references are closed
 * forms, long plain counts, or sums over every pair and previous block. */
#include "codes/files/format.h"
#include "common/random.h"
#include "sim/estimate/crossing.h"
#include "tests/support/files.h"
#include "tests/support/program.h"
#include "tests/support/simulate.h"

/* Within a reference's last digit, or four standard errors. */
static void assert_holds(Estimate found, double reference, double its_error) {
    CHECK(found.low - (found.value - found.low) <= reference + 4 * its_error &&
              found.high + (found.high - found.value) >= reference - 4 * its_error,
          "%g is not from %g to %g", reference, found.low, found.high);
}

TEST(rivals_that_are_far_in_rayleigh_fading_are_drawn) {
    const Outcome coherent = simulate(
        "source = best-product:2:4225@2.0.0\nfading = awgn\nreceiver = coherent\nsnr_db = 35");
    REQUIRE(coherent.point.stop == STOP_PRECISION);
    assert_agrees(coherent.bler, 9.01e-11, 0);
    assert_agrees(simulate("source = best-sum:2:4225@2.0.0\nfading = awgn\nsnr_db = 40").bler,
                  1.50e-3, 1e-5);
    assert_agrees(
        simulate("source = best-sum:2:4225@2.0.0\ntransmit_correlation = 1\nreceive_antennas "
                 "= 3\nsnr_db = 48\nprecision = 0.1")
            .bler,
        1.21e-4, 2e-6);
}

TEST(a_large_code_that_is_not_unitary_lies_between_its_bounds) {
    Code code = code_create(2, 4, 400);
    code.nonunitary = true;
    Random random = random_create(1, 0);
    for (size_t i = 0; i < code.size * code_entries(&code); i++)
        code.words[i] = random_gaussian(&random) / 2;
    Error error = {0};
    assert_ok(format_write("words.npy", &code, &error));
    code_destroy(&code);
    const Outcome outcome =
        simulate("source = words.npy\nunitary = no\nreceive_antennas = 4\nsnr_db = 40");
    const double slack = 4 * standard_error(outcome.bler);
    REQUIRE(outcome.point.stop == STOP_PRECISION && outcome.bler.value < 1e-12);
    REQUIRE(outcome.bler.value + slack >= outcome.point.prediction.lower_bound &&
            outcome.bler.value - slack <= outcome.point.prediction.union_bound);
}

#define IN_NOISE "modulation = differential\nfading = awgn\n"

TEST(rare_previous_blocks_are_allowed_for) {
    for (int sampled = 0; sampled < 2; sampled++) {
        const char *keys = sampled ? IN_NOISE "estimator = importance\nmax_blocks = 1e5"
                                   : IN_NOISE "max_blocks = 3e6";
        assert_holds(simulate("%s\nsource = hr-sum-121\nsnr_db = 33\nframe_blocks = 2", keys).bler,
                     3.7e-6, 1e-7);
        const Outcome outcome = simulate("%s\nsource = hr-sum-121\nsnr_db = 36", keys);
        assert_holds(outcome.bler, 4.2e-5, 1e-6);
        REQUIRE(!(outcome.point.prediction.union_bound < 4e-5));
    }
    for (int seed = 44; seed <= 47; seed++) {
        const Estimate found =
            simulate(IN_NOISE "source = best-product:3:64@2.0.0\nsnr_db = 25\nreceiver = "
                              "coherent\nframe_blocks = 2\nmax_blocks = 2e4\nseed = %d",
                     seed)
                .bler;
        REQUIRE(found.low <= 7.617e-13 && found.high >= 7.617e-13 && found.high < 1e-8);
    }
}

static Ran run_keys(const char *keys) {
    write_file("study.ini", format("[code a]\n%s\n", keys));
    return program_expect(0, "ustm run study.ini -o out --overwrite --quiet --no-plot");
}

TEST(a_bound_that_stays_loose_ends_the_point_with_a_warning) {
    const Ran ran =
        run_keys(IN_NOISE "source = best-product:3:8\nreceiver = coherent\nframe_blocks "
                          "= 2\nsnr_db = 30");
    assert_contains(ran.err, "is known only to lie between");
    CsvTable rows = read_table("out/results.csv");
    assert_string_equal(table_text(&rows, 1, "stop"), "loose_bound");
    assert_string_equal(table_text(&rows, 1, "union_bound"), "");
    csv_destroy(&rows);
    program_expect(0, "cp out/results.csv . && ustm run study.ini -o out --resume --no-plot && cmp "
                      "results.csv out/results.csv");
}

TEST(a_link_without_a_bound_is_counted_with_a_note) {
    const Ran ran =
        run_keys("source = sl2f3\nmodulation = differential\nfading = rician-jakes\nk_factor "
                 "= 3\ndoppler = 0.01\nsnr_db = 10\nestimator = importance");
    assert_contains(ran.err, "counts its errors plainly");
    program_expect(0, "grep -q ,plain, out/results.csv");
}

static double rician_dbpsk(double k, double snr_db) {
    const double g = from_db(snr_db);
    return (1 + k) / (2 * (1 + k + g)) * exp(-k * g / (1 + k + g));
}

/* A share of the pairs is closer, as if close_db were added to the SNR, and makes a plateau. */
typedef struct {
    double k_factor, close_share, close_db;
} PlateauCurve;

static double plateau_rate(PlateauCurve curve, double snr_db) {
    return (1 - curve.close_share) * rician_dbpsk(curve.k_factor, snr_db) +
           curve.close_share * rician_dbpsk(curve.k_factor, snr_db + curve.close_db);
}

/* From Rayleigh fading to noise alone, with the points' own rates exact. Only a plateau within a
 * narrow step may cause a miss, and at most half as often as a 95% interval allows. */
TEST(a_decades_interval_holds_on_any_grid) {
    Random random = random_create(20, 0);
    unsigned at_risk = 0, misses = 0;
    for (int draw = 0; draw < 4000; draw++) {
        PlateauCurve curve = {random_log_uniform(&random, 0.01, 1e4)};
        curve.close_share = draw % 2 ? random_log_uniform(&random, 1e-4, 0.9) : 0;
        curve.close_db = -5 - 45 * random_uniform(&random);
        const double step = random_log_uniform(&random, 0.5, 20),
                     start = 25 * random_uniform(&random) - 10;
        LogRate rates[6];
        size_t count = 0;
        for (const size_t wanted = 2 + random_below(&random, 5); count < wanted; count++) {
            const double snr_db = start + step * (double)count, rate = plateau_rate(curve, snr_db);
            if (rate < 1e-300 || snr_db > MAX_SNR_DB) break;
            rates[count] = (LogRate){snr_db, log(rate), 0.002};
        }
        for (int decade = 1; decade < 30; decade++) {
            Crossing found = {.target = pow(10, -decade)};
            if (!crossing_between(rates, count, &found)) continue;
            const bool holds = plateau_rate(curve, found.low) >= found.target &&
                               plateau_rate(curve, found.high) <= found.target,
                       may_miss = curve.close_share > 0 && step < 6.5;
            CHECK(holds || may_miss,
                  "draw %d, %zu steps of %g from %g: %g is not within %g to %g dB", draw, count,
                  step, start, found.target, found.low, found.high);
            at_risk += may_miss;
            misses += !holds;
        }
    }
    CHECK(at_risk > 500 && misses <= at_risk / 40, "%u of %u missed", misses, at_risk);
}

TEST(the_summary_holds_the_decades_of_a_coarse_grid) {
    static const struct {
        const char *keys;
        size_t decade;
        double snr_db;
    } CASES[] = {{"fading = awgn\nsnr_db = 0:10:20", 6, 11.18},
                 {"fading = awgn\nsnr_db = 0:10:20", 9, 13.02},
                 {"fading = rician\nk_factor = 10\nsnr_db = 0:10:40", 1, 2.72}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        run_keys(format("source = dpsk:2\nmodulation = differential\n%s", CASES[i].keys));
        CsvTable rows = read_table("out/summary.csv");
        const size_t row = CASES[i].decade;
        assert_near(log10(table_number(&rows, row, "target")), -(double)row, 1e-9);
        REQUIRE(table_number(&rows, row, "snr_db_low") < CASES[i].snr_db &&
                table_number(&rows, row, "snr_db_high") > CASES[i].snr_db);
        csv_destroy(&rows);
    }
}

/* BPSK reaches 1e-3 at 6.79 dB. So few blocks leave the probes near it unsure. */
TEST(a_point_without_errors_limits_a_targets_interval) {
    for (unsigned seed = 1; seed <= 8; seed++) {
        run_keys(format("source = psk:2\nreceiver = coherent\nfading = awgn\nestimator = plain\n"
                        "snr_db = 0:10:30\nmax_blocks = 6000\ntarget_bler = 1e-3\nseed = %u",
                        seed));
        CsvTable rows = read_table("out/summary.csv");
        assert_near(table_number(&rows, rows.rows - 1, "target"), 1e-3, 1e-12);
        REQUIRE(table_number(&rows, rows.rows - 1, "snr_db_low") < 6.79);
        assert_near(table_number(&rows, rows.rows - 1, "snr_db_high"), (6.79 + 10) / 2, 1.61);
        csv_destroy(&rows);
    }
}

TEST(a_sampled_union_bound_meets_its_tolerance_with_256_antennas) {
    const Outcome outcome =
        simulate("source = cube-split:2:5\nreceive_antennas = 256\nsnr_db = 45\nestimator = none");
    assert_near(outcome.point.prediction.union_bound / 1.2518e-105, 1, PREDICTION_TOLERANCE);
}

/* The rate is 1/2002, and a fade's hundreds of errors can meet the goal at once. */
TEST(min_errors_that_a_few_bursts_meet_gets_a_warning) {
    const Ran ran =
        run_keys("source = dpsk:2\nmodulation = differential\nsnr_db = 30\nmin_errors = "
                 "100\nframe_blocks = 1000");
    assert_contains(ran.err, "min_errors makes the estimate too high");
    CsvTable rows = read_table("out/results.csv");
    REQUIRE(table_number(&rows, 1, "bler_low") < 1 / 2002.0 &&
            table_number(&rows, 1, "bler_high") > 1 / 2002.0);
    csv_destroy(&rows);
}

TEST(words_that_differ_by_rounding_are_confused_half_the_time) {
    program_expect(0, "ustm convert parametric:18:17,9,2 words.npy");
    const Outcome outcome = simulate(
        "source = words.npy\nfading = awgn\nreceive_antennas = 4\nsnr_db = 23\nestimator = none");
    assert_near(outcome.point.prediction.exact_diversity_function, 0.5, 1e-7);
}

/* Whatever the receiver does with two equal words, it is right half the time. */
TEST(rounding_does_not_tell_the_coherent_receiver_which_word_was_sent) {
    Code code = code_at_random(3, 4, 2, 1);
    for (size_t i = 0; i < code_entries(&code); i++)
        code.words[code_entries(&code) + i] = code.words[i] * (1 + 1e-15 * (double)(i % 3));
    Error error = {0};
    assert_ok(format_write("words.npy", &code, &error));
    code_destroy(&code);
    for (int snr_db = 0; snr_db <= 40; snr_db += 20)
        assert_agrees(
            simulate("source = words.npy\nunitary = no\nreceiver = coherent\nreceive_antennas = "
                     "256\nblocks = 3000\nsnr_db = %d",
                     snr_db)
                .bler,
            0.5, 0);
}

/* The truths are DBPSK's closed forms. */
static void check_crossings(const char *keys, long decade, double truth) {
    enum { CURVES = 100 };
    Text scenario = {0};
    text_append(&scenario, "[simulation]\nmodulation = differential\n%s\n", keys);
    for (int curve = 0; curve < CURVES; curve++)
        text_append(&scenario, "[code c%d]\nsource = dpsk:2\n", curve);
    write_file("study.ini", scenario.data);
    text_destroy(&scenario);
    program_expect(0, "ustm run study.ini -o out --overwrite --quiet --no-plot");
    CsvTable rows = read_table("out/summary.csv");
    int found = 0, missed = 0;
    for (size_t i = 1; i < rows.rows; i++) {
        if (strcmp(table_text(&rows, i, "measure"), "bler") != 0 ||
            !*table_text(&rows, i, "snr_db") ||
            lround(-log10(table_number(&rows, i, "target"))) != decade)
            continue;
        found++;
        missed += table_number(&rows, i, "snr_db_low") > truth ||
                  table_number(&rows, i, "snr_db_high") < truth;
    }
    CHECK(found > CURVES / 2 && missed <= CURVES / 10, "%d of %d miss", missed, found);
    csv_destroy(&rows);
}

TEST(crossings_hold_on_uneven_grids_and_under_caps) {
    check_crossings(
        "snr_db = 0, 1, 40, 41\nframe_blocks = 1\n[channel]\nfading = rician\nk_factor = 10", 7,
        34.14);
    check_crossings("snr_db = 0:10:30\nestimator = plain\nmax_blocks = 1000\ntarget_bler = 0.02", 2,
                    10 * log10(24));
}

static const char *write_amplitudes(double difference) {
    Code code = code_create(1, 1, 2);
    code.nonunitary = true;
    code.words[0] = 1;
    code.words[1] = 1 + difference;
    Error error = {0};
    assert_ok(format_write("words.npy", &code, &error));
    code_destroy(&code);
    return "source = words.npy@LxTxM\nunitary = no";
}

TEST(energies_that_rounding_hides_get_no_figure) {
    const Ran ran = run_keys(format("%s\nfading = awgn\nsnr_db = 100", write_amplitudes(1e-4)));
    assert_contains(ran.err, "cannot resolve the energies");
    program_expect(0, "grep -q ,,,,,,,,,,,,,,,,skipped out/results.csv");
    const Outcome repeated = simulate(
        "%s\nsnr_db = 50\nreceive_antennas = 2\nestimator = importance", write_amplitudes(1e-13));
    assert_agrees(repeated.bler, 0.5, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rivals_that_are_far_in_rayleigh_fading_are_drawn),
        IN_SCRATCH(a_large_code_that_is_not_unitary_lies_between_its_bounds),
        cmocka_unit_test(rare_previous_blocks_are_allowed_for),
        IN_SCRATCH(a_bound_that_stays_loose_ends_the_point_with_a_warning),
        IN_SCRATCH(a_link_without_a_bound_is_counted_with_a_note),
        cmocka_unit_test(a_decades_interval_holds_on_any_grid),
        IN_SCRATCH(the_summary_holds_the_decades_of_a_coarse_grid),
        IN_SCRATCH(a_point_without_errors_limits_a_targets_interval),
        cmocka_unit_test(a_sampled_union_bound_meets_its_tolerance_with_256_antennas),
        IN_SCRATCH(min_errors_that_a_few_bursts_meet_gets_a_warning),
        IN_SCRATCH(words_that_differ_by_rounding_are_confused_half_the_time),
        IN_SCRATCH(rounding_does_not_tell_the_coherent_receiver_which_word_was_sent),
        IN_SCRATCH(crossings_hold_on_uneven_grids_and_under_caps),
        IN_SCRATCH(energies_that_rounding_hides_get_no_figure),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
