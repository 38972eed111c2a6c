/* The description of a fading channel, and the table of channel models.
 *
 * The gains are a mean, the line of sight, plus a Gaussian scattered part, of unit power together.
 * They are drawn afresh for each frame. Counting, predictions and importance sampling all read this
 * one description. */
#pragma once

#include "channel/doppler.h"
#include "common/matrix.h"

/* The [channel] section. A key that the model does not list is 0. */
typedef struct {
    unsigned fading;              /* the model's index */
    double doppler;               /* the largest Doppler shift times the duration of one row */
    double k_factor, k_factor_db; /* k_factor is set, whichever was given */
    double transmit_correlation, receive_correlation;
} ChannelSettings;

/* Holds no pointers, so it can be sent to other ranks. */
typedef struct {
    double direct, scattered; /* amplitudes */
    double doppler;           /* cycles per row; 0 if the gains are constant over a frame */

    /* Set by fading_describe. The scattered parts of antennas i and j correlate by r^|i - j|. */
    unsigned model;
    double transmit_correlation, receive_correlation;
} Fading;

enum { MAX_MODEL_KEYS = 4 };

typedef struct {
    const char *name;
    Fading (*describe)(const ChannelSettings *settings);
    const char *required_keys[MAX_MODEL_KEYS];
    const DopplerSpectrum *spectrum; /* of the scattered part, if it can vary in time */
    bool takes_correlation;          /* transmit_correlation and receive_correlation */
    const char *synonym;             /* or NULL */
} ChannelModel;

const ChannelModel *channel_model_get(size_t index);
const char *channel_model_name(size_t index);            /* a NameList */
const char *channel_model_for_synonym(const char *text); /* the model's name, or NULL */

/* Whether this key of [channel] has an effect on the model. */
bool channel_model_reads(const ChannelModel *model, const char *key);

/* The correlation at an end with one antenna becomes 0. */
Fading fading_describe(const ChannelSettings *settings, size_t transmit_antennas,
                       size_t receive_antennas);

static inline bool fading_is_time_varying(const Fading *fading) { return fading->doppler > 0; }

/* Whether the gains are independent, of mean zero, and constant over a frame. */
static inline bool fading_is_iid_rayleigh(const Fading *fading) {
    return fading->direct == 0 && !fading_is_time_varying(fading) &&
           fading->transmit_correlation == 0 && fading->receive_correlation == 0;
}
