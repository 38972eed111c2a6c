/* A channel model that the library lacks: isotropic scattering in three dimensions, whose Doppler
 * spectrum is flat. */
#include "tests/sim/extension/new_rows.h"

static double sinc(double angle) { return angle == 0 ? 1 : sin(angle) / angle; }

const DopplerSpectrum FLAT_SPECTRUM = {.autocorrelation = sinc};

Fading describe_flat(const ChannelSettings *settings) {
    return (Fading){.scattered = 1, .doppler = settings->doppler};
}
