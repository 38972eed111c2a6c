/* Where a curve falls to an error rate. */
#pragma once

#include "sim/estimate/point.h"

typedef enum { MEASURE_BLER, MEASURE_BER } Measure;

const char *measure_name(size_t index); /* a NameList */

/* The SNR and its 95% interval. If the rate was not reached, the SNR is NAN, and the limits say
 * what is known, or are NAN too. */
typedef struct {
    Measure measure;
    double target;
    double snr_db, low, high;
    bool searched; /* by further simulation, and not just between the curve's points */
} Crossing;

/* A point's rate, as interpolation needs it. */
typedef struct {
    double snr_db, log_rate;
    double margin; /* half the 95% interval of log_rate */
} LogRate;

/* `bits` is 0 for the BLER. Returns false if the point had no errors, was skipped, or gives little
 * more than an upper limit. */
bool log_rate_of(const Point *point, unsigned bits, LogRate *rate);

void log_rates_sort(LogRate *rates, size_t count);

/* The index of the first of the sorted rates that is at most the target, or `count`. */
size_t log_rates_first_below(const LogRate *rates, size_t count, double target);

/* Where the straight line through two rates meets the target, with the interval that their margins
 * give. */
void crossing_on_line(LogRate a, LogRate b, Crossing *crossing);

/* Interpolates between the two sorted rates that the target lies between, or returns false. The
 * interval also allows for the curve's curvature, as the next points on either side show it, or
 * spans the whole step if that is too wide for them to show it. */
bool crossing_between(const LogRate *rates, size_t count, Crossing *crossing);
