#include "sim/model/pair_bound.h"

#include "codes/measures/distance.h"
#include "sim/model/metric_difference.h"
#include "sim/model/worst_rotation.h"

#include <stdlib.h>

typedef enum {
    BOUND_RAYLEIGH,       /* Z itself, in closed form */
    BOUND_EXACT,          /* Z itself, where the previous block does not matter */
    BOUND_WORST_ROTATION, /* where it does, and the gains hold still */
    BOUND_UNCORRELATED,   /* where it does through transmit correlation alone, and they move */
} BoundKind;

struct PairBound {
    const Decision *decision;
    BoundKind kind;
    Decision uncorrelated; /* the same link without transmit correlation */
    Lead *lead;
    WorstRotation *worst;
    QuadraticTerm *terms;
};

static BoundKind kind_of(Dimensions dimensions, const LinkSetup *setup) {
    if (setup_has_rayleigh_gaps(setup, dimensions)) return BOUND_RAYLEIGH;
    if (!setup->follows_chain) return BOUND_EXACT;
    return fading_is_time_varying(&setup->fading) ? BOUND_UNCORRELATED : BOUND_WORST_ROTATION;
}

bool pair_bound_exists(const LinkSetup *setup) {
    const Fading *fading = &setup->fading;
    return !setup->follows_chain || !fading_is_time_varying(fading) ||
           (fading->direct == 0 && fading->transmit_correlation < 1);
}

bool pair_bound_sees_only_gaps(Dimensions dimensions, const LinkSetup *setup) {
    return kind_of(dimensions, setup) == BOUND_WORST_ROTATION ||
           decision_sees_only_gaps(dimensions, setup);
}

double pair_bound_cost(Dimensions dimensions, const LinkSetup *setup) {
    const double m = (double)dimensions.antennas, t = (double)dimensions.rows;
    return kind_of(dimensions, setup) == BOUND_RAYLEIGH ? 25 + 2 * t * m * m
                                                        : decision_lead_cost(dimensions, setup);
}

PairBound *pair_bound_create(const Decision *decision) {
    const Code *code = decision->code;
    PairBound *bound = memory_allocate(1, sizeof *bound);
    *bound = (PairBound){decision, .kind = kind_of(code_dimensions(code), &decision->setup)};
    if (decision->setup.follows_chain)
        bound->worst = worst_rotation_create(&decision->antennas, &decision->setup.fading);
    if (bound->kind == BOUND_EXACT) bound->lead = lead_create(decision, false);
    if (bound->kind == BOUND_UNCORRELATED) {
        LinkSetup setup = decision->setup;
        setup.fading.transmit_correlation = 0;
        bound->uncorrelated = decision_create(code, &setup);
        bound->lead = lead_create(&bound->uncorrelated, false);
        bound->terms =
            memory_allocate(2 * decision->rows * setup.receive_antennas, sizeof *bound->terms);
    }
    return bound;
}

void pair_bound_destroy(PairBound *bound) {
    if (!bound) return;
    lead_destroy(bound->lead);
    decision_destroy(&bound->uncorrelated);
    worst_rotation_destroy(bound->worst);
    free(bound->terms);
    free(bound);
}

double pair_bound_tilt(const LinkSetup *setup, const Quadratic *form) {
    return setup->information ? 0.5 : quadratic_best_tilt(form);
}

/* The correlation and the previous block change the variables' covariance. By Ostrowski's theorem
 * that multiplies each eigenvalue of the form by a factor between the correlation's least and
 * largest eigenvalues. */
static Quadratic worst_correlated(const PairBound *bound, const Quadratic *uncorrelated) {
    const double *powers = worst_rotation_transmit_powers(bound->worst);
    Quadratic form = *uncorrelated;
    form.terms = bound->terms;
    for (size_t i = 0; i < form.count; i++) {
        form.terms[i] = uncorrelated->terms[i];
        form.terms[i].eigenvalue *=
            powers[form.terms[i].eigenvalue > 0 ? 0 : bound->decision->code->antennas - 1];
    }
    return form;
}

double pair_bound_log(PairBound *bound, double power, Pair pair) {
    const Decision *decision = bound->decision;
    const Code *code = decision->code;
    if (bound->kind == BOUND_RAYLEIGH) {
        const double r = setup_gap_factor(&decision->setup, code_dimensions(code), power);
        return -(double)decision->antennas.receive * log(distance_chernoff_base(code, pair, r));
    }
    if (bound->kind == BOUND_WORST_ROTATION) {
        double gaps[MAX_TRANSMIT_ANTENNAS];
        distance_gaps(code, pair, gaps);
        return worst_rotation_log_bound(bound->worst, gaps, power, decision->receiver->knows_gains);
    }
    Quadratic form = *lead_find(bound->lead, power, pair.first, pair.second, NULL);
    if (bound->kind == BOUND_UNCORRELATED) form = worst_correlated(bound, &form);
    return quadratic_log_mean(&form, pair_bound_tilt(&decision->setup, &form));
}
