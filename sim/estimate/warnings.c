#include "sim/estimate/warnings.h"

#include <inttypes.h>
#include <math.h>

/* An information this uncertain, as a share of itself, would mislead on a linear axis. */
static const double LOOSE_INFORMATION = 0.1;

/* Half-widths of the interval beyond which chance is no explanation: four standard errors. */
static const double BEYOND_CHANCE = 2;

/* By how many times unseen bursts must be able to raise the upper limit, to be worth a warning. */
static const double NOTABLE_BURSTS = 2;

/* The 95% interval of so many counts reaches down to half their number. */
enum { FEW_ML_ERRORS = 10 };

#define WARN(format, ...)                                                                          \
    error_note(error, "warning: [code %s] at %g dB: " format, experiment->id, point->snr_db,       \
               __VA_ARGS__)

static void check_bounds(const Experiment *experiment, const Point *point, const Error *error) {
    const Estimate bler = point_bler(point);
    const Prediction *prediction = &point->prediction;
    const bool above = bler.low > prediction->union_bound * (1 + PREDICTION_TOLERANCE);
    if (!above && !(bler.high < prediction->lower_bound)) return;
    const double bound = above ? prediction->union_bound : prediction->lower_bound,
                 half_width = above ? bler.value - bler.low : bler.high - bler.value;
    WARN("the BLER's interval, %.3e to %.3e, lies %s bound, %.3e; %s", bler.low, bler.high,
         above ? "above its union" : "below its lower", bound,
         fabs(bler.value - bound) > BEYOND_CHANCE * half_width
             ? "that is too far for chance, so do not trust this point"
             : "where a bound is tight, chance does that to one point in forty");
}

static void check_information(const Experiment *experiment, const Point *point,
                              InformationKind kind, const Error *error) {
    const Estimate share = point_information_interval(point, &experiment->rule, kind);
    if (fmax(share.high - share.value, share.value - share.low) <=
            LOOSE_INFORMATION * fmax(NEGLIGIBLE_INFORMATION, share.value) ||
        point->stop == STOP_PRECISION)
        return;
    WARN("the %s information is known only to lie between %.3g and %.3g (95%%); %s",
         information_name(kind), experiment->uncoded_rate * share.low,
         experiment->uncoded_rate * share.high,
         point->estimator == ESTIMATOR_IMPORTANCE ? "at a low SNR, use estimator = plain"
                                                  : "it needs more blocks");
}

/* The variance between frames comes from those with errors. While they are few, they may lack the
 * rare long bursts, and a stop on one of them raises the mean. */
static void check_bursts(const Experiment *experiment, const Point *point, const Error *error) {
    const Tally tally = point_tally(point);
    if (point->estimator != ESTIMATOR_PLAIN || tally.frames_with_errors >= LEAST_FRAMES_WITH_ERRORS)
        return;
    const Estimate bler = point_bler(point), with_bursts = point_bler_with_bursts(point);
    if (with_bursts.high > NOTABLE_BURSTS * bler.high ||
        (point->stop == STOP_MIN_ERRORS && tally.block_errors >= 2 * tally.frames_with_errors))
        WARN("the %" PRIu64 " errors came in only %" PRIu64 " of its frames, so %sthe BLER may "
             "be up to %.1e if there are longer bursts; a goal of precision waits for %d such "
             "frames",
             tally.block_errors, tally.frames_with_errors,
             point->stop == STOP_MIN_ERRORS
                 ? "min_errors makes the estimate too high on average, and yet "
                 : "",
             fmax(with_bursts.high, bler.high), LEAST_FRAMES_WITH_ERRORS);
}

/* With one transmit antenna, the sphere decoder only rounds. */
static bool searches_tree(const Experiment *experiment) {
    const Receiver *receiver = receiver_get(experiment->setup.receiver);
    return receiver->searches_tree ||
           (receiver->formula_detector == DETECTOR_QAM_ROWS &&
            !dimensions_listed(experiment->dimensions) && experiment->dimensions.antennas > 1);
}

void warnings_check_point(const Experiment *experiment, const Point *point, const Error *error) {
    if (rounding_hides_energies(&experiment->rounding, point->snr_db))
        WARN("it is skipped, since double precision cannot resolve the energies of words that may "
             "be only %.1e apart",
             experiment->rounding.energy_distance);
    if (point_tally(point).blocks == 0 || point->stop == STOP_SKIPPED) {
        if (point->stop == STOP_MAX_SECONDS)
            WARN("max_seconds = %g passed before there was any result%s",
                 experiment->rule.max_seconds,
                 setup_needs_whole_frames(&experiment->setup)
                     ? "; this receiver counts only whole frames, so raise it or lower frame_blocks"
                     : "");
        return;
    }
    if (!rounding_allows_double(&experiment->rounding, point->snr_db,
                                point->estimator == ESTIMATOR_IMPORTANCE))
        WARN("even double precision cannot resolve these words at this SNR with N = %zu, so the "
             "simulated rates may be wrong",
             experiment->setup.receive_antennas);
    if (point->stop == STOP_LOOSE_BOUND)
        WARN("the BLER is known only to lie between %.1e and %.1e: rare previous blocks or rivals "
             "may decide it, and max_blocks trials would not rule them out",
             point_bler(point).low, point_bler(point).high);
    if (point->stop == STOP_MAX_SECONDS && searches_tree(experiment))
        WARN("max_seconds = %g cut searches short, and their blocks are not counted; the slowest "
             "searches hold the most errors, so with few errors the rates may be too low",
             experiment->rule.max_seconds);
    const uint64_t ml_errors = point_tally(point).ml_errors;
    if (ml_errors > 0 && ml_errors < FEW_ML_ERRORS)
        WARN("ml_lower_bound rests on only %" PRIu64 " of the blocks, so ML may lie well below it",
             ml_errors);
    check_bursts(experiment, point, error);
    if (point->predicted) check_bounds(experiment, point, error);
    for (InformationKind kind = 0; kind < INFORMATION_KINDS; kind++)
        if (experiment->rule.information >> kind & 1)
            check_information(experiment, point, kind, error);
}
