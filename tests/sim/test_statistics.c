#include "tests/support/simulate.h"

#include <stdio.h>

/* The chance of at most `events`, added up term by term. */
static double binomial_tail(double events, double trials, double rate) {
    long double sum = 0, log_term = trials * log1pl(-rate);
    for (int k = 0; k <= (int)events; k++) {
        sum += expl(log_term);
        log_term += logl((trials - k) / (k + 1) * rate / (1 - rate));
    }
    return (double)sum;
}

TEST(each_limit_leaves_a_tail_of_one_in_forty) {
    static const double CASES[][2] = {{1, 10},       {5, 10},      {9, 10},      {100, 1e6},
                                      {1, 1e15},     {3, 5e9},     {9000, 2e4},  {9999, 9e6},
                                      {10001, 1e12}, {50000, 1e5}, {99990, 1e5}, {2e5, 1e7}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        const double events = CASES[i][0], trials = CASES[i][1];
        const Estimate estimate = statistics_binomial(events, trials);
        assert_near(binomial_tail(events, trials, estimate.high), 0.025, 2e-5);
        assert_near(binomial_tail(events - 1, trials, estimate.low), 0.975, 2e-5);
    }
    assert_near(statistics_binomial(0, 1e12).high, -log(0.025) / 1e12, 1e-20);
    assert_near(statistics_binomial(7, 7).low, pow(0.025, 1.0 / 7), 1e-9);
}

TEST(with_no_errors_only_the_frames_count) {
    const Estimate estimate = statistics_estimate(&(Sample){{0, 0}, 1e6, 1000, 0, SAMPLE_COUNTED});
    assert_near(estimate.high, 1 - pow(0.025, 1e-3), 1e-10);
}

TEST(scores_of_0_and_1_get_the_binomial_interval) {
    for (int count = 0; count <= 1000; count += 1 + 2 * count) {
        const double events = count;
        const Estimate binomial = statistics_binomial(events, 1000),
                       bounded = statistics_bounded(
                           &(Sample){{events, events}, 1000, 1000, 0, SAMPLE_BOUNDED});
        assert_near(bounded.low, binomial.low, 1e-9);
        assert_near(bounded.high, binomial.high, 1e-9);
    }
}

/* A score at the bound with probability 3 / n goes unseen in one sample of twenty. */
/* 870 errors in a frame of 1,000 blocks, and a frame that was cut after one right block. */
TEST(a_frame_cut_short_does_not_narrow_the_bounded_interval) {
    const Sample whole = {{870, 870 * 870}, 1000, 1, 1, SAMPLE_BOUNDED},
                 cut = {whole.wrong, 1001, 2, 1, SAMPLE_BOUNDED};
    REQUIRE(statistics_bounded(&cut).high >= statistics_bounded(&whole).high);
}

TEST(a_sample_of_tiny_scores_allows_for_what_it_has_not_seen) {
    for (int exponent = -20; exponent >= -300; exponent -= 70) {
        const double score = pow(10, exponent), trials = 1e5;
        const Estimate found = statistics_estimate(&(Sample){
            {score * trials, score * score * trials}, trials, 100000, 100000, SAMPLE_BOUNDED});
        assert_near(found.value / score, 1, 1e-12);
        assert_near(found.high * trials, -log(0.025), 1e-3);
    }
}

/* The count of covering intervals is binomial, of mean 190 and deviation 3.1. All 200 would be too
 * many. */
static void check_coverage(const char *keys, bool of_bits, double truth) {
    int covered = 0;
    for (int seed = 1; seed <= 200; seed++) {
        const Outcome outcome = simulate("%s\nseed = %d", keys, seed);
        const Estimate estimate = of_bits ? outcome.ber : outcome.bler;
        covered += estimate.low <= truth && truth <= estimate.high;
    }
    printf("%d of 200 intervals cover the truth\n", covered);
    assert_in_range(covered, 180, 199);
}

static double dqpsk_ber(double rho) {
    const double mu = rho / (1 + rho);
    return (1 - mu / sqrt(2 - mu * mu)) / 2;
}

static double jakes_ber(double rho, double doppler) {
    return (1 + rho * (1 - j0(2 * M_PI * doppler))) / (2 * (1 + rho));
}

TEST(coverage_of_counted_blocks) {
    check_coverage("source = dpsk:2\nsnr_db = 10\nestimator = plain\nprecision = 0.1", false,
                   1 / 22.0);
}

TEST(coverage_of_counted_bits) {
    check_coverage("source = dpsk:4\nsnr_db = 10\nblocks = 3000", true, dqpsk_ber(10));
}

TEST(coverage_of_weighted_blocks) {
    check_coverage("source = dpsk:2\nsnr_db = 60\nprecision = 0.1", false, 1 / (2 + 2e6));
}

TEST(coverage_of_weighted_bits) {
    check_coverage("source = dpsk:4\nsnr_db = 60\nprecision = 0.1", true, dqpsk_ber(1e6));
}

TEST(coverage_in_long_frames) {
    check_coverage("source = dpsk:2\nsnr_db = 10\nmodulation = differential\nframe_blocks = "
                   "1000\nblocks = 3e5",
                   false, 1 / 22.0);
}

TEST(coverage_in_slow_jakes_fading) {
    check_coverage("source = dpsk:2\nsnr_db = 20\nmodulation = differential\nframe_blocks = "
                   "200\nfading = jakes\ndoppler = 0.001\nprecision = 0.2",
                   false, jakes_ber(100, 0.001));
}

TEST(coverage_in_fast_jakes_fading) {
    check_coverage("source = dpsk:2\nsnr_db = 20\nmodulation = differential\nframe_blocks = "
                   "500\nfading = jakes\ndoppler = 0.05\nblocks = 32000",
                   false, jakes_ber(100, 0.05));
}

static void check_interval(Estimate estimate, double first, double second) {
    CHECK(estimate.low >= 0 && estimate.low <= estimate.high && estimate.high <= 1,
          "%g to %g, for %g and %g", estimate.low, estimate.high, first, second);
}

/* GSL's default handler is in place, so an error in GSL would abort these two. */
TEST(no_count_raises_an_error_in_gsl) {
    for (uint64_t trials = 1; trials < UINT64_C(4000000000000000); trials += trials / 2 + 1)
        for (uint64_t events = 0; events <= trials; events += events / 2 + 1) {
            const double n = (double)trials, k = (double)events;
            check_interval(statistics_binomial(k, n), k, n);
            check_interval(statistics_binomial(n - k, n), n - k, n);
        }
}

TEST(no_weight_raises_an_error_in_gsl) {
    for (uint64_t frames = 1; frames <= UINT64_C(1000000000000000); frames *= 10)
        for (uint64_t erring = 1; erring <= frames; erring *= 7)
            for (int exponent = -323; exponent <= 0; exponent += exponent < -20 ? 10 : 1) {
                const double weight = pow(10, exponent), sum = weight * (double)erring;
                const Sample sample = {{.sum = sum, .squares = weight * sum},
                                       (double)frames,
                                       frames,
                                       erring,
                                       SAMPLE_BOUNDED};
                check_interval(statistics_estimate(&sample), sum, (double)frames);
            }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_limit_leaves_a_tail_of_one_in_forty),
        cmocka_unit_test(with_no_errors_only_the_frames_count),
        cmocka_unit_test(scores_of_0_and_1_get_the_binomial_interval),
        cmocka_unit_test(a_frame_cut_short_does_not_narrow_the_bounded_interval),
        cmocka_unit_test(a_sample_of_tiny_scores_allows_for_what_it_has_not_seen),
        cmocka_unit_test(no_count_raises_an_error_in_gsl),
        cmocka_unit_test(no_weight_raises_an_error_in_gsl),
        cmocka_unit_test(coverage_of_counted_blocks),
        cmocka_unit_test(coverage_of_counted_bits),
        cmocka_unit_test(coverage_of_weighted_blocks),
        cmocka_unit_test(coverage_of_weighted_bits),
        cmocka_unit_test(coverage_in_long_frames),
        cmocka_unit_test(coverage_in_slow_jakes_fading),
        cmocka_unit_test(coverage_in_fast_jakes_fading),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
