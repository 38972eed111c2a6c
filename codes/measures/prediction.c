#include "codes/measures/prediction.h"

#include "codes/measures/pair_sample.h"
#include "common/bounds.h"

#include <math.h>

/* An estimate is kept only if this many of its standard errors are within the tolerance. */
static const double DEVIATIONS_WITHIN = 3;

static void predict_by_screening(const Code *code, size_t receive_antennas, const double *factors,
                                 size_t count, const Workers *workers, Prediction *predictions) {
    PairTable table = pair_table_create(code, workers);
    rivals_predict(&table, receive_antennas, factors, count, workers, predictions);
    PairSample sample = pair_sample_create(&table, receive_antennas, workers);
    double retry_factors[MAX_SNRS];
    size_t retry_indices[MAX_SNRS], retries = 0;
    for (size_t s = 0; s < count && !workers_stopped(workers); s++) {
        double error = 0;
        const double sum = pair_sample_sum(&sample, factors[s], workers, &error);
        predictions[s].union_bound = fmax(predictions[s].lower_bound, 2 * sum / (double)code->size);
        predictions[s].margin = PREDICTION_TOLERANCE;
        if (DEVIATIONS_WITHIN * error <= PREDICTION_TOLERANCE * sum) continue;
        retry_factors[retries] = factors[s];
        retry_indices[retries++] = s;
    }
    pair_sample_destroy(&sample);
    pair_table_destroy(&table);
    Prediction exact[MAX_SNRS];
    all_pairs_predict(code, receive_antennas, retry_factors, retries, workers, exact);
    for (size_t i = 0; i < retries && !workers_stopped(workers); i++)
        predictions[retry_indices[i]] = exact[i];
}

Status prediction_at_factors(const Code *code, size_t receive_antennas, const double *factors,
                             size_t count, bool exact, const Workers *workers,
                             Prediction *predictions) {
    if (exact || pairs_are_few(code->symmetry, code->size))
        all_pairs_predict(code, receive_antennas, factors, count, workers, predictions);
    else
        predict_by_screening(code, receive_antennas, factors, count, workers, predictions);
    return workers_stopped(workers) ? STATUS_INTERRUPTED : STATUS_OK;
}

static double all_pairs_seconds(Dimensions dimensions, Symmetry symmetry, size_t count) {
    const double antennas = (double)dimensions.antennas,
                 passes = ceil((double)count / SNRS_PER_PASS);
    const double gram =
        dimensions.rows <= 2 ? 8 : 3 * (double)dimensions.rows * antennas * antennas;
    const double eigenvalues = dimensions.antennas > 2 ? 100 * antennas * antennas : 0;
    const double each = gram + passes * (gram + eigenvalues) + 6 * antennas * (double)count;
    return 1e-9 * each * (double)pairs_count(symmetry, dimensions.size);
}

double prediction_seconds(Dimensions dimensions, Symmetry symmetry, size_t count, bool exact) {
    if (exact || pairs_are_few(symmetry, dimensions.size))
        return all_pairs_seconds(dimensions, symmetry, count);
    return 4 * pair_pass_seconds(dimensions) + 0.1 + 0.01 * (double)count;
}
