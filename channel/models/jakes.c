/* Scatter alone, from all directions, at a moving receiver. */
#include "channel/fading.h"

static Fading describe(const ChannelSettings *settings) {
    return (Fading){.scattered = 1, .doppler = settings->doppler};
}

const ChannelModel MODEL_JAKES = {
    .name = "jakes",
    .needs = {"doppler"},
    .spectrum = &CLARKE_SPECTRUM,
    .correlates = true,
    .describe = describe,
};
