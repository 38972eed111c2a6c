#include "channel/doppler.h"

#include "common/cpu.h"
#include "common/memory.h"

#include <fftw3.h>
#include <gsl/gsl_sf_bessel.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

static Tone chebyshev_node(size_t index, size_t count) {
    return (Tone){cos(M_PI * ((double)index + 0.5) / (double)count), 1 / sqrt((double)count)};
}

const DopplerSpectrum CLARKE_SPECTRUM = {gsl_sf_bessel_J0, chebyshev_node};

/* Nine Doppler periods need a rank of about 32, beyond which the FFT is faster. A window of 8 bins
 * gives six digits. */
enum { MAX_LOW_RANK = 32, WINDOW_WIDTH = 8 };

/* Of FFTW's functions, only those that execute a plan are thread-safe. */
static pthread_mutex_t planner_lock = PTHREAD_MUTEX_INITIALIZER;

/* The tones fall between FFT bins, so each is spread over WINDOW_WIDTH bins by a Kaiser-Bessel
 * window that is divided out afterwards: a non-uniform FFT. That window also interpolates in time.
 * Its shape is for twofold oversampling, from Beatty, Nishimura and Pauly. */
static double window_shape(void) { return M_PI * sqrt(0.5625 * WINDOW_WIDTH * WINDOW_WIDTH - 0.8); }

static double window(double x) {
    const double inside = fmax(0, 1 - 4 * x * x / (WINDOW_WIDTH * WINDOW_WIDTH));
    return gsl_sf_bessel_I0(window_shape() * sqrt(inside)) / gsl_sf_bessel_I0(window_shape());
}

static double window_transform(double frequency) {
    const double z = sqrt(pow(window_shape(), 2) - pow(M_PI * WINDOW_WIDTH * frequency, 2));
    return WINDOW_WIDTH * sinh(z) / z / gsl_sf_bessel_I0(window_shape());
}

static bool has_low_rank(double doppler, size_t rows) {
    return rows <= MAX_LOW_RANK || doppler * (double)rows <= 9;
}

/* Pivoted Cholesky factorisation, until every row's residual variance is negligible. */
static DopplerProcess factor_covariance(const DopplerSpectrum *spectrum, double doppler,
                                        size_t rows, size_t max_rank, const Workers *workers) {
    double *factor = memory_reserve(rows * max_rank, sizeof *factor),
           *residual = memory_allocate(rows, sizeof *residual);
    for (size_t t = 0; t < rows; t++) residual[t] = 1;
    size_t rank = 0;
    for (size_t pivot = 0; rank < max_rank && residual[pivot] > 1e-13 && !workers_stopped(workers);
         rank++) {
        const double root = sqrt(residual[pivot]), *pivot_row = factor + pivot * max_rank,
                     pivot_time = (double)pivot;
        for (size_t t = 0; t < rows && !workers_stopped(workers); t++) {
            double value = spectrum->autocorrelation(2 * M_PI * doppler * ((double)t - pivot_time));
            for (size_t k = 0; k < rank; k++) value -= factor[t * max_rank + k] * pivot_row[k];
            factor[t * max_rank + rank] = value / root;
            residual[t] -= value * value / (root * root);
        }
        for (size_t t = 0; t < rows; t++) pivot = residual[t] > residual[pivot] ? t : pivot;
    }
    for (size_t t = 0; t < rows && !workers_stopped(workers); t++)
        memmove(factor + t * rank, factor + t * max_rank, rank * sizeof *factor);
    free(residual);
    return (DopplerProcess){
        .coefficient_count = rank, .taps = rank, .period = rows, .weights = factor};
}

/* Sets only the sizes. K tones approximate J0(x) to within 2 J_2K(x), which is negligible a little
 * past 2K = x. */
static DopplerProcess synthesis_sizes(double doppler, size_t rows) {
    DopplerProcess process = {.period = (size_t)fmax(1, 0.25 / doppler)};
    process.taps = process.period > 1 ? WINDOW_WIDTH : 1;
    process.coefficient_count = (rows - 1) / process.period + process.taps;
    const double x = 2 * M_PI * doppler * (double)rows;
    process.tones = (size_t)(x / 2 + 4 * cbrt(x) + 4);
    process.bins = 16;
    while (process.bins < 2 * process.coefficient_count) process.bins *= 2;
    if (process.bins / 4 * 3 >= 2 * process.coefficient_count) process.bins = process.bins / 4 * 3;
    /* The padding takes the tones that wrap round, and keeps the lanes in different cache sets. */
    process.lane_stride = process.bins + WINDOW_WIDTH;
    return process;
}

static void spread_tones(const DopplerProcess *process, const DopplerSpectrum *spectrum,
                         double doppler, const Workers *workers) {
    const double bins = (double)process->bins;
    for (size_t k = 0; k < process->tones && !workers_stopped(workers); k++) {
        const Tone tone = spectrum->tone(k, process->tones);
        const double frequency = doppler * (double)process->period * tone.frequency;
        const double amplitude =
            tone.amplitude / (process->taps > 1 ? window_transform(frequency) : 1);
        const double centre = (1 + frequency) * bins, first = ceil(centre - 0.5 * WINDOW_WIDTH);
        process->first_bins[k] = (size_t)first % process->bins;
        for (size_t i = 0; i < WINDOW_WIDTH; i++)
            process->bin_weights[k * WINDOW_WIDTH + i] =
                (float)(amplitude * window(first + (double)i - centre));
    }
}

/* FFTW_MEASURE would choose by timing, and change the last bits from run to run. */
static fftwf_plan plan_inverse_dft(size_t length) {
    fftwf_complex *sample = memory_reserve(length, sizeof *sample);
    pthread_mutex_lock(&planner_lock);
    fftwf_plan plan = fftwf_plan_dft_1d((int)length, sample, sample, FFTW_BACKWARD, FFTW_ESTIMATE);
    pthread_mutex_unlock(&planner_lock);
    free(sample);
    return plan;
}

static DopplerProcess plan_synthesis(const DopplerSpectrum *spectrum, double doppler, size_t rows,
                                     const Workers *workers) {
    DopplerProcess process = synthesis_sizes(doppler, rows);
    process.weights = memory_allocate(process.period * process.taps, sizeof *process.weights);
    for (size_t phase = 0; phase < process.period; phase++)
        for (size_t i = 0; i < process.taps; i++)
            process.weights[phase * process.taps + i] =
                process.taps == 1 ? 1
                                  : window((double)phase / (double)process.period +
                                           0.5 * WINDOW_WIDTH - 1 - (double)i);

    process.first_bins = memory_allocate(process.tones, sizeof *process.first_bins);
    process.bin_weights =
        memory_allocate(process.tones * WINDOW_WIDTH, sizeof *process.bin_weights);
    spread_tones(&process, spectrum, doppler, workers);
    if (workers_stopped(workers)) return process;
    process.plan = plan_inverse_dft(process.bins);
    process.scales = memory_allocate(process.coefficient_count, sizeof *process.scales);
    const size_t middle = process.coefficient_count / 2;
    for (size_t j = 0; j < process.coefficient_count; j++)
        process.scales[j] =
            (float)(1 / window_transform(((double)j - (double)middle) / (double)process.bins));
    return process;
}

DopplerProcess doppler_create(const DopplerSpectrum *spectrum, double doppler, size_t rows,
                              const Workers *workers) {
    DopplerProcess process =
        has_low_rank(doppler, rows)
            ? factor_covariance(spectrum, doppler, rows, MAX_LOW_RANK + 8, workers)
            : plan_synthesis(spectrum, doppler, rows, workers);
    if (workers_stopped(workers)) doppler_destroy(&process);
    return process;
}

DopplerProcess doppler_factor(const DopplerSpectrum *spectrum, double doppler, size_t rows) {
    if (doppler > 0)
        return factor_covariance(spectrum, doppler, rows, rows, &(Workers){.threads = 1});
    double *ones = memory_allocate(rows, sizeof *ones);
    for (size_t t = 0; t < rows; t++) ones[t] = 1;
    return (DopplerProcess){.coefficient_count = 1, .taps = 1, .period = rows, .weights = ones};
}

void doppler_destroy(DopplerProcess *process) {
    pthread_mutex_lock(&planner_lock);
    if (process->plan) fftwf_destroy_plan(process->plan);
    pthread_mutex_unlock(&planner_lock);
    free(process->first_bins);
    free(process->bin_weights);
    free(process->scales);
    free(process->weights);
    *process = (DopplerProcess){0};
}

bool doppler_can_create(const DopplerSpectrum *spectrum, double doppler, size_t rows) {
    return spectrum && (spectrum->tone || has_low_rank(doppler, rows));
}

double doppler_footprint(double doppler, size_t rows, size_t paths) {
    if (has_low_rank(doppler, rows)) return (double)(size_min(rows, MAX_LOW_RANK) * paths);
    const DopplerProcess process = synthesis_sizes(doppler, rows);
    return (double)process.coefficient_count * (double)paths + (double)process.bins;
}

EACH_INSTRUCTION_SET
void doppler_add_tone(const DopplerProcess *process, size_t tone, const Bin *amplitudes,
                      Bin *bins) {
    float weights[WINDOW_WIDTH];
    memcpy(weights, process->bin_weights + tone * WINDOW_WIDTH, sizeof weights);
    bins += process->first_bins[tone];
    for (size_t lane = 0; lane < BATCH_LANES; lane++, bins += process->lane_stride) {
        const Bin amplitude = amplitudes[lane];
        for (size_t i = 0; i < WINDOW_WIDTH; i++) {
            bins[i].re += weights[i] * amplitude.re;
            bins[i].im += weights[i] * amplitude.im;
        }
    }
}

void doppler_transform(const DopplerProcess *process, Bin *lane_bins) {
    for (size_t i = 0; i < WINDOW_WIDTH; i++) {
        lane_bins[i].re += lane_bins[process->bins + i].re;
        lane_bins[i].im += lane_bins[process->bins + i].im;
    }
    fftwf_complex *in_place = (fftwf_complex *)lane_bins;
    fftwf_execute_dft(process->plan, in_place, in_place);
}
