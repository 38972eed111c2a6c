#include "codes/design/criteria/objective.h"
#include "codes/design/criteria/words.h"
#include "codes/measures/distance.h"
#include "codes/measures/diversity.h"
#include "codes/measures/pairwise.h"

#include <gsl/gsl_pow_int.h>

/* Keeps the merit of two equal words finite. It lies just above the rounding error of a gap. */
static const double MIN_GAP = 1e-14;

static double sum_merit(const Objective *objective, size_t term, const Geometry *pair,
                        double weight, MeritGradient *gradient) {
    (void)term;
    const double trace = pair->trace + MIN_GAP;
    if (!gradient) return 0.5 * log(trace / (double)objective->antennas);
    gradient->of_trace += 0.5 * weight / trace;
    return 0;
}

static double product_merit(const Objective *objective, size_t term, const Geometry *pair,
                            double weight, MeritGradient *gradient) {
    (void)term;
    const double root = 0.5 / (double)objective->antennas,
                 shift = objective->regularization + MIN_GAP;
    if (!gradient) return root * log(geometry_determinant(pair, shift, 1));
    geometry_add_gradient(pair, shift, 1, root * weight, gradient->of_gram);
    return 0;
}

static double either_merit(const Objective *objective, size_t term, const Geometry *pair,
                           double weight, MeritGradient *gradient) {
    return (term == 0 ? sum_merit : product_merit)(objective, term, pair, weight, gradient);
}

static double chernoff_merit(const Objective *objective, size_t term, const Geometry *pair,
                             double weight, MeritGradient *gradient) {
    const double n = (double)objective->receive_antennas, r = objective->r[term];
    if (!gradient) return (M_LN2 + n * log(geometry_determinant(pair, 1, r))) / objective->unit;
    geometry_add_gradient(pair, 1, r, weight * n / objective->unit, gradient->of_gram);
    return 0;
}

/* The quadrature of codes/measures/pairwise.h, relative to its first node so that nothing
 * underflows. A search needs fewer digits than a prediction, so its step is 1.5 times as long and
 * it ends at a term of 1e-7 of the sum. */
static double exact_merit(const Objective *objective, size_t term, const Geometry *pair,
                          double weight, MeritGradient *gradient) {
    enum { MAX_NODES = 2048 };
    const double n = (double)objective->receive_antennas, r = objective->r[term];
    const double first = geometry_determinant(pair, 1, r);
    double scales[MAX_NODES], terms[MAX_NODES], exponential = 1, total = 0.5;
    scales[0] = r;
    terms[0] = total;
    size_t count = 1;
    for (; count < MAX_NODES && terms[count - 1] > 1e-7 * total; count++) {
        exponential *= objective->growth[term];
        const double cosh_u = (exponential + 1 / exponential) / 2;
        scales[count] = r * cosh_u * cosh_u;
        const double ratio = first / geometry_determinant(pair, 1, scales[count]);
        total += terms[count] = gsl_pow_uint(ratio, (unsigned)objective->receive_antennas) / cosh_u;
    }
    if (!gradient)
        return (n * log(first) - log(total * objective->step[term] / M_PI)) / objective->unit;
    for (size_t k = 0; k < count; k++)
        geometry_add_gradient(pair, 1, scales[k], weight * n * terms[k] / (total * objective->unit),
                              gradient->of_gram);
    return 0;
}

static const Criterion CRITERIA[] = {
    [CRITERION_SUM] = {"sum", .has_sum = true, .merit = sum_merit},
    [CRITERION_PRODUCT] = {"product", .has_product = true, .determinants = 1,
                           .merit = product_merit},
    [CRITERION_SUM_AND_PRODUCT] = {"sum+product", .has_sum = true, .has_product = true,
                                   .determinants = 0.5, .merit = either_merit},
    [CRITERION_CHERNOFF] = {"chernoff", .determinants = 1, .merit = chernoff_merit},
    [CRITERION_EXACT] = {"exact", .determinants = 10, .merit = exact_merit},
    [CRITERION_UNION] = {"union", .adds_pairs = true, .determinants = 10, .merit = exact_merit},
    [CRITERION_LINK] = {"link", .adds_pairs = true, .models_link = true},
};

const Criterion *criterion_get(CriterionKind kind) { return &CRITERIA[kind]; }

const char *criterion_name(size_t index) {
    return index < COUNT_OF(CRITERIA) ? CRITERIA[index].name : NULL;
}

static double pair_work(const Objective *objective) {
    const double m = (double)objective->antennas, rows = (double)objective->rows;
    const double cross = objective->rows == objective->antennas ? 0.5 * m * m : 0.7 * rows * m * m;
    const double gram = objective_uses_gram(objective) ? 0.5 * m * m * m : 0;
    const double determinant = m <= 2 ? 4 : 10 + 0.5 * m * m * m;
    return 4 + cross + gram +
           (double)objective->terms * (5 + objective->criterion->determinants * determinant);
}

Objective criterion_outline(const DesignRequest *request) {
    const Criterion *criterion = criterion_get(request->criterion);
    Objective objective = {
        .criterion = criterion,
        .antennas = request->transmit_antennas,
        .rows = design_rows(request),
        .size = request->size,
        .receive_antennas = request->receive_antennas,
        .terms = criterion_needs_snr(criterion)
                     ? request->design_snr_count
                     : (size_t)criterion->has_sum + criterion->has_product,
        .unit = 1,
        .bound = INFINITY,
        .nonunitary = request->nonunitary,
    };
    objective.pair_work = pair_work(&objective);
    if (!criterion->models_link) return objective;
    const Fading fading =
        fading_describe(&request->channel, objective.antennas, request->receive_antennas);
    objective.breaks_symmetry = !fading_is_iid_rayleigh(&fading);
    objective.pair_work = bhattacharyya_work(request, design_dimensions(request));
    objective.moments_work = objective.pair_work + 4 * objective_word_work(&objective);
    return objective;
}

/* How fast a link's log probability falls with the log distance, between the words X - t Y and
 * X + t Y for random X and Y. Their gaps are near 1/4, as for the other criteria. */
static double link_unit(const Objective *objective) {
    enum { DRAWS = 8 };
    static const double SPREADS[] = {0.25, 0.3};
    const size_t entries = objective->rows * objective->antennas;
    Random random = random_create(0, 0);
    double distances[COUNT_OF(SPREADS)] = {0}, merits[MAX_TERMS];
    for (size_t draw = 0; draw < DRAWS; draw++) {
        Complex words[4][MAX_BLOCK_LENGTH * MAX_TRANSMIT_ANTENNAS];
        word_draw(objective, &random, words[2]);
        word_draw(objective, &random, words[3]);
        for (size_t k = 0; k < COUNT_OF(SPREADS); k++) {
            for (size_t i = 0; i < entries; i++) {
                words[0][i] = words[2][i] - SPREADS[k] * words[3][i];
                words[1][i] = words[2][i] + SPREADS[k] * words[3][i];
            }
            objective_merits_of_words(objective, words[0], words[1], merits);
            for (size_t t = 0; t < objective->terms; t++)
                distances[k] += (merits[t] - M_LN2) / (double)(DRAWS * objective->terms);
        }
    }
    /* The floors are for a link on which the distance hardly grows. */
    return fmax((distances[1] - distances[0]) / log(SPREADS[1] / SPREADS[0]),
                fmax(0.01 * distances[1], 1e-9));
}

static void prepare_snrs(const DesignRequest *request, Objective *objective) {
    const size_t antennas = request->transmit_antennas;
    objective->unit = 0;
    for (size_t t = 0; t < objective->terms; t++) {
        const double r = objective->r[t] = distance_snr_factor(
            antennas, request->block_length ? request->block_length : 2 * antennas,
            request->design_snr_db[t]);
        objective->step[t] = 1.5 * pairwise_step(antennas, request->receive_antennas, r, 1);
        objective->growth[t] = exp(objective->step[t]);
        /* How fast the log probability falls with the log distance, at gaps of 1/4. */
        objective->unit += 2 * (double)(antennas * request->receive_antennas) * r / (4 + r) /
                           (double)objective->terms;
    }
}

Objective criterion_objective(const DesignRequest *request) {
    Objective objective = criterion_outline(request);
    if (objective.criterion->models_link) {
        objective.link = link_model_create(request, design_dimensions(request));
        objective.unit = link_unit(&objective);
    } else if (criterion_needs_snr(objective.criterion)) {
        prepare_snrs(request, &objective);
    } else {
        objective.bound = log((double)objective.terms *
                              diversity_bound(objective.antennas, objective.rows, objective.size));
    }
    return objective;
}
