/* The tolerances and margins here were set empirically. Tighter ones add digits to one climb, and
 * leave less of the budget for other starts. */
#include "codes/design/methods/ascent.h"

#include "codes/design/criteria/scorer.h"
#include "codes/design/criteria/softmin.h"
#include "common/memory.h"

#include <lbfgs.h>
#include <stdlib.h>
#include <string.h>

/* The sharpness grows by SHARPENING at each stage, up to SHARPEST. The error of a soft minimum is
 * about 1 / sharpness. Larger steps need fewer stages, but each stage then starts further from its
 * peak. Both were set empirically. */
static const double SHARPEST = 3e5, SHARPENING = 4;

/* The iterations between refreshes of the pair list (at least), in one stage (at most), and over
 * which a stall is judged. More of each trade time for convergence. Set empirically. */
enum { ITERATIONS_PER_LIST = 50, MAX_ITERATIONS = 500, PAST = 10 };

/* liblbfgs starts with a step of length 1, so it sees the variables divided by `scale`. */
typedef struct {
    Softmin softmin;
    double scale, until;
    Complex *variables, *gradient;
    double *x; /* allocated once the pairs are listed, which for the largest codes is never */
    int count; /* of x: padded to the multiple of 16 that liblbfgs may want */
    double tolerance;
    double past[PAST]; /* the value at each of the last iterations; NAN before the first */
} Climb;

static void unscale(const Climb *climb, const double *x) {
    for (size_t i = 0; i < climb->softmin.entries; i++)
        climb->variables[i] = climb->scale * complex_make(x[2 * i], x[2 * i + 1]);
}

static double evaluate(void *context, const double *x, double *gradient, const int count,
                       const double step) {
    (void)step;
    Climb *climb = context;
    /* No gradient and no gain: liblbfgs gives up its line search. */
    if (climb->softmin.budget->abandoned) {
        memset(gradient, 0, (size_t)count * sizeof *gradient);
        return 1e30;
    }
    unscale(climb, x);
    const double score = softmin_evaluate(&climb->softmin, climb->variables, climb->gradient);
    const size_t known = climb->softmin.budget->abandoned ? 0 : 2 * climb->softmin.entries;
    for (size_t i = 0; i < (size_t)count; i++)
        gradient[i] = i < known ? -climb->scale * ((const double *)climb->gradient)[i] : 0;
    const double value = isfinite(score) ? -score : 1e30;
    if (isnan(climb->past[0])) climb->past[0] = value;
    return value;
}

/* Whether the last PAST iterations gained too little. liblbfgs has this rule, but 1.10 divides by
 * the signed value, and so stops at once where that is negative. A probability's score has an
 * offset that grows without bound as the SNR falls, so its gain is not taken as a share of it. */
static bool has_stalled(Climb *climb, int iteration, double value) {
    const double gain = climb->past[iteration % PAST] - value;
    const double unit = criterion_needs_snr(climb->softmin.objective.criterion) ? 1 : fabs(value);
    climb->past[iteration % PAST] = value;
    return iteration >= PAST && gain <= climb->tolerance * unit;
}

static int should_stop(void *context, const double *x, const double *gradient, const double value,
                       const double x_norm, const double gradient_norm, const double step,
                       int count, int iteration, int evaluations) {
    (void)x, (void)gradient, (void)x_norm, (void)gradient_norm, (void)step, (void)count,
        (void)evaluations;
    Climb *climb = context;
    return !budget_allows(climb->softmin.budget, climb->until) ||
           has_stalled(climb, iteration, value);
}

/* Returns whether it stopped at the limit on iterations, and so could go on. */
static bool run_lbfgs(Climb *climb, int iterations, double tolerance) {
    lbfgs_parameter_t parameters;
    lbfgs_parameter_init(&parameters);
    parameters.m = 8;
    parameters.epsilon = 0;
    parameters.max_iterations = iterations;
    parameters.max_linesearch = 20;
    if (!climb->x) climb->x = memory_allocate((size_t)climb->count, sizeof *climb->x);
    for (size_t i = 0; i < 2 * climb->softmin.entries; i++)
        climb->x[i] = ((const double *)climb->variables)[i] / climb->scale;
    climb->tolerance = tolerance;
    climb->past[0] = NAN;
    double value = 0;
    const int outcome =
        lbfgs(climb->count, climb->x, &value, evaluate, should_stop, climb, &parameters);
    /* liblbfgs allocates five vectors, and two more for each correction. */
    if (outcome == LBFGSERR_OUTOFMEMORY)
        memory_fail((size_t)(5 + 2 * parameters.m) * (size_t)climb->count * sizeof(double));
    unscale(climb, climb->x);
    softmin_project(&climb->softmin, climb->variables);
    return outcome == LBFGSERR_MAXIMUMITERATION;
}

static void run_stage(Climb *climb, int list_iterations, double tolerance) {
    const int iterations = climb->softmin.lists_all ? MAX_ITERATIONS : list_iterations;
    for (int done = 0; done < MAX_ITERATIONS && budget_allows(climb->softmin.budget, climb->until);
         done += iterations)
        if (!softmin_refresh(&climb->softmin, climb->variables) ||
            !run_lbfgs(climb, iterations, tolerance))
            return;
}

/* The score that a climb must be able to pass, or its last stages are skipped. A structure may be
 * 5% behind the global best, since its result still guides later attempts. */
static double score_to_beat(const Attempt *attempt) {
    return fmax(candidate_score(&attempt->result),
                candidate_score(attempt->global_best) -
                    (attempt->space.structure == STRUCTURE_FREE ? 0 : 0.05));
}

static int stage_count(const Objective *objective, double first_sharpness) {
    const double last = objective->link ? fmin(SHARPEST, objective->unit) : SHARPEST;
    const int rises = (int)ceil(log(last / first_sharpness) / log(SHARPENING));
    if (objective->link) return rises > 0 ? rises + 1 : 1;
    return objective->criterion->adds_pairs ? 2 : rises;
}

static void run_stages(Attempt *attempt, const Schedule *schedule, Climb *climb) {
    const Objective *objective = attempt->objective;
    Budget *budget = &attempt->budget;
    const double end = budget->work + schedule->work;
    const double ratio =
        softmin_refresh_work(objective, &attempt->space) / softmin_work(objective, &attempt->space);
    const int list_iterations = (int)fmin(MAX_ITERATIONS, fmax(ITERATIONS_PER_LIST, ratio));
    int stages = stage_count(objective, schedule->sharpness);
    for (int stage = 0; stage < stages && !budget_halted(budget); stage++) {
        const double sharpness = climb->softmin.sharpness =
            schedule->sharpness * pow(SHARPENING, stage);
        climb->softmin.objective.regularization =
            sharpness < 2000 ? schedule->regularization * pow(SHARPENING, -1.5 * stage) : 0;
        climb->scale = fmin(0.1, 1 / sharpness);
        climb->until = budget->work + (end - budget->work) * fmin(1, 1.5 / (stages - stage));
        run_stage(climb, list_iterations,
                  objective->criterion->adds_pairs ? 1e-8 : fmax(1e-13, 1e-4 / sharpness));
        if (climb->softmin.upper_estimate > objective->bound - 1e-5)
            run_stage(climb, list_iterations, 1e-15);
        const double reachable = climb->softmin.upper_estimate;
        if (sharpness >= 200 && reachable + 0.3 / sharpness < score_to_beat(attempt)) return;
        /* At the bound, go on until it is met to eight digits. */
        if (stage + 1 == stages && sharpness < 1e9 && reachable > objective->bound - 1e-5) stages++;
    }
}

static Climb climb_create(Attempt *attempt, const Complex *inputs) {
    Climb climb = {.softmin =
                       softmin_create(attempt->objective, &attempt->space, &attempt->budget)};
    const size_t entries = climb.softmin.entries, padded = (2 * entries + 15) / 16 * 16;
    climb.variables = space_allocate(&attempt->space, attempt->objective);
    for (size_t i = 0; i < entries && budget_tick(&attempt->budget, 10); i++)
        climb.variables[i] = inputs[i];
    /* Words that were moved one by one have lost their mean power. */
    if (attempt->objective->nonunitary && !attempt->budget.abandoned)
        softmin_project(&climb.softmin, climb.variables);
    climb.gradient = space_allocate(&attempt->space, attempt->objective);
    climb.count = (int)padded;
    return climb;
}

static void climb_destroy(Climb *climb) {
    softmin_destroy(&climb->softmin);
    free(climb->variables);
    free(climb->gradient);
    free(climb->x);
}

void ascent_improve(Attempt *attempt, const Schedule *schedule, const Complex *inputs) {
    if (!inputs) return;
    Climb climb = climb_create(attempt, inputs);
    run_stages(attempt, schedule, &climb);
    attempt_offer(
        attempt, climb.variables,
        scorer_score_once(attempt->objective, &attempt->space, climb.variables, &attempt->budget));
    climb_destroy(&climb);
}

double ascent_relax(Attempt *attempt, double softest, double sharpest, int iterations,
                    Complex *inputs) {
    Climb climb = climb_create(attempt, inputs);
    climb.until = INFINITY;
    bool listed = true;
    for (int doublings = (int)round(log2(sharpest / softest)); doublings >= 0 && listed;
         doublings--) {
        climb.softmin.sharpness = ldexp(sharpest, -doublings);
        climb.scale = 1 / climb.softmin.sharpness;
        const int each = climb.softmin.lists_all ? iterations : ITERATIONS_PER_LIST;
        for (int done = 0; done < iterations && listed; done += each) {
            listed = softmin_refresh(&climb.softmin, climb.variables);
            if (!listed || !run_lbfgs(&climb, each, 1e-9)) break;
        }
    }
    const double score =
        listed ? softmin_evaluate(&climb.softmin, climb.variables, climb.gradient) : -INFINITY;
    if (!attempt->budget.abandoned)
        memcpy(inputs, climb.variables, climb.softmin.entries * sizeof *inputs);
    climb_destroy(&climb);
    return score;
}

double ascent_work(const Objective *objective, const SearchSpace *space) {
    const double stages = objective->criterion->adds_pairs ? 3 : 8;
    return stages *
           (200 * softmin_work(objective, space) + 2 * softmin_refresh_work(objective, space));
}

/* The product's barriers keep a word in the region where it started, so most climbs begin
 * regularized. */
Schedule ascent_draw_schedule(Attempt *attempt, double softest, double sharpest) {
    Schedule schedule = {random_log_uniform(&attempt->random, softest, sharpest), 0,
                         attempt->budget.limit - attempt->budget.work};
    if (attempt->objective->criterion->has_product && random_bernoulli(&attempt->random, 0.8))
        schedule.regularization = random_log_uniform(&attempt->random, 0.003, 1);
    return schedule;
}
