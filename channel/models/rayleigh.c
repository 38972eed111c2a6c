/* Scatter alone, constant over a frame. */
#include "channel/fading.h"

static Fading describe(const ChannelSettings *settings) {
    (void)settings;
    return (Fading){.scattered = 1};
}

const ChannelModel MODEL_RAYLEIGH = {
    .name = "rayleigh",
    .correlates = true,
    .describe = describe,
};
