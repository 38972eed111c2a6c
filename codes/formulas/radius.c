/* Quantiles are matched through the log-odds of both distributions, which keep their relative
 * precision in either tail. */
#include "codes/formulas/radius.h"

#include <float.h>
#include <gsl/gsl_sf_gamma.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

/* Past these log-odds, |w|^2 is 1 to twenty digits. */
static const double SATURATED_LOG_ODDS = 100;

static double log_odds_of(double log_probability) {
    return log_probability - log(-expm1(log_probability));
}

/* That |z|^2 is below exp(log_power). Each tail is a sum of Poisson probabilities. */
static double gamma_log_odds(RadiusLaw law, double log_power) {
    const double n = (double)law.dimension, power = exp(log_power);
    const bool lower = power < n;
    double sum = 0, term = lower ? 1 : n / power;
    for (size_t k = 1; term > DBL_EPSILON / 4 * sum; k++) {
        sum += term;
        term *= lower ? power / (n + (double)k) : (n - (double)k) / power;
    }
    const double tail =
        log_odds_of(n * log_power - power - gsl_sf_lnfact((unsigned)law.dimension) + log(sum));
    return lower ? tail : -tail;
}

/* That |w|^2 is below the x whose own log-odds are given. Each tail is a sum of binomial
 * probabilities. */
static double beta_log_odds(RadiusLaw law, double log_odds) {
    const double n = (double)law.dimension, against = exp(-log_odds), log_x = -log1p(against);
    if (law.columns == 1) return log_odds_of(n * log_x);
    const double log_lower = n * log_x + log1p(n * against / (1 + against));
    if (log_lower < -0.5) return log_odds_of(log_lower);
    double sum = 0, term = (n + 1) * n / 2 * against * against;
    for (size_t k = 2; term > DBL_EPSILON / 4 * sum; k++) {
        sum += term;
        term *= against * (n + 1 - (double)k) / (double)(k + 1);
    }
    return log(1 + (n + 1) * against) - log(sum);
}

/* A table's arguments rise slowly, so each root starts the search for the next. The first lies in
 * the lower tail, where both functions are nearly straight. */
typedef struct {
    RadiusLaw law;
    double root;
} RootSearch;

/* By the secant method. */
static double solve(RootSearch *search, double (*function)(RadiusLaw, double), double target) {
    enum { MOST_STEPS = 100 };
    double step = 1e-3, before = function(search->law, search->root - step);
    for (int i = 0; i < MOST_STEPS && fabs(step) > 1e-11; i++) {
        const double value = function(search->law, search->root);
        step *= (target - value) / (value - before);
        search->root += step;
        before = value;
    }
    return search->root;
}

static double log_odds_of_radius(RootSearch *search, double power) {
    const double target = gamma_log_odds(search->law, log(power));
    return target > SATURATED_LOG_ODDS ? INFINITY : solve(search, beta_log_odds, target);
}

double radius_complement(RadiusLaw law, double power) {
    return 1 / (1 + exp(log_odds_of_radius(&(RootSearch){law, 0}, power)));
}

static double law_forward(void *search, double x) {
    return 1 / sqrt((1 + exp(-log_odds_of_radius(search, x - 1))) * (x - 1));
}

static double law_inverse(void *context, double x) {
    RootSearch *search = context;
    const double log_power = solve(search, gamma_log_odds, beta_log_odds(search->law, log(x - 1)));
    return sqrt(exp(log_power) * x / (x - 1));
}

static double cube_split_forward(void *unused, double x) {
    (void)unused;
    return sqrt(tanh((x - 1) / 4) / (x - 1));
}

static double cube_split_inverse(void *unused, double x) {
    (void)unused;
    return sqrt(2 * log(2 * x - 1) * x / (x - 1));
}

RadiusMap radius_map_of_law(RadiusLaw law, double most_power) {
    return (RadiusMap){function_table_create(law_forward, &(RootSearch){law, -8}, 2 + most_power),
                       function_table_create(law_inverse, &(RootSearch){law, -8}, 1 / DBL_EPSILON)};
}

RadiusMap radius_map_of_cube_split(double most_power) {
    return (RadiusMap){function_table_create(cube_split_forward, NULL, 2 + most_power),
                       function_table_create(cube_split_inverse, NULL, 1 / DBL_EPSILON)};
}

void radius_map_destroy(RadiusMap *map) {
    free(map->forward.coefficients);
    free(map->inverse.coefficients);
    *map = (RadiusMap){0};
}
