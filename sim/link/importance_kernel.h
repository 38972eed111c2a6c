/* Importance sampling on any channel and with any receiver, through the ordinary link.
 *
 * A trial draws a word and a rival, with probability p, and then the gains' coefficients and the
 * noise from their density times exp(t D) / Z, where D is the rival's lead. If the decoder then
 * picks the rival, the trial scores Z exp(-t D) / (L p). The mean score is the BLER. */
#pragma once

#include "sim/link/trials_kernel.h"

/* Runs the transmitter through a frame, and leaves each lane at a random place in it. Returns the
 * block that it sent there. */
static inline const Batch *enter_chain(Link *link, Stream *stream, const Workers *workers) {
    const Batch *kept = &link->trial.before;
    UintLanes places, bits;
    stream_below(stream, link->setup.frame_blocks, &places);
    memset(kept->entries, 0, batch_entries(kept) * sizeof(Entry));
    batch_scale_and_shift(kept, 1, 1);
    for (uint32_t place = 1; place < link->setup.frame_blocks && !workers_stopped(workers);
         place++) {
        stream_below(stream, link->code->size, &bits);
        const Batch *signal = transmitter_send(&link->transmitter, &bits);
        for (size_t lane = 0; lane < BATCH_LANES; lane++)
            for (size_t i = 0; places.lane[lane] == place && i < batch_entries(kept); i++)
                entry_put(&kept->entries[i], lane, entry_get(&signal->entries[i], lane));
    }
    transmitter_resume(&link->transmitter, kept);
    return kept;
}

/* The entry that holds variable `index` of receive antenna `antenna`, as sim/model/decision.h
 * numbers them. */
static inline Entry *variable_entry(const Link *link, const Decision *decision, size_t antenna,
                                    size_t index) {
    const size_t antennas = decision->antennas.receive, above = decision->rows - link->code->rows;
    if (index < decision->gain_variables)
        return channel_coefficients(&link->trial.channel) + index * antennas + antenna;
    const size_t row = index - decision->gain_variables;
    return row < above ? &link->reference.entries[row * antennas + antenna]
                       : &link->received.entries[(row - above) * antennas + antenna];
}

static inline void tilt_lane(const Link *link, const Decision *decision, double power, size_t lane,
                             Trials *trials) {
    const TrialParts *parts = &link->trial;
    Complex before[MAX_GRAM_ENTRIES];
    for (size_t i = 0; link->setup.follows_chain && i < batch_entries(&parts->before); i++)
        before[i] = entry_get(&parts->before.entries[i], lane);
    const Quadratic *form =
        lead_find(parts->lead, power, trials->pairs[lane].first, trials->pairs[lane].second,
                  link->setup.follows_chain ? before : NULL);
    const double t = pair_bound_tilt(&link->setup, form);
    Complex *z = parts->variables;
    for (size_t n = 0; n < decision->antennas.receive; n++)
        for (size_t i = 0; i < decision->variables; i++)
            *z++ = entry_get(variable_entry(link, decision, n, i), lane);
    trials->leads[lane] = lead_tilt(parts->lead, t, parts->variables);
    trials->log_scores[lane] += quadratic_log_mean(form, t) - t * trials->leads[lane];
    z = parts->variables;
    for (size_t n = 0; n < decision->antennas.receive; n++)
        for (size_t i = 0; i < decision->variables; i++)
            entry_put(variable_entry(link, decision, n, i), lane, *z++);
}

/* One trial in each lane. Returns false if it was stopped. */
static inline bool importance_run_batch(Link *link, const LinkPoint *point, SnrLevels levels,
                                        uint64_t batch, Tally *tally) {
    const Decision *decision = point->decision;
    link_prepare_trials(link, decision);
    Channel *channel = &link->trial.channel;
    Stream stream = {&point->key, batch, 0};
    monitor_begin(&link->monitor, batch, 1, point->block_limit);
    Trials trials;
    if (!draw_trials(link, point, &stream, &trials)) return false;
    const Batch *before = transmitter_begin(&link->transmitter);
    if (link->setup.follows_chain) before = enter_chain(link, &stream, point->workers);

    stream_gaussians(&stream, 1, channel_coefficients(channel), channel_coefficient_count(channel));
    if (before) channel_draw_noise(&stream, &link->reference);
    channel_draw_noise(&stream, &link->received);
    for (size_t lane = 0; lane < BATCH_LANES; lane++) {
        if (workers_stopped(point->workers)) return false;
        tilt_lane(link, decision, levels.power, lane, &trials);
    }

    channel_begin_from_coefficients(channel, levels.amplitude);
    if (before) channel_add_signal(channel, before, &link->reference);
    channel_add_signal(channel, transmitter_send(&link->transmitter, &trials.sent),
                       &link->received);
    UintLanes decided;
    if (!link_receive(link, channel, point, levels, &trials.sent, &decided)) return false;
    score_trials(link, &trials, &decided, &link->likelihoods, tally);
    return true;
}
