#include "sim/estimate/point.h"

#include "common/memory.h"

#include <math.h>

/* An information gets a finer precision, since its linear axis shows errors sooner. */
static const double INFORMATION_PRECISION_FACTOR = 0.2;

/* The rule of three: so many trials at the score bound may be unseen, at 95%. A trial's share of
 * the entropy is at most twice that bound, since the entropy is at most Renyi's of order 1/2. No
 * bit's entropy exceeds the word's. */
static const double UNSEEN_TRIALS = 3, MOST_ENTROPY_SCORE = 2;

/* About a second's work, before a point gives up on a loose bound. */
enum { TRIALS_BEFORE_GIVING_UP = 1 << 20 };

const char *estimator_name(size_t index) {
    static const char *const NAMES[] = {"auto", "plain", "importance", "none"};
    return index < COUNT_OF(NAMES) ? NAMES[index] : NULL;
}

const char *stop_name(size_t index) {
    static const char *const NAMES[] = {"interrupted", "precision",  "min_errors",
                                        "blocks",      "max_blocks", "max_seconds",
                                        "predicted",   "skipped",    "loose_bound"};
    return index < COUNT_OF(NAMES) ? NAMES[index] : NULL;
}

Tally point_tally(const Point *point) {
    Tally tally = point->complete;
    tally_add(&tally, &point->partial);
    return tally;
}

void point_set_score_bound(Point *point, double log_score_bound) {
    const double factor = exp(point->log_score_bound - log_score_bound);
    point->log_score_bound = log_score_bound;
    point->old = false;
    Moments *const all[] = {&point->complete.of_blocks, &point->complete.of_bits,
                            &point->complete.of_entropy[INFORMATION_MUTUAL],
                            &point->complete.of_entropy[INFORMATION_BIT]};
    for (size_t i = 0; i < COUNT_OF(all) && point->complete.blocks > 0; i++) {
        all[i]->sum *= factor;
        all[i]->squares *= factor * factor;
    }
}

static SampleKind kind_of(const Point *point) {
    if (point->estimator != ESTIMATOR_IMPORTANCE)
        return point->errors_propagate ? SAMPLE_BOUNDED : SAMPLE_COUNTED;
    return point->old ? SAMPLE_UNBOUNDED : SAMPLE_BOUNDED;
}

/* Of blocks if `bits` is 0. */
static Sample sample_of(const Point *point, unsigned bits) {
    const Tally tally = point_tally(point);
    return (Sample){bits ? tally.of_bits : tally.of_blocks,
                    (double)tally.blocks * (bits ? bits : 1), tally.frames,
                    tally.frames_with_errors, kind_of(point)};
}

/* A rate too small for a double is reported as none seen, with an upper limit. */
static Estimate as_probability(const Point *point, Estimate found) {
    const double weight = exp(point->log_score_bound),
                 high = fmin(1, fmax(SMALLEST_RATE, weight * found.high));
    if (weight * found.value < SMALLEST_RATE) return (Estimate){0, 0, high};
    return (Estimate){fmin(1, weight * found.value), fmin(1, weight * found.low), high};
}

Estimate point_bler(const Point *point) { return point_ber(point, 0); }

Estimate point_ber(const Point *point, unsigned bits) {
    const Sample sample = sample_of(point, bits);
    return as_probability(point, statistics_estimate(&sample));
}

Estimate point_bler_with_bursts(const Point *point) {
    const Sample sample = sample_of(point, 0);
    return as_probability(point, statistics_bounded(&sample));
}

double point_information(const Point *point, const StopRule *rule, InformationKind kind) {
    if (!(rule->information >> kind & 1)) return NAN;
    const Tally tally = point_tally(point);
    return fmax(0, 1 - exp(point->log_score_bound) * tally.of_entropy[kind].sum /
                           (double)tally.blocks / rule->entropy);
}

double point_information_margin(const Point *point, const StopRule *rule, InformationKind kind) {
    Sample sample = sample_of(point, 0);
    sample.wrong = point_tally(point).of_entropy[kind];
    const double most = MOST_ENTROPY_SCORE * (kind == INFORMATION_BIT ? rule->bits : 1),
                 unseen = sample.kind == SAMPLE_BOUNDED ? UNSEEN_TRIALS * most / sample.items : 0;
    return exp(point->log_score_bound) * (Z_95 * sqrt(statistics_variance(&sample)) + unseen) /
           rule->entropy;
}

/* Few frames may lack the deep fades, and then their variance is too small as well. */
Estimate point_information_interval(const Point *point, const StopRule *rule,
                                    InformationKind kind) {
    const double share = point_information(point, rule, kind),
                 margin = point_information_margin(point, rule, kind);
    Sample sample = sample_of(point, 0);
    if (point->estimator == ESTIMATOR_IMPORTANCE || sample.frames >= LEAST_FRAMES_WITH_ERRORS)
        return (Estimate){share, fmax(0, share - margin), fmin(1, share + margin)};
    sample.wrong = point_tally(point).of_entropy[kind];
    sample.items *= rule->entropy;
    const Estimate lost = statistics_bounded(&sample);
    return (Estimate){share, fmax(0, 1 - lost.high), fmax(0, 1 - lost.low)};
}

/* The normal approximation's half-width over the estimate. */
static double relative_error(const Sample *sample) {
    return sample->wrong.sum > 0
               ? Z_95 * sqrt(statistics_variance(sample)) * sample->items / sample->wrong.sum
               : INFINITY;
}

/* The same, with the allowance for unseen scores as it counts near this precision. Its square
 * falls as 1 / blocks. */
static double relative_error_near(const Sample *sample, double precision) {
    const double error = relative_error(sample);
    if (sample->kind != SAMPLE_BOUNDED) return error;
    const double trials = sample->wrong.sum * (double)sample->frames / sample->items;
    return sqrt(error * error + precision * UNSEEN_TRIALS / trials);
}

double point_log_margin(const Point *point, unsigned bits) {
    const Sample sample = sample_of(point, bits);
    if (sample.kind != SAMPLE_BOUNDED && sample.frames_with_errors >= LEAST_FRAMES_WITH_ERRORS)
        return relative_error(&sample);
    const Estimate found = statistics_estimate(&sample);
    return log(fmax(found.high / found.value, found.value / found.low));
}

double point_variance_over_bler(const Point *point, double precision) {
    const Sample sample = sample_of(point, 0);
    const Moments *scores = &sample.wrong;
    const double dispersion =
        scores->sum > 0 ? fmax(0, scores->squares / scores->sum - scores->sum / sample.items) : 1;
    return exp(point->log_score_bound) * (dispersion + precision * UNSEEN_TRIALS / pow(Z_95, 2));
}

/* For the worst of the BLER, the BER and the informations. */
static double error_over_precision(const Point *point, const StopRule *rule) {
    Sample sample = sample_of(point, 0);
    double error = relative_error_near(&sample, rule->precision);
    for (InformationKind kind = 0; kind < INFORMATION_KINDS; kind++)
        if (rule->information >> kind & 1)
            error = fmax(error,
                         point_information_margin(point, rule, kind) /
                             (INFORMATION_PRECISION_FACTOR *
                              fmax(NEGLIGIBLE_INFORMATION, point_information(point, rule, kind))));
    sample = sample_of(point, rule->bits);
    return fmax(error, relative_error_near(&sample, rule->precision)) / rule->precision;
}

static bool is_within(const Point *point, unsigned bits, double precision) {
    const Sample sample = sample_of(point, bits);
    const Estimate found = statistics_estimate(&sample);
    return fmax(found.high - found.value, found.value - found.low) <= precision * found.value;
}

/* The cheap normal test spares most chunks the exact intervals. A rate that is surely too small to
 * report needs no more. */
static bool is_precise(const Point *point, const StopRule *rule) {
    if (point->log_score_bound < log(SMALLEST_RATE)) return true;
    return point_tally(point).frames_with_errors >= LEAST_FRAMES_WITH_ERRORS &&
           error_over_precision(point, rule) <= 1 && is_within(point, 0, rule->precision) &&
           is_within(point, rule->bits, rule->precision);
}

/* Whether the allowance for unseen trials would exceed the estimate even at the block limit. */
static bool has_loose_bound(const Point *point, const StopRule *rule) {
    const Tally tally = point_tally(point);
    return point->estimator == ESTIMATOR_IMPORTANCE && !point->old && rule->precision > 0 &&
           UNSEEN_TRIALS / (double)rule->block_limit > tally.of_blocks.sum / (double)tally.blocks;
}

Stop point_check_stop(const Point *point, const StopRule *rule) {
    const Tally tally = point_tally(point);
    if (tally.blocks == 0) return STOP_UNFINISHED;
    if (rule->blocks && tally.blocks >= rule->blocks) return STOP_BLOCKS;
    if (rule->min_errors && tally.block_errors >= rule->min_errors) return STOP_MIN_ERRORS;
    if (rule->precision > 0 && is_precise(point, rule)) return STOP_PRECISION;
    if (tally.blocks >= rule->block_limit) return STOP_MAX_BLOCKS;
    if (tally.blocks >= TRIALS_BEFORE_GIVING_UP && has_loose_bound(point, rule))
        return STOP_LOOSE_BOUND;
    return rule->max_seconds > 0 && point->seconds >= rule->max_seconds ? STOP_MAX_SECONDS
                                                                        : STOP_UNFINISHED;
}

void point_resume(Point *point, const StopRule *rule) {
    point->errors_propagate = rule->errors_propagate;
    const bool out_of_time = rule->max_seconds > 0 && point->seconds >= rule->max_seconds;
    if (point_tally(point).blocks != rule->block_limit && !out_of_time) point->partial = (Tally){0};
    point->stop = point->estimator == ESTIMATOR_NONE && point->predicted
                      ? STOP_PREDICTED
                      : point_check_stop(point, rule);
}

double point_blocks_needed(const Point *point, const StopRule *rule) {
    const Tally tally = point_tally(point);
    double growth = INFINITY;
    if (rule->min_errors && tally.block_errors)
        growth = (double)rule->min_errors / (double)tally.block_errors;
    if (rule->precision > 0 && tally.frames_with_errors > 1)
        growth = fmax(1.03 * pow(error_over_precision(point, rule), 2),
                      LEAST_FRAMES_WITH_ERRORS / (double)tally.frames_with_errors);
    if (has_loose_bound(point, rule))
        growth = fmin(growth, TRIALS_BEFORE_GIVING_UP / (double)tally.blocks);
    return fmin((double)rule->block_limit, growth * fmax(1, (double)tally.blocks));
}
