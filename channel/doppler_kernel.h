/* The process of channel/doppler.h on every path of a batch. */
#pragma once

#include "channel/doppler.h"
#include "channel/stream_kernel.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const Doppler *process;
    size_t paths;
    Entry *sources; /* by source, then path */
    Bin *bins;      /* by lane, for one path at a time */
} Fader;

static inline Fader fader_create(const Doppler *process, size_t paths) {
    return (Fader){process, paths, memory_reserve(process->sources * paths, sizeof(Entry)),
                   memory_reserve(BATCH_LANES * process->lane_stride, sizeof(Bin))};
}

static inline void fader_destroy(Fader *fader) {
    free(fader->sources);
    free(fader->bins);
}

/* Tones or sources between two checks for a stop, which may read the clock. */
enum { STOP_POLL_INTERVAL = 1024 };

/* Fills the bins with one path's random tones, unless the workers are stopped. */
static inline void fader_draw_tones(const Fader *fader, Stream *stream, double deviation,
                                    const Workers *workers) {
    enum { AT_ONCE = 8 };
    const Doppler *process = fader->process;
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

/* Turns the bins into one path's sources, unless the workers are stopped. */
static inline void fader_sum_tones(const Fader *fader, size_t path, const Workers *workers) {
    const Doppler *process = fader->process;
    for (size_t lane = 0; lane < BATCH_LANES && !workers_stopped(workers); lane++)
        doppler_transform(process, fader->bins + lane * process->lane_stride);
    for (size_t j = 0; j < process->sources; j++) {
        if (j % STOP_POLL_INTERVAL == 0 && workers_stopped(workers)) return;
        const Bin *bin = fader->bins + doppler_source_bin(process, j);
        const float scale = process->scales[j];
        Entry *source = &fader->sources[j * fader->paths + path];
        for (size_t lane = 0; lane < BATCH_LANES; lane++, bin += process->lane_stride) {
            source->re.lane[lane] = scale * bin->re;
            source->im.lane[lane] = scale * bin->im;
        }
    }
}

/* Draws a frame of gains of power deviation^2, unless the workers are stopped. */
static inline void fader_begin(const Fader *fader, Stream *stream, double deviation,
                               const Workers *workers) {
    if (!fader->process->synthesis) {
        stream_gaussians(stream, deviation, fader->sources, fader->process->sources * fader->paths);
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
    const Doppler *process = fader->process;
    const size_t length = fader->paths * 2 * BATCH_VECTORS;
    const double *weights = process->weights + row % process->period * process->taps;
    const Vector *sources = (const Vector *)(fader->sources + row / process->period * fader->paths);
    for (size_t first = 0; first < length; first += AT_ONCE) {
        Vector sums[AT_ONCE] = {{0}};
        for (size_t tap = 0; tap < process->taps; tap++) {
            UNROLLED
            for (size_t v = 0; v < AT_ONCE; v++)
                sums[v] += (Real)weights[tap] * sources[tap * length + first + v];
        }
        UNROLLED
        for (size_t v = 0; v < AT_ONCE; v++) ((Vector *)gains)[first + v] = sums[v];
    }
}
