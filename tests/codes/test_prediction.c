#include "codes/measures/distance.h"
#include "codes/measures/pairwise.h"
#include "codes/measures/prediction.h"
#include "tests/support/files.h"
#include "tests/support/structures.h"

#include <gsl/gsl_integration.h>

static Prediction predict(const Code *code, size_t receive_antennas, double snr_db) {
    Prediction prediction;
    REQUIRE(prediction_compute(code, receive_antennas, &snr_db, 1, &TWO_THREADS, &prediction) ==
            STATUS_OK);
    return prediction;
}

static void assert_alike(Prediction found, Prediction expected, double share) {
    assert_near(found.diversity_function / expected.diversity_function, 1, share);
    assert_near(found.exact_diversity_function / expected.exact_diversity_function, 1, share);
    assert_near(found.lower_bound / expected.lower_bound, 1, share);
    assert_near(found.union_bound / expected.union_bound, 1, share);
}

TEST(every_reference_row_to_six_digits) {
    CsvTable table = read_table("tests/data/error-rates.csv");
    size_t checked = 0;
    for (size_t row = 1; row < table.rows; row++) {
        if (table_number(&table, row, "doppler") > 0) continue;
        Code code = code_named(table_text(&table, row, "code"));
        assert_alike(predict(&code, (size_t)table_number(&table, row, "receive_antennas"),
                             table_number(&table, row, "snr_db")),
                     (Prediction){table_number(&table, row, "diversity_function"),
                                  table_number(&table, row, "exact_diversity_function"),
                                  table_number(&table, row, "lower_bound"),
                                  table_number(&table, row, "union_bound")},
                     1e-6);
        code_destroy(&code);
        checked++;
    }
    assert_int_equal(checked, 44);
    csv_destroy(&table);
}

TEST(dbpsk_closed_form_across_the_limits) {
    Code code = code_named("dpsk:2");
    for (int snr_db = MIN_SNR_DB; snr_db <= MAX_SNR_DB; snr_db += 10)
        assert_near(predict(&code, 1, snr_db).union_bound * 2 * (1 + pow(10, snr_db / 10.0)), 1,
                    2e-8);
    code_destroy(&code);
}

typedef struct {
    const GapBatch *batch;
    double r, receive_antennas;
} Integrand;

static double of_angle(double angle, void *context) {
    const Integrand *integrand = context;
    double product = 1 / M_PI;
    for (size_t m = 0; m < integrand->batch->antennas; m++)
        product *= pow(1 + integrand->r * integrand->batch->gaps[m][0] / pow(cos(angle), 2),
                       -integrand->receive_antennas);
    return product;
}

TEST(the_rule_agrees_with_adaptive_quadrature) {
    gsl_integration_workspace *workspace = gsl_integration_workspace_alloc(1000);
    Random random = random_create(5, 0);
    for (int trial = 0; trial < 400; trial++) {
        GapBatch batch = {1 + random_below(&random, 8), 1, {{0}}};
        for (size_t m = 0; m < batch.antennas; m++)
            batch.gaps[m][0] =
                random_bernoulli(&random, 0.1) ? 0 : random_log_uniform(&random, 1e-3, 1);
        Integrand integrand = {&batch, random_log_uniform(&random, 1e-2, 1e5),
                               floor(random_log_uniform(&random, 1, MAX_RECEIVE_ANTENNAS + 1))};
        double chernoff = 0, exact = 0, expected = 0, error = 0;
        pairwise_probabilities(&batch, PAIRWISE_GAPS, (size_t)integrand.receive_antennas,
                               integrand.r, &chernoff, &exact);
        gsl_integration_qag(&(gsl_function){of_angle, &integrand}, 0, M_PI_2, 0, 1e-11, 1000,
                            GSL_INTEG_GAUSS61, workspace, &expected, &error);
        assert_near(exact, expected, 1e-7 * expected + 1e-290);
        assert_near(chernoff, M_PI_2 * of_angle(0, &integrand), 1e-11 * chernoff + 1e-290);
    }
    gsl_integration_workspace_free(workspace);
}

/* The same signals, as general frames with no structure, take another way through the code. */
TEST(structure_and_form_change_nothing) {
    for (size_t antennas = 1; antennas <= 3; antennas++)
        for (size_t i = 0; i < COUNT_OF(EVERY_SPACE); i++) {
            Code code =
                code_in_space(&EVERY_SPACE[i], antennas, rows_for(&EVERY_SPACE[i], antennas), i);
            Code frames = code_create(antennas, code_block_length(&code), code.size);
            for (size_t l = 0; l < code.size; l++)
                code_signal_matrix(&code, l, code_word(&frames, l));
            assert_alike(predict(&code, 2, 17), predict(&frames, 2, 17), 1e-7);
            code_destroy(&code);
            code_destroy(&frames);
        }
}

TEST(neither_threads_nor_other_snrs_change_a_bit) {
    Code code = code_at_random(2, 2, 150, 1);
    double snr_db[20];
    Prediction together[COUNT_OF(snr_db)];
    for (size_t i = 0; i < COUNT_OF(snr_db); i++) snr_db[i] = 2 * (double)i;
    REQUIRE(prediction_compute(&code, 2, snr_db, COUNT_OF(snr_db), &ONE_THREAD, together) ==
            STATUS_OK);
    for (size_t i = 0; i < COUNT_OF(snr_db); i += 3)
        assert_alike(predict(&code, 2, snr_db[i]), together[i], 0);
    code_destroy(&code);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_reference_row_to_six_digits),
        cmocka_unit_test(dbpsk_closed_form_across_the_limits),
        cmocka_unit_test(the_rule_agrees_with_adaptive_quadrature),
        cmocka_unit_test(structure_and_form_change_nothing),
        cmocka_unit_test(neither_threads_nor_other_snrs_change_a_bit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
