/* A new receiver or channel model needs only its description and a row of its table. This program
 * links the library with such rows, and holds them to closed forms. */
#include "sim/scenario/scenario.h"
#include "sim/study.h"
#include "tests/sim/extension/new_rows.h"
#include "tests/support/simulate.h"

#define DBPSK "source = dpsk:2\n"
#define FLAT "fading = flat\ndoppler = 0.05\n"

/* Of the gains in successive rows, under FLAT. Jakes fading has 0.9755 and this 0.9836. */
static double flat_correlation(void) { return sin(0.1 * M_PI) / (0.1 * M_PI); }

/* Two complex Gaussians of correlation coefficient c have Re(y_2 y_1^*) < 0 with the probability
 * (1 - Re c / sqrt(1 - (Im c)^2)) / 2. */
static double dbpsk_error_rate(double snr_db, double gain_correlation, double phase_offset) {
    const double rho = from_db(snr_db), modulus = gain_correlation * rho / (1 + rho);
    return (1 - modulus * cos(phase_offset) / sqrt(1 - pow(modulus * sin(phase_offset), 2))) / 2;
}

/* With two words, the union bound is the error rate. */
static void check_point(const char *keys, const char *estimator, double snr_db, double exact) {
    const Outcome outcome = simulate(DBPSK "%s\nestimator = %s\nsnr_db = %g\nprecision = 0.02",
                                     keys, estimator, snr_db);
    REQUIRE(standard_error(outcome.bler) < 0.011 * exact);
    assert_agrees(outcome.bler, exact, 0);
    assert_near(outcome.point.prediction.union_bound, exact, 1e-6 * exact);
}

static void check_estimators(const char *keys, double gain_correlation, double phase_offset) {
    for (int snr_db = 0; snr_db <= 40; snr_db += 20) {
        const double exact = dbpsk_error_rate(snr_db, gain_correlation, phase_offset);
        if (exact > 1e-3) check_point(keys, "plain", snr_db, exact);
        check_point(keys, "importance", snr_db, exact);
    }
}

static void check_refused(const char *text, const char *reason) {
    Error error = {0};
    Scenario scenario;
    Study study;
    assert_ok(scenario_parse(text, "test.ini", NULL, 0, &scenario, &error));
    assert_refused(study_plan(scenario.curves, 1, ".", &ONE_THREAD, &study, &error), reason);
    study_destroy(&study);
    scenario_destroy(&scenario);
}

TEST(a_new_receiver_gets_counting_predictions_and_importance_sampling) {
    check_estimators("receiver = offset", 1, PHASE_OFFSET);
    check_estimators("receiver = offset\nmodulation = differential", 1, PHASE_OFFSET);
}

TEST(a_new_model_gets_counting_predictions_and_importance_sampling) {
    check_estimators(FLAT, flat_correlation(), 0);
    check_estimators(FLAT "modulation = differential\nframe_blocks = 20", flat_correlation(), 0);
    check_estimators(FLAT "receiver = offset", flat_correlation(), PHASE_OFFSET);
}

/* It adds up the antennas, and with them their scattered gains, of variance 2 (1 + r) / (1 + K). */
TEST(a_new_receiver_may_have_a_linear_term) {
    const char *keys = "receiver = direct\nfading = rician\nk_factor = 3\nreceive_antennas = 2\n"
                       "receive_correlation = 0.5";
    const double rho = from_db(5), exact = erfc(sqrt(2 * rho * 0.75 / (1 + rho * 1.5 / 4))) / 2;
    check_point(keys, "plain", 5, exact);
    check_point(keys, "importance", 5, exact);
}

/* The rate is 1 / (2 (1 + rho)). */
TEST(the_fast_metric_is_optional) { check_estimators("receiver = slow", 1, 0); }

/* A seed gives both receivers the same draws, so they differ only by rounding. */
TEST(the_fast_metric_leaves_the_mutual_information_alone) {
    static const char *const ESTIMATORS[] = {"plain", "importance"}, *const RECEIVERS[] = {
                                                                         "noncoherent", "slow"};
    for (size_t i = 0; i < COUNT_OF(ESTIMATORS); i++) {
        double information[COUNT_OF(RECEIVERS)];
        for (size_t r = 0; r < COUNT_OF(RECEIVERS); r++)
            information[r] = simulate(DBPSK "mutual_information = yes\nsnr_db = 0\nblocks = 20000\n"
                                            "estimator = %s\nreceiver = %s",
                                      ESTIMATORS[i], RECEIVERS[r])
                                 .information;
        REQUIRE(information[0] > 0.05);
        assert_near(information[1], information[0], 1e-9);
    }
}

TEST(a_receiver_may_count_only) {
    const Outcome outcome = simulate(DBPSK "receiver = counted\nsnr_db = 30\nprecision = 0.05");
    assert_int_equal(outcome.point.estimator, ESTIMATOR_PLAIN);
    assert_false(outcome.point.predicted);
    assert_agrees(outcome.bler, dbpsk_error_rate(30, 1, PHASE_OFFSET), 0);
    check_refused("[code a]\n" DBPSK "snr_db = 0\nreceiver = counted\nestimator = importance",
                  "receiver = counted has neither");
    check_refused("[code a]\n" DBPSK "snr_db = 0\nreceiver = counted\nestimator = none",
                  "receiver = counted has neither");
}

TEST(a_new_model_is_checked_as_its_row_says) {
    check_refused("[code a]\n" DBPSK "snr_db = 0\nfading = flat", "fading = flat needs doppler");
    check_refused("[code a]\n" DBPSK FLAT "snr_db = 0\nmodulation = differential\n"
                  "frame_blocks = 1000",
                  "cannot make frames this long");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_new_receiver_gets_counting_predictions_and_importance_sampling),
        cmocka_unit_test(a_new_model_gets_counting_predictions_and_importance_sampling),
        cmocka_unit_test(a_new_receiver_may_have_a_linear_term),
        cmocka_unit_test(the_fast_metric_is_optional),
        cmocka_unit_test(the_fast_metric_leaves_the_mutual_information_alone),
        cmocka_unit_test(a_receiver_may_count_only),
        cmocka_unit_test(a_new_model_is_checked_as_its_row_says),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
