/* Fading models. Every path's gain is a fixed direct part plus a Gaussian scattered part, of unit
 * power together, and is drawn afresh for each frame. */
#pragma once

#include "common/matrix.h"

typedef enum { FADING_RAYLEIGH, FADING_JAKES, FADING_RICIAN, FADING_NONE } FadingKind;

const char *fading_name(size_t index); /* a NameList */

/* The setting that a model needs, or NULL. */
const char *fading_parameter(FadingKind kind);

typedef struct {
    FadingKind fading;
    double doppler; /* the largest Doppler shift times the duration of one row */
    double k_factor;
} ChannelSettings;

typedef struct {
    double direct, scattered; /* amplitudes */
    double doppler;           /* 0 if the gains hold for the whole frame */
} Fading;

Fading fading_describe(const ChannelSettings *settings);

/* The model of the predictions and of importance sampling. */
static inline bool fading_is_rayleigh(const Fading *fading) {
    return fading->direct == 0 && fading->doppler == 0;
}

/* The direct path, of modulus 1: the top-left corner of the max(M, N)-point DFT matrix. */
Complex fading_direct_path(size_t transmit_antennas, size_t receive_antennas, size_t from,
                           size_t to);
