/* Linear prediction of a received block from those before it, once the words between them have been
 * undone. Each entry is then a stationary sequence with the covariance
 *
 *     C_ij = rho correlation[|i - j|], plus 1 on the diagonal.
 *
 * This holds the gains still within a block, which is exact for diagonal codes. */
#pragma once

#include "common/bounds.h"

#include <stddef.h>

/* What a receiver with memory knows of the channel. */
typedef struct {
    size_t blocks;                  /* received blocks that a decision sees; 0 without memory */
    double correlation[MAX_WINDOW]; /* of a gain with itself so many blocks later; the first is 1 */
} Window;

/* The predictor of least mean squared error from some number of past blocks, its order. */
typedef struct {
    double weights[MAX_WINDOW]; /* [k] is for the block k before, from 1 to the order */
    double error_variance;      /* of each entry; at least the noise's, 1 */
} Predictor;

typedef struct {
    Window window;
    double rho;                     /* the linear SNR; 0 until they are tuned */
    Predictor of_order[MAX_WINDOW]; /* up to window.blocks - 1 */
} Predictors;

/* Finds them for this SNR, unless they are for it already. */
void predictors_tune(Predictors *predictors, double rho);
