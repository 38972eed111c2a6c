#include "sim/model/pair_bound.h"

#include "codes/measures/distance.h"
#include "sim/model/metric_difference.h"
#include "sim/model/worst_rotation.h"

#include <stdlib.h>

typedef enum {
    BOUND_RAYLEIGH,       /* Z itself, in closed form */
    BOUND_EXACT,          /* Z itself, where the previous block does not matter */
    BOUND_WORST_ROTATION, /* where it does, and the gains are constant */
    BOUND_UNCORRELATED,   /* where it does through transmit correlation alone, and they vary */
    BOUND_WEAKEST_GAIN,   /* the same, for a receiver that knows them */
} BoundKind;

struct PairBound {
    const ObservationModel *model;
    BoundKind kind;
    ObservationModel uncorrelated; /* the same link without transmit correlation */
    MetricDifference *difference;
    WorstRotation *worst;
    QuadraticTerm *terms;
};

static BoundKind kind_of(Dimensions dimensions, const LinkSetup *setup) {
    if (setup_has_closed_form(setup, dimensions)) return BOUND_RAYLEIGH;
    if (!setup->depends_on_previous_block) return BOUND_EXACT;
    if (!fading_is_time_varying(&setup->fading)) return BOUND_WORST_ROTATION;
    return receiver_get(setup->receiver)->knows_gains ? BOUND_WEAKEST_GAIN : BOUND_UNCORRELATED;
}

bool pair_bound_exists(const LinkSetup *setup) {
    const Fading *fading = &setup->fading;
    return !setup->depends_on_previous_block || !fading_is_time_varying(fading) ||
           (fading->direct == 0 && fading->transmit_correlation < 1);
}

bool pair_bound_depends_only_on_gaps(Dimensions dimensions, const LinkSetup *setup) {
    return kind_of(dimensions, setup) == BOUND_WORST_ROTATION ||
           depends_only_on_gaps(dimensions, setup);
}

double pair_bound_cost(Dimensions dimensions, const LinkSetup *setup) {
    const double m = (double)dimensions.antennas, t = (double)dimensions.rows;
    return kind_of(dimensions, setup) == BOUND_RAYLEIGH ? 25 + 2 * t * m * m
                                                        : metric_difference_cost(dimensions, setup);
}

PairBound *pair_bound_create(const ObservationModel *model) {
    const Code *code = model->code;
    PairBound *bound = memory_allocate(1, sizeof *bound);
    *bound = (PairBound){model, .kind = kind_of(code_dimensions(code), &model->setup)};
    if (model->setup.depends_on_previous_block)
        bound->worst = worst_rotation_create(&model->antennas, &model->setup.fading);
    if (bound->kind == BOUND_EXACT) bound->difference = metric_difference_create(model, false);
    if (bound->kind == BOUND_UNCORRELATED || bound->kind == BOUND_WEAKEST_GAIN) {
        LinkSetup setup = model->setup;
        setup.fading.transmit_correlation = 0;
        bound->uncorrelated = observation_model_create(code, &setup);
        bound->difference = metric_difference_create(&bound->uncorrelated, false);
        bound->terms =
            memory_allocate(2 * model->rows * setup.receive_antennas, sizeof *bound->terms);
    }
    return bound;
}

void pair_bound_destroy(PairBound *bound) {
    if (!bound) return;
    metric_difference_destroy(bound->difference);
    observation_model_destroy(&bound->uncorrelated);
    worst_rotation_destroy(bound->worst);
    free(bound->terms);
    free(bound);
}

double pair_bound_tilt(const LinkSetup *setup, const Quadratic *quadratic) {
    return setup->information ? 0.5 : quadratic_best_tilt(quadratic);
}

/* The correlation and the previous block change the variables' covariance. By Ostrowski's theorem
 * that multiplies each eigenvalue of D by a factor between the correlation's least and
 * largest eigenvalues. Z may then be infinite at the tilt of 1/2 that an information needs, but
 * of the links with true likelihoods only the coherent one depends on the previous block. */
static Quadratic worst_correlated(const PairBound *bound, const Quadratic *uncorrelated) {
    const double *powers = worst_rotation_transmit_powers(bound->worst);
    Quadratic quadratic = *uncorrelated;
    quadratic.terms = bound->terms;
    for (size_t i = 0; i < quadratic.count; i++) {
        quadratic.terms[i] = uncorrelated->terms[i];
        quadratic.terms[i].eigenvalue *=
            powers[quadratic.terms[i].eigenvalue > 0 ? 0 : bound->model->code->antennas - 1];
    }
    return quadratic;
}

double pair_bound_log(PairBound *bound, double power, Pair pair, const Workers *workers) {
    const ObservationModel *model = bound->model;
    const Code *code = model->code;
    if (bound->kind == BOUND_RAYLEIGH) {
        const double r = setup_gap_factor(&model->setup, code_dimensions(code), power);
        return -(double)model->antennas.receive * log(distance_chernoff_base(code, pair, r));
    }
    if (bound->kind == BOUND_WORST_ROTATION) {
        double gaps[MAX_TRANSMIT_ANTENNAS];
        distance_gaps(code, pair, gaps);
        return worst_rotation_log_bound(bound->worst, gaps, power, model->receiver->knows_gains);
    }
    /* With known gains Z falls as their covariance grows, so the weakest direction bounds it. */
    if (bound->kind == BOUND_WEAKEST_GAIN)
        power *= worst_rotation_transmit_powers(bound->worst)[code->antennas - 1];
    Quadratic quadratic =
        *metric_difference_find(bound->difference, power, pair.first, pair.second, NULL, workers);
    if (bound->kind == BOUND_UNCORRELATED) quadratic = worst_correlated(bound, &quadratic);
    return quadratic_log_mgf(&quadratic, pair_bound_tilt(&model->setup, &quadratic));
}
