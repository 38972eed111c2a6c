#include "sim/estimate/crossing.h"

#include "common/bounds.h"
#include "common/memory.h"

#include <stddef.h>
#include <stdlib.h>

/* Beyond this margin an importance-sampled rate is little more than an upper limit. */
static const double WIDEST_SAMPLED_MARGIN = 1;

/* A neighbour with a wider margin than this says nothing of the curve's curvature. */
static const double WIDEST_NEIGHBOUR_MARGIN = 0.5;

/* By the number of neighbours, the widest step in dB whose curvature they show. Close words give a
 * curve plateaus; on such curves, the intervals of these steps missed about once in a hundred. */
static const double WIDEST_STEP_DB[] = {0, 2.5, 6.5};

/* The allowance for inflections that the neighbours do not show is UNSEEN_CURVATURE (x - a) (b - x)
 * dB between points a and b, a quarter of AWGN's curvature. */
static const double UNSEEN_CURVATURE = 0.03;

const char *measure_name(size_t index) {
    return index == MEASURE_BLER ? "bler" : index == MEASURE_BER ? "ber" : NULL;
}

bool log_rate_of(const Point *point, unsigned bits, LogRate *rate) {
    const Tally tally = point_tally(point);
    const double wrong = bits ? tally.of_bits.sum / bits : tally.of_blocks.sum;
    if (point->stop == STOP_SKIPPED || !(wrong > 0)) return false;
    *rate = (LogRate){point->snr_db, point->log_score_bound + log(wrong / (double)tally.blocks),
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

/* How fast the rate's logarithm falls between two points, for each dB. */
static double slope_between(const LogRate *a, const LogRate *b) {
    return (a->log_rate - b->log_rate) / (b->snr_db - a->snr_db);
}

/* The nearest point beyond `end`, in the direction `step`, that shows the curve's slope there: one
 * at least `width` away, since a short chord's slope is mostly noise. NULL if there is none. */
static const LogRate *find_neighbour(const LogRate *end, ptrdiff_t step, size_t available,
                                     double width) {
    for (const LogRate *other = end; available-- > 0;) {
        other += step;
        if (fabs(other->snr_db - end->snr_db) > width && other->margin < WIDEST_NEIGHBOUR_MARGIN)
            return other;
    }
    return NULL;
}

/* Widens the interval to where the line through `end` and its neighbour meets the target. Without
 * a neighbour the line is level. */
static void include_line(const LogRate *end, const LogRate *neighbour, Crossing *crossing) {
    const double fall = fmax(neighbour ? slope_between(end, neighbour) : 0, 1e-9),
                 shift = (end->log_rate - log(crossing->target)) / fall,
                 share = neighbour ? fabs(shift / (neighbour->snr_db - end->snr_db)) : 0,
                 margin = hypot((1 + fmin(share, 2)) * end->margin,
                                neighbour ? fmin(share, 2) * neighbour->margin : 0);
    crossing->low = fmin(crossing->low, end->snr_db + shift - margin / fall);
    crossing->high = fmax(crossing->high, end->snr_db + shift + margin / fall);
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

/* A curve that bends one way lies between its chord and the next chords, extended. Taking both of
 * those allows for an inflection. Within a wider step, all that is known is that the curve falls.
 */
bool crossing_between(const LogRate *rates, size_t count, Crossing *crossing) {
    const size_t after = log_rates_first_below(rates, count, crossing->target);
    if (after == 0 || after == count) return false;
    const LogRate *pair = rates + after - 1;
    crossing_on_line(pair[0], pair[1], crossing);
    const double width = pair[1].snr_db - pair[0].snr_db;
    const LogRate *left = find_neighbour(pair, -1, after - 1, width / 2),
                  *right = find_neighbour(pair + 1, 1, count - after - 1, width / 2);
    const bool too_wide = width > WIDEST_STEP_DB[(left != NULL) + (right != NULL)];
    if (left || too_wide) include_line(pair, too_wide ? NULL : left, crossing);
    if (right || too_wide) include_line(pair + 1, too_wide ? NULL : right, crossing);
    const double shift = UNSEEN_CURVATURE * (crossing->snr_db - pair[0].snr_db) *
                         (pair[1].snr_db - crossing->snr_db);
    crossing->low -= shift;
    crossing->high += shift;
    clip_to_sure_points(rates, count, after, crossing);
    return true;
}
