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
