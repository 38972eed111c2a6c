/* Choosing which bits each codeword carries. */
#pragma once

#include "codes/design/core/request.h"
#include "common/workers.h"

/* Swaps labels to lower the pairwise error probabilities weighted by wrong bits, at `snr_db` or, if
 * that is NAN, at an SNR where the BLER is near 0.01. L must be a power of two. The labels never
 * get worse, and the same arguments give the same labels. Once clock_seconds passes `deadline`,
 * which may be INFINITY, it keeps the best so far and says so in the code's origin. Returns
 * STATUS_OK or STATUS_INTERRUPTED. */
Status labeling_optimize(Code *code, size_t receive_antennas, double snr_db, double deadline,
                         const Workers *workers);

/* The same for the Bhattacharyya bounds on the request's link, at the middle one of its SNRs. */
Status labeling_optimize_for_link(Code *code, const DesignRequest *request, double deadline,
                                  const Workers *workers);

/* About the seconds that it takes on one core. */
double labeling_seconds(Dimensions dimensions);
