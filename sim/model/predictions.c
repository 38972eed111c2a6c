#include "sim/model/predictions.h"

#include "codes/measures/distance.h"
#include "common/parallel.h"
#include "sim/model/metric_difference.h"
#include "sim/model/proposal.h"

#include <float.h>
#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>
#include <string.h>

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

/* What is known of one word sent. */
typedef struct {
    _Atomic double chernoff, pep; /* the largest over its rivals: half the bound, and P itself */
    double class_sum;             /* of P, over the classes of pairs that start at it */
    double by_group[GROUPS];      /* the parts of `pep`, where that is a sampled mean */
} WordTotals;

typedef struct {
    const ObservationModel *model;
    const Workers *workers;
    Symmetry symmetry;
    double power;
    MetricDifference **differences; /* by thread */
    WordTotals *words;
    /* Only where the previous block matters: */
    Proposal *proposal;
    Complex *previous_blocks; /* POOL of them */
    double *union_scores;     /* as many */
} PredictionJob;

/* P for one pair, after block number `previous` of the pool if there is one. */
static double pair_pep(const PredictionJob *job, size_t thread, Pair pair, size_t previous,
                       double *chernoff) {
    const Quadratic *quadratic = metric_difference_find(
        job->differences[thread], job->power, pair.first, pair.second,
        job->previous_blocks ? job->previous_blocks + previous * code_entries(job->model->code)
                             : NULL,
        job->workers);
    if (chernoff) *chernoff = exp(quadratic_log_mgf(quadratic, quadratic_best_tilt(quadratic))) / 2;
    return quadratic_tail(quadratic);
}

static void sum_classes_of_word(void *context, size_t first, size_t thread) {
    const PredictionJob *job = context;
    const Code *code = job->model->code;
    const bool symmetric = depends_only_on_gaps(code_dimensions(code), &job->model->setup);
    for (Pair pair = {first, first};
         !workers_stopped(job->workers) && pairs_next(job->symmetry, code->size, &pair);) {
        const size_t members = pairs_members(job->symmetry, code->size, pair);
        double pep = 0, chernoff = 0;
        for (int reversed = 0; reversed < 2; reversed++) {
            if (!reversed || !symmetric)
                pep = pair_pep(job, thread, reversed ? (Pair){pair.second, first} : pair, 0,
                               &chernoff);
            job->words[first].class_sum += (double)members * pep;
            atomic_raise(&job->words[first].chernoff, chernoff);
            for (size_t k = 0; k < members; k++) {
                const Pair member = pairs_member(job->symmetry, pair, k);
                atomic_raise(&job->words[reversed ? member.second : member.first].pep, pep);
            }
        }
    }
}

static size_t previous_blocks_per_pair(double pairs) {
    return GROUPS * (size_t)fmax(1, fmin(2048, MEAN_BUDGET / pairs) / GROUPS);
}

/* Finds the rival from one half of the pool, and measures it on the other, since the largest of
 * many noisy means is biased upwards. */
static void sample_likeliest_rival(void *context, size_t word, size_t thread) {
    const PredictionJob *job = context;
    const size_t size = job->model->code->size,
                 few = previous_blocks_per_pair((double)(size * (size - 1))),
                 many = previous_blocks_per_pair((double)size);
    Pair likeliest = {word, word == 0};
    double largest = 0;
    for (size_t rival = 0; rival < size && !workers_stopped(job->workers); rival++) {
        double sum = 0;
        for (size_t i = 0; i < few && rival != word; i++)
            sum += pair_pep(job, thread, (Pair){word, rival}, (word * few + i) % (POOL / 2), NULL);
        if (sum > largest) largest = sum, likeliest.second = rival;
    }
    WordTotals *totals = &job->words[word];
    for (size_t i = 0; i < many && !workers_stopped(job->workers); i++) {
        double chernoff = 0;
        const double pep =
            pair_pep(job, thread, likeliest, POOL / 2 + (word * many + i) % (POOL / 2), &chernoff);
        totals->by_group[i % GROUPS] += pep / (double)many;
        totals->pep = totals->pep + pep / (double)many;
        totals->chernoff = totals->chernoff + chernoff / (double)many;
    }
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
        job->union_scores[i] = exp(log(pair_pep(job, thread, pair, i, NULL)) - log_bound);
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
    const size_t size = job->model->code->size;
    memset(job->words, 0, size * sizeof *job->words);
    if (job->previous_blocks)
        parallel_for(job->workers, size, sample_likeliest_rival, job);
    else
        parallel_for(job->workers, pairs_first_count(job->symmetry, size), sum_classes_of_word,
                     job);
    double groups[GROUPS] = {0};
    for (const WordTotals *word = job->words; word < job->words + size; word++) {
        prediction.diversity_function = fmax(prediction.diversity_function, word->chernoff);
        prediction.exact_diversity_function = fmax(prediction.exact_diversity_function, word->pep);
        prediction.lower_bound += word->pep / (double)size;
        prediction.union_bound += word->class_sum / (double)size;
        for (size_t g = 0; g < GROUPS; g++) groups[g] += GROUPS * word->by_group[g] / (double)size;
    }
    /* In units of their mean, so that the squares do not underflow. */
    for (size_t g = 0; g < GROUPS; g++) groups[g] /= fmax(prediction.lower_bound, DBL_MIN);
    prediction.lower_bound *=
        fmax(0, 1 - GROUP_T_999 * gsl_stats_sd(groups, 1, GROUPS) / sqrt(GROUPS));
    prediction.union_bound = fmax(prediction.union_bound, prediction.lower_bound);
    return prediction;
}

static void predict_from_metric_differences(const Code *code, const LinkSetup *setup,
                                            const double *snr_db, size_t count,
                                            const Workers *workers, Prediction *predictions) {
    const Dimensions dimensions = code_dimensions(code);
    ObservationModel model = observation_model_create(code, setup);
    PredictionJob job = {.model = &model,
                         .workers = workers,
                         .symmetry = proposal_symmetry(dimensions, code->symmetry, setup),
                         .differences =
                             memory_allocate((size_t)workers->threads, sizeof(MetricDifference *)),
                         .words = memory_allocate(code->size, sizeof(WordTotals))};
    if (setup->depends_on_previous_block) {
        job.previous_blocks = previous_blocks_draw(code, setup->frame_blocks, POOL, workers);
        job.proposal = proposal_create(&model, workers);
        job.union_scores = memory_allocate(POOL, sizeof(double));
    }
    for (int t = 0; t < workers->threads; t++)
        job.differences[t] = metric_difference_create(&model, false);
    for (size_t s = 0; s < count && !workers_stopped(workers); s++)
        predictions[s] = predict(&job, snr_db[s]);
    for (int t = 0; t < workers->threads; t++) metric_difference_destroy(job.differences[t]);
    free(job.differences);
    free(job.words);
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
    const double size = (double)dimensions.size, pairs = size * (size - 1),
                 each = 2e-9 * (double)count * metric_difference_cost(dimensions, setup);
    if (setup->depends_on_previous_block)
        return each * (pairs * (double)previous_blocks_per_pair(pairs) + MEAN_BUDGET + POOL) +
               1e-9 * POOL * (double)setup->frame_blocks * pow((double)dimensions.antennas, 3);
    return each *
               (double)pairs_count(proposal_symmetry(dimensions, symmetry, setup),
                                   dimensions.size) *
               (depends_only_on_gaps(dimensions, setup) ? 1 : 2) +
           1e-9 * (double)count * pairs;
}
