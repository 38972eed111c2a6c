#include "decoder/receiver.h"

#include "common/memory.h"

/* The table of receivers, each defined in decoder/receivers/. The first is the default. */
#define EACH_RECEIVER(ROW)                                                                         \
    ROW(RECEIVER_NONCOHERENT), ROW(RECEIVER_COHERENT), ROW(RECEIVER_PILOT), ROW(RECEIVER_MATCHED), \
        ROW(RECEIVER_FEEDBACK), ROW(RECEIVER_GENIE_FEEDBACK), ROW(RECEIVER_MULTIPLE_SYMBOL),       \
        ROW(RECEIVER_GREEDY), ROW(RECEIVER_REFINED)

#define NAME(receiver) receiver
#define POINT_TO(receiver) &(receiver)
extern const Receiver EACH_RECEIVER(NAME);
static const Receiver *const RECEIVERS[] = {EACH_RECEIVER(POINT_TO)};

const Receiver *receiver_get(size_t index) { return RECEIVERS[index]; }

const char *receiver_name(size_t index) {
    return index < COUNT_OF(RECEIVERS) ? RECEIVERS[index]->name : NULL;
}

void receivers_join_for_formula(FormulaKind kind, Text *names) {
    const char *separator = "";
    for (size_t i = 0; i < COUNT_OF(RECEIVERS); i++) {
        if (!(RECEIVERS[i]->formulas >> kind & 1)) continue;
        text_append(names, "%s%s", separator, RECEIVERS[i]->name);
        separator = " or ";
    }
}

unsigned receiver_on_channel(unsigned index, const Fading *fading) {
    const Receiver *receiver = RECEIVERS[index];
    return receiver->knows_statistics && receiver->is_likelihood && fading_is_iid_rayleigh(fading)
               ? 0
               : index;
}

/* On constant gains all unitary words arrive with the same energy, which leaves the cross term. */
MetricKind receiver_metric(const Receiver *receiver, Dimensions dimensions, size_t receive_antennas,
                           bool time_varying) {
    if (receiver->knows_gains)
        return time_varying || dimensions.nonunitary ? METRIC_NEAREST : METRIC_CROSS;
    return receiver->fast_metric ? receiver->fast_metric(dimensions, receive_antennas)
                                 : METRIC_FORM;
}

size_t metric_cost(MetricKind kind, Dimensions dimensions, size_t receive_antennas) {
    const size_t rows = dimensions.rows;
    switch (kind) {
    case METRIC_CROSS: return 2 * rows * dimensions.antennas;
    case METRIC_GRAM: return rows * rows;
    case METRIC_FORM: return form_group_length(dimensions, false);
    default: return (4 * rows + 2) * dimensions.antennas * receive_antennas;
    }
}

/* Rounding in the features is left out, since all words share it. A sum that is squared counts four
 * times, since squaring doubles its relative error. */
size_t metric_sum_length(MetricKind kind, Dimensions dimensions, size_t receive_antennas) {
    const size_t rows = dimensions.rows, antennas = dimensions.antennas;
    if (kind == METRIC_DIRECT) return 2 * antennas * receive_antennas + 4 * rows;
    if (kind == METRIC_NEAREST) return 2 * rows * receive_antennas + 4 * antennas;
    return metric_cost(kind, dimensions, receive_antennas);
}
