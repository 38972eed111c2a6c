/* The rows that tests/tests.mk adds to copies of the tables of receivers and channel models. */
#pragma once

#include "channel/fading.h"

#define PHASE_OFFSET 0.5 /* radians, of the receivers "offset" and "counted" */

#define NEW_RECEIVERS(ROW)                                                                         \
    ROW(RECEIVER_OFFSET), ROW(RECEIVER_COUNTED), ROW(RECEIVER_SLOW), ROW(RECEIVER_DIRECT)

extern const DopplerSpectrum FLAT_SPECTRUM;
Fading describe_flat(const ChannelSettings *settings);

#define NEW_MODEL                                                                                  \
    { "flat", describe_flat, {"doppler"}, &FLAT_SPECTRUM }
