/* The channel: received = amplitude signal H + W, with CN(0, 1) noise. */
#pragma once

#include "channel/antennas.h"
#include "channel/doppler_kernel.h"

typedef struct {
    Fading fading;
    const Antennas *antennas;
    Fader fader; /* if the fading is time-varying */
    Batch gains; /* amplitude H, M x N; if time-varying, one for each row of the last block */
    double amplitude;
    size_t row; /* of the frame */
} Channel;

/* `process` is used only if the fading is time-varying. No block may exceed `block_rows`. Keeps
 * pointers to the antennas and the process. */
static inline Channel channel_create(const Fading *fading, const Antennas *antennas,
                                     const DopplerProcess *process, size_t block_rows) {
    Channel channel = {.fading = *fading, .antennas = antennas};
    if (fading_is_time_varying(fading))
        channel.fader = fader_create(process, antennas->transmit * antennas->receive);
    channel.gains =
        batch_create((fading_is_time_varying(fading) ? block_rows : 1) * antennas->transmit,
                     antennas->receive, false);
    return channel;
}

static inline void channel_destroy(Channel *channel) {
    fader_destroy(&channel->fader);
    free(channel->gains.entries);
}

static inline bool channel_is_time_varying(const Channel *channel) {
    return channel->fader.process != NULL;
}

/* The M x N gains, times the amplitude, at row `row` of the last block. */
static inline Batch channel_gains(const Channel *channel, size_t row) {
    const size_t order = channel->antennas->transmit;
    return batch_rows(&channel->gains, channel_is_time_varying(channel) ? row * order : 0, order);
}

/* The coefficients of a frame's scattered gains (channel/doppler.h), each an M x N matrix. In block
 * fading the only one is the gains. */
static inline Entry *channel_coefficients(const Channel *channel) {
    return channel_is_time_varying(channel) ? channel->fader.coefficients : channel->gains.entries;
}

static inline size_t channel_coefficient_count(const Channel *channel) {
    return channel_is_time_varying(channel)
               ? channel->fader.process->coefficient_count * channel->fader.paths
               : batch_entries(&channel->gains);
}

/* Gives independent coefficients the antennas' covariance, times scale^2. The factor is lower
 * triangular, so the product works in place from the last row up. */
NEVER_INLINE void channel_correlate(const Channel *channel, double scale) {
    const Antennas *antennas = channel->antennas;
    const size_t order = antennas->transmit, columns = antennas->receive;
    Entry *coefficient = channel_coefficients(channel);
    for (const Entry *end = coefficient + channel_coefficient_count(channel); coefficient < end;
         coefficient += order * columns)
        for (size_t i = order; i-- > 0;)
            for (size_t n = 0; n < columns; n++) {
                Entry sum = {0};
                for (size_t k = 0; k <= i; k++) {
                    const Real weight = (Real)(scale * antennas->receive_amplitudes[n] *
                                               antennas->transmit_factor[i * order + k]);
                    for (size_t v = 0; weight != 0 && v < BATCH_VECTORS; v++) {
                        sum.re.vector[v] += weight * coefficient[k * columns + n].re.vector[v];
                        sum.im.vector[v] += weight * coefficient[k * columns + n].im.vector[v];
                    }
                }
                coefficient[i * columns + n] = sum;
            }
}

static inline void channel_add_mean(const Channel *channel, const Batch *gains) {
    for (size_t i = 0; channel->fading.direct > 0 && i < batch_entries(gains); i++) {
        const Complex mean = channel->antennas->mean[i];
        for (size_t v = 0; v < BATCH_VECTORS; v++) {
            gains->entries[i].re.vector[v] += (Real)(channel->amplitude * creal(mean));
            gains->entries[i].im.vector[v] += (Real)(channel->amplitude * cimag(mean));
        }
    }
}

static inline void channel_start_frame(Channel *channel, double amplitude) {
    channel->row = 0;
    channel->amplitude = amplitude;
    if (!channel_is_time_varying(channel)) channel_add_mean(channel, &channel->gains);
}

/* Draws the fading of a new frame, to be scaled by `amplitude`, unless the workers are stopped. */
static inline void channel_begin(Channel *channel, Stream *stream, double amplitude,
                                 const Workers *workers) {
    const Fading *fading = &channel->fading;
    if (channel_is_time_varying(channel))
        fader_begin(&channel->fader, stream, amplitude * fading->scattered, workers);
    else if (fading->scattered > 0)
        stream_gaussians(stream, amplitude * fading->scattered, channel->gains.entries,
                         batch_entries(&channel->gains));
    else
        memset(channel->gains.entries, 0, batch_entries(&channel->gains) * sizeof(Entry));
    if ((fading->transmit_correlation > 0 || fading->receive_correlation > 0) &&
        !workers_stopped(workers))
        channel_correlate(channel, 1);
    channel_start_frame(channel, amplitude);
}

/* The same, from independent coefficients of unit power, which the caller has written to
 * channel_coefficients. */
static inline void channel_begin_from_coefficients(Channel *channel, double amplitude) {
    channel_correlate(channel, amplitude * channel->fading.scattered);
    channel_start_frame(channel, amplitude);
}

static inline void channel_draw_noise(Stream *stream, const Batch *received) {
    stream_gaussians(stream, 1, received->entries, batch_entries(received));
}

/* Sends the frame's next rows: adds signal H to `received`, which holds their noise. */
static inline void channel_add_signal(Channel *channel, const Batch *signal,
                                      const Batch *received) {
    for (size_t t = 0; t < signal->rows; t++, channel->row++) {
        const Batch gains = channel_gains(channel, t);
        if (channel_is_time_varying(channel)) {
            fader_gains(&channel->fader, channel->row, gains.entries);
            channel_add_mean(channel, &gains);
        }
        batch_multiply_row(signal, t, &gains, ADD, received->entries + t * received->columns);
    }
}

/* Sends the frame's next block: `signal` is rows x M, and `received` is rows x N. */
static inline void channel_pass(Channel *channel, Stream *stream, const Batch *signal,
                                const Batch *received) {
    channel_draw_noise(stream, received);
    channel_add_signal(channel, signal, received);
}
