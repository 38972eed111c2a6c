/* A fading channel, described once for all that use it.
 *
 * The gains are a mean, the direct path, plus a Gaussian scattered part, of unit power together.
 * They are drawn afresh for each frame. The link draws from this description and from nothing else,
 * so whatever else reads it sees the same channel. */
#pragma once

#include "channel/doppler.h"
#include "common/matrix.h"

/* The [channel] section. A key that the model does not list is 0. */
typedef struct {
    unsigned fading;              /* the model's row */
    double doppler;               /* the largest Doppler shift times the duration of one row */
    double k_factor, k_factor_db; /* a model reads the first, whichever was given */
    double transmit_correlation, receive_correlation;
} ChannelSettings;

/* Plain data. */
typedef struct {
    double direct, scattered; /* amplitudes */
    double doppler;           /* 0 if the gains hold for the whole frame */

    /* Set by fading_describe. The scattered parts of antennas i and j correlate by r^|i - j|. */
    unsigned model;
    double transmit_correlation, receive_correlation;
} Fading;

enum { MAX_MODEL_KEYS = 4 };

typedef struct {
    const char *name;
    Fading (*describe)(const ChannelSettings *settings);
    const char *needs[MAX_MODEL_KEYS]; /* keys that must be given */
    const Spectrum *spectrum;          /* of the scattered part, if it can move */
    bool correlates;                   /* whether it takes the two keys for correlated antennas */
    const char *synonym;               /* or NULL */
} ChannelModel;

const ChannelModel *channel_model_get(size_t index);
const char *channel_model_name(size_t index);            /* a NameList */
const char *channel_model_for_synonym(const char *text); /* its name, or NULL */
bool channel_model_reads(const ChannelModel *model, const char *key);

Fading fading_describe(const ChannelSettings *settings, size_t transmit_antennas,
                       size_t receive_antennas);

static inline bool fading_moves(const Fading *fading) { return fading->doppler > 0; }

/* Whether the gains are independent, of mean zero, and constant over a frame. */
static inline bool fading_is_white(const Fading *fading) {
    return fading->direct == 0 && !fading_moves(fading) && fading->transmit_correlation == 0 &&
           fading->receive_correlation == 0;
}
