/* The search runs in rounds of independent attempts. Each round is planned from the results of
 * those before it, and results are merged in order, so the code does not depend on who ran what. */
#include "codes/design/search.h"

#include "codes/design/criteria/objective.h"
#include "codes/design/criteria/scorer.h"
#include "codes/design/methods/methods.h"
#include "codes/design/plan.h"
#include "codes/design/round.h"
#include "common/c_locale.h"
#include "common/clock.h"
#include "common/memory.h"
#include "common/number.h"
#include "common/text.h"
#include "common/version.h"

#include <stdlib.h>

/* A full round has 1 / ROUNDS of the budget. More rounds adapt sooner, but threads wait at the end
 * of each. Set empirically. */
static const double ROUNDS = 16;

/* The most attempts in a round; it only bounds the memory. */
enum { MAX_JOBS = 2048 };

typedef struct {
    Candidate best;
    uint64_t attempts;
} StrategyRecord;

typedef struct {
    const DesignRequest *request;
    const char *command;
    const Workers *workers;
    Objective objective;
    Plan plan;
    StrategyRecord records[MAX_STRATEGIES];
    Candidate global_best;
    Candidate start_words, start_generators; /* their inputs are the start's own */
    Snapshot snapshot;
    Budget budget; /* for the work between rounds */
    Random random;
    double total, spent, round_work; /* work */
    double began, round_began;       /* seconds */
} Search;

static bool is_timed(const Search *search) { return search->request->time_limit > 0; }

/* By the rate of the rounds so far, so NAN in the first. */
static double seconds_left(const Search *search, double now) {
    if (is_timed(search)) return search->began + search->request->time_limit - now;
    if (search->spent == 0) return NAN;
    const double rate = search->spent / (search->round_began - search->began);
    return search->round_began + (search->total - search->spent) / rate - now;
}

static bool should_halt(void *context) {
    Search *search = context;
    const double now = clock_seconds();
    Progress *progress = search->workers->progress;
    if (progress_is_due(progress) && search->global_best.inputs)
        progress_update(progress, seconds_left(search, now), "best %s %.6g",
                        search->objective.criterion->name,
                        objective_value(&search->objective, search->global_best.score));
    return workers_stopped(search->workers) ||
           (is_timed(search) && now > search->began + search->request->time_limit);
}

/* Every strategy gets one try. After that its share falls by e for each 4% that it is behind the
 * global best, or each 1% at the end of the budget, but never below about 5% of itself. These
 * balance exploring against exploiting, and were set empirically. */
static size_t choose_strategy(Search *search) {
    const double tolerated_deficit = 0.01 + 0.03 * fmax(0, 1 - search->spent / search->total);
    double cumulative[MAX_STRATEGIES], sum = 0;
    for (size_t t = 0; t < search->plan.count; t++) {
        const Strategy *strategy = &search->plan.strategies[t];
        const StrategyRecord *record = &search->records[t];
        const bool needs_global_best = strategy->attempt == attempt_hop;
        if (record->attempts == 0 && !needs_global_best) return t;
        const double behind = record->best.inputs && !needs_global_best
                                  ? search->global_best.score - record->best.score
                                  : 0;
        const bool waits = needs_global_best && !search->global_best.inputs;
        cumulative[t] = sum +=
            waits ? 0 : strategy->share * (0.05 + exp(-behind / tolerated_deficit));
    }
    const double drawn = sum * random_uniform(&search->random);
    size_t chosen = 0;
    while (chosen + 1 < search->plan.count && cumulative[chosen] <= drawn) chosen++;
    return chosen;
}

static Job make_job(Search *search, size_t index) {
    const Strategy *strategy = &search->plan.strategies[index];
    StrategyRecord *record = &search->records[index];
    const Candidate *start = strategy->space.structure == STRUCTURE_FREE
                                 ? &search->start_words
                                 : &search->start_generators;
    /* `auto` uses a start, but is not tied to it. */
    const bool uses_start = search->request->method != METHOD_AUTO || record->attempts % 2 == 0;
    return (Job){
        strategy->attempt,
        index,
        {
            .objective = &search->objective,
            .space = strategy->space,
            .start_kind = strategy->start_kind,
            .start = uses_start && start->inputs && space_equals(&start->space, &strategy->space)
                         ? start
                         : NULL,
            .strategy_best = &record->best,
            .global_best = &search->global_best,
            .number = record->attempts++,
            .random = random_create(random_bits(&search->random), 0),
            .budget = {.limit = strategy->work, .poll = should_halt, .context = search},
            .snapshot = snapshot_is_needed(&search->objective) ? &search->snapshot : NULL,
        }};
}

/* Long jobs go first, so that the threads finish together. Early rounds are short, so that a
 * request whose bound is easy to meet ends at once. Without a time limit a round is planned for two
 * cores, whatever there are, so that the code does not depend on the machine. */
static size_t plan_round(Search *search, Job *jobs) {
    const size_t cores =
        is_timed(search)
            ? (size_t)(search->total / search->request->time_limit / WORK_PER_SECOND + 0.5)
            : 2;
    const double wanted = fmin(search->total / ROUNDS, search->spent);
    const double left = is_timed(search) ? INFINITY : search->total - search->spent;
    double longest = 0;
    size_t count = 0;
    search->round_work = 0;
    while (count < MAX_JOBS &&
           (count < cores ||
            search->round_work < fmin(left, fmax(wanted, 0.99 * (double)cores * longest)))) {
        const Job job = make_job(search, choose_strategy(search));
        size_t place = count++;
        for (; place > 0 && jobs[place - 1].attempt.budget.limit < job.attempt.budget.limit;
             place--)
            jobs[place] = jobs[place - 1];
        jobs[place] = job;
        search->round_work += job.attempt.budget.limit;
        longest = fmax(longest, job.attempt.budget.limit);
    }
    return count;
}

/* Returns whether any job was halted. A new global best must gain more than rounding error, or the
 * same code as free words could displace one that has generators. */
static bool merge_round(Search *search, Job *jobs, size_t count) {
    bool halted = false;
    for (size_t i = 0; i < count; i++) {
        Attempt *attempt = &jobs[i].attempt;
        const Candidate *result = &attempt->result;
        const double score = candidate_score(result);
        candidate_offer(&search->records[jobs[i].strategy].best, &search->objective, &result->space,
                        result->inputs, score);
        if (score > candidate_score(&search->global_best) + 1e-10)
            candidate_offer(&search->global_best, &search->objective, &result->space,
                            result->inputs, score);
        search->spent += attempt->budget.work + 1;
        halted = halted || attempt->budget.halted;
        candidate_destroy(&attempt->result);
    }
    /* The global best may be another rank's. */
    if (snapshot_is_needed(&search->objective) && !halted)
        snapshot_offer(&search->snapshot, &search->global_best, &search->budget);
    return halted;
}

/* The start is the first global best. If it could not be scored in time there is none. */
static void score_start(Search *search, const Code *start) {
    const Objective *objective = &search->objective;
    search->start_words = (Candidate){space_free(start->size), start->words};
    search->start_generators = (Candidate){{start->structure, start->shape}, start->generators};
    const Candidate *first = start->generators ? &search->start_generators : &search->start_words;
    const double score =
        scorer_score_once(objective, &first->space, first->inputs, &search->budget);
    search->start_words.score = search->start_generators.score = search->snapshot.score = score;
    candidate_offer(&search->global_best, objective, &first->space, first->inputs, score);
}

/* Makes the global best's words, in the snapshot. After a halt there is no time to make a large
 * code's, so the snapshot stays as it is. */
static void make_best_code(Search *search, bool halted) {
    if (!snapshot_is_needed(&search->objective))
        snapshot_replace(&search->snapshot, &search->global_best, &(Budget){0});
    else if (!halted)
        snapshot_replace(&search->snapshot, &search->global_best, &search->budget);
}

/* A link's bound can lie far below the smallest double. */
static NumberText write_value(const Objective *objective, double score) {
    NumberText result;
    const double value = objective_value(objective, score);
    if (value > 1e-300 || !objective->link)
        c_snprintf(result.text, sizeof result.text, "%.8g", value);
    else
        c_snprintf(result.text, sizeof result.text, "10^%.8g",
                   log10(2 / (double)objective->size) - objective->unit * score / M_LN10);
    return result;
}

static Status finish(Search *search, const Code *start, bool halted, Code *code, Error *error) {
    if (!start || candidate_score(&search->global_best) > search->start_words.score)
        make_best_code(search, halted);
    const double score = search->snapshot.score;
    const bool improved =
        search->snapshot.code.size > 0 &&
        (!start || candidate_score(&search->global_best) > search->start_words.score);
    if (!improved && workers_stopped(search->workers) && isinf(score)) return STATUS_INTERRUPTED;
    if (!improved && !start)
        return error_fail(
            error,
            "the time limit passed before any code was scored; raise it, or choose a structure");
    *code = improved ? search->snapshot.code : code_copy(start);
    if (improved) search->snapshot.code = (Code){0};
    if (isinf(score)) {
        error_note(error, "the time limit passed before the start was scored, so it is unchanged");
        return STATUS_OK;
    }
    if (start && start->origin && improved) code->origin = string_copy(start->origin);
    code_add_origin(code, "%s", search->command);
    const bool interrupted = workers_stopped(search->workers);
    code_add_origin(code, "ustm " USTM_VERSION " reached %s = %s%s",
                    search->objective.criterion->name, write_value(&search->objective, score).text,
                    interrupted                                        ? " when interrupted"
                    : objective_meets_bound(&search->objective, score) ? ", the Rankin bound"
                                                                       : "");
    if (search->objective.link && search->objective.link->group_count > 2 &&
        search->request->receive_antennas > MAX_ANTENNA_GROUPS)
        code_add_origin(
            code,
            "that value is approximate: the correlated receive antennas were merged into groups");
    if (start && search->objective.link)
        code_add_origin(code, "the start had link = %s",
                        write_value(&search->objective, search->start_words.score).text);
    return interrupted ? STATUS_INTERRUPTED : STATUS_OK;
}

/* With a time limit the budget is what all the cores can do in it. The ranks must agree on it. */
static Status find_total(Search *search, Error *error) {
    Team *team = search->workers->team;
    search->total = search->request->effort * WORK_PER_EFFORT;
    if (!is_timed(search)) return STATUS_OK;
    search->total = search->request->time_limit * WORK_PER_SECOND * search->workers->threads *
                    (double)(team ? team->size : 1);
    return team ? team->broadcast(team, &search->total, sizeof search->total, error) : STATUS_OK;
}

Status search_run(const DesignRequest *request, const char *command, const Code *start,
                  const Workers *workers, Code *code, double *score, Error *error) {
    Search search = {request,
                     command,
                     workers,
                     criterion_objective(request),
                     .random = random_create(request->seed, 0),
                     .began = clock_seconds()};
    search.snapshot = (Snapshot){&search.objective, request->structure, .score = -INFINITY};
    search.budget = (Budget){.poll = should_halt, .context = &search};
    *code = (Code){0};
    Status status = find_total(&search, error);
    search.plan = plan_create(request, &search.objective, start, search.total);
    if (start) score_start(&search, start);
    Job *jobs = memory_allocate(MAX_JOBS, sizeof *jobs);
    bool halted = false;
    while (status == STATUS_OK && !halted &&
           (is_timed(&search) || search.spent < 0.97 * search.total) &&
           !objective_meets_bound(&search.objective, candidate_score(&search.global_best))) {
        const size_t count = plan_round(&search, jobs);
        search.round_began = clock_seconds();
        status = round_run(jobs, count, workers, error);
        halted = merge_round(&search, jobs, count);
    }
    if (status == STATUS_OK) status = finish(&search, start, halted, code, error);
    *score = search.snapshot.score;
    for (size_t t = 0; t < search.plan.count; t++) candidate_destroy(&search.records[t].best);
    candidate_destroy(&search.global_best);
    code_destroy(&search.snapshot.code);
    objective_destroy(&search.objective);
    free(jobs);
    return status;
}
