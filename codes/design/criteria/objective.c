#include "codes/design/criteria/objective.h"

void objective_merits(const Objective *objective, const Complex *first, const Complex *second,
                      double *merits) {
    Geometry geometry;
    geometry_measure(&geometry, objective->antennas, objective->rows, first, second,
                     !objective_uses_gram(objective));
    for (size_t t = 0; t < objective->terms; t++)
        merits[t] = objective->criterion->merit(objective, t, &geometry, 0, NULL);
}

void objective_add_gradients(const Objective *objective, const Complex *first,
                             const Complex *second, const double *weights, Complex *first_gradient,
                             Complex *second_gradient) {
    const bool gram = objective_uses_gram(objective);
    Geometry geometry;
    geometry_measure(&geometry, objective->antennas, objective->rows, first, second, !gram);
    MeritGradient gradient;
    gradient.of_trace = 0;
    for (size_t i = 0; gram && i < objective->antennas * objective->antennas; i++)
        gradient.of_gram[i] = 0;
    for (size_t t = 0; t < objective->terms; t++)
        if (weights[t] != 0)
            objective->criterion->merit(objective, t, &geometry, weights[t], &gradient);
    geometry_backpropagate(&geometry, gradient.of_trace, gram ? gradient.of_gram : NULL,
                           first_gradient, second_gradient);
}

double objective_combine(const Objective *objective, const double *totals, double *derivatives) {
    const bool diversities = objective->criterion->has_sum && objective->criterion->has_product;
    const double terms = (double)objective->terms;
    double sum = 0;
    for (size_t t = 0; t < objective->terms; t++) sum += diversities ? exp(totals[t]) : totals[t];
    for (size_t t = 0; derivatives && t < objective->terms; t++)
        derivatives[t] = diversities ? exp(totals[t]) / sum : 1 / terms;
    return diversities ? log(sum) : sum / terms;
}

double objective_value(const Objective *objective, double score) {
    if (!criterion_needs_snr(objective->criterion)) return exp(score);
    return exp(-objective->unit * score) *
           (objective->criterion->adds_pairs ? 2 / (double)objective->size : 1);
}
