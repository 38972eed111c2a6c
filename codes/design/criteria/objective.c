#include "codes/design/criteria/objective.h"

#include <stdlib.h>

void objective_merits(const Objective *objective, const Complex *first, const Complex *second,
                      double *merits) {
    if (objective->link) {
        for (size_t t = 0; t < objective->terms; t++)
            merits[t] = (M_LN2 + bhattacharyya_distance(objective->link, t, first, second)) /
                        objective->unit;
        return;
    }
    Geometry geometry;
    geometry_measure(&geometry, objective->antennas, objective->rows, first, second,
                     !objective_uses_gram(objective));
    for (size_t t = 0; t < objective->terms; t++)
        merits[t] = objective->criterion->merit(objective, t, &geometry, 0, NULL);
}

void objective_merits_of_words(const Objective *objective, const Complex *first,
                               const Complex *second, double *merits) {
    Complex moments[2][MAX_MOMENT_ENTRIES];
    if (objective->link) {
        moments_of_word(objective->link, first, moments[0]);
        moments_of_word(objective->link, second, moments[1]);
        first = moments[0];
        second = moments[1];
    }
    objective_merits(objective, first, second, merits);
}

void objective_add_gradients(const Objective *objective, const Complex *first,
                             const Complex *second, const double *weights, Complex *first_gradient,
                             Complex *second_gradient) {
    if (objective->link) {
        for (size_t t = 0; t < objective->terms; t++)
            if (weights[t] != 0)
                bhattacharyya_add_gradients(objective->link, t, first, second,
                                            weights[t] / objective->unit, first_gradient,
                                            second_gradient);
        return;
    }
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

void objective_destroy(Objective *objective) {
    free(objective->link);
    objective->link = NULL;
}
