/* A target's interval, on curves in closed form whose probes are drawn and not simulated. */
#include "common/bounds.h"
#include "common/random.h"
#include "sim/estimate/statistics.h"
#include "sim/estimate/target_search.h"
#include "tests/support/check.h"

#include <gsl/gsl_randist.h>

/* DBPSK's error rate, to the power `diversity`, with gains whose correlation falls short of 1. */
typedef struct {
    double decorrelation, diversity;
    gsl_rng *generator;
} Curve;

static double rate_at(const Curve *curve, double snr_db) {
    const double rho = pow(10, snr_db / 10);
    return pow((1 + rho * curve->decorrelation) / (1 + rho), curve->diversity) / 2;
}

/* Independent errors, in as many blocks as the precision needs. */
static Status draw_probe(void *context, double snr_db, double precision, double max_plain_blocks,
                         Point *point, Error *error) {
    (void)error;
    const Curve *curve = context;
    const double rate = rate_at(curve, snr_db),
                 needed = fmax(pow(Z_95 / precision, 2) * (1 - rate), 50) / rate;
    const unsigned blocks = (unsigned)fmin(needed, fmin(max_plain_blocks, 4e9)),
                   errors = gsl_ran_binomial(curve->generator, rate, blocks);
    const Moments wrong = {errors, errors};
    *point = (Point){snr_db, ESTIMATOR_PLAIN, .stop = STOP_PRECISION,
                     .complete = {blocks, blocks, errors, errors, errors, wrong, wrong}};
    return STATUS_OK;
}

static Crossing search(Curve *curve, double step_db, double target) {
    Error error = {0};
    LogRate known[5];
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        Point point;
        assert_ok(draw_probe(curve, step_db * (double)i, 0.05, 1e9, &point, &error));
        count += log_rate_of(&point, 0, &known[count]);
    }
    Crossing found = {.target = target};
    assert_ok(target_find(known, count, 0, &(Prober){draw_probe, curve}, &found, &error));
    return found;
}

/* Whether the interval holds the SNR, once it is `reach` times as wide. A limit that is missing,
 * or at the end of the SNRs, claims nothing. */
static bool holds(const Curve *curve, Crossing found, double reach) {
    const double middle = (found.low + found.high) / 2, half = reach * (found.high - middle),
                 low = isnan(middle) ? found.low : middle - half,
                 high = isnan(middle) ? found.high : middle + half;
    return !(low > MIN_SNR_DB && rate_at(curve, low) < found.target) &&
           !(high < MAX_SNR_DB && rate_at(curve, high) > found.target);
}

typedef enum { OVER_THE_FLOOR, UNDER_THE_FLOOR, UNDER_THE_CEILING, ON_THE_SLOPE } Place;

/* At least 95% hold, less three standard errors, and hardly any is far off. */
static void check_targets(Place place) {
    enum { DRAWS = 1000 };
    Random random = random_create(20, place);
    Curve curve = {.generator = gsl_rng_alloc(gsl_rng_mt19937)};
    unsigned misses = 0, far_misses = 0, sharp = 0;
    for (int draw = 0; draw < DRAWS; draw++) {
        curve.diversity = draw % 2 ? 1 : 4;
        const double floor = random_log_uniform(&random, 1e-3, place == ON_THE_SLOPE ? 2e-3 : 0.3),
                     share = random_log_uniform(&random, 0.003, 0.3);
        curve.decorrelation = pow(2 * floor, 1 / curve.diversity);
        const double targets[] = {floor * (1 + share), floor * (1 - share), 0.5 * (1 - share),
                                  0.01 + share / 3};
        const Crossing found = search(&curve, random_log_uniform(&random, 2, 20), targets[place]);
        misses += !holds(&curve, found, 1);
        far_misses += !holds(&curve, found, 2.5);
        sharp += found.high - found.low < 0.15;
    }
    gsl_rng_free(curve.generator);
    CHECK(misses <= 0.05 * DRAWS + 3 * sqrt(0.05 * 0.95 * DRAWS) && far_misses <= DRAWS / 200,
          "%u missed, and %u by far", misses, far_misses);
    CHECK(place != ON_THE_SLOPE || sharp > 0.95 * DRAWS, "only %u are sharp", sharp);
}

TEST(a_target_just_over_a_floor) { check_targets(OVER_THE_FLOOR); }
TEST(a_target_just_under_a_floor) { check_targets(UNDER_THE_FLOOR); }
TEST(a_target_just_under_a_guess) { check_targets(UNDER_THE_CEILING); }
TEST(a_target_on_the_slope) { check_targets(ON_THE_SLOPE); }

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_target_just_over_a_floor),
        cmocka_unit_test(a_target_just_under_a_floor),
        cmocka_unit_test(a_target_just_under_a_guess),
        cmocka_unit_test(a_target_on_the_slope),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
