#include "sim/estimate/crossing.h"

#include "common/memory.h"

#include <stdlib.h>

const char *measure_name(size_t index) {
    return index == MEASURE_BLER ? "bler" : index == MEASURE_BER ? "ber" : NULL;
}

bool log_rate_of(const Point *point, unsigned bits, LogRate *rate) {
    const Tally tally = point_tally(point);
    const double wrong = bits ? tally.of_bits.sum / bits : tally.of_blocks.sum;
    if (point->stop == STOP_SKIPPED || !(wrong > 0)) return false;
    *rate = (LogRate){point->snr_db, point->log_weight + log(wrong / (double)tally.blocks),
                      point_log_margin(point, bits)};
    return true;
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

static double slope(const LogRate *rates) {
    return (rates[1].log_rate - rates[0].log_rate) / (rates[1].snr_db - rates[0].snr_db);
}

bool crossing_between(const LogRate *rates, size_t count, Crossing *crossing) {
    const size_t after = log_rates_first_below(rates, count, crossing->target);
    if (after == 0 || after == count) return false;
    const LogRate *pair = rates + after - 1;
    crossing_on_line(pair[0], pair[1], crossing);
    const double past = crossing->snr_db - pair[0].snr_db,
                 short_of = pair[1].snr_db - crossing->snr_db;
    /* A parabola through three points leaves the line by this much. The bend is not constant, so it
     * is doubled. With no third point, only the two themselves are sure. */
    double earlier = count > 2 ? 0 : past, later = count > 2 ? 0 : short_of;
    for (size_t first = after < 2 ? 0 : after - 2; first < after && first + 2 < count; first++) {
        const LogRate *three = rates + first;
        const double bend = (slope(three + 1) - slope(three)) / (three[2].snr_db - three[0].snr_db),
                     shift = 2 * bend * past * short_of / slope(pair);
        later = fmax(later, fmin(shift, short_of));
        earlier = fmax(earlier, fmin(-shift, past));
    }
    crossing->low -= earlier;
    crossing->high += later;
    return true;
}
