#include "sim/curve_predictions.h"

#include "sim/model/predictions.h"

/* On one core, for each SNR: enough for 1,024 words of 2 x 2 on any channel. */
static const double MOST_AUTO_SECONDS = 6;

/* A margin that a log axis would begin to show. */
static const double NOTABLE_MARGIN = 0.02;

/* The formula is fixed, so that the same scenario has the same columns on any machine. */
static bool is_too_slow(const Curve *curve) {
    const Experiment *experiment = &curve->experiment;
    return curve->settings->predictions == PREDICTIONS_AUTO && curve->estimator != ESTIMATOR_NONE &&
           !setup_has_closed_form(&experiment->setup, experiment->dimensions) &&
           predictions_seconds(experiment->dimensions, curve->code.symmetry, &experiment->setup,
                               1) > MOST_AUTO_SECONDS;
}

static void note_margin(const Curve *curve, const Error *error) {
    const Point *worst = curve->points;
    for (const Point *point = worst; point < curve->points + curve->point_count; point++)
        if (point->prediction.margin > worst->prediction.margin) worst = point;
    if (worst->prediction.margin > 0 && !curve->experiment.setup.depends_on_previous_block)
        error_note(error,
                   "[code %s]: its union bound is estimated from a sample of pairs, to %g%%; "
                   "predictions = exact takes them all",
                   curve->id, 100 * worst->prediction.margin);
    else if (worst->prediction.margin > NOTABLE_MARGIN)
        error_note(
            error,
            "[code %s]: its predictions are sampled means over the previous block, so its bounds "
            "are widened, the union bound by up to %.0f%% at %g dB",
            curve->id, 100 * worst->prediction.margin, worst->snr_db);
}

static void note_unknown(const Curve *curve, const Error *error) {
    size_t count = 0;
    for (const Point *point = curve->points; point < curve->points + curve->point_count; point++)
        count += point->predicted && isnan(point->prediction.union_bound);
    if (count > 0 && curve->experiment.setup.depends_on_previous_block)
        error_note(
            error,
            "[code %s] gets no predictions at %zu of its %zu SNRs: on this differential link "
            "rare previous blocks may decide them, so a sampled mean would be no bound",
            curve->id, count, curve->point_count);
}

/* Under max_seconds the predictions may take half of their points' time, or all of it if nothing is
 * simulated. Tiny caps still leave them half a second. */
static double prediction_time_limit(const Curve *curve, Point *const *points, size_t count) {
    if (curve->experiment.rule.max_seconds == 0) return INFINITY;
    const double cap =
        curve->experiment.rule.max_seconds * (curve->estimator == ESTIMATOR_NONE ? 1 : 0.5);
    double seconds = 0;
    for (size_t i = 0; i < count; i++)
        seconds += points[i]->stop == STOP_UNFINISHED ? cap : curve->experiment.rule.max_seconds;
    return fmax(0.5, seconds);
}

bool curve_lacks_predictions(const Curve *curve) {
    for (size_t i = 0; i < curve->point_count; i++)
        if (!curve->points[i].predicted) return curve->wants_predictions;
    return false;
}

Status curve_predict(Curve *curve, const Workers *workers, const Error *error) {
    double snr_db[MAX_SNRS];
    Point *points[MAX_SNRS];
    size_t count = 0;
    for (size_t i = 0; i < curve->point_count; i++) {
        if (curve->points[i].predicted) continue;
        points[count] = &curve->points[i];
        snr_db[count++] = curve->points[i].snr_db;
    }
    if (is_too_slow(curve)) {
        error_note(
            error,
            "[code %s] gets no predictions: on this channel they would take about %.0f seconds "
            "of one core; predictions = exact computes them",
            curve->id,
            predictions_seconds(curve->experiment.dimensions, curve->code.symmetry,
                                &curve->experiment.setup, count));
        return STATUS_OK;
    }
    Prediction predictions[MAX_SNRS];
    const double began = clock_seconds();
    const Workers timed = workers_within(workers, prediction_time_limit(curve, points, count));
    const bool done = predictions_compute(&curve->code, &curve->experiment.setup, snr_db, count,
                                          curve->settings->predictions == PREDICTIONS_EXACT, &timed,
                                          predictions) == STATUS_OK;
    if (workers_interrupted(&timed)) return STATUS_INTERRUPTED;
    if (!done)
        error_note(error, "[code %s] gets no predictions: they take longer than max_seconds allows",
                   curve->id);
    const double seconds_per_point =
        fmin(curve->experiment.rule.max_seconds / 2, (clock_seconds() - began) / (double)count);
    for (size_t i = 0; i < count; i++) {
        if (done) points[i]->prediction = predictions[i];
        points[i]->predicted = done;
        if (points[i]->stop == STOP_UNFINISHED) points[i]->seconds += seconds_per_point;
        if (points[i]->estimator == ESTIMATOR_NONE)
            points[i]->stop = done ? STOP_PREDICTED : STOP_MAX_SECONDS;
    }
    note_margin(curve, error);
    note_unknown(curve, error);
    return STATUS_OK;
}
