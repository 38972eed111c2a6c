/* A Gaussian process with a given Doppler spectrum: over one frame its autocorrelation is the
 * spectrum's, to about six digits, at every lag. Frames are independent.
 *
 * It is a basis expansion: each row's gain is a weighted sum of a few random coefficients. A frame
 * that spans few Doppler periods has a covariance of low rank: the coefficients are independent,
 * and the weights are its Cholesky factor. In a longer frame the coefficients are samples of the
 * process at a lower rate, a sum of random tones computed by FFTW, and the weights interpolate.
 *
 * The usual inverse-FFT fader would not do: it is periodic, and at a doppler of 1e-4 it needs a
 * million bins to put a hundred under the spectrum. */
#pragma once

#include "common/cpu.h"
#include "common/workers.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double frequency; /* as a fraction of the largest shift, from -1 to 1 */
    double amplitude; /* the square root of its quadrature weight */
} Tone;

/* The shape of a Doppler spectrum: even, of unit power, and zero beyond the largest shift. */
typedef struct {
    /* At angle = 2 pi doppler lag. */
    double (*autocorrelation)(double angle);
    /* A node of the Gaussian quadrature with `count` nodes whose weight function is the spectrum.
     * Long frames are sums of these tones. If it is NULL, they are refused. */
    Tone (*tone)(size_t index, size_t count);
} DopplerSpectrum;

/* Clarke's, for isotropic scattering in a plane. Its autocorrelation is J0. */
extern const DopplerSpectrum CLARKE_SPECTRUM;

typedef struct {
    float re, im;
} Bin;

typedef struct {
    size_t coefficient_count; /* in a frame */
    size_t taps;              /* coefficients in the sum for one row */
    size_t period;   /* the weights repeat after this many rows, one coefficient further on */
    double *weights; /* period x taps */

    size_t tones;       /* 0 if the coefficients are independent; what follows is then unused */
    size_t bins;        /* the length of the FFT */
    size_t lane_stride; /* the bins of one lane, with their padding */
    size_t *first_bins; /* by tone */
    float *bin_weights; /* by tone: its share in each bin from the first */
    struct fftwf_plan_s *plan; /* one lane's inverse DFT, in place */
    float *scales;             /* by coefficient: these divide out the window */
} DopplerProcess;

/* Whether doppler_create accepts these. The spectrum may be NULL. */
bool doppler_can_create(const DopplerSpectrum *spectrum, double doppler, size_t rows);

/* For frames of `rows` rows; `doppler` is the largest shift in cycles per row. The result is zeroed
 * if the workers were stopped. */
DopplerProcess doppler_create(const DopplerSpectrum *spectrum, double doppler, size_t rows,
                              const Workers *workers);

/* For a few rows, always with independent coefficients. At a doppler of 0 there is one, and no
 * spectrum is needed. */
DopplerProcess doppler_factor(const DopplerSpectrum *spectrum, double doppler, size_t rows);

void doppler_destroy(DopplerProcess *process);

/* At most how many complex numbers one lane holds, for a frame on `paths` paths. */
double doppler_footprint(double doppler, size_t rows, size_t paths);

/* To synthesise one path: zero BATCH_LANES x lane_stride bins from common/memory.h, add every tone
 * with a CN(0, 1) amplitude for each lane, transform each lane's bins, and read coefficient j as
 * scales[j] times the lane's bin doppler_coefficient_bin(j). */
void doppler_add_tone(const DopplerProcess *process, size_t tone, const Bin *amplitudes, Bin *bins);
void doppler_transform(const DopplerProcess *process, Bin *lane_bins);

/* The frame is centred on time 0, where the window's correction is smallest. */
static inline size_t doppler_coefficient_bin(const DopplerProcess *process, size_t index) {
    const size_t middle = process->coefficient_count / 2;
    return index < middle ? index + process->bins - middle : index - middle;
}
