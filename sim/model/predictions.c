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
static const double GROUP_T_999 = 4.79, Z_999 = 3.09, UNSEEN_DRAWS = 6.91;

/* Beyond this share between the union bound's estimate and its limit, rare blocks may dominate the
 * means, and no prediction is given. */
static const double WIDEST_MARGIN = 0.1;

typedef struct {
    double chernoff, pep;    /* the pairwise error probability's bound, and its exact value */
    double by_group[GROUPS]; /* parts of `pep` */
} PairValue;

/* A word's likeliest rival. */
typedef struct {
    double pep;
    uint32_t rival;
} LikeliestRival;

typedef struct {
    MetricDifference *difference;
    LikeliestRival *likeliest; /* by word */
    double chernoff;           /* the largest */
} Workspace;

typedef struct {
    const ObservationModel *model;
    const Workers *workers;
    Symmetry symmetry;
    bool asymmetric;          /* whether it matters which word of a pair is sent */
    Complex *previous_blocks; /* POOL of them, or NULL */
    Workspace *workspaces;    /* by thread */
    Proposal *proposal;       /* only with `previous_blocks` */
    double *union_scores;     /* POOL of them */
    double power;
    PairValue *by_word; /* first the sum over a word's classes, then its likeliest rival's value */
} PredictionJob;

static size_t previous_blocks_per_pair(double pairs) {
    return GROUPS * (size_t)fmax(1, fmin(2048, MEAN_BUDGET / pairs) / GROUPS);
}

static PairValue pair_value(const PredictionJob *job, MetricDifference *difference, Pair pair,
                            size_t blocks, size_t pool_half) {
    const Code *code = job->model->code;
    const size_t count = job->previous_blocks ? blocks : 1,
                 first = (pair.first * (code->size - 1) + pair.second) * count;
    PairValue value = {0};
    for (size_t i = first; i < first + count && !workers_stopped(job->workers); i++) {
        const Quadratic *quadratic = metric_difference_find(
            difference, job->power, pair.first, pair.second,
            job->previous_blocks
                ? job->previous_blocks + (pool_half * POOL + 2 * i % POOL) / 2 * code_entries(code)
                : NULL);
        const double pep = quadratic_tail(quadratic) / (double)count;
        value.chernoff +=
            exp(quadratic_log_mgf(quadratic, quadratic_best_tilt(quadratic))) / 2 / (double)count;
        value.pep += pep;
        value.by_group[i % GROUPS] += pep;
    }
    return value;
}

static void value_add(PairValue *sum, const PairValue *value, double times) {
    sum->pep += times * value->pep;
    for (size_t g = 0; g < GROUPS; g++) sum->by_group[g] += times * value->by_group[g];
}

static void keep_likelier(LikeliestRival *likeliest, LikeliestRival other) {
    if (other.pep > likeliest->pep ||
        (other.pep == likeliest->pep && other.rival > likeliest->rival))
        *likeliest = other;
}

static void sum_classes_of_word(void *context, size_t first, size_t thread) {
    const PredictionJob *job = context;
    Workspace *workspace = &job->workspaces[thread];
    const size_t size = job->model->code->size,
                 blocks = previous_blocks_per_pair((double)size * (double)(size - 1));
    job->by_word[first] = (PairValue){0};
    for (Pair pair = {first, first};
         !workers_stopped(job->workers) && pairs_next(job->symmetry, size, &pair);) {
        const PairValue forward = pair_value(job, workspace->difference, pair, blocks, 0);
        const PairValue backward =
            job->asymmetric
                ? pair_value(job, workspace->difference, (Pair){pair.second, first}, blocks, 0)
                : forward;
        const size_t members = pairs_members(job->symmetry, size, pair);
        value_add(&job->by_word[first], &forward, (double)members);
        value_add(&job->by_word[first], &backward, (double)members);
        workspace->chernoff = fmax(workspace->chernoff, fmax(forward.chernoff, backward.chernoff));
        for (size_t k = 0; k < members; k++) {
            const Pair member = pairs_member(job->symmetry, pair, k);
            keep_likelier(&workspace->likeliest[member.first],
                          (LikeliestRival){forward.pep, (uint32_t)member.second});
            keep_likelier(&workspace->likeliest[member.second],
                          (LikeliestRival){backward.pep, (uint32_t)member.first});
        }
    }
}

/* The largest of many noisy means is biased upwards, so the rival is measured again. */
static void measure_likeliest_rival(void *context, size_t word, size_t thread) {
    const PredictionJob *job = context;
    LikeliestRival likeliest = {0, word == 0};
    for (int t = 0; t < job->workers->threads; t++)
        keep_likelier(&likeliest, job->workspaces[t].likeliest[word]);
    job->by_word[word] = (PairValue){.pep = likeliest.pep};
    if (job->previous_blocks)
        job->by_word[word] =
            pair_value(job, job->workspaces[thread].difference, (Pair){word, likeliest.rival},
                       previous_blocks_per_pair((double)job->model->code->size), 1);
}

static double margin_of(const PairValue *sum) {
    double squares = 0;
    for (size_t g = 0; g < GROUPS && sum->pep > 0; g++)
        squares += pow(GROUPS * sum->by_group[g] / sum->pep - 1, 2);
    return GROUP_T_999 * sqrt(squares / (GROUPS * (GROUPS - 1)));
}

/* Each score is P / B, which lies between 0 and 1. */
static void score_pairs(void *context, size_t task, size_t thread) {
    const PredictionJob *job = context;
    PairBound *bound = pair_bound_create(job->model);
    for (size_t i = task * DRAWS_PER_TASK;
         i < (task + 1) * DRAWS_PER_TASK && !workers_stopped(job->workers); i++) {
        Random random = random_create(1, i);
        double log_bound = 0;
        const Pair pair = proposal_draw(job->proposal, bound, &random, &log_bound);
        const Quadratic *quadratic = metric_difference_find(
            job->workspaces[thread].difference, job->power, pair.first, pair.second,
            job->previous_blocks + i * code_entries(job->model->code));
        job->union_scores[i] = exp(log(quadratic_tail(quadratic)) - log_bound);
    }
    pair_bound_destroy(bound);
}

/* Sets the union bound and its margin, from pairs drawn as for importance sampling. */
static void bound_union(PredictionJob *job, double snr_db, Prediction *prediction) {
    if (!proposal_tune(job->proposal, snr_db, job->workers)) return;
    parallel_for(job->workers, POOL / DRAWS_PER_TASK, score_pairs, job);
    const double mean = gsl_stats_mean(job->union_scores, 1, POOL),
                 excess = Z_999 * gsl_stats_sd(job->union_scores, 1, POOL) / sqrt(POOL) +
                          UNSEEN_DRAWS / POOL;
    prediction->union_bound = exp(proposal_log_score_bound(job->proposal)) * (mean + excess);
    prediction->margin = prediction->union_bound < SMALLEST_RATE ? 0 : excess / mean;
}

static Prediction predict(PredictionJob *job, double snr_db) {
    Prediction prediction = {0};
    job->power = signal_power(code_dimensions(job->model->code), snr_db);
    if (job->previous_blocks) bound_union(job, snr_db, &prediction);
    if (prediction.margin > WIDEST_MARGIN) return PREDICTION_UNKNOWN;
    const size_t size = job->model->code->size, firsts = pairs_first_count(job->symmetry, size);
    for (int t = 0; t < job->workers->threads; t++) {
        job->workspaces[t].chernoff = 0;
        for (size_t l = 0; l < size; l++)
            job->workspaces[t].likeliest[l] = (LikeliestRival){0, l == 0};
    }
    PairValue all = {0}, likeliest = {0};
    parallel_for(job->workers, firsts, sum_classes_of_word, job);
    for (size_t first = 0; first < firsts; first++)
        value_add(&all, &job->by_word[first], 1 / (double)size);
    parallel_for(job->workers, size, measure_likeliest_rival, job);
    for (size_t l = 0; l < size; l++) {
        value_add(&likeliest, &job->by_word[l], 1 / (double)size);
        prediction.diversity_function =
            fmax(prediction.diversity_function, job->by_word[l].chernoff);
        prediction.exact_diversity_function =
            fmax(prediction.exact_diversity_function, job->by_word[l].pep);
    }
    for (int t = 0; t < job->workers->threads && !job->previous_blocks; t++)
        prediction.diversity_function =
            fmax(prediction.diversity_function, job->workspaces[t].chernoff);
    prediction.lower_bound =
        likeliest.pep * (job->previous_blocks ? fmax(0, 1 - margin_of(&likeliest)) : 1);
    if (!job->previous_blocks) prediction.union_bound = fmax(all.pep, likeliest.pep);
    return prediction;
}

/* A cyclic code's pairs are alike on any channel, since its words only shift each row's phase. */
static Symmetry link_symmetry(Dimensions dimensions, Symmetry symmetry, const LinkSetup *setup) {
    return depends_only_on_gaps(dimensions, setup) || setup->cyclic
               ? symmetry
               : (Symmetry){dimensions.size, 1};
}

static void predict_from_metric_differences(const Code *code, const LinkSetup *setup,
                                            const double *snr_db, size_t count,
                                            const Workers *workers, Prediction *predictions) {
    const Dimensions dimensions = code_dimensions(code);
    ObservationModel model = observation_model_create(code, setup);
    PredictionJob job = {.model = &model,
                         .workers = workers,
                         .symmetry = link_symmetry(dimensions, code->symmetry, setup),
                         .asymmetric = !depends_only_on_gaps(dimensions, setup),
                         .workspaces = memory_allocate((size_t)workers->threads, sizeof(Workspace)),
                         .by_word = memory_allocate(code->size, sizeof(PairValue))};
    if (setup->depends_on_previous_block) {
        job.previous_blocks = previous_blocks_draw(code, setup->frame_blocks, POOL, workers);
        job.proposal = proposal_create(&model, workers);
        job.union_scores = memory_allocate(POOL, sizeof(double));
    }
    for (int t = 0; t < workers->threads; t++)
        job.workspaces[t] = (Workspace){metric_difference_create(&model, false),
                                        memory_allocate(code->size, sizeof(LikeliestRival)), 0};
    for (size_t s = 0; s < count && !workers_stopped(workers); s++)
        predictions[s] = predict(&job, snr_db[s]);
    for (int t = 0; t < workers->threads; t++) {
        metric_difference_destroy(job.workspaces[t].difference);
        free(job.workspaces[t].likeliest);
    }
    free(job.workspaces);
    free(job.by_word);
    free(job.previous_blocks);
    free(job.union_scores);
    proposal_destroy(job.proposal);
    observation_model_destroy(&model);
}

Status predictions_compute(const Code *code, const LinkSetup *setup, const double *snr_db,
                           size_t count, bool exact, const Workers *workers,
                           Prediction *predictions) {
    const Dimensions dimensions = code_dimensions(code);
    if (!pair_bound_exists(setup)) {
        for (size_t s = 0; s < count; s++) predictions[s] = PREDICTION_UNKNOWN;
        return STATUS_OK;
    }
    if (!setup_has_closed_form(setup, dimensions)) {
        predict_from_metric_differences(code, setup, snr_db, count, workers, predictions);
        return workers_stopped(workers) ? STATUS_INTERRUPTED : STATUS_OK;
    }
    double factors[MAX_SNRS];
    for (size_t s = 0; s < count; s++)
        factors[s] = setup_gap_factor(setup, dimensions, signal_power(dimensions, snr_db[s]));
    return prediction_at_factors(code, setup->receive_antennas, factors, count, exact, workers,
                                 predictions);
}

double predictions_seconds(Dimensions dimensions, Symmetry symmetry, const LinkSetup *setup,
                           size_t count) {
    if (!pair_bound_exists(setup)) return 0;
    const double size = (double)dimensions.size, pairs = size * (size - 1);
    double values =
        (double)pairs_count(link_symmetry(dimensions, symmetry, setup), dimensions.size) *
        (depends_only_on_gaps(dimensions, setup) ? 1 : 2);
    double once = 0;
    if (setup->depends_on_previous_block) {
        values = values * (double)previous_blocks_per_pair(pairs) + MEAN_BUDGET + POOL;
        once = POOL * (double)setup->frame_blocks * pow((double)dimensions.antennas, 3);
    }
    return 1e-9 * (once + (double)count *
                              (2 * values * metric_difference_cost(dimensions, setup) + pairs));
}
