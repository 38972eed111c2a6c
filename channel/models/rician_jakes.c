/* A fixed direct path beside scatter that moves. */
#include "channel/fading.h"

static Fading describe(const ChannelSettings *settings) {
    const double k = settings->k_factor;
    return (Fading){
        .direct = sqrt(k / (1 + k)), .scattered = sqrt(1 / (1 + k)), .doppler = settings->doppler};
}

const ChannelModel MODEL_RICIAN_JAKES = {
    .name = "rician-jakes",
    .needs = {"k_factor", "doppler"},
    .correlates = true,
    .spectrum = &CLARKE_SPECTRUM,
    .describe = describe,
};
