/* A Gaussian process with a given Doppler spectrum: over one frame its autocorrelation is the
 * spectrum's, to about six digits, at every lag. Frames are independent.
 *
 * Each row's gain is a short weighted sum of `sources`. A frame that spans few fades has a
 * covariance of low rank: the sources are white, and the weights are its Cholesky factor. For a
 * longer one FFTW makes the sources, as samples of the process at a lower rate, and the weights
 * interpolate.
 *
 * The usual inverse-FFT fader would not do: it is periodic, and at a doppler of 1e-4 it needs a
 * million bins to put a hundred under the spectrum. */
#pragma once

#include "common/batch.h"
#include "common/workers.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double frequency; /* as a share of the largest shift, from -1 to 1 */
    double amplitude; /* the root of its weight */
} Tone;

/* The shape of a Doppler spectrum: even, of unit power, and zero beyond the largest shift. */
typedef struct {
    /* At the lag over which the largest shift turns by `angle` radians. */
    double (*autocorrelation)(double angle);
    /* A node of the Gaussian quadrature with `count` nodes whose weight function is the spectrum.
     * Long frames are sums of these tones. Without it they are refused. */
    Tone (*tone)(size_t index, size_t count);
} Spectrum;

/* Clarke's, for scatter from all directions in a plane. Its autocorrelation is J0. */
extern const Spectrum CLARKE_SPECTRUM;

typedef struct {
    float re, im;
} Bin;

typedef struct Synthesis Synthesis;

typedef struct {
    size_t sources, taps;
    size_t period;   /* the weights repeat after this many rows, one source further on */
    double *weights; /* period x taps */

    Synthesis *synthesis; /* NULL if the sources are white; else it adds up `tones` on `bins` */
    size_t tones, bins;
    size_t lane_stride; /* the bins of one lane, with their padding */
    float *scales;      /* by source */
} Doppler;

/* Whether the spectrum, which may be NULL, says enough for frames of `rows` rows. */
bool doppler_can_create(const Spectrum *spectrum, double doppler, size_t rows);

/* The result is zeroed if the workers were stopped. */
Doppler doppler_create(const Spectrum *spectrum, double doppler, size_t rows,
                       const Workers *workers);

/* For a few rows, always with white sources. At a doppler of 0 there is one, and no spectrum is
 * needed. */
Doppler doppler_factor(const Spectrum *spectrum, double doppler, size_t rows);

void doppler_destroy(Doppler *process);

/* At most how many complex numbers one lane holds, for a frame on `paths` paths. */
double doppler_footprint(double doppler, size_t rows, size_t paths);

/* To synthesise one path: zero BATCH_LANES x lane_stride bins from common/memory.h, add every tone
 * with a CN(0, 1) amplitude for each lane, transform each lane's bins, and read source j as
 * scales[j] times the lane's bin doppler_source_bin(j). */
void doppler_add_tone(const Doppler *process, size_t tone, const Bin *amplitudes, Bin *bins);
void doppler_transform(const Doppler *process, Bin *lane_bins);

/* The frame is centred on time 0, where the window's correction is smallest. */
static inline size_t doppler_source_bin(const Doppler *process, size_t source) {
    const size_t middle = process->sources / 2;
    return source < middle ? source + process->bins - middle : source - middle;
}
