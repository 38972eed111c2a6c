#include "decoder/predictor.h"

/* The Levinson-Durbin recursion. The noise keeps C's eigenvalues between 1 and 1 + rho W however
 * slowly the gains change, so at the highest SNR an error variance still has four digits. */
void predictors_tune(Predictors *predictors, double rho) {
    if (predictors->rho == rho) return;
    predictors->rho = rho;
    const double *correlation = predictors->window.correlation;
    predictors->of_order[0].error_variance = 1 + rho;
    for (size_t order = 1; order < predictors->window.blocks; order++) {
        const Predictor *shorter = &predictors->of_order[order - 1];
        Predictor *longer = &predictors->of_order[order];
        double unexplained = correlation[order];
        for (size_t k = 1; k < order; k++)
            unexplained -= shorter->weights[k] * correlation[order - k];
        const double reflection = rho * unexplained / shorter->error_variance;
        for (size_t k = 1; k < order; k++)
            longer->weights[k] = shorter->weights[k] - reflection * shorter->weights[order - k];
        longer->weights[order] = reflection;
        longer->error_variance = shorter->error_variance * (1 - reflection) * (1 + reflection);
    }
}
