/* The metric difference D at one receive antenna, written as Re(p^* q) + constant from the
 * receiver's description. The two factors, p and q, are vectors that are affine in the variables of
 * the ObservationModel. */
#pragma once

#include "sim/model/observation_model.h"

/* The rows of p come first, then those of q. */
typedef struct {
    size_t length;    /* of p, and of q */
    Complex *weights; /* 2 length x variables, at a receive amplitude of 1 */
    Complex *means;   /* N x 2 length */
    double constant;
    size_t first, end; /* the antennas that all this is for */

    Complex *gain_weights; /* scratch: one row's weight on each of the T x M gains */
    MetricForm *forms;     /* scratch: the word sent's, and the rival's */
} BilinearFactors;

BilinearFactors bilinear_factors_create(const ObservationModel *model);
void bilinear_factors_destroy(BilinearFactors *factors);

/* Fills in the factors for receive antennas `first` to `end`, which share a form. The other
 * arguments are those of metric_difference_find. */
void bilinear_factors_find(BilinearFactors *factors, const ObservationModel *model, double power,
                           size_t sent, size_t rival, const Complex *previous_block, size_t first,
                           size_t end);
