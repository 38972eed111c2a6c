#include "sim/model/predictions.h"

#include "codes/measures/distance.h"
#include "common/parallel.h"
#include "sim/model/metric_difference.h"
#include "sim/model/proposal.h"

#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>

/* Where the previous block matters, values are means over a pool of such blocks, and the two bounds
 * are confidence limits at 99.9%. The union bound takes one pair for each block of the pool. To
 * find and then to measure each word's likeliest rival takes MEAN_BUDGET values each, a tenth of a
 * second's work, from different halves of the pool. */
enum { POOL = 16384, GROUPS = 8, MEAN_BUDGET = 32768, DRAWS_PER_TASK = 256 };

/* For that confidence: Student's t from GROUPS groups, the normal deviate, and the draws at the
 * score bound that may be unseen. */
static const double GROUP_DEVIATIONS = 4.79, UNION_DEVIATIONS = 3.09, UNSEEN_DRAWS = 6.91;

/* Beyond this share between the union bound's estimate and its limit, rare blocks may rule the
 * means, and no prediction is given. */
static const double WIDEST_MARGIN = 0.1;

typedef struct {
    double chernoff, exact;
    double by_group[GROUPS]; /* parts of `exact` */
} PairValue;

/* A word's likeliest rival. */
typedef struct {
    double exact;
    uint32_t rival;
} Likeliest;

typedef struct {
    Lead *lead;
    Likeliest *likeliest; /* by word */
    double chernoff;      /* the largest */
} Workspace;

typedef struct {
    const Decision *decision;
    const Workers *workers;
    Symmetry symmetry;
    bool two_way;          /* whether it matters which word of a pair is sent */
    Complex *befores;      /* POOL of them, or NULL */
    Workspace *workspaces; /* by thread */
    Proposal *proposal;    /* with `befores` */
    double *union_scores;  /* POOL of them */
    double power;
    PairValue
        *rows; /* by first word, the sum over its classes; then by word, its likeliest rival's */
} Pass;

static size_t blocks_for_each(double pairs) {
    return GROUPS * (size_t)fmax(1, fmin(2048, MEAN_BUDGET / pairs) / GROUPS);
}

static PairValue value_of(const Pass *pass, Lead *lead, Pair pair, size_t blocks, size_t half) {
    const Code *code = pass->decision->code;
    const size_t count = pass->befores ? blocks : 1,
                 first = (pair.first * (code->size - 1) + pair.second) * count;
    PairValue value = {0};
    for (size_t i = first; i < first + count && !workers_stopped(pass->workers); i++) {
        const Quadratic *form = lead_find(
            lead, pass->power, pair.first, pair.second,
            pass->befores ? pass->befores + (half * POOL + 2 * i % POOL) / 2 * code_entries(code)
                          : NULL);
        const double exact = quadratic_tail(form) / (double)count;
        value.chernoff +=
            exp(quadratic_log_mean(form, quadratic_best_tilt(form))) / 2 / (double)count;
        value.exact += exact;
        value.by_group[i % GROUPS] += exact;
    }
    return value;
}

static void value_add(PairValue *sum, const PairValue *value, double times) {
    sum->exact += times * value->exact;
    for (size_t g = 0; g < GROUPS; g++) sum->by_group[g] += times * value->by_group[g];
}

static void offer(Likeliest *likeliest, Likeliest other) {
    if (other.exact > likeliest->exact ||
        (other.exact == likeliest->exact && other.rival > likeliest->rival))
        *likeliest = other;
}

static void add_row(void *context, size_t first, size_t thread) {
    const Pass *pass = context;
    Workspace *workspace = &pass->workspaces[thread];
    const size_t size = pass->decision->code->size,
                 blocks = blocks_for_each((double)size * (double)(size - 1));
    pass->rows[first] = (PairValue){0};
    for (Pair pair = {first, first};
         !workers_stopped(pass->workers) && pairs_next(pass->symmetry, size, &pair);) {
        const PairValue out = value_of(pass, workspace->lead, pair, blocks, 0);
        const PairValue back =
            pass->two_way ? value_of(pass, workspace->lead, (Pair){pair.second, first}, blocks, 0)
                          : out;
        const size_t members = pairs_members(pass->symmetry, size, pair);
        value_add(&pass->rows[first], &out, (double)members);
        value_add(&pass->rows[first], &back, (double)members);
        workspace->chernoff = fmax(workspace->chernoff, fmax(out.chernoff, back.chernoff));
        for (size_t k = 0; k < members; k++) {
            const Pair member = pairs_member(pass->symmetry, pair, k);
            offer(&workspace->likeliest[member.first],
                  (Likeliest){out.exact, (uint32_t)member.second});
            offer(&workspace->likeliest[member.second],
                  (Likeliest){back.exact, (uint32_t)member.first});
        }
    }
}

/* The largest of many rough means is too large, so the rival is measured again. */
static void settle_word(void *context, size_t word, size_t thread) {
    const Pass *pass = context;
    Likeliest likeliest = {0, word == 0};
    for (int t = 0; t < pass->workers->threads; t++)
        offer(&likeliest, pass->workspaces[t].likeliest[word]);
    pass->rows[word] = (PairValue){.exact = likeliest.exact};
    if (pass->befores)
        pass->rows[word] =
            value_of(pass, pass->workspaces[thread].lead, (Pair){word, likeliest.rival},
                     blocks_for_each((double)pass->decision->code->size), 1);
}

static double margin_of(const PairValue *sum) {
    double squares = 0;
    for (size_t g = 0; g < GROUPS && sum->exact > 0; g++)
        squares += pow(GROUPS * sum->by_group[g] / sum->exact - 1, 2);
    return GROUP_DEVIATIONS * sqrt(squares / (GROUPS * (GROUPS - 1)));
}

/* Each score is P / B, which lies between 0 and 1. */
static void score_pairs(void *context, size_t task, size_t thread) {
    const Pass *pass = context;
    PairBound *bound = pair_bound_create(pass->decision);
    for (size_t i = task * DRAWS_PER_TASK;
         i < (task + 1) * DRAWS_PER_TASK && !workers_stopped(pass->workers); i++) {
        Random random = random_create(1, i);
        double log_bound = 0;
        const Pair pair = proposal_draw(pass->proposal, bound, &random, &log_bound);
        const Quadratic *form =
            lead_find(pass->workspaces[thread].lead, pass->power, pair.first, pair.second,
                      pass->befores + i * code_entries(pass->decision->code));
        pass->union_scores[i] = exp(log(quadratic_tail(form)) - log_bound);
    }
    pair_bound_destroy(bound);
}

/* Sets the union bound and its margin, from pairs drawn as for importance sampling. */
static void bound_union(Pass *pass, double snr_db, Prediction *prediction) {
    if (!proposal_tune(pass->proposal, snr_db, pass->workers)) return;
    parallel_for(pass->workers, POOL / DRAWS_PER_TASK, score_pairs, pass);
    const double mean = gsl_stats_mean(pass->union_scores, 1, POOL),
                 excess =
                     UNION_DEVIATIONS * gsl_stats_sd(pass->union_scores, 1, POOL) / sqrt(POOL) +
                     UNSEEN_DRAWS / POOL;
    prediction->union_bound = exp(proposal_log_score_bound(pass->proposal)) * (mean + excess);
    prediction->margin = prediction->union_bound < 1e-300 ? 0 : excess / mean;
}

static Prediction predict(Pass *pass, double snr_db) {
    Prediction prediction = {0};
    pass->power = signal_power(code_dimensions(pass->decision->code), snr_db);
    if (pass->befores) bound_union(pass, snr_db, &prediction);
    if (prediction.margin > WIDEST_MARGIN) return PREDICTION_UNKNOWN;
    const size_t size = pass->decision->code->size,
                 firsts = pairs_first_count(pass->symmetry, size);
    for (int t = 0; t < pass->workers->threads; t++) {
        pass->workspaces[t].chernoff = 0;
        for (size_t l = 0; l < size; l++) pass->workspaces[t].likeliest[l] = (Likeliest){0, l == 0};
    }
    PairValue all = {0}, likeliest = {0};
    parallel_for(pass->workers, firsts, add_row, pass);
    for (size_t first = 0; first < firsts; first++)
        value_add(&all, &pass->rows[first], 1 / (double)size);
    parallel_for(pass->workers, size, settle_word, pass);
    for (size_t l = 0; l < size; l++) {
        value_add(&likeliest, &pass->rows[l], 1 / (double)size);
        prediction.diversity_function = fmax(prediction.diversity_function, pass->rows[l].chernoff);
        prediction.exact_diversity_function =
            fmax(prediction.exact_diversity_function, pass->rows[l].exact);
    }
    for (int t = 0; t < pass->workers->threads && !pass->befores; t++)
        prediction.diversity_function =
            fmax(prediction.diversity_function, pass->workspaces[t].chernoff);
    prediction.lower_bound =
        likeliest.exact * (pass->befores ? fmax(0, 1 - margin_of(&likeliest)) : 1);
    if (!pass->befores) prediction.union_bound = fmax(all.exact, likeliest.exact);
    return prediction;
}

/* A cyclic code's pairs are alike on any channel, since its words only turn each row's phase. */
static Symmetry symmetry_on(Dimensions dimensions, Symmetry symmetry, const LinkSetup *setup) {
    return decision_sees_only_gaps(dimensions, setup) || setup->cyclic
               ? symmetry
               : (Symmetry){dimensions.size, 1};
}

static void predict_from_leads(const Code *code, const LinkSetup *setup, const double *snr_db,
                               size_t count, const Workers *workers, Prediction *predictions) {
    const Dimensions dimensions = code_dimensions(code);
    Decision decision = decision_create(code, setup);
    Pass pass = {.decision = &decision,
                 .workers = workers,
                 .symmetry = symmetry_on(dimensions, code->symmetry, setup),
                 .two_way = !decision_sees_only_gaps(dimensions, setup),
                 .workspaces = memory_allocate((size_t)workers->threads, sizeof(Workspace)),
                 .rows = memory_allocate(code->size, sizeof(PairValue))};
    if (setup->follows_chain) {
        pass.befores = chain_draw_blocks(code, setup->frame_blocks, POOL, workers);
        pass.proposal = proposal_create(&decision, workers);
        pass.union_scores = memory_allocate(POOL, sizeof(double));
    }
    for (int t = 0; t < workers->threads; t++)
        pass.workspaces[t] = (Workspace){lead_create(&decision, false),
                                         memory_allocate(code->size, sizeof(Likeliest)), 0};
    for (size_t s = 0; s < count && !workers_stopped(workers); s++)
        predictions[s] = predict(&pass, snr_db[s]);
    for (int t = 0; t < workers->threads; t++) {
        lead_destroy(pass.workspaces[t].lead);
        free(pass.workspaces[t].likeliest);
    }
    free(pass.workspaces);
    free(pass.rows);
    free(pass.befores);
    free(pass.union_scores);
    proposal_destroy(pass.proposal);
    decision_destroy(&decision);
}

Status predictions_compute(const Code *code, const LinkSetup *setup, const double *snr_db,
                           size_t count, bool exact, const Workers *workers,
                           Prediction *predictions) {
    const Dimensions dimensions = code_dimensions(code);
    if (!pair_bound_exists(setup)) {
        for (size_t s = 0; s < count; s++) predictions[s] = PREDICTION_UNKNOWN;
        return STATUS_OK;
    }
    if (!setup_has_rayleigh_gaps(setup, dimensions)) {
        predict_from_leads(code, setup, snr_db, count, workers, predictions);
        return workers_stopped(workers) ? STATUS_INTERRUPTED : STATUS_OK;
    }
    double factors[MAX_SNRS];
    for (size_t s = 0; s < count; s++)
        factors[s] = setup_gap_factor(setup, dimensions, signal_power(dimensions, snr_db[s]));
    return prediction_at_factors(code, setup->receive_antennas, factors, count, exact, workers,
                                 predictions);
}

double predictions_seconds(Dimensions dimensions, Symmetry symmetry, const LinkSetup *setup,
                           size_t count, bool exact) {
    if (!pair_bound_exists(setup)) return 0;
    if (setup_has_rayleigh_gaps(setup, dimensions))
        return prediction_seconds(dimensions, symmetry, count, exact);
    const double size = (double)dimensions.size, pairs = size * (size - 1);
    double values = (double)pairs_count(symmetry_on(dimensions, symmetry, setup), dimensions.size) *
                    (decision_sees_only_gaps(dimensions, setup) ? 1 : 2);
    double once = 0;
    if (setup->follows_chain) {
        values = values * (double)blocks_for_each(pairs) + MEAN_BUDGET + POOL;
        once = POOL * (double)setup->frame_blocks * pow((double)dimensions.antennas, 3);
    }
    return 1e-9 *
           (once + (double)count * (2 * values * decision_lead_cost(dimensions, setup) + pairs));
}
