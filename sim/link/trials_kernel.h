/* The pairs of a batch of importance sampling, and their scores. */
#pragma once

#include "sim/link/link_kernel.h"

typedef struct {
    Pair pairs[BATCH_LANES];
    UintLanes sent, rival; /* their labels */
    double log_scores[BATCH_LANES], leads[BATCH_LANES];
} Trials;

/* Starts each score at 1 / B, which is 1 / (L p) in units of the score bound. Returns false if it
 * was stopped. */
static inline bool draw_trials(Link *link, const LinkPoint *point, Stream *stream, Trials *trials) {
    if (!link->bound) link->bound = pair_bound_create(point->decision);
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

/* The entropy is split among the rivals in proportion to the square roots of their likelihoods. */
static inline void score_trials(const Link *link, const Trials *trials, const UintLanes *decided,
                                const Likelihoods *sums, Tally *tally) {
    for (size_t lane = 0; lane < BATCH_LANES && link->monitor.blocks.lane[lane] > 0; lane++) {
        const bool picked = decided->lane[lane] == trials->rival.lane[lane];
        tally_add_trial(tally, picked ? exp(trials->log_scores[lane]) : 0,
                        picked ? trials->sent.lane[lane] ^ trials->rival.lane[lane] : 0);
        if (!link->setup.information) continue;
        const double log_root = sums->sent_half_log_likelihood.lane[lane] + trials->leads[lane] / 2;
        moments_count(&tally->of_entropy, exp(trials->log_scores[lane] + log_root) /
                                              sums->rival_sqrt_likelihoods.lane[lane] *
                                              likelihoods_entropy(sums, lane));
    }
}
