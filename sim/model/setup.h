/* What one curve simulates, besides its code: the channel, the receiver and the frame length. */
#pragma once

#include "channel/fading.h"
#include "decoder/receiver.h"

/* Words whose squared distance is below this share of their power count as repeated. No SNR tells
 * them apart, and rounding in their norms would decide the pair's error probability. */
#define REPEATED_WORDS 1e-16

/* A smaller rate is near the underflow of a double, and is reported as 0. */
#define SMALLEST_RATE 1e-300

/* All 0 without an outer code. */
typedef struct {
    size_t blocks;     /* that carry one codeword */
    size_t ones;       /* in the parity-check matrix */
    size_t iterations; /* the most that the decoder makes */
} OuterSetup;

/* It has no pointers, so it can be sent to other ranks. */
typedef struct {
    Fading fading;
    size_t receive_antennas;
    size_t frame_blocks;  /* 1 for block modulation */
    unsigned receiver;    /* its index for receiver_get */
    unsigned information; /* the set of InformationKind to be found */
    size_t window; /* received blocks that a decision sees, at most a frame's; 0 without memory */
    OuterSetup outer;

    /* Set once there is a code. */
    bool depends_on_previous_block; /* see sim/model/observation_model.h */
    bool cyclic;                    /* word l is a diagonal matrix to the power l */
} LinkSetup;

/* Whether it has an outer code. Its results then count codewords as blocks. */
static inline bool setup_is_coded(const LinkSetup *setup) { return setup->outer.blocks > 0; }

static inline MetricKind setup_metric(const LinkSetup *setup, Dimensions dimensions) {
    return receiver_metric(receiver_get(setup->receiver), dimensions, setup->receive_antennas,
                           fading_is_time_varying(&setup->fading));
}

/* Whether the receiver decodes through the code's formula, and not its list. */
static inline bool setup_uses_formula(const LinkSetup *setup, Dimensions dimensions) {
    return !dimensions_listed(dimensions) || receiver_needs_formula(receiver_get(setup->receiver));
}

/* Whether a frame's first blocks have other error rates than the rest, as under decision feedback,
 * whose window fills block by block. */
static inline bool setup_needs_whole_frames(const LinkSetup *setup) {
    return setup->window > 2 && !receiver_get(setup->receiver)->searches_tree;
}

/* As metric_cost, for the form that the receiver has on this channel. */
static inline size_t setup_metric_cost(const LinkSetup *setup, Dimensions dimensions) {
    const Receiver *receiver = receiver_get(setup->receiver);
    if (!receiver->knows_statistics)
        return metric_cost(setup_metric(setup, dimensions), dimensions, setup->receive_antennas);
    return antennas_most_groups(&setup->fading, setup->receive_antennas) *
           form_group_length(dimensions, receiver_has_linear_term(receiver, &setup->fading));
}

/* Whether the receiver's metric is the true likelihood. */
static inline bool setup_is_matched(const LinkSetup *setup) {
    const Receiver *receiver = receiver_get(setup->receiver);
    return receiver->is_likelihood &&
           (receiver->knows_statistics || fading_is_iid_rayleigh(&setup->fading));
}

/* The same, or the true likelihood given the gains: what an information needs. */
static inline bool setup_has_likelihoods(const LinkSetup *setup) {
    return setup_is_matched(setup) || receiver_get(setup->receiver)->knows_gains;
}

/* Unitary words, independent Rayleigh block fading and the ML receiver: Han and Rosenthal's case.
 */
static inline bool setup_is_unitary_iid_rayleigh(const LinkSetup *setup, Dimensions dimensions) {
    return fading_is_iid_rayleigh(&setup->fading) && receiver_get(setup->receiver)->is_likelihood &&
           !dimensions.nonunitary;
}

/* As Receiver.gap_factor, and 0 if the receiver has none. */
static inline double setup_gap_factor(const LinkSetup *setup, Dimensions dimensions, double power) {
    const Receiver *receiver = receiver_get(setup->receiver);
    return receiver->gap_factor ? receiver->gap_factor(dimensions, power) : 0;
}

/* Whether a pair's error probability has the closed form of codes/measures/pairwise.h. */
static inline bool setup_has_closed_form(const LinkSetup *setup, Dimensions dimensions) {
    return fading_is_iid_rayleigh(&setup->fading) && setup_gap_factor(setup, dimensions, 1) > 0;
}

/* The rows of one frame, with its reference block. */
static inline size_t setup_frame_rows(const LinkSetup *setup, Dimensions dimensions) {
    return dimensions_square(dimensions) ? (setup->frame_blocks + 1) * dimensions.antennas
                                         : dimensions.rows;
}

/* The fading's covariance over the T rows of one decision. Release with doppler_destroy. */
static inline DopplerProcess setup_block_doppler(const LinkSetup *setup, Dimensions dimensions) {
    return doppler_factor(channel_model_get(setup->fading.model)->spectrum, setup->fading.doppler,
                          dimensions_block_length(dimensions));
}

/* a = rho T / M. A word is sent as sqrt(a) times its signal matrix. */
static inline double signal_power(Dimensions dimensions, double snr_db) {
    return pow(10, snr_db / 10) * (double)dimensions_block_length(dimensions) /
           (double)dimensions.antennas;
}
