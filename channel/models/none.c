/* The direct path alone, so that only noise disturbs the signal. */
#include "channel/fading.h"

static Fading describe(const ChannelSettings *settings) {
    (void)settings;
    return (Fading){.direct = 1};
}

const ChannelModel MODEL_NONE = {
    .name = "none",
    .synonym = "awgn",
    .describe = describe,
};
