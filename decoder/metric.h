/* The ways in which the decoder computes a receiver's metric. */
#pragma once

#include "codes/dimensions.h"

typedef enum {
    /* Re tr(W^* A B^*): one real dot product with the word W. Noncoherent for a square code, with A
       and B the received block and the one before; coherent, with B the previous block sent times
       the gains. */
    METRIC_CROSS,
    /* ||Phi^* R||^2, as the dot product of Phi Phi^* with R R^*: T^2 numbers. */
    METRIC_GRAM,
    /* The same from Phi^* R, in 4 T M N operations: cheaper when T is much larger than M N. */
    METRIC_DIRECT,
    /* -sum_t |y_t - w_t G_t|^2. Coherent, when the words arrive with different energies: the
     * gains G_t change from row to row, or the words are not unitary. */
    METRIC_NEAREST,
    /* Any MetricForm, as the dot product of its T x T matrix with R R^*, plus its constant. Its
     * table changes with the SNR. */
    METRIC_FORM,
} MetricKind;

static inline bool metric_is_dot(MetricKind kind) {
    return kind != METRIC_DIRECT && kind != METRIC_NEAREST;
}

/* The multiply-adds that one word costs, if it is not diagonal. */
size_t metric_cost(MetricKind kind, Dimensions dimensions, size_t receive_antennas);

/* The longest chain of additions in one metric, which sets its rounding error. */
size_t metric_sum_length(MetricKind kind, Dimensions dimensions, size_t receive_antennas);
