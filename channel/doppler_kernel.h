/* The process of channel/doppler.h for a batch, independently on each path from a transmit to a
 * receive antenna. */
#pragma once

#include "channel/doppler.h"
#include "channel/stream_kernel.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const DopplerProcess *process;
    size_t paths;
    Entry *coefficients; /* by coefficient, then path */
    Bin *bins;           /* by lane, for one path at a time */
} Fader;

static inline Fader fader_create(const DopplerProcess *process, size_t paths) {
    return (Fader){process, paths,
                   memory_reserve(process->coefficient_count * paths, sizeof(Entry)),
                   memory_reserve(BATCH_LANES * process->lane_stride, sizeof(Bin))};
}

static inline void fader_destroy(Fader *fader) {
    free(fader->coefficients);
    free(fader->bins);
}

/* Tones or coefficients between two checks for a stop, which may read the clock. */
enum { STOP_POLL_INTERVAL = 1024 };

/* Fills the bins with one path's random tones, unless the workers are stopped. */
static inline void fader_draw_tones(const Fader *fader, Stream *stream, double deviation,
                                    const Workers *workers) {
    enum { AT_ONCE = 8 };
    const DopplerProcess *process = fader->process;
    Entry drawn[AT_ONCE] = {0};
    for (size_t lane = 0; lane < BATCH_LANES && !workers_stopped(workers); lane++)
        memset(fader->bins + lane * process->lane_stride, 0, process->lane_stride * sizeof(Bin));
    for (size_t first = 0; first < process->tones; first += AT_ONCE) {
        if (first % STOP_POLL_INTERVAL == 0 && workers_stopped(workers)) return;
        const size_t count = size_min(AT_ONCE, process->tones - first);
        stream_gaussians(stream, deviation, drawn, count);
        for (size_t i = 0; i < count; i++) {
            Bin amplitudes[BATCH_LANES];
            for (size_t lane = 0; lane < BATCH_LANES; lane++)
                amplitudes[lane] =
                    (Bin){(float)drawn[i].re.lane[lane], (float)drawn[i].im.lane[lane]};
            doppler_add_tone(process, first + i, amplitudes, fader->bins);
        }
    }
}

/* Turns the bins into one path's coefficients, unless the workers are stopped. */
static inline void fader_sum_tones(const Fader *fader, size_t path, const Workers *workers) {
    const DopplerProcess *process = fader->process;
    for (size_t lane = 0; lane < BATCH_LANES && !workers_stopped(workers); lane++)
        doppler_transform(process, fader->bins + lane * process->lane_stride);
    for (size_t j = 0; j < process->coefficient_count; j++) {
        if (j % STOP_POLL_INTERVAL == 0 && workers_stopped(workers)) return;
        const Bin *bin = fader->bins + doppler_coefficient_bin(process, j);
        const float scale = process->scales[j];
        Entry *coefficient = &fader->coefficients[j * fader->paths + path];
        for (size_t lane = 0; lane < BATCH_LANES; lane++, bin += process->lane_stride) {
            coefficient->re.lane[lane] = scale * bin->re;
            coefficient->im.lane[lane] = scale * bin->im;
        }
    }
}

/* Draws a frame of gains of power deviation^2, unless the workers are stopped. */
static inline void fader_begin(const Fader *fader, Stream *stream, double deviation,
                               const Workers *workers) {
    if (fader->process->tones == 0) {
        stream_gaussians(stream, deviation, fader->coefficients,
                         fader->process->coefficient_count * fader->paths);
        return;
    }
    for (size_t path = 0; path < fader->paths; path++) {
        fader_draw_tones(fader, stream, deviation, workers);
        fader_sum_tones(fader, path, workers);
    }
}

/* Every path's gain at one row of the frame. */
static inline void fader_gains(const Fader *fader, size_t row, Entry *gains) {
    enum { AT_ONCE = 8 };
    const DopplerProcess *process = fader->process;
    const size_t length = fader->paths * 2 * BATCH_VECTORS;
    const double *weights = process->weights + row % process->period * process->taps;
    const Vector *coefficients =
        (const Vector *)(fader->coefficients + row / process->period * fader->paths);
    for (size_t first = 0; first < length; first += AT_ONCE) {
        Vector sums[AT_ONCE] = {{0}};
        for (size_t tap = 0; tap < process->taps; tap++) {
            UNROLLED
            for (size_t v = 0; v < AT_ONCE; v++)
                sums[v] += (Real)weights[tap] * coefficients[tap * length + first + v];
        }
        UNROLLED
        for (size_t v = 0; v < AT_ONCE; v++) ((Vector *)gains)[first + v] = sums[v];
    }
}
