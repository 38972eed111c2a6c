/* The fader's statistics as measured on what it draws. */
#include "channel/doppler_kernel.h"
#include "tests/support/kernel.h"

/* The correlation of two rows, and the power of their difference, which an error floor depends on
 * and which stays sharp when the correlation is all but 1. */
typedef struct {
    size_t first, second;
    Complex product;
    double change;
} Lag;

static void check_process(double doppler, size_t rows, uint64_t batches) {
    DopplerProcess process = doppler_create(&CLARKE_SPECTRUM, doppler, rows, &ONE_THREAD);
    Fader fader = fader_create(&process, 2);
    const StreamKey key = stream_key(rows);
    const size_t fade = size_min(rows - 1, (size_t)(0.38 / doppler));
    Lag lags[] = {{0, 0},
                  {rows - 1, rows - 1},
                  {0, 1},
                  {rows / 2 - 1, rows / 2},
                  {rows - 2, rows - 1},
                  {0, fade},
                  {rows / 3, rows - 1},
                  {0, rows - 1}};
    Complex across_paths = 0;
    for (uint64_t batch = 0; batch < batches; batch++) {
        fader_begin(&fader, &(Stream){&key, batch, 0}, 1, &ONE_THREAD);
        for (Lag *lag = lags; lag < lags + COUNT_OF(lags); lag++) {
            Entry first[2] = {0}, second[2] = {0};
            fader_gains(&fader, lag->first, first);
            fader_gains(&fader, lag->second, second);
            for (size_t i = 0; i < (size_t)2 * BATCH_LANES; i++) {
                const Complex a = entry_get(first + i % 2, i / 2),
                              b = entry_get(second + i % 2, i / 2);
                lag->product += a * conj(b);
                lag->change += complex_power(a - b);
                if (lag == lags && i % 2) across_paths += a * conj(entry_get(first, i / 2));
            }
        }
    }
    const double count = 2.0 * BATCH_LANES * (double)batches, deviation = 1 / sqrt(count);
    for (const Lag *lag = lags; lag < lags + COUNT_OF(lags); lag++) {
        const double expected = j0(2 * M_PI * doppler * (double)(lag->second - lag->first));
        assert_near(cabs(lag->product / count - expected), 0, 4 * deviation);
        assert_near(lag->change / count, 2 * (1 - expected), 4 * deviation * 2 * (1 - expected));
    }
    assert_near(cabs(across_paths) / (count / 2), 0, 4 * M_SQRT2 * deviation);
    fader_destroy(&fader);
    doppler_destroy(&process);
}

TEST(short_frames_have_unit_power_and_follow_j0) {
    static const double DOPPLERS[] = {1e-4, 2.5e-3, 0.02, 0.25, 0.5};
    for (size_t i = 0; i < COUNT_OF(DOPPLERS); i++) check_process(DOPPLERS[i], 22, 100);
    check_process(1e-4, 20000, 100);
}

TEST(long_frames_through_fftw_have_no_seam) {
    check_process(1e-4, 100001, 100);
    check_process(0.02, 1001, 100);
    check_process(0.11, 150, 100);
    check_process(0.25, 101, 100);
    check_process(0.5, 37, 100);
}

int kernel_tests(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(short_frames_have_unit_power_and_follow_j0),
        cmocka_unit_test(long_frames_through_fftw_have_no_seam),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
