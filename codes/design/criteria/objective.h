/* What the designer maximises.
 *
 * A criterion has one or more terms: the sum, the product, or one for each SNR. Each term gives a
 * pair a merit, on a scale where 0.01 is about 1% of distance. A term's total is its worst merit
 * or, for `union` and `link`, that of all pairs together. The score combines the totals.
 *
 * A merit is a function of two words' *operands*: the words themselves or, for `link`, their
 * moments (bhattacharyya.h). */
#pragma once

#include "codes/design/core/request.h"
#include "codes/design/criteria/bhattacharyya.h"
#include "codes/design/criteria/geometry.h"

#include <math.h>

enum { MAX_TERMS = MAX_DESIGN_SNRS };

typedef struct Objective Objective;

/* The gradient of a merit in G: `of_trace` times I, plus `of_gram`. */
typedef struct {
    double of_trace;
    Complex of_gram[MAX_GRAM_ENTRIES];
} MeritGradient;

typedef struct {
    const char *name;
    bool has_sum, has_product; /* neither: it is an error probability, and needs an SNR */
    bool adds_pairs;           /* its total is over all pairs, not the worst */
    bool models_link;          /* its merit is the Bhattacharyya bound's, and not of the gaps */
    double determinants;       /* the mean number that one merit of the gaps computes */
    /* Returns that merit or, if `gradient` is not NULL, adds `weight` times its gradient instead.
     */
    double (*merit)(const Objective *objective, size_t term, const Geometry *pair, double weight,
                    MeritGradient *gradient);
} Criterion;

static inline bool criterion_needs_snr(const Criterion *criterion) {
    return !criterion->has_sum && !criterion->has_product;
}

/* A criterion for given dimensions and SNRs. The product has barriers: where a pair's determinant
 * is 0 its merit is -infinity, which no gradient ascent crosses. A regularization above 0 makes
 * them finite. */
struct Objective {
    const Criterion *criterion;
    size_t antennas, rows, size, receive_antennas, terms;
    double r[MAX_TERMS], step[MAX_TERMS], growth[MAX_TERMS]; /* as in codes/measures/pairwise.h */
    double unit;           /* the fall in log probability that is one unit of merit */
    double regularization; /* added to every gap in the product */
    double bound;          /* no score is higher; infinite if unknown */
    double pair_work;      /* what one pair's merits cost, in about nanoseconds */
    LinkModel *link;       /* NULL unless the criterion models it */
    double moments_work;   /* what one word's moments cost; 0 without a link */
    bool nonunitary;       /* the words are any matrices, with a mean squared norm of M */
    bool breaks_symmetry;  /* pairs at equal gaps may differ in merit */
};

/* Whether a merit needs all of G, and not only its trace. */
static inline bool objective_uses_gram(const Objective *objective) {
    return objective->criterion->determinants > 0;
}

/* The work of multiplying a word by a generator. */
static inline double objective_word_work(const Objective *objective) {
    return 5 + 0.8 * (double)(objective->rows * objective->rows * objective->antennas);
}

/* The real dimension of the space that a word lies in. */
static inline size_t objective_word_dimension(const Objective *objective) {
    return objective->nonunitary ? 2 * objective->rows * objective->antennas
                                 : code_manifold_dimension(objective->antennas, objective->rows);
}

/* Writes one merit for each term, from two operands. */
void objective_merits(const Objective *objective, const Complex *first, const Complex *second,
                      double *merits);

/* The same from two words, at the further work of their moments. */
void objective_merits_of_words(const Objective *objective, const Complex *first,
                               const Complex *second, double *merits);

/* Adds the gradient of the merits, weighted term by term, to the operands' gradients. */
void objective_add_gradients(const Objective *objective, const Complex *first,
                             const Complex *second, const double *weights, Complex *first_gradient,
                             Complex *second_gradient);

/* The score, which rises with every total. Writes its derivatives unless `derivatives` is NULL. */
double objective_combine(const Objective *objective, const double *totals, double *derivatives);

/* A score as users know it: a diversity, or a probability (the geometric mean over the SNRs). */
double objective_value(const Objective *objective, double score);

/* Combines the totals of two disjoint sets of pairs. INFINITY is the total of the empty set. */
static inline double objective_join(const Objective *objective, double a, double b) {
    const double least = a < b ? a : b;
    if (!objective->criterion->adds_pairs || isinf(least)) return least;
    return least - log1p(exp(-objective->unit * fabs(a - b))) / objective->unit;
}

/* Whether the score meets the bound to the eight digits that a design reports. */
static inline bool objective_meets_bound(const Objective *objective, double score) {
    return score >= objective->bound - 1e-8;
}

/* A row of CRITERIA, in criterion.c. */
const Criterion *criterion_get(CriterionKind kind);

/* The request's criterion, made ready for its dimensions and SNRs. Copies share its link. */
Objective criterion_objective(const DesignRequest *request);
void objective_destroy(Objective *objective);

/* Only as much of that as the formulas for work need. It needs no destroying. */
Objective criterion_outline(const DesignRequest *request);
