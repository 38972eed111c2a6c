/* The link: bits, transmitter, channel, decoder, counts. */
#pragma once

#include "sim/link/link_parts_kernel.h"

/* Decides on what the decoder has observed, and finds the likelihoods if the mutual information is
 * wanted. `sent` serves only for those. Returns false if it was stopped. */
static inline bool link_decide(Link *link, const LinkPoint *point, SnrLevels levels,
                               const UintLanes *sent, UintLanes *decided) {
    decoder_decide(&link->decoder, point->workers, decided);
    if (link->setup.information)
        likelihoods_sum(&link->decoder, levels.metric_scale, sent, point->workers,
                        &link->likelihoods);
    return !workers_stopped(point->workers);
}

/* Gives the decoder the block just received through `channel`. */
static inline void link_observe(Link *link, const Channel *channel) {
    if (link->knows_gains)
        decoder_observe_coherently(&link->decoder, &link->received,
                                   transmitter_previous_block(&link->transmitter), &channel->gains);
    else
        decoder_observe(&link->decoder, &link->received, &link->reference);
}

/* One frame in each lane. Returns false if it was stopped. */
static inline bool link_run_batch(Link *link, const LinkPoint *point, SnrLevels levels,
                                  uint64_t batch, Tally *tally) {
    Stream stream = {&point->key, batch, 0};
    monitor_begin(&link->monitor, batch, link->setup.frame_blocks, point->block_limit);
    channel_begin(&link->channel, &stream, levels.amplitude, point->workers);
    if (workers_stopped(point->workers)) return false;
    const Batch *first = transmitter_begin(&link->transmitter);
    if (first) channel_pass(&link->channel, &stream, first, &link->reference);

    for (uint32_t block = 0; block < link->monitor.blocks.lane[0]; block++) {
        UintLanes sent, decided;
        stream_below(&stream, link->code->size, &sent);
        const Batch *signal = transmitter_send(&link->transmitter, &sent);
        channel_pass(&link->channel, &stream, signal, &link->received);
        link_observe(link, &link->channel);
        if (!link_decide(link, point, levels, &sent, &decided)) {
            monitor_cut(&link->monitor, block);
            monitor_end(&link->monitor, link->setup.information, tally);
            return false;
        }
        monitor_add(&link->monitor, block, &sent, &decided);
        if (link->setup.information) monitor_add_entropy(&link->monitor, block, &link->likelihoods);
        batch_swap(&link->received, &link->reference);
    }
    monitor_end(&link->monitor, link->setup.information, tally);
    return true;
}
