/* The receivers with memory, for differential modulation. Each scores words as the noncoherent
 * receiver does, against a prediction in place of the block before; its detector makes that. */
#include "decoder/receiver.h"

static MetricKind fast_metric(Dimensions dimensions, size_t receive_antennas) {
    (void)dimensions;
    (void)receive_antennas;
    return METRIC_CROSS;
}

static Status check(Dimensions dimensions, const Code *code, bool differential, Error *error) {
    (void)code;
    if (!dimensions_square(dimensions))
        return error_refuse(
            error, "it follows the gains through a frame of differential modulation, which "
                   "needs a square unitary code; use receiver = noncoherent");
    if (!differential)
        return error_refuse(error, "block modulation draws new gains for every block, which leaves "
                                   "nothing to remember; use modulation = differential");
    return STATUS_OK;
}

#define WITH_MEMORY                                                                                \
    .has_window = true, .fast_metric = fast_metric, .check = check, .counts_only = true

const Receiver RECEIVER_FEEDBACK = {"feedback", .detector = DETECTOR_FEEDBACK,
                                    .propagates_errors = true, WITH_MEMORY};

const Receiver RECEIVER_GENIE_FEEDBACK = {"genie-feedback", .detector = DETECTOR_GENIE_FEEDBACK,
                                          WITH_MEMORY};

const Receiver RECEIVER_MULTIPLE_SYMBOL = {"multiple-symbol", .detector = DETECTOR_MULTIPLE_SYMBOL,
                                           .searches_tree = true, WITH_MEMORY};
