#include "decoder/metric.h"

size_t metric_cost(MetricKind kind, Dimensions dimensions, size_t receive_antennas) {
    const size_t rows = dimensions.rows, block_length = dimensions_block_length(dimensions);
    switch (kind) {
    case METRIC_CROSS: return 2 * rows * dimensions.antennas;
    case METRIC_GRAM: return rows * rows;
    case METRIC_FORM: return block_length * block_length + 1;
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
