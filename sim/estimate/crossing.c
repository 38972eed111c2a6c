#include "sim/estimate/crossing.h"

#include "common/bounds.h"
#include "common/memory.h"

#include <stdlib.h>

/* Beyond this margin an importance-sampled rate is little more than an upper limit. */
static const double WIDEST_SAMPLED_MARGIN = 1;

/* A neighbour with a wider margin than this says nothing of the curve's bend. */
static const double WIDEST_NEIGHBOUR_MARGIN = 0.5;

/* Within so many dB a curve bends only one way, so that one neighbour shows how far it can. */
static const double NARROW_STEP_DB = 3;

const char *measure_name(size_t index) {
    return index == MEASURE_BLER ? "bler" : index == MEASURE_BER ? "ber" : NULL;
}

bool log_rate_of(const Point *point, unsigned bits, LogRate *rate) {
    const Tally tally = point_tally(point);
    const double wrong = bits ? tally.of_bits.sum / bits : tally.of_blocks.sum;
    if (point->stop == STOP_SKIPPED || !(wrong > 0)) return false;
    *rate = (LogRate){point->snr_db, point->log_weight + log(wrong / (double)tally.blocks),
                      point_log_margin(point, bits)};
    return point->estimator != ESTIMATOR_IMPORTANCE || rate->margin < WIDEST_SAMPLED_MARGIN;
}

static int by_snr(const void *a, const void *b) {
    const double first = ((const LogRate *)a)->snr_db, second = ((const LogRate *)b)->snr_db;
    return (first > second) - (first < second);
}

void log_rates_sort(LogRate *rates, size_t count) { qsort(rates, count, sizeof *rates, by_snr); }

size_t log_rates_first_below(const LogRate *rates, size_t count, double target) {
    const double level = log(target);
    size_t index = 0;
    while (index < count && rates[index].log_rate > level) index++;
    return index;
}

void crossing_on_line(LogRate a, LogRate b, Crossing *crossing) {
    const double fall = a.log_rate - b.log_rate,
                 share = (a.log_rate - log(crossing->target)) / fall, width = b.snr_db - a.snr_db,
                 margin = hypot((1 - share) * a.margin, share * b.margin) * fabs(width / fall);
    crossing->snr_db = a.snr_db + share * width;
    crossing->low = crossing->snr_db - margin;
    crossing->high = crossing->snr_db + margin;
}

/* How fast the rate's logarithm falls from one point to the next, for each dB. */
static double fall_between(const LogRate *rates) {
    return (rates[0].log_rate - rates[1].log_rate) / (rates[1].snr_db - rates[0].snr_db);
}

/* Widens the interval to where the line through `rate` with that fall meets the target. */
static void include_line(LogRate rate, double fall, double margin, Crossing *crossing) {
    const double height = rate.log_rate - log(crossing->target), positive = fmax(fall, 1e-9);
    crossing->low = fmin(crossing->low, rate.snr_db + (height - margin) / positive);
    crossing->high = fmax(crossing->high, rate.snr_db + (height + margin) / positive);
}

/* A falling curve meets the target after a point that is surely above it, and before one that is
 * surely below. */
static void clip_to_sure_points(const LogRate *rates, size_t count, size_t after,
                                Crossing *crossing) {
    const double level = log(crossing->target);
    crossing->low = fmax(crossing->low, MIN_SNR_DB);
    crossing->high = fmin(crossing->high, MAX_SNR_DB);
    for (size_t i = 0; i < count; i++)
        if (i < after && rates[i].log_rate - rates[i].margin > level)
            crossing->low = fmax(crossing->low, rates[i].snr_db);
        else if (i >= after && rates[i].log_rate + rates[i].margin < level)
            crossing->high = fmin(crossing->high, rates[i].snr_db);
}

/* A curve that bends one way lies between its chord and the next chords, prolonged. Taking both of
 * those allows for an inflection. A wide step that lacks a neighbour may be level at that end. */
bool crossing_between(const LogRate *rates, size_t count, Crossing *crossing) {
    const size_t after = log_rates_first_below(rates, count, crossing->target);
    if (after == 0 || after == count) return false;
    const LogRate *pair = rates + after - 1;
    crossing_on_line(pair[0], pair[1], crossing);
    const double margin = (crossing->high - crossing->snr_db) * fall_between(pair);
    const bool
        has_left = after >= 2 && pair[-1].margin < WIDEST_NEIGHBOUR_MARGIN,
        has_right =
            after + 1 < count &&
                pair[2]
                    .margin<WIDEST_NEIGHBOUR_MARGIN, needs_both = pair[1].snr_db - pair[0].snr_db>
                        NARROW_STEP_DB ||
            has_left == has_right;
    if (has_left || needs_both)
        include_line(pair[0], has_left ? fall_between(pair - 1) : 0, margin, crossing);
    if (has_right || needs_both)
        include_line(pair[1], has_right ? fall_between(pair + 1) : 0, margin, crossing);
    clip_to_sure_points(rates, count, after, crossing);
    return true;
}
