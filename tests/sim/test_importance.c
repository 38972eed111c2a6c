#include "codes/files/format.h"
#include "tests/support/files.h"
#include "tests/support/simulate.h"

TEST(both_estimators_agree_on_bler_and_ber) {
    static const char *const CASES[] = {
        "source = cyclic:16:1,7\nsnr_db = 18\nmodulation = differential\nlabeling = gray",
        "source = cyclic:8:1,4\nsnr_db = 22",  /* not fully diverse */
        "source = cyclic:8:2,2\nsnr_db = 100", /* repeated words */
        "source = orthogonal:4\nsnr_db = -1\nreceive_antennas = 32",
        "source = systematic:2:16:1,3,7,12,0\nsnr_db = 8\nreceive_antennas = 2",
        "source = systematic:1:8:1,2,3,4,5,6,7,0,1\nsnr_db = 12", /* the direct metric */
        "source = g21-4\nsubset = 32\nsnr_db = 12",
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        const Outcome plain = simulate("%s\nprecision = 0.03\nestimator = plain", CASES[i]);
        const Outcome weighted = simulate("%s\nprecision = 0.02\nestimator = importance", CASES[i]);
        assert_agrees(weighted.bler, plain.bler.value, standard_error(plain.bler));
        assert_agrees(weighted.ber, plain.ber.value, standard_error(plain.ber));
    }
}

/* Both take the vector pass: one in four dimensions with a weak receiver, and one in nine. */
TEST(both_estimators_agree_on_large_codes) {
    for (size_t antennas = 2; antennas <= 3; antennas++) {
        Code code = code_at_random(antennas, antennas, 1100, antennas);
        Error error = {0};
        assert_ok(format_write(format("%zu.ustm", antennas), &code, &error));
        code_destroy(&code);
        const char *keys = format("source = %zu.ustm\nsnr_db = %d\npredictions = "
                                  "none\nmutual_information = yes\nestimator",
                                  antennas, antennas == 2 ? 28 : 20);
        const Outcome plain = simulate("%s = plain", keys),
                      weighted = simulate("%s = importance", keys);
        assert_agrees(weighted.bler, plain.bler.value, standard_error(plain.bler));
        assert_near(weighted.information, plain.information,
                    4 * M_SQRT2 * plain.information * 0.05 / 5 / 1.96);
    }
}

/* With one antenna idle, the words differ in only one of two dimensions: the hardest case for
 * rounding. */
TEST(closed_forms_at_the_highest_snr) {
    const double rho = from_db(100);
    const Outcome full = simulate("source = dpsk:2\nsnr_db = 100\nprecision = 0.01"),
                  idle = simulate("source = cyclic:2:1,0\nsnr_db = 100\nprecision = 0.01");
    assert_agrees(full.bler, 1 / (2 * (1 + rho)), 0);
    assert_agrees(idle.bler, 1 / (2 * (1 + rho)), 0);
}

/* The true BLER is near 1e-9. Single precision makes a false error in a million blocks. */
TEST(counting_at_the_highest_snr_invents_no_errors) {
    assert_int_equal(
        simulate("source = cyclic:16:1,0,0,0\nsnr_db = 100\nblocks = 5e6").tally.block_errors, 0);
}

TEST(a_rate_below_the_smallest_double_becomes_an_upper_limit) {
    const Outcome outcome =
        simulate("source = sl2f3\nsnr_db = 60\nreceive_antennas = 256\nprecision = 0.3");
    REQUIRE(outcome.point.stop == STOP_PRECISION && outcome.bler.value == 0 &&
            outcome.bler.high == 1e-300);
}

/* For DBPSK the two metrics are exponential, of means 1 + a and 1, so their difference has a
 * two-sided exponential density. */
static double information_of_dbpsk(double snr_db) {
    enum { STEPS = 200000 };
    const double a = 2 * from_db(snr_db), c = a / (1 + a), step = 80 / c / STEPS;
    double lost = 0;
    for (int i = 0; i < STEPS; i++) {
        const double d = (i + 0.5) * step;
        lost += step / (2 + a) *
                (exp(-d / (1 + a)) * log2(1 + exp(-c * d)) + exp(-d) * log2(1 + exp(c * d)));
    }
    return (1 - lost) / 2;
}

/* A point ends when the information's 95% interval is within a fifth of the precision. */
TEST(mutual_information_matches_an_integral) {
    static const char *const ESTIMATORS[] = {"plain", "importance"};
    for (int snr_db = -5; snr_db <= 15; snr_db += 10)
        for (size_t i = 0; i < COUNT_OF(ESTIMATORS); i++) {
            const double expected = information_of_dbpsk(snr_db);
            const Outcome outcome = simulate("source = dpsk:2\nmutual_information = yes\nprecision "
                                             "= 0.03\nsnr_db = %d\nestimator = %s",
                                             snr_db, ESTIMATORS[i]);
            assert_near(outcome.information, expected, 4 * expected * 0.03 / 5 / 1.96);
        }
}

TEST(mutual_information_runs_from_nothing_to_the_rate) {
    assert_near(simulate("source = sl2f5\nmutual_information = yes\nsnr_db = -30").information, 0,
                1e-5);
    assert_near(simulate("source = sl2f5\nmutual_information = yes\nsnr_db = 60").information,
                log2(120) / 4, 1e-6);
    assert_near(simulate("source = sl2f5\nmutual_information = yes\nsnr_db = 60\nmodulation = "
                         "differential\nblocks = 5000")
                    .information,
                log2(120) / 2, 1e-6);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_estimators_agree_on_bler_and_ber),
        IN_SCRATCH(both_estimators_agree_on_large_codes),
        cmocka_unit_test(closed_forms_at_the_highest_snr),
        cmocka_unit_test(counting_at_the_highest_snr_invents_no_errors),
        cmocka_unit_test(a_rate_below_the_smallest_double_becomes_an_upper_limit),
        cmocka_unit_test(mutual_information_matches_an_integral),
        cmocka_unit_test(mutual_information_runs_from_nothing_to_the_rate),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
