#include "sim/estimate/statistics.h"

#include <float.h>
#include <gsl/gsl_cdf.h>
#include <math.h>

static const double TAIL_PROBABILITY = 0.025;

/* GSL's own inverse fails at a hundred errors in a million trials, and its distribution function
 * when either count is huge, so this bisects, and takes the limiting form where that is as good. */
static double beta_quantile(double probability, double a, double b) {
    if (a > b) return 1 - beta_quantile(1 - probability, b, a);
    if (a < DBL_MIN) return 0; /* as good as exact, and GSL would raise an overflow */
    const double n = a + b, mean = a / n;
    if (a > 1e4) { /* Cornish and Fisher's expansion, to the skewness */
        const double z = probability < 0.5 ? -Z_95 : Z_95;
        return mean + z * sqrt(mean * (1 - mean) / (n + 1)) +
               (z * z - 1) * (1 - 2 * mean) / (3 * (n + 2));
    }
    const bool poisson = n > 1e5 && n > 1e3 * a;
    double low = 1e-300, high = fmin(1, (a + 3 * sqrt(a) + 5) / n);
    /* Halving log(high / low), at most 691, fifty times leaves twelve digits. */
    for (int step = 0; step < 50; step++) {
        const double middle = sqrt(low) * sqrt(high);
        const double below = poisson ? gsl_cdf_gamma_P(-(b + (a - 1) / 2) * log1p(-middle), a, 1)
                                     : gsl_cdf_beta_P(middle, a, b);
        if (below < probability)
            low = middle;
        else
            high = middle;
    }
    return high;
}

Estimate statistics_binomial(double events, double trials) {
    const double others = trials - events;
    return (Estimate){events / trials,
                      events > 0 ? beta_quantile(TAIL_PROBABILITY, events, others + 1) : 0,
                      others > 0 ? beta_quantile(1 - TAIL_PROBABILITY, events + 1, others) : 1};
}

double statistics_variance(const Sample *sample) {
    const double frames = (double)sample->frames;
    if (sample->frames < 2) return INFINITY;
    const double squared_deviations =
        fmax(0, sample->wrong.squares - sample->wrong.sum * sample->wrong.sum / frames);
    return squared_deviations * frames / (frames - 1) / (sample->items * sample->items);
}

/* A quantile of the scores' mean under uniform Dirichlet weights, with one more score of `added`.
 * It is taken from the beta distribution of the same mean and variance. */
static double dirichlet_quantile(double probability, Moments scores, double count, double added) {
    moments_count(&scores, added);
    const double mean = scores.sum / (count + 1),
                 variance = (scores.squares / (count + 1) - mean * mean) / (count + 2);
    if (scores.squares < 1e-280) return 0; /* too small to square, or none */
    if (variance <= 0) return mean;
    /* Scores can pass 1 where the last frame was cut short. Then no beta distribution may be wide
     * enough, and the widest has all its weight at 0 and 1. */
    const double size = mean * (1 - mean) / variance - 1;
    if (size <= 0) return probability < 0.5 ? 0 : 1;
    return beta_quantile(probability, mean * size, (1 - mean) * size);
}

Estimate statistics_bounded(const Sample *sample) {
    const double frames = (double)sample->frames, frame_items = sample->items / frames;
    const Moments scores = {sample->wrong.sum / frame_items,
                            sample->wrong.squares / (frame_items * frame_items)};
    const double mean = scores.sum / frames;
    return (Estimate){mean, fmin(mean, dirichlet_quantile(TAIL_PROBABILITY, scores, frames, 0)),
                      fmax(mean, dirichlet_quantile(1 - TAIL_PROBABILITY, scores, frames, 1))};
}

Estimate statistics_estimate(const Sample *sample) {
    if (sample->kind == SAMPLE_BOUNDED) return statistics_bounded(sample);
    const double rate = sample->wrong.sum / sample->items, variance = statistics_variance(sample);
    double size = (double)sample->frames;
    if (sample->frames_with_errors >= 2 && variance > 0) {
        /* Student's t widens the interval. Its degrees of freedom count only the frames with
         * errors, since the variance is estimated from those. */
        const double z_over_t =
            Z_95 / gsl_cdf_tdist_Qinv(TAIL_PROBABILITY, (double)(sample->frames_with_errors - 1));
        const double effective = rate * (1 - rate) / variance * z_over_t * z_over_t;
        size =
            fmax(size, fmin(effective, sample->kind == SAMPLE_COUNTED ? sample->items : INFINITY));
    }
    Estimate estimate = statistics_binomial(rate * size, size);
    estimate.value = rate;
    return estimate;
}
