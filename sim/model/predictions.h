/* The union and lower bounds and the two diversity functions, on any channel and receiver. */
#pragma once

#include "codes/measures/prediction.h"
#include "sim/model/setup.h"

/* One for each SNR, which the other SNRs do not affect. `exact` is as for prediction_at_factors.
 * Where the previous block matters, one may be PREDICTION_UNKNOWN. Returns STATUS_OK or
 * STATUS_INTERRUPTED. */
Status predictions_compute(const Code *code, const LinkSetup *setup, const double *snr_db,
                           size_t count, bool exact, const Workers *workers,
                           Prediction *predictions);

/* About the seconds of one core that this takes without a closed form, by a fixed formula. */
double predictions_seconds(Dimensions dimensions, Symmetry symmetry, const LinkSetup *setup,
                           size_t count);
