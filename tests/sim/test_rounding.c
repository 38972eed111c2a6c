/* Rounding must not change an error rate, and a doubtful rate must not pass in silence. */
#include "codes/files/format.h"
#include "codes/measures/closest.h"
#include "codes/measures/distance.h"
#include "common/random.h"
#include "sim/estimate/warnings.h"
#include "tests/support/program.h"
#include "tests/support/simulate.h"

#include <gsl/gsl_integration.h>

/* Two words whose `turned` principal angles are all `angle`, and the others 0, in a random basis.
 */
static Code two_words(size_t antennas, size_t rows, size_t turned, double angle, uint64_t seed) {
    Code basis = code_at_random(rows, rows, 2, seed), code = code_create(antennas, rows, 2);
    for (size_t t = 0; t < rows; t++)
        for (size_t m = 0; m < antennas; m++) {
            const Complex *row = basis.words + t * rows;
            code_word(&code, 0)[t * antennas + m] = row[m];
            code_word(&code, 1)[t * antennas + m] =
                m >= turned        ? row[m]
                : rows == antennas ? row[m] * cexp(2 * I * angle)
                                   : cos(angle) * row[m] + sin(angle) * row[antennas + m];
        }
    code_destroy(&basis);
    return code;
}

typedef struct {
    double gain, order;
} Craig;

static double craig_integrand(double angle, void *context) {
    const Craig *craig = context;
    return pow(1 + craig->gain / pow(cos(angle), 2), -craig->order) / M_PI;
}

/* (1 / pi) int (1 + gain / cos^2)^-order, which is P for both receivers. */
static double pairwise(double gain, double order) {
    gsl_integration_cquad_workspace *workspace = gsl_integration_cquad_workspace_alloc(200);
    double value = 0;
    gsl_integration_cquad(&(gsl_function){craig_integrand, &(Craig){gain, order}}, 0, M_PI_2, 0,
                          1e-7, workspace, &value, NULL, NULL);
    gsl_integration_cquad_workspace_free(workspace);
    return value;
}

/* The angle follows from the SNR, so that there are errors to count. */
TEST(two_words_anywhere_in_the_legal_range_meet_their_pairwise_probability) {
    Random random = random_create(11, 0);
    for (uint64_t draw = 0; draw < 48; draw++) {
        const size_t antennas = (size_t)random_log_uniform(&random, 1, 17);
        const size_t rows =
            draw % 2 ? antennas : (size_t)random_log_uniform(&random, (double)antennas + 1, 65);
        const size_t receivers = (size_t)random_log_uniform(&random, 1, 257);
        const size_t turned =
            1 + random_below(&random, draw % 2 ? antennas : size_min(antennas, rows - antennas));
        const bool coherent = draw % 8 == 7;
        const double snr_db = round(draw % 3 ? 20 + 20 * random_uniform(&random)
                                             : -30 + 120 * random_uniform(&random));
        const double a = from_db(snr_db) * (draw % 2 ? 2 : (double)rows / (double)antennas),
                     r = coherent ? a / 2 : a * a / (4 * (1 + a)),
                     order = (double)(turned * receivers);
        const double gap = fmin(1, random_log_uniform(&random, 0.05, 4) / (r * order));
        Code code = two_words(antennas, rows, turned, asin(sqrt(gap)), draw);
        Error error = {0};
        assert_ok(format_write(format("%d.npy", (int)draw), &code, &error));
        code_destroy(&code);
        const double blocks =
                         fmin(1e5, fmax(2000, floor(4e7 / (double)(rows * antennas * receivers)))),
                     exact = pairwise(r * gap, order);
        const Outcome outcome =
            simulate("source = %d.npy\nreceive_antennas = %zu\nsnr_db = %g\nblocks = %g\n"
                     "receiver = %s",
                     (int)draw, receivers, snr_db, blocks, coherent ? "coherent" : "noncoherent");
        CHECK(fabs(outcome.bler.value - exact) <= 4 * sqrt(exact * (1 - exact) / blocks),
              "%zu x %zu, N = %zu, gap %g, %g dB: %g, not %g", rows, antennas, receivers, gap,
              snr_db, outcome.bler.value, exact);
    }
}

TEST(words_a_milliradian_apart_with_64_antennas) {
    Code code = two_words(1, 64, 1, 0.001, 1);
    Error error = {0};
    assert_ok(format_write("close.npy", &code, &error));
    code_destroy(&code);
    const char *keys = "source = close.npy\nreceive_antennas = 64\nprecision = 0.1\nsnr_db";
    assert_agrees(simulate("%s = 30", keys).bler, 0.0774, 0);
    assert_agrees(simulate("%s = 35", keys).bler, 0.00606, 0);
    assert_agrees(simulate("%s = 40", keys).bler, 6.8e-6, 0);
}

static bool counts_in_single(Code code, size_t receive_antennas, double snr_db) {
    const Rounding rounding = rounding_measure(
        &code, &(LinkSetup){{0, 1, 0}, receive_antennas, 1, 0, false}, &ONE_THREAD);
    code_destroy(&code);
    return rounding_allows_single(&rounding, snr_db);
}

TEST(ordinary_codes_stay_in_single_precision) {
    REQUIRE(counts_in_single(code_named("sl2f5"), 4, 40));
    REQUIRE(counts_in_single(code_named("sl2f5"), 256, 40));
    REQUIRE(counts_in_single(code_named("k240"), 2, 40));
    REQUIRE(counts_in_single(code_at_random(2, 2, 131072, 1), 2, 40));
    REQUIRE(counts_in_single(code_at_random(8, 32, 64, 1), 64, 15));
    REQUIRE(!counts_in_single(code_named("cyclic:131072:1,1"), 2, 40));
}

TEST(the_bound_finds_one_close_pair_and_never_passes_the_closest) {
    for (size_t rows = 2; rows <= 5; rows += 3) {
        Code code = code_at_random(2, rows, 1500, rows);
        double least = INFINITY;
        for (size_t i = 0; i < code.size; i++)
            for (size_t j = 0; j < i; j++)
                least = fmin(least, distance_totals(&code, (Pair){j, i}).sum);
        REQUIRE(closest_gap_bound(&code, 0, &ONE_THREAD) <= least * (1 + 1e-12));
        memcpy(code_word(&code, 900), code_word(&code, 7), code_entries(&code) * sizeof(Complex));
        code_word(&code, 900)[1] += 1e-4 * I;
        matrix_make_unitary(rows, 2, code_word(&code, 900));
        assert_near(closest_gap_bound(&code, 0, &ONE_THREAD),
                    distance_totals(&code, (Pair){7, 900}).sum, 1e-16);
        code_destroy(&code);
    }
}

TEST(words_that_double_precision_cannot_resolve_get_a_warning) {
    Code code = two_words(1, 64, 1, 5e-7, 1);
    Error error = {0};
    assert_ok(format_write("close.npy", &code, &error));
    code_destroy(&code);
    write_file("s.ini", "[code a]\nsource = close.npy\nreceive_antennas = 256\nsnr_db = 80, 100\n"
                        "blocks = 64\n");
    const char *said = program_expect(0, "ustm run s.ini --no-plot").err;
    assert_contains(said, "at 100 dB: even double precision cannot resolve");
    assert_null(strstr(said, "at 80 dB: even"));
}

static const char *warnings_for(uint64_t errors, double lower_bound, double union_bound) {
    Code code = code_named("dpsk:2");
    Experiment experiment = {.id = "a", .setup = {{0, 1, 0}, 1, 1, 0, false}};
    experiment.rounding = rounding_measure(&code, &experiment.setup, &ONE_THREAD);
    code_destroy(&code);
    const Moments wrong = {(double)errors, (double)errors};
    const Point point = {.estimator = ESTIMATOR_PLAIN,
                         .complete = {10000, 10000, errors, errors, errors, wrong, wrong},
                         .predicted = true,
                         .prediction = {1, 1, lower_bound, union_bound}};
    Text notes = {0};
    const Error error = noting_error(&notes);
    warnings_check_point(&experiment, &point, &error);
    const char *said = format("%s", text_string(&notes));
    text_destroy(&notes);
    return said;
}

TEST(a_point_outside_its_bounds_gets_a_warning) {
    assert_string_equal(warnings_for(100, 0.011, 0.02), "");
    assert_contains(warnings_for(2000, 1e-5, 1e-5),
                    "above its union bound, 1.000e-05; that is too");
    assert_contains(warnings_for(0, 0.01, 0.02), "below its lower bound");
    assert_contains(warnings_for(100, 0.0125, 0.0125), "chance does that");
}

TEST(uncertain_values_show_their_intervals) {
    write_file("s.ini", "[simulation]\nmax_blocks = 2000\n[code a]\nsource = sl2f5\nsnr_db = -30\n"
                        "mutual_information = yes\nestimator = importance\n"
                        "[code b]\nsource = dpsk:2\nsnr_db = 20\nblocks = 600\n");
    const Ran ran = program_expect(0, "ustm run s.ini --no-plot");
    assert_contains(ran.err, "the mutual information is known only to lie between 0 and");
    assert_contains(ran.out, "blocks (95%: ");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_SCRATCH(two_words_anywhere_in_the_legal_range_meet_their_pairwise_probability),
        IN_SCRATCH(words_a_milliradian_apart_with_64_antennas),
        cmocka_unit_test(ordinary_codes_stay_in_single_precision),
        cmocka_unit_test(the_bound_finds_one_close_pair_and_never_passes_the_closest),
        IN_SCRATCH(words_that_double_precision_cannot_resolve_get_a_warning),
        cmocka_unit_test(a_point_outside_its_bounds_gets_a_warning),
        IN_SCRATCH(uncertain_values_show_their_intervals),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
