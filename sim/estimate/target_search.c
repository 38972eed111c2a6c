/* Coarse probes bracket the target and narrow the bracket. Two fine ones, close on either side,
 * then give the SNR and its interval. */
#include "sim/estimate/target_search.h"

#include "common/bounds.h"
#include "common/memory.h"

/* The interval to aim for on each side, and the widest that needs no further try. */
static const double WANTED_MARGIN_DB = 0.04, ACCEPTED_MARGIN_DB = 0.055;

/* Within this of the target, a curve's curvature moves the straight line by about 0.01 dB. */
static const double FARTHEST_DB = 0.3;

/* On a nearly level curve the fine probes must lie farther off. The interval then grows by this
 * times the square of that distance, which is twice what the approach to a floor as 1 / SNR needs.
 */
static const double FLAT_CURVE_ALLOWANCE = 0.25;

/* A rate is surely on one side at three standard errors: a floor gives chance many tries. */
static const double SURE_HALF_WIDTHS = 1.5;

static const double FINEST_PRECISION = 0.002;
enum { MOST_COARSE_PROBES = 24, MOST_FINE_TRIES = 4 };

/* What suits a kind of curve. */
typedef struct {
    double first_step_db; /* out of the known points */
    double coarse_precision, loosest_fine_precision;
    double patience; /* a counted probe's most blocks, over what independent errors need */
} SearchScale;

/* Blocks go wrong in bursts. Codewords do not, and their rate may fall by a decade in a third of a
 * dB, so a loose rate gives a tight SNR, and a long step finds no errors at all. */
static const SearchScale UNCODED = {5, 0.08, 0.05, 50}, CODED = {0.5, 0.2, 0.2, 4};

typedef struct {
    const SearchScale *scale;
    unsigned bits;
    const Prober *prober;
    double level; /* the target's logarithm */
    /* The nearest rates on each side. An SNR is infinite while there is none. */
    LogRate above, below;
    double sure_above, sure_below; /* the nearest SNRs that are surely on that side, or NAN */
} Search;

/* A rate overrules an earlier one that it contradicts, since later probes are the more precise. */
static void update_sure_snrs(Search *search, LogRate rate) {
    const double margin =
        isinf(rate.margin) && rate.log_rate <= search->level ? 0 : SURE_HALF_WIDTHS * rate.margin;
    if (rate.log_rate - margin > search->level) {
        search->sure_above = fmax(search->sure_above, rate.snr_db);
        if (search->sure_below <= rate.snr_db) search->sure_below = NAN;
    } else if (rate.log_rate + margin <= search->level) {
        search->sure_below = fmin(search->sure_below, rate.snr_db);
        if (search->sure_above >= rate.snr_db) search->sure_above = NAN;
    }
}

/* A probe lies on a hundredth of a dB plus `fine_try` thousandths, so that no SNR is run at two
 * precisions; `fine_try` is 0 for a coarse probe. A point with no errors has its upper limit, and
 * an infinite margin. */
static Status probe(const Search *search, double snr_db, int fine_try, double precision,
                    LogRate *rate, Error *error) {
    snr_db = (round(100 * fmin(MAX_SNR_DB - (fine_try ? 0.01 : 0), fmax(MIN_SNR_DB, snr_db))) * 10 +
              fine_try) /
             1000;
    const double max_plain_blocks =
        4 * search->scale->patience / (precision * precision) / exp(search->level);
    Point point;
    TRY(search->prober->run(search->prober->context, snr_db, precision, max_plain_blocks, &point,
                            error));
    if (log_rate_of(&point, search->bits, rate)) return STATUS_OK;
    const bool ran = point_tally(&point).blocks > 0;
    *rate = (LogRate){snr_db, ran ? log(point_bler(&point).high) : 0, INFINITY};
    return STATUS_OK;
}

static bool is_bracketed(const Search *search) {
    return isfinite(search->above.snr_db) && isfinite(search->below.snr_db);
}

/* Outside a bracket, steps that double. Inside, the straight line, but well away from the ends. */
static double next_snr(const Search *search, double *step) {
    const LogRate *above = &search->above, *below = &search->below;
    if (!is_bracketed(search)) {
        *step *= 2;
        return isfinite(above->snr_db)   ? above->snr_db + *step
               : isfinite(below->snr_db) ? below->snr_db - *step
                                         : 20;
    }
    const double share = (above->log_rate - search->level) / (above->log_rate - below->log_rate);
    return above->snr_db + (below->snr_db - above->snr_db) *
                               (isinf(below->margin) ? 0.5 : fmin(0.8, fmax(0.2, share)));
}

/* Ends when the bracket is tight, the SNRs run out, or a point is too short to tell its side. */
static Status narrow_bracket(Search *search, Error *error) {
    double step = search->scale->first_step_db / 2;
    for (int count = 0; count < MOST_COARSE_PROBES; count++) {
        const LogRate *above = &search->above, *below = &search->below;
        if (above->snr_db >= MAX_SNR_DB || below->snr_db <= MIN_SNR_DB) break;
        if (is_bracketed(search) && isfinite(below->margin) &&
            (above->log_rate - below->log_rate < 1 || below->snr_db - above->snr_db < 0.2))
            break;
        LogRate rate;
        TRY(probe(search, next_snr(search, &step), 0, search->scale->coarse_precision, &rate,
                  error));
        update_sure_snrs(search, rate);
        if (rate.log_rate > search->level && isinf(rate.margin)) break;
        *(rate.log_rate > search->level ? &search->above : &search->below) = rate;
    }
    return STATUS_OK;
}

/* Leaves the crossing as it was if the fine points do not show the curve falling through it. */
static Status refine(Search *search, Crossing *crossing, Error *error) {
    double centre = crossing->snr_db, slope = (search->above.log_rate - search->below.log_rate) /
                                              (search->below.snr_db - search->above.snr_db);
    for (int fine_try = 1; fine_try <= MOST_FINE_TRIES; fine_try++) {
        const double precision = fmax(FINEST_PRECISION, fmin(search->scale->loosest_fine_precision,
                                                             M_SQRT2 * WANTED_MARGIN_DB * slope)),
                     offset =
                         fmax(fmax(0.02, 4 * precision / slope), fmin(FARTHEST_DB, 0.3 / slope));
        LogRate first, second;
        TRY(probe(search, centre - offset, fine_try, precision, &first, error));
        TRY(probe(search, centre + offset, fine_try, precision, &second, error));
        update_sure_snrs(search, first);
        update_sure_snrs(search, second);
        const double fall = first.log_rate - second.log_rate;
        if (!(fall > 2 * hypot(first.margin, second.margin))) return STATUS_OK;
        Crossing found = *crossing;
        crossing_on_line(first, second, &found);
        const double curvature_db =
            FLAT_CURVE_ALLOWANCE * fmax(0, offset * offset - FARTHEST_DB * FARTHEST_DB);
        found.low -= curvature_db;
        found.high += curvature_db;
        const bool inside = fabs(found.snr_db - centre) <= 1.25 * offset;
        if (inside) *crossing = found;
        const bool capped =
            precision == FINEST_PRECISION || fmax(first.margin, second.margin) > 1.05 * precision;
        if (inside && (capped || found.high - found.snr_db <= ACCEPTED_MARGIN_DB)) break;
        slope = fall / (second.snr_db - first.snr_db);
        centre = found.snr_db;
    }
    return STATUS_OK;
}

/* An interval that lies wholly beyond them gives way to them. */
static void clip_to_sure_snrs(const Search *search, Crossing *crossing) {
    const double low = fmax(MIN_SNR_DB, search->sure_above),
                 high = fmin(MAX_SNR_DB, search->sure_below);
    const bool beyond = crossing->high < low || crossing->low > high;
    crossing->low = beyond ? low : fmax(crossing->low, low);
    crossing->high = beyond ? high : fmin(crossing->high, high);
    crossing->snr_db = fmin(fmax(crossing->snr_db, crossing->low), crossing->high);
}

Status target_find(const LogRate *known, size_t count, unsigned bits, const Prober *prober,
                   Crossing *crossing, Error *error) {
    const size_t after = log_rates_first_below(known, count, crossing->target);
    Search search = {prober->coded ? &CODED : &UNCODED,
                     bits,
                     prober,
                     log(crossing->target),
                     after > 0 ? known[after - 1] : (LogRate){-INFINITY, 0, 0},
                     after < count ? known[after] : (LogRate){INFINITY, 0, 0},
                     NAN,
                     NAN};
    for (size_t i = 0; i < count; i++)
        if (i < after || known[i].log_rate <= search.level) update_sure_snrs(&search, known[i]);
    TRY(narrow_bracket(&search, error));
    crossing->searched = true;
    crossing->snr_db = NAN;
    crossing->low = search.sure_above;
    crossing->high = search.sure_below;
    if (!is_bracketed(&search) || isinf(search.below.margin)) return STATUS_OK;
    crossing_on_line(search.above, search.below, crossing);
    crossing->low = -INFINITY;
    crossing->high = INFINITY;
    TRY(refine(&search, crossing, error));
    clip_to_sure_snrs(&search, crossing);
    return STATUS_OK;
}
