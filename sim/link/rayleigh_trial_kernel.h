/* The trials of sim/link/importance_kernel.h in the classic case: unitary words, independent
 * Rayleigh block fading and the noncoherent receiver. The tilt then has a closed form, and all
 * lanes are drawn at once, which is several times faster. */
#pragma once

#include "codes/measures/distance.h"
#include "sim/link/rayleigh_tilt_kernel.h"
#include "sim/link/trials_kernel.h"

/* Turns ||Phi^* R||^2 into the log-likelihood, whichever metric the decoder uses. */
static inline double likelihood_scale(SnrLevels levels) {
    return levels.power / (1 + levels.power);
}

/* Decides on a block tilted from the words sent towards their rivals. Returns false if it was
 * stopped. */
static inline bool decide_tilted(Link *link, const LinkPoint *point, SnrLevels levels,
                                 Stream *stream, const Trials *trials, UintLanes *decided) {
    const RayleighTrialParts *parts = &link->rayleigh;
    const Transmitter *transmitter = &link->transmitter;
    codebook_look_up_signal_matrices(transmitter->book, &trials->sent, &transmitter->word,
                                     &parts->frames[0]);
    codebook_look_up_signal_matrices(transmitter->book, &trials->rival, &transmitter->word,
                                     &parts->frames[1]);
    rayleigh_tilt_draw(stream, likelihood_scale(levels), &parts->frames[0], &parts->frames[1],
                       &parts->inverse_covariance, &parts->tilted);
    const size_t above = parts->tilted.rows - link->code->rows;
    const Batch reference = batch_rows(&parts->tilted, 0, above),
                received = batch_rows(&parts->tilted, above, link->code->rows);
    decoder_observe(&link->decoder, &received, &reference);
    decoder_decide(&link->decoder, point->workers, decided);
    if (link->setup.information)
        likelihoods_sum(&link->decoder, levels.c, &trials->sent, point->workers,
                        &link->likelihoods);
    return !workers_stopped(point->workers);
}

/* ||Phi^* R||^2 */
static inline double lane_energy(const Batch *frame, const Batch *block, size_t lane) {
    double energy = 0;
    for (size_t m = 0; m < frame->columns; m++)
        for (size_t n = 0; n < block->columns; n++) {
            Complex sum = 0;
            for (size_t t = 0; t < frame->rows; t++)
                sum += conj(entry_get(&frame->entries[t * frame->columns + m], lane)) *
                       entry_get(&block->entries[t * block->columns + n], lane);
            energy += complex_power(sum);
        }
    return energy;
}

/* The tilt is t = 1/2 on the log-likelihoods, and Z the pair's Chernoff term. */
static inline void find_scores(const Link *link, SnrLevels levels, const UintLanes *decided,
                               Trials *trials) {
    const RayleighTrialParts *parts = &link->rayleigh;
    const double c = likelihood_scale(levels);
    for (size_t lane = 0; lane < BATCH_LANES; lane++) {
        if (decided->lane[lane] != trials->rival.lane[lane] && !link->setup.information) continue;
        const double base =
            distance_chernoff_base(link->code, trials->pairs[lane], levels.power * c / 4);
        trials->leads[lane] = c * (lane_energy(&parts->frames[1], &parts->tilted, lane) -
                                   lane_energy(&parts->frames[0], &parts->tilted, lane));
        trials->log_scores[lane] -=
            (double)link->setup.receive_antennas * log(base) + trials->leads[lane] / 2;
    }
}

/* One trial in each lane. Returns false if it was stopped. */
static inline bool rayleigh_trials_run_batch(Link *link, const LinkPoint *point, SnrLevels levels,
                                             uint64_t batch, Tally *tally) {
    link_prepare_rayleigh_trials(link);
    Stream stream = {&point->key, batch, 0};
    monitor_begin(&link->monitor, batch, 1, point->block_limit);
    Trials trials = {0};
    UintLanes decided = {{{0}}};
    if (!draw_trials(link, point, &stream, &trials) ||
        !decide_tilted(link, point, levels, &stream, &trials, &decided))
        return false;
    find_scores(link, levels, &decided, &trials);
    score_trials(link, &trials, &decided, &link->likelihoods, tally);
    return true;
}
