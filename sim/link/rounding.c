#include "sim/link/rounding.h"

#include "codes/measures/closest.h"

#include <float.h>
#include <math.h>

/* An error of e in the log-likelihoods changes an error rate by about the share e^2 / 2. This keeps
 * that below 0.05%. */
static const double TOLERANCE = 0.03;

/* A rate that counting will not meet in 1e12 blocks. */
static const double UNCOUNTABLE = 1e-14;

/* Counting is always in double precision above this SNR. Few points are counted there, and stored
 * checkpoints must resume in the precision that they began in. */
static const double HIGHEST_SINGLE_SNR_DB = 40;

/* Of the matrix r^|i - j|, at any order. */
static double least_eigenvalue(double correlation) { return (1 - correlation) / (1 + correlation); }

static double least_autocorrelation(const Fading *fading, size_t rows) {
    double least = 1;
    for (size_t lag = 1; lag < rows && fading_is_time_varying(fading); lag++)
        least = fmin(
            least, fabs(channel_model_get(fading->model)
                            ->spectrum->autocorrelation(2 * M_PI * fading->doppler * (double)lag)));
    return least;
}

/* At one antenna the spread is at least ||C - C'||_F / ||C'||, and ||C - C'||_F is at least the
 * weakest scattered power times the least autocorrelation times sqrt(gaps). Of correlated antennas
 * only the strongest is counted. A direct path adds to the spread. */
static void allow_for_statistics(const LinkSetup *setup, Rounding *rounding) {
    const Fading *fading = &setup->fading;
    const Dimensions dimensions = rounding->dimensions;
    const size_t rows = dimensions_block_length(dimensions);
    const double n = (double)setup->receive_antennas,
                 weakest = least_eigenvalue(fading->transmit_correlation),
                 strongest = fmin((double)dimensions.antennas, 1 / weakest);
    rounding->knows_statistics = true;
    rounding->sum_length = (double)setup_metric_cost(setup, dimensions) + n;
    /* The reference's half is in the form too, and a linear term is twice the quadratic one. */
    rounding->energy *= (dimensions_square(dimensions) ? 2 : 1) * (fading->direct > 0 ? 2 : 1);
    rounding->noise_energy = (double)rows * n;
    rounding->strongest_power = pow(fading->scattered, 2) * strongest;
    rounding->contrast = sqrt(fading->receive_correlation > 0 ? 1 : n) * weakest / strongest *
                         least_autocorrelation(fading, rows);
    /* Motion causes errors that the gaps do not bound, and this receiver's are near-ties. */
    if (fading_is_time_varying(fading)) rounding->scattered_power = 0;
}

Rounding rounding_measure(const Code *code, const LinkSetup *setup, const Workers *workers) {
    const size_t antennas = code->antennas, receive_antennas = setup->receive_antennas;
    const Fading *fading = &setup->fading;
    const Dimensions dimensions = code_dimensions(code);
    if (setup_uses_formula(setup, dimensions))
        return (Rounding){dimensions, receive_antennas, .energy_distance = INFINITY,
                          .needs_double = true};
    const MetricKind metric = setup_metric(setup, dimensions);
    const Receiver *receiver = receiver_get(setup->receiver);
    const bool has_gaps =
        !code->nonunitary && (metric != METRIC_FORM || receiver->knows_statistics);
    Rounding rounding = {
        .dimensions = dimensions,
        .receive_antennas = receive_antennas,
        .energy = (double)(antennas * receive_antennas) * (code_is_square(code) ? 0.5 : 1),
        .sum_length = (double)metric_sum_length(metric, dimensions, receive_antennas),
        .scattered_power = pow(fading->scattered, 2) *
                           least_eigenvalue(fading->transmit_correlation) *
                           least_eigenvalue(fading->receive_correlation),
        .gap_bound = has_gaps ? closest_gap_bound(code, 0, workers) : 0,
    };
    double largest_power = 1;
    for (size_t l = 0; l < code->size; l++) {
        const double power = code_word_power(code, l);
        if (code->nonunitary)
            largest_power = fmax(largest_power, power);
        else
            rounding.unitary_error = fmax(rounding.unitary_error, fabs(power - 1));
    }
    rounding.energy *= largest_power;
    /* A window's log-likelihood is a sum over its words, and their errors may add up. */
    if (setup->window) rounding.energy *= (double)(setup->window - 1);
    rounding.energy_distance = INFINITY;
    if (receiver->knows_statistics)
        allow_for_statistics(setup, &rounding);
    else if (code->nonunitary && receiver->is_likelihood)
        rounding.energy_distance =
            fmax(sqrt(REPEATED_WORDS),
                 sqrt(closest_gap_bound(code, REPEATED_WORDS, workers)) / largest_power);
    return rounding;
}

/* The error in the difference of two metrics. A sum of n terms is off by a multiple of sqrt(n)
 * roundings (Higham and Mary); 0.35 is that multiple for terms of one sign. */
static double metric_error(const Rounding *rounding, double snr_db, double unit_roundoff) {
    const double metric = (1 + signal_power(rounding->dimensions, snr_db)) * rounding->energy +
                          rounding->noise_energy;
    return metric *
           (unit_roundoff * (0.5 + 0.35 * sqrt(rounding->sum_length)) + rounding->unitary_error);
}

/* Whether the union of Chernoff bounds stays below `rate`, even if every rival's metric is raised
 * by ten times `error`. The bounds are the noncoherent receiver's. A true likelihood's two errors
 * of a pair add up to no more than that one's, and a raise by x multiplies them by at most e^x. */
static bool errors_stay_below(const Rounding *rounding, double snr_db, double error, double rate) {
    const double a = signal_power(rounding->dimensions, snr_db) * rounding->scattered_power,
                 r = a * a / (4 * (1 + a));
    const double log_factor = rounding->knows_statistics ? 10 * error + M_LN2 : 10 * error / 2;
    return log((double)rounding->dimensions.size) + log_factor -
               (double)rounding->receive_antennas * log1p(r * rounding->gap_bound) <
           log(rate);
}

/* Of the closest pair's difference in metric. */
static double least_spread(const Rounding *rounding, double snr_db) {
    const double a = signal_power(rounding->dimensions, snr_db), x = a * rounding->strongest_power;
    return rounding->knows_statistics
               ? rounding->contrast * sqrt(rounding->gap_bound) * x / (1 + x)
               : sqrt(2 * (double)rounding->receive_antennas * rounding->gap_bound * (1 + a));
}

/* The error must be small beside 1, the unit of log-likelihood, and beside the spread of the
 * closest pair's difference, or else ties between that pair would shift the bit errors. */
bool rounding_allows_single(const Rounding *rounding, double snr_db) {
    if (rounding->needs_double || snr_db > HIGHEST_SINGLE_SNR_DB) return false;
    const double error = metric_error(rounding, snr_db, FLT_EPSILON / 2);
    return error <= TOLERANCE * fmin(1, least_spread(rounding, snr_db)) ||
           errors_stay_below(rounding, snr_db, error, UNCOUNTABLE);
}

/* Words too close for the second condition above count as repeated, which has its own warning. */
bool rounding_allows_double(const Rounding *rounding, double snr_db, bool importance) {
    const double error = metric_error(rounding, snr_db, DBL_EPSILON / 2);
    return error <= TOLERANCE ||
           errors_stay_below(rounding, snr_db, error, importance ? SMALLEST_RATE : UNCOUNTABLE);
}

/* Where the gains hardly fade, the metrics of two words whose energies differ by the share e differ
 * by about N e^2, with a spread of e sqrt(N / a). The error must be small beside the scale on which
 * their error probability changes, or else beside the difference itself while no error can occur.
 */
bool rounding_hides_energies(const Rounding *rounding, double snr_db) {
    const double a = signal_power(rounding->dimensions, snr_db), e = rounding->energy_distance,
                 error = metric_error(rounding, snr_db, DBL_EPSILON / 2),
                 difference = (double)rounding->receive_antennas * e * e,
                 tilt = a / (1 + a * rounding->scattered_power) + 1 / e;
    return error * tilt > TOLERANCE && (difference < 100 * error || a * difference < 1e4);
}
