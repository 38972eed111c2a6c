/* A direct path beside scatter, constant over a frame. */
#include "channel/fading.h"

static Fading describe(const ChannelSettings *settings) {
    const double k = settings->k_factor;
    return (Fading){.direct = sqrt(k / (1 + k)), .scattered = sqrt(1 / (1 + k))};
}

const ChannelModel MODEL_RICIAN = {
    .name = "rician",
    .needs = {"k_factor"},
    .correlates = true,
    .describe = describe,
};
