#include "sim/old_points.h"

#include "codes/files/validate.h"

/* On a general link, release 2 drew every pair by its own Chernoff bound if there were at most
 * LISTED_PAIRS. With unitary words in Rayleigh fading, its scores were in units of 1e4 times the
 * union bound, unless it drew pairs as release 1 did. A mean score above RELEASE_1_MEAN_SCORE
 * therefore marks release 1's way. */
enum { LISTED_PAIRS = 32768 };
static const double RELEASE_1_MEAN_SCORE = 1e-3;

/* Without a closed form, releases 1 and 2 took the previous block from a few draws, and could give
 * a repeated word the probability 0 or 1. */
static bool had_true_pair_bounds(const Curve *curve) {
    const Experiment *experiment = &curve->experiment;
    return setup_has_closed_form(&experiment->setup, experiment->dimensions) ||
           (!experiment->setup.depends_on_previous_block && !validate_has_repeats(&curve->code));
}

/* Whether every pair was drawn in proportion to a true bound. */
static bool has_true_samples(const Curve *curve, const Point *point) {
    const Code *code = &curve->code;
    const Tally tally = point_tally(point);
    if (setup_is_unitary_iid_rayleigh(&curve->experiment.setup, curve->experiment.dimensions))
        return pairs_are_few(code->symmetry, code->size) ||
               tally.of_blocks.sum > RELEASE_1_MEAN_SCORE * (double)tally.blocks;
    return code->size * code->size <= LISTED_PAIRS && had_true_pair_bounds(curve);
}

static bool has_true_predictions(const Curve *curve) {
    const Experiment *experiment = &curve->experiment;
    const bool sampled = setup_has_closed_form(&experiment->setup, experiment->dimensions) &&
                         curve->settings->predictions != PREDICTIONS_EXACT &&
                         !pairs_are_few(curve->code.symmetry, curve->code.size);
    return !sampled && had_true_pair_bounds(curve);
}

bool old_point_review(const Curve *curve, Point *point) {
    if (!point->old) return false;
    point->predicted = point->predicted && has_true_predictions(curve);
    point->old = point->estimator == ESTIMATOR_IMPORTANCE && point_tally(point).blocks > 0;
    if (!point->old || has_true_samples(curve, point)) return false;
    *point = (Point){point->snr_db, curve->settings->estimator, .predicted = point->predicted,
                     .prediction = point->prediction};
    return true;
}

void old_points_review(Curve *curve, const Error *error) {
    size_t dropped = 0;
    for (Point *point = curve->points; point < curve->points + curve->point_count; point++) {
        if (!point->old) continue;
        dropped += old_point_review(curve, point);
        point_resume(point, &curve->experiment.rule);
    }
    if (dropped > 0)
        error_note(
            error,
            "[code %s] runs %zu of its points again: on this link the importance sampling of "
            "ustm 2.0.0 could miss the errors that decide the rate",
            curve->id, dropped);
}
