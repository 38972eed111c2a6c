#include "sim/targets.h"

#include "common/number.h"
#include "sim/estimate/target_search.h"
#include "sim/old_points.h"

#include <stdlib.h>

enum { DEEPEST_DECADE = 299 }; /* the last above SMALLEST_RATE */

size_t curve_count_targets(const Curve *curve) {
    if (curve->estimator == ESTIMATOR_NONE) return 0;
    return curve->settings->target_bler_count +
           (curve->experiment.rule.bits ? curve->settings->target_ber_count : 0);
}

static unsigned bits_of(const Curve *curve, Measure measure) {
    return measure == MEASURE_BER ? curve->experiment.rule.bits : 0;
}

static size_t sorted_rates(const Curve *curve, Measure measure, LogRate *rates) {
    size_t count = 0;
    for (size_t i = 0; i < curve->point_count; i++)
        count += log_rate_of(&curve->points[i], bits_of(curve, measure), &rates[count]);
    log_rates_sort(rates, count);
    return count;
}

typedef struct {
    const Curve *curve;
    Engine *engine;
    const ProbeStore *store;
    const char *search;
    Point *point;
    bool noted; /* that old samples were dropped */
} ProbeContext;

static Status save_probe(void *context, Error *error) {
    const ProbeContext *probes = context;
    const ProbeStore *store = probes->store;
    return store ? store->keep(store->context, probes->curve, probes->search, probes->point, error)
                 : STATUS_OK;
}

/* Each search has random streams of its own. A goal of so many blocks or errors is the curve's, and
 * does not bind a search. */
static Status run_probe(void *context, double snr_db, double precision, double max_plain_blocks,
                        Point *point, Error *error) {
    ProbeContext *probes = context;
    const Curve *curve = probes->curve;
    const Settings *settings = curve->settings;
    char *name = string_format("%s\n%s", curve->name, probes->search);
    Experiment experiment = curve->experiment;
    experiment.name = name;
    experiment.rule =
        (StopRule){.precision = precision,
                   .max_seconds = settings->max_seconds,
                   .block_limit = settings->max_blocks ? settings->max_blocks : DEFAULT_MAX_BLOCKS,
                   .errors_propagate = experiment.rule.errors_propagate,
                   .bits = experiment.rule.bits};
    const Estimator estimator = curve_counts_only(curve) ? ESTIMATOR_PLAIN : settings->estimator;
    if (estimator == ESTIMATOR_PLAIN)
        experiment.rule.block_limit =
            (uint64_t)fmin((double)experiment.rule.block_limit, max_plain_blocks);
    *point = (Point){.snr_db = snr_db, .estimator = estimator};
    probes->point = point;
    if (probes->store) probes->store->recall(probes->store->context, curve, probes->search, point);
    if (old_point_review(curve, point) && !probes->noted) {
        error_note(error,
                   "[code %s] searches again for its targets, whose samples are from ustm 2.0.0",
                   curve->id);
        probes->noted = true;
    }
    point_resume(point, &experiment.rule);
    if (rounding_hides_energies(&experiment.rounding, snr_db))
        *point = (Point){.snr_db = snr_db, .stop = STOP_SKIPPED};
    progress_stage(engine_progress(probes->engine), "probe at %g dB", snr_db);
    Status status = STATUS_OK;
    if (point->stop == STOP_UNFINISHED)
        status = estimator_run(probes->engine, &experiment, point,
                               &(SaveCallback){save_probe, probes}, error);
    free(name);
    return status;
}

static void note_unreached(const Curve *curve, const Crossing *crossing, const Error *error) {
    const char *reason =
        crossing->low >= MAX_SNR_DB ? "it is not reached by 100 dB, so it lies below an error floor"
        : crossing->high <= MIN_SNR_DB ? "the rate is below it even at -30 dB"
                                       : "max_blocks, max_seconds or rounding ended the search for "
                                         "it, or the curve is nearly level there";
    error_note(error, "[code %s] has no SNR for target_%s = %g: %s", curve->id,
               measure_name(crossing->measure), crossing->target, reason);
}

bool crossing_is_imprecise(const Crossing *crossing) {
    return fmax(crossing->high - crossing->snr_db, crossing->snr_db - crossing->low) > 0.5;
}

static void note_imprecise(const Curve *curve, const Crossing *crossing, const Error *error) {
    error_note(error,
               "[code %s] reaches target_%s = %g at an SNR known only to lie from %.1f to %.1f dB: "
               "max_blocks or max_seconds ended the search, or the curve is nearly level there",
               curve->id, measure_name(crossing->measure), crossing->target, crossing->low,
               crossing->high);
}

/* A point with no errors has no rate to interpolate, but its upper limit may be below the target.
 */
static void clip_to_upper_limits(const Curve *curve, Crossing *crossing) {
    const unsigned bits = bits_of(curve, crossing->measure);
    for (const Point *point = curve->points; point < curve->points + curve->point_count; point++) {
        LogRate rate;
        if (point->stop != STOP_SKIPPED && point_tally(point).blocks > 0 &&
            !log_rate_of(point, bits, &rate) && point_ber(point, bits).high < crossing->target &&
            !(point->snr_db <= fmax(crossing->low, crossing->snr_db)))
            crossing->high = fmin(crossing->high, point->snr_db);
    }
}

static Status find_targets_of(Curve *curve, Measure measure, const double *targets, size_t count,
                              ProbeContext *probes, Error *error) {
    LogRate rates[MAX_SNRS];
    const size_t rate_count = sorted_rates(curve, measure, rates);
    for (size_t i = 0; i < count; i++) {
        Crossing crossing = {.measure = measure, .target = targets[i]};
        char *search = string_format("%s=%s", measure_name(measure), number_write(targets[i]).text);
        probes->search = search;
        progress_step(engine_progress(probes->engine), "%s, target_%s = %g", curve->id,
                      measure_name(measure), targets[i]);
        const Status status =
            target_find(rates, rate_count, bits_of(curve, measure),
                        &(Prober){run_probe, probes, setup_is_coded(&curve->experiment.setup)},
                        &crossing, error);
        free(search);
        TRY(status);
        clip_to_upper_limits(curve, &crossing);
        if (isnan(crossing.snr_db)) note_unreached(curve, &crossing, error);
        if (crossing_is_imprecise(&crossing)) note_imprecise(curve, &crossing, error);
        curve->targets[curve->target_count++] = crossing;
    }
    return STATUS_OK;
}

Status curve_find_targets(Curve *curve, Engine *engine, const ProbeStore *store, Error *error) {
    const Settings *settings = curve->settings;
    ProbeContext probes = {curve, engine, store, NULL, NULL, false};
    curve->target_count = 0;
    TRY(find_targets_of(curve, MEASURE_BLER, settings->target_bler, settings->target_bler_count,
                        &probes, error));
    return find_targets_of(curve, MEASURE_BER, settings->target_ber,
                           curve->experiment.rule.bits ? settings->target_ber_count : 0, &probes,
                           error);
}

static int by_measure_then_falling_target(const void *a, const void *b) {
    const Crossing *first = a, *second = b;
    if (first->measure != second->measure) return first->measure == MEASURE_BLER ? -1 : 1;
    return (first->target < second->target) - (first->target > second->target);
}

static bool was_searched(const Curve *curve, const Crossing *decade) {
    for (size_t i = 0; i < curve->target_count; i++)
        if (curve->targets[i].measure == decade->measure &&
            fabs(curve->targets[i].target / decade->target - 1) < 1e-12)
            return true;
    return false;
}

/* Interpolating between distant points could put a decade on the wrong side of a searched target.
 * So the targets found between them replace those points, and bound the decade's interval. */
static void narrow_by_targets(const Curve *curve, LogRate above, LogRate below, Crossing *decade) {
    for (const Crossing *found = curve->targets; found < curve->targets + curve->target_count;
         found++) {
        const LogRate rate = {found->snr_db, log(found->target), 0};
        if (found->measure != decade->measure ||
            !(rate.snr_db > above.snr_db && rate.snr_db < below.snr_db))
            continue;
        if (found->target > decade->target) {
            above = rate;
            decade->low = fmax(decade->low, found->low);
        } else {
            below = rate;
            decade->high = fmin(decade->high, found->high);
        }
        Crossing line = *decade;
        crossing_on_line(above, below, &line);
        decade->snr_db = line.snr_db;
        decade->low = fmin(decade->low, line.snr_db);
        decade->high = fmax(decade->high, line.snr_db);
    }
}

Crossing *curve_crossings(const Curve *curve, size_t *count) {
    Crossing *all = memory_allocate(curve->target_count + 2 * (size_t)DEEPEST_DECADE, sizeof *all);
    for (*count = 0; *count < curve->target_count; ++*count) all[*count] = curve->targets[*count];
    for (Measure measure = MEASURE_BLER;
         measure <= (curve->experiment.rule.bits ? MEASURE_BER : MEASURE_BLER); measure++) {
        LogRate rates[MAX_SNRS];
        const size_t rate_count = sorted_rates(curve, measure, rates);
        for (int decade = 1; decade <= DEEPEST_DECADE; decade++) {
            Crossing crossing = {.measure = measure, .target = pow(10, -decade)};
            const size_t after = log_rates_first_below(rates, rate_count, crossing.target);
            if (after == rate_count) break;
            if (was_searched(curve, &crossing) || !crossing_between(rates, rate_count, &crossing))
                continue;
            if (after > 0) narrow_by_targets(curve, rates[after - 1], rates[after], &crossing);
            clip_to_upper_limits(curve, &crossing);
            all[(*count)++] = crossing;
        }
    }
    qsort(all, *count, sizeof *all, by_measure_then_falling_target);
    return all;
}
