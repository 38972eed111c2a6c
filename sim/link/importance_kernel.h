/* Importance sampling on any channel and with any receiver, through the ordinary link.
 *
 * A trial draws a word and a rival, with probability p, and then the gains' coefficients and the
 * noise from their density times exp(t D) / Z, where D is the metric difference. If the decoder
 * then picks the rival, the trial scores Z exp(-t D) / (L p). The mean score is the BLER. */
#pragma once

#include "sim/link/link_kernel.h"

typedef struct {
    Pair pairs[BATCH_LANES];
    UintLanes sent, rival; /* their labels */
    double log_scores[BATCH_LANES], differences[BATCH_LANES];
} Trials;

/* Starts each score at 1 / B, for the pair's bound B: that is 1 / (L p) in units of the score
 * bound. Returns false if it was stopped. */
static inline bool draw_trials(Link *link, const LinkPoint *point, Stream *stream, Trials *trials) {
    if (!link->bound) link->bound = pair_bound_create(point->model);
    UintLanes high, low;
    stream_uints(stream, &high, &low);
    for (size_t lane = 0; lane < BATCH_LANES; lane++) {
        if (workers_stopped(point->workers)) return false;
        Random random = {(uint64_t)high.lane[lane] << 32 | low.lane[lane]};
        double log_bound = 0;
        const Pair pair = trials->pairs[lane] =
            proposal_draw(point->proposal, link->bound, &random, &log_bound);
        trials->log_scores[lane] = -log_bound;
        trials->sent.lane[lane] = link->code->labels[pair.first];
        trials->rival.lane[lane] = link->code->labels[pair.second];
    }
    return true;
}

/* An entropy is split among the rivals in proportion to the square roots of their likelihoods. */
static inline void score_trials(const Link *link, const Trials *trials, const UintLanes *decided,
                                Tally *tally) {
    const Likelihoods *sums = &link->likelihoods;
    for (size_t lane = 0; lane < BATCH_LANES && link->monitor.blocks.lane[lane] > 0; lane++) {
        const bool picked = decided->lane[lane] == trials->rival.lane[lane];
        tally_add_trial(tally, picked ? exp(trials->log_scores[lane]) : 0,
                        (unsigned)__builtin_popcount(
                            picked ? trials->sent.lane[lane] ^ trials->rival.lane[lane] : 0));
        if (!link->setup.information) continue;
        const double log_sqrt_likelihood =
            sums->sent_half_log_likelihood.lane[lane] + trials->differences[lane] / 2;
        const double weight = exp(trials->log_scores[lane] + log_sqrt_likelihood) /
                              sums->rival_sqrt_likelihoods.lane[lane];
        for (size_t kind = 0; kind < INFORMATION_KINDS; kind++)
            moments_count(&tally->of_entropy[kind], weight * link->entropies[kind].lane[lane]);
    }
}

/* Runs the transmitter through a frame of random words, and takes each lane's block at a random
 * position as its previous block. */
static inline const Batch *draw_previous_block(Link *link, Stream *stream, const Workers *workers) {
    const Batch *previous = &link->trial.previous_block;
    UintLanes positions, labels;
    stream_below(stream, link->setup.frame_blocks, &positions);
    memset(previous->entries, 0, batch_entries(previous) * sizeof(Entry));
    batch_scale_and_shift(previous, 1, 1);
    for (uint32_t position = 1; position < link->setup.frame_blocks && !workers_stopped(workers);
         position++) {
        stream_below(stream, link->code->size, &labels);
        const Batch *signal = transmitter_send(&link->transmitter, &labels);
        for (size_t lane = 0; lane < BATCH_LANES; lane++)
            for (size_t i = 0; positions.lane[lane] == position && i < batch_entries(previous); i++)
                entry_put(&previous->entries[i], lane, entry_get(&signal->entries[i], lane));
    }
    transmitter_resume(&link->transmitter, previous);
    return previous;
}

/* The entry that holds variable `index` of receive antenna `antenna`, as
 * sim/model/observation_model.h numbers them. */
static inline Entry *variable_entry(const Link *link, const ObservationModel *model, size_t antenna,
                                    size_t index) {
    const size_t antennas = model->antennas.receive,
                 reference_rows = model->rows - link->code->rows;
    if (index < model->gain_variables)
        return channel_coefficients(&link->trial.channel) + index * antennas + antenna;
    const size_t row = index - model->gain_variables;
    return row < reference_rows
               ? &link->reference.entries[row * antennas + antenna]
               : &link->received.entries[(row - reference_rows) * antennas + antenna];
}

static inline void tilt_lane(const Link *link, const LinkPoint *point, double power, size_t lane,
                             Trials *trials) {
    const ObservationModel *model = point->model;
    const TrialWorkspace *workspace = &link->trial;
    Complex previous_block[MAX_GRAM_ENTRIES];
    for (size_t i = 0;
         link->setup.depends_on_previous_block && i < batch_entries(&workspace->previous_block);
         i++)
        previous_block[i] = entry_get(&workspace->previous_block.entries[i], lane);
    const Quadratic *quadratic = metric_difference_find(
        workspace->difference, power, trials->pairs[lane].first, trials->pairs[lane].second,
        link->setup.depends_on_previous_block ? previous_block : NULL, point->workers);
    const double t = pair_bound_tilt(&link->setup, quadratic);
    Complex *z = workspace->variables;
    for (size_t n = 0; n < model->antennas.receive; n++)
        for (size_t i = 0; i < model->variables; i++)
            *z++ = entry_get(variable_entry(link, model, n, i), lane);
    trials->differences[lane] =
        metric_difference_tilt(workspace->difference, t, workspace->variables);
    trials->log_scores[lane] += quadratic_log_mgf(quadratic, t) - t * trials->differences[lane];
    z = workspace->variables;
    for (size_t n = 0; n < model->antennas.receive; n++)
        for (size_t i = 0; i < model->variables; i++)
            entry_put(variable_entry(link, model, n, i), lane, *z++);
}

/* One trial in each lane. Returns false if it was stopped. */
static inline bool importance_run_batch(Link *link, const LinkPoint *point, SnrLevels levels,
                                        uint64_t batch, Tally *tally) {
    const ObservationModel *model = point->model;
    link_prepare_trials(link, model);
    Channel *channel = &link->trial.channel;
    Stream stream = {&point->key, batch, 0};
    monitor_begin(&link->monitor, batch, 1, point->block_limit);
    Trials trials;
    if (!draw_trials(link, point, &stream, &trials)) return false;
    const Batch *previous_block = transmitter_begin(&link->transmitter);
    if (link->setup.depends_on_previous_block)
        previous_block = draw_previous_block(link, &stream, point->workers);

    stream_gaussians(&stream, 1, channel_coefficients(channel), channel_coefficient_count(channel));
    if (previous_block) channel_draw_noise(&stream, &link->reference);
    channel_draw_noise(&stream, &link->received);
    for (size_t lane = 0; lane < BATCH_LANES; lane++) {
        if (workers_stopped(point->workers)) return false;
        tilt_lane(link, point, levels.power, lane, &trials);
    }

    channel_begin_from_coefficients(channel, levels.amplitude);
    if (previous_block) channel_add_signal(channel, previous_block, &link->reference);
    channel_add_signal(channel, transmitter_send(&link->transmitter, &trials.sent),
                       &link->received);
    const Arrival arrival = link_arrival(link, channel, &trials.sent, true);
    UintLanes decided;
    link_detect(link, point, levels, &arrival, &decided);
    if (workers_stopped(point->workers)) return false;
    score_trials(link, &trials, &decided, tally);
    return true;
}
