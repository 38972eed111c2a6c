/* The process is linear in its Gaussians, so its covariance can be computed exactly. */
#include "channel/doppler.h"
#include "tests/support/check.h"

/* What one Gaussian of 1, with all the others 0, gives as the coefficients. */
static void respond(const DopplerProcess *process, size_t input, Complex *coefficients) {
    for (size_t j = 0; j < process->coefficient_count; j++) coefficients[j] = j == input;
    if (process->tones == 0) return;
    const size_t lane = input % BATCH_LANES;
    Bin *bins = memory_allocate(BATCH_LANES * process->lane_stride, sizeof *bins),
        *lane_bins = bins + lane * process->lane_stride, amplitudes[BATCH_LANES] = {0};
    amplitudes[lane].re = 1;
    doppler_add_tone(process, input, amplitudes, bins);
    doppler_transform(process, lane_bins);
    for (size_t j = 0; j < process->coefficient_count; j++) {
        const Bin bin = lane_bins[doppler_coefficient_bin(process, j)];
        coefficients[j] = process->scales[j] * complex_make(bin.re, bin.im);
    }
    free(bins);
}

static Complex gain_at(const DopplerProcess *process, const Complex *coefficients, size_t row) {
    Complex gain = 0;
    for (size_t tap = 0; tap < process->taps; tap++)
        gain += process->weights[row % process->period * process->taps + tap] *
                coefficients[row / process->period + tap];
    return gain;
}

TEST(the_covariance_is_j0_at_every_lag) {
    static const struct {
        double doppler;
        size_t rows;
    } CASES[] = {{1e-4, 2},     {1e-4, 5000}, {0.5, 32},    {0.27, 33},  {0.01, 900}, {0.01, 901},
                 {0.002, 6000}, {0.06, 400},  {0.125, 200}, {0.25, 200}, {0.5, 33}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        const size_t rows = CASES[i].rows;
        DopplerProcess process =
            doppler_create(&CLARKE_SPECTRUM, CASES[i].doppler, rows, &ONE_THREAD);
        Complex *coefficients = memory_allocate(process.coefficient_count, sizeof *coefficients),
                *covariance = memory_allocate(2 * rows, sizeof *covariance);
        for (size_t input = 0; input < (process.tones ? process.tones : process.coefficient_count);
             input++) {
            respond(&process, input, coefficients);
            for (size_t t = 0; t < rows; t++) {
                covariance[t] +=
                    gain_at(&process, coefficients, t) * conj(gain_at(&process, coefficients, 0));
                covariance[rows + t] += complex_power(gain_at(&process, coefficients, t));
            }
        }
        for (size_t t = 0; t < rows; t++) {
            assert_near(cabs(covariance[t] - j0(2 * M_PI * CASES[i].doppler * (double)t)), 0, 2e-6);
            assert_near(creal(covariance[rows + t]), 1, 2e-6);
        }
        free(coefficients);
        free(covariance);
        doppler_destroy(&process);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_covariance_is_j0_at_every_lag),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
