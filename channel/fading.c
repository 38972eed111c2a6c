#include "channel/fading.h"

#include "common/memory.h"
#include "common/text.h"

#include <string.h>

/* Rician fading. Keys that a model does not list are 0, which leaves out the line of sight or the
 * Doppler shift. */
static Fading describe_rician(const ChannelSettings *settings) {
    const double k = settings->k_factor;
    return (Fading){
        .direct = sqrt(k / (1 + k)), .scattered = sqrt(1 / (1 + k)), .doppler = settings->doppler};
}

static Fading describe_awgn(const ChannelSettings *settings) {
    (void)settings;
    return (Fading){.direct = 1};
}

/* The first is the default. */
static const ChannelModel MODELS[] = {
    {"rayleigh", describe_rician, .takes_correlation = true},
    {"jakes", describe_rician, {"doppler"}, &CLARKE_SPECTRUM, .takes_correlation = true},
    {"rician", describe_rician, {"k_factor"}, .takes_correlation = true},
    {"rician-jakes",
     describe_rician,
     {"k_factor", "doppler"},
     &CLARKE_SPECTRUM,
     .takes_correlation = true},
    {"none", describe_awgn, .synonym = "awgn"},
};

const ChannelModel *channel_model_get(size_t index) { return &MODELS[index]; }

const char *channel_model_name(size_t index) {
    return index < COUNT_OF(MODELS) ? MODELS[index].name : NULL;
}

bool channel_model_reads(const ChannelModel *model, const char *key) {
    for (size_t i = 0; i < MAX_MODEL_KEYS; i++)
        if (model->required_keys[i] && strcmp(model->required_keys[i], key) == 0) return true;
    return strcmp(key, "fading") == 0 ||
           (model->takes_correlation && string_ends_with(key, "_correlation"));
}

const char *channel_model_for_synonym(const char *text) {
    for (size_t i = 0; i < COUNT_OF(MODELS); i++)
        if (MODELS[i].synonym && string_matches(MODELS[i].synonym, text)) return MODELS[i].name;
    return NULL;
}

Fading fading_describe(const ChannelSettings *settings, size_t transmit_antennas,
                       size_t receive_antennas) {
    Fading fading = MODELS[settings->fading].describe(settings);
    fading.model = settings->fading;
    fading.transmit_correlation = transmit_antennas > 1 ? settings->transmit_correlation : 0;
    fading.receive_correlation = receive_antennas > 1 ? settings->receive_correlation : 0;
    return fading;
}
