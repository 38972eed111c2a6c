#include "decoder/receiver.h"

#include "common/memory.h"

/* The table of receivers, each defined in decoder/receivers/. The first is the default. */
#define EACH_RECEIVER(ROW) ROW(RECEIVER_NONCOHERENT) ROW(RECEIVER_COHERENT) ROW(RECEIVER_PILOT)

#define DECLARE(receiver) extern const Receiver receiver;
#define POINT_TO(receiver) &(receiver),
EACH_RECEIVER(DECLARE)
static const Receiver *const RECEIVERS[] = {EACH_RECEIVER(POINT_TO)};

const Receiver *receiver_get(size_t index) { return RECEIVERS[index]; }

const char *receiver_name(size_t index) {
    return index < COUNT_OF(RECEIVERS) ? RECEIVERS[index]->name : NULL;
}

/* On constant gains all unitary words arrive with the same energy, which leaves the cross term. */
MetricKind receiver_metric(const Receiver *receiver, Dimensions dimensions, size_t receive_antennas,
                           bool time_varying) {
    if (receiver->knows_gains)
        return time_varying || dimensions.nonunitary ? METRIC_NEAREST : METRIC_CROSS;
    return receiver->fast_metric ? receiver->fast_metric(dimensions, receive_antennas)
                                 : METRIC_FORM;
}
