/* Importance sampling and the predictions, on every channel and receiver. */
#include "codes/files/format.h"
#include "common/random.h"
#include "tests/support/files.h"
#include "tests/support/simulate.h"

static void assert_between_bounds(const Outcome *outcome, const char *keys) {
    const Prediction *p = &outcome->point.prediction;
    const double slack = 4 * standard_error(outcome->bler), share = 1e-7;
    if (isnan(p->union_bound) && strstr(keys, "differential")) return;
    CHECK(outcome->point.predicted && outcome->bler.value + slack >= p->lower_bound * (1 - share) &&
              outcome->bler.value - slack <= p->union_bound * (1 + share),
          "%g is not from %g to %g:\n%s", outcome->bler.value, p->lower_bound, p->union_bound,
          keys);
}

TEST(every_reference_row_is_met) {
    static const char *const KEYS[] = {
        "receive_antennas",     "modulation",          "receiver", "doppler", "k_factor",
        "transmit_correlation", "receive_correlation", "snr_db"};
    CsvTable table = read_table("tests/data/channel-rates.csv");
    for (size_t row = 1; row < table.rows; row++) {
        const char *keys = format("source = %s\nfading = rician-jakes\nprecision = 0.04",
                                  table_text(&table, row, "code"));
        for (size_t k = 0; k < COUNT_OF(KEYS); k++)
            keys = format("%s\n%s = %s", keys, KEYS[k], table_text(&table, row, KEYS[k]));
        const Outcome outcome = simulate("%s", keys);
        assert_int_equal(outcome.point.stop, STOP_PRECISION);
        assert_agrees(outcome.bler, table_number(&table, row, "bler"),
                      table_number(&table, row, "standard_error"));
        assert_between_bounds(&outcome, keys);
    }
    csv_destroy(&table);
}

static void assert_dbpsk(const char *keys, double exact) {
    const Outcome outcome =
        simulate("source = dpsk:2\nmodulation = differential\nprecision = 0.02\n%s", keys);
    REQUIRE(exact < 3e-12 && outcome.point.stop == STOP_PRECISION);
    assert_agrees(outcome.ber, exact, 0);
    assert_near(outcome.point.prediction.lower_bound, exact, 1e-7 * exact);
    assert_near(outcome.point.prediction.union_bound, exact, 1e-7 * exact);
}

TEST(dbpsk_closed_forms_at_1e_minus_12) {
    assert_dbpsk("fading = awgn\nsnr_db = 14.5", exp(-from_db(14.5)) / 2);
    const double k = 16, rho = from_db(65);
    assert_dbpsk("fading = rician\nk_factor = 16\nsnr_db = 65",
                 (1 + k) / (2 * (1 + k + rho)) * exp(-k * rho / (1 + k + rho)));
    for (int snr_db = 70; snr_db <= 100; snr_db += 30) { /* on the way to the floor, and on it */
        const double p =
            (1 + from_db(snr_db) * (1 - j0(2 * M_PI * 3e-4))) / (2 * (1 + from_db(snr_db)));
        assert_dbpsk(
            format("fading = jakes\ndoppler = 3e-4\nreceive_antennas = 2\nsnr_db = %d", snr_db),
            p * p * (3 - 2 * p));
    }
    assert_dbpsk("fading = none\nreceiver = coherent\nsnr_db = 14", erfc(sqrt(from_db(14))) / 2);
}

/* Two branches of powers 1 + r and 1 - r; wholly correlated, they are one. */
TEST(coherent_bpsk_on_correlated_antennas) {
    static const char *const ENDS[] = {"source = dpsk:2\nreceive_antennas = 2\nreceive",
                                       "source = cyclic:2:1,1\ntransmit"};
    for (size_t end = 0; end < COUNT_OF(ENDS); end++)
        for (int tenths = 6; tenths <= 10; tenths += 4) {
            const double r = tenths / 10.0, a = from_db(8) * (1 + r), b = from_db(8) * (1 - r);
            const double exact =
                (a * (1 - sqrt(a / (1 + a))) - b * (1 - sqrt(b / (1 + b)))) / (2 * (a - b));
            const Outcome outcome = simulate(
                "%s_correlation = %g\nreceiver = coherent\nsnr_db = 8\nblocks = 3e5", ENDS[end], r);
            assert_agrees(outcome.bler, exact, 0);
            assert_near(outcome.point.prediction.union_bound, exact, 1e-7 * exact);
        }
}

static const char *write_code(Code code, int number) {
    Error error = {0};
    const char *path = format("%d.ustm", number);
    assert_ok(format_write(path, &code, &error));
    code_destroy(&code);
    return path;
}

/* Gaussian words, of which the first `pilots` rows are shared. */
static Code gaussian_code(Random *random, size_t antennas, size_t rows, size_t size,
                          size_t pilots) {
    Code code = code_create(antennas, rows, size);
    code.nonunitary = true;
    const size_t entries = code_entries(&code);
    double power = 0;
    for (size_t i = 0, at = 0; i < size * entries; i++, at = at + 1 < entries ? at + 1 : 0) {
        const bool shared = i >= entries && at < pilots * antennas;
        code.words[i] = shared ? code.words[at] : random_gaussian(random);
        power += complex_power(code.words[i]) / (double)(size * antennas);
    }
    for (size_t i = 0; i < size * entries; i++) code.words[i] /= sqrt(power);
    return code;
}

static const char *draw_link(Random *random, int draw) {
    static const char *const FADINGS[] = {"rayleigh", "jakes", "rician", "rician-jakes", "none"};
    const size_t antennas = 1 + random_below(random, 3),
                 size = (size_t)2 << random_below(random, 3), kind = (size_t)draw % 4,
                 extra = 1 + random_below(random, 3);
    const bool differential = kind == 0 && draw % 12 > 0;
    Code code = kind < 2 ? code_at_random(antennas, antennas + kind * extra, size, (uint64_t)draw)
                         : gaussian_code(random, antennas, kind == 2 ? extra : antennas + extra,
                                         size, kind == 2 ? 0 : antennas);
    const char *keys = format("source = %s\nfading = %s\nmodulation = %s\n", write_code(code, draw),
                              FADINGS[draw % 5], differential ? "differential" : "block");
    const bool pilot = (kind == 3 || (kind == 0 && !differential)) && random_bernoulli(random, 0.6);
    keys = format("%sreceiver = %s\n", keys,
                  pilot                            ? "pilot"
                  : random_bernoulli(random, 0.35) ? "coherent"
                                                   : "noncoherent");
    keys = format("%sreceive_antennas = %zu\n", keys, 1 + random_below(random, 3));
    keys = format("%sframe_blocks = %zu\n", keys, 2 + random_below(random, 5));
    keys = format("%sdoppler = %g\n", keys, random_log_uniform(random, 0.003, 0.3));
    keys = format("%sk_factor = %g\n", keys, random_log_uniform(random, 0.2, 10));
    for (int end = 0; end < 2; end++)
        if (random_bernoulli(random, 0.5))
            keys = format("%s%s_correlation = %g\n", keys, end ? "receive" : "transmit",
                          fmin(1, 1.15 * random_uniform(random)));
    return format("%ssnr_db = %g", keys, round(8 * random_uniform(random)) - 4);
}

TEST(on_any_link_both_estimators_agree_and_lie_between_the_bounds) {
    Random random = random_create(13, 0);
    for (int draw = 0; draw < 60; draw++) {
        const char *keys = draw_link(&random, draw);
        const Outcome plain = simulate("%s\nestimator = plain\nblocks = 1e5", keys);
        const Outcome weighted =
            simulate("%s\nestimator = importance\nblocks = 8000\npredictions = none", keys);
        for (int bits = 0; bits < 2; bits++) {
            const Estimate a = bits ? plain.ber : plain.bler,
                           b = bits ? weighted.ber : weighted.bler;
            CHECK(fabs(a.value - b.value) <= 4 * hypot(standard_error(a), standard_error(b)),
                  "counted %g, sampled %g:\n%s", a.value, b.value, keys);
        }
        assert_between_bounds(&plain, keys);
    }
}

TEST(the_intervals_cover_the_truth) {
    const double rho = from_db(30), p = (1 + rho * (1 - j0(2 * M_PI * 0.002))) / (2 * (1 + rho));
    const struct {
        const char *keys;
        double truth;
    } cases[] = {
        {"fading = jakes\ndoppler = 0.002\nreceive_antennas = 2\nsnr_db = 30", p * p * (3 - 2 * p)},
        {"fading = rician\nk_factor = 9\nsnr_db = 30", 5 / (10 + rho) * exp(-9 * rho / (10 + rho))},
        {"fading = none\nreceiver = coherent\nsnr_db = 10", erfc(sqrt(10)) / 2},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        int covered = 0;
        for (int seed = 0; seed < 200; seed++) {
            const Estimate found =
                simulate("source = dpsk:2\nestimator = importance\nprecision = 0.15\nseed = %d\n%s",
                         seed, cases[i].keys)
                    .bler;
            covered += found.low <= cases[i].truth && cases[i].truth <= found.high;
        }
        print_message("covered %d of 200: %.*s\n", covered, (int)strcspn(cases[i].keys, "\n"),
                      cases[i].keys);
        assert_near(covered, 190, 3 * sqrt(200 * 0.95 * 0.05));
    }
}

/* With the words 0 and sqrt(2), |y|^2 is exponential, of mean 1 or 1 + 2 rho. */
TEST(on_off_keying_has_its_error_rate_and_its_information) {
    enum { STEPS = 100000 };
    Code code = code_create(1, 1, 2);
    code.nonunitary = true;
    code.words[1] = M_SQRT2;
    const char *path = write_code(code, 0);
    const double mean = 1 + 2 * from_db(15), threshold = log(mean) * mean / (mean - 1),
                 exact = (exp(-threshold) - expm1(-threshold / mean)) / 2, step = 60.0 / STEPS;
    double information = 1;
    for (int i = 0; i < STEPS; i++) {
        const double off = exp(-(i + 0.5) * step), on = exp(-(i + 0.5) * step / mean) / mean;
        information -= step / 2 * (off * log2(1 + on / off) + on * log2(1 + off / on));
    }
    for (int weighted = 0; weighted < 2; weighted++) {
        const Outcome outcome = simulate(
            "source = %s\nsnr_db = 15\nmutual_information = yes\nprecision = 0.015\nestimator = %s",
            path, weighted ? "importance" : "plain");
        assert_agrees(outcome.bler, exact, 0);
        assert_near(outcome.point.prediction.union_bound, exact, 1e-7 * exact);
        assert_near(outcome.information, information, 4 * information * 0.015 / 5 / 1.96);
    }
}

TEST(a_large_code_agrees_with_counting) {
    const char *keys = "source = pilot-qam:6:1:4\nreceiver = pilot\nreceive_antennas = 2\nsnr_db = "
                       "14\npredictions = none\nestimator";
    const Outcome plain = simulate("%s = plain", keys),
                  weighted = simulate("%s = importance", keys);
    assert_agrees(weighted.bler, plain.bler.value, standard_error(plain.bler));
    assert_agrees(weighted.ber, plain.ber.value, standard_error(plain.ber));
}

/* A direct path or a Doppler shift too small to matter takes the general way to the same numbers.
 */
TEST(the_general_predictions_meet_those_from_gaps) {
    static const char *const LINKS[] = {"source = sl2f3",
                                        "source = cyclic:8:1,4",
                                        "source = cyclic:8:2,2",
                                        "source = sl2f3\nreceiver = coherent",
                                        "source = sl2f3\nreceiver = pilot",
                                        "source = systematic:2:9:1,3,7,2,0"};
    for (size_t i = 0; i < 2 * COUNT_OF(LINKS); i++) {
        const char *keys = format("%s\nestimator = none\nreceive_antennas = 3\nsnr_db = %d\n",
                                  LINKS[i / 2], i % 2 ? 50 : -20);
        const Prediction fast = simulate("%s", keys).point.prediction;
        const Prediction general =
            simulate("%sfading = rician-jakes\nk_factor = 1e-12\ndoppler = 1e-12", keys)
                .point.prediction;
        assert_near(general.diversity_function / fast.diversity_function, 1, 1e-7);
        assert_near(general.exact_diversity_function / fast.exact_diversity_function, 1, 1e-7);
        assert_near(general.lower_bound / fast.lower_bound, 1, 1e-7);
        assert_near(general.union_bound / fast.union_bound, 1, 1e-7);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_reference_row_is_met),
        cmocka_unit_test(dbpsk_closed_forms_at_1e_minus_12),
        cmocka_unit_test(coherent_bpsk_on_correlated_antennas),
        IN_SCRATCH(on_any_link_both_estimators_agree_and_lie_between_the_bounds),
        cmocka_unit_test(the_intervals_cover_the_truth),
        IN_SCRATCH(on_off_keying_has_its_error_rate_and_its_information),
        cmocka_unit_test(a_large_code_agrees_with_counting),
        cmocka_unit_test(the_general_predictions_meet_those_from_gaps),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
