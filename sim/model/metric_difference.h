/* The metric difference of a pair, D = m_rival - m_sent, as a Quadratic in the variables of the
 * ObservationModel. The receiver prefers the rival if D > 0. The predictions and importance
 * sampling both come from it. */
#pragma once

#include "common/workers.h"
#include "sim/model/observation_model.h"
#include "sim/model/quadratic.h"

/* A workspace. Each thread needs its own. */
typedef struct MetricDifference MetricDifference;

/* `will_tilt` says whether metric_difference_tilt will be called. Keeps a pointer to the model. */
MetricDifference *metric_difference_create(const ObservationModel *model, bool will_tilt);
void metric_difference_destroy(MetricDifference *difference);

/* The distribution of D. `power` is signal_power. `previous_block` is the M x M block S of
 * differential modulation, or NULL for the identity. The result lasts until the next call. It is 0
 * if the workers, which may be NULL, are stopped between two groups of receive antennas. */
const Quadratic *metric_difference_find(MetricDifference *difference, double power, size_t sent,
                                        size_t rival, const Complex *previous_block,
                                        const Workers *workers);

/* Turns a draw of the variables, N x model->variables, into a draw from their density times
 * exp(t D) / Z(t), for the pair last found. Returns D there. */
double metric_difference_tilt(const MetricDifference *difference, double t, Complex *variables);

/* About the nanoseconds that metric_difference_find takes, by a fixed formula. */
double metric_difference_cost(Dimensions dimensions, const LinkSetup *setup);
