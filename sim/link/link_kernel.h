/* The link: bits, transmitter, channel, detector, counts. */
#pragma once

#include "sim/link/link_parts_kernel.h"

/* The block just received through `channel`. */
static inline Arrival link_arrival(const Link *link, const Channel *channel, const UintLanes *sent,
                                   bool ends_frame) {
    return (Arrival){.received = &link->received,
                     .reference = &link->reference,
                     .ends_frame = ends_frame,
                     .gains = &channel->gains,
                     .previous_block = transmitter_previous_block(&link->transmitter),
                     .sent = sent,
                     .signal = &link->transmitter.signal};
}

/* Importance sampling needs the words' likelihoods for either information. */
NEVER_INLINE void link_find_entropies(Link *link, const LinkPoint *point, SnrLevels levels,
                                      const UintLanes *sent) {
    const unsigned wanted = link->setup.information;
    if (wanted >> INFORMATION_MUTUAL & 1 || point->proposal)
        likelihoods_sum(&link->decoder, levels.metric_scale, sent, point->workers,
                        &link->likelihoods);
    for (size_t lane = 0; wanted >> INFORMATION_MUTUAL & 1 && lane < BATCH_LANES; lane++)
        link->entropies[INFORMATION_MUTUAL].lane[lane] =
            (Real)likelihoods_entropy(&link->likelihoods, lane);
    if (wanted >> INFORMATION_BIT & 1)
        bit_entropies_sum(&link->decoder, levels.metric_scale, code_bits(link->code),
                          point->workers, &link->entropies[INFORMATION_BIT]);
}

/* As Detector.take, and finds the block's entropies if an information is wanted. */
static inline size_t link_detect(Link *link, const LinkPoint *point, SnrLevels levels,
                                 const Arrival *arrival, UintLanes *decided) {
    const size_t decisions =
        link->detector->take(link->detector_state, arrival, point->workers, decided);
    if (link->detector->compare_with_sent)
        link->detector->compare_with_sent(link->detector_state, arrival, &link->monitor.outscored);
    if (link->setup.information) link_find_entropies(link, point, levels, arrival->sent);
    return decisions;
}

/* Draws the frame's fading, and sends its reference block. Returns false if it was stopped. */
static inline bool link_begin_frame(Link *link, const LinkPoint *point, SnrLevels levels,
                                    Stream *stream) {
    channel_begin(&link->channel, stream, levels.amplitude, point->workers);
    if (workers_stopped(point->workers)) return false;
    const Batch *first = transmitter_begin(&link->transmitter);
    if (first) channel_pass(&link->channel, stream, first, &link->reference);
    if (link->detector->begin) link->detector->begin(link->detector_state, levels.rho);
    return true;
}

/* Draws a label, and sends its word as the frame's next block. */
static inline Arrival link_send(Link *link, Stream *stream, UintLanes *label, bool ends_frame) {
    for (size_t d = 0; d < code_digits(link->code); d++)
        stream_below(stream, code_radix(link->code, d), &label[d]);
    const Batch *signal = transmitter_send(&link->transmitter, label);
    channel_pass(&link->channel, stream, signal, &link->received);
    return link_arrival(link, &link->channel, label, ends_frame);
}

/* One frame in each lane. Returns false if it was stopped. */
static inline bool link_run_batch(Link *link, const LinkPoint *point, SnrLevels levels,
                                  uint64_t batch, Tally *tally) {
    Stream stream = {&point->key, batch, 0};
    monitor_begin(&link->monitor, batch, link->setup.frame_blocks, point->block_limit);
    if (!link_begin_frame(link, point, levels, &stream)) return false;

    const size_t digits = code_digits(link->code);
    for (uint32_t block = 0, counted = 0; counted < link->monitor.blocks.lane[0]; block++) {
        UintLanes *label = link->sent + (block - counted) * digits;
        const Arrival arrival =
            link_send(link, &stream, label, block + 1 == link->setup.frame_blocks);
        const size_t decisions = link_detect(link, point, levels, &arrival, link->decided);
        if (workers_stopped(point->workers)) {
            if (setup_needs_whole_frames(&link->setup)) return false;
            monitor_cut(&link->monitor, counted);
            monitor_end(&link->monitor, link->setup.information, tally);
            return false;
        }
        for (size_t i = 0; i < decisions * digits; i += digits)
            monitor_add(&link->monitor, counted++, link->sent + i, link->decided + i, digits);
        if (link->setup.information) monitor_add_entropy(&link->monitor, block, link->entropies);
        batch_swap(&link->received, &link->reference);
    }
    monitor_end(&link->monitor, link->setup.information, tally);
    return true;
}
