#include "channel/fading.h"

#include "common/memory.h"

#include <math.h>

static Fading rayleigh(const ChannelSettings *settings) {
    (void)settings;
    return (Fading){.scattered = 1};
}

static Fading jakes(const ChannelSettings *settings) {
    return (Fading){.scattered = 1, .doppler = settings->doppler};
}

static Fading rician(const ChannelSettings *settings) {
    const double k = settings->k_factor;
    return (Fading){.direct = sqrt(k / (1 + k)), .scattered = sqrt(1 / (1 + k))};
}

static Fading noise_only(const ChannelSettings *settings) {
    (void)settings;
    return (Fading){.direct = 1};
}

static const struct {
    const char *name, *parameter;
    Fading (*describe)(const ChannelSettings *settings);
} MODELS[] = {
    [FADING_RAYLEIGH] = {"rayleigh", NULL, rayleigh},
    [FADING_JAKES] = {"jakes", "doppler", jakes},
    [FADING_RICIAN] = {"rician", "k_factor", rician},
    [FADING_NONE] = {"none", NULL, noise_only},
};

const char *fading_name(size_t index) {
    return index < COUNT_OF(MODELS) ? MODELS[index].name : NULL;
}

const char *fading_parameter(FadingKind kind) { return MODELS[kind].parameter; }

Fading fading_describe(const ChannelSettings *settings) {
    return MODELS[settings->fading].describe(settings);
}

Complex fading_direct_path(size_t transmit_antennas, size_t receive_antennas, size_t from,
                           size_t to) {
    return conj(complex_root_of_unity(from * to, size_max(transmit_antennas, receive_antennas)));
}
