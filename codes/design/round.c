#include "codes/design/round.h"

#include "common/memory.h"
#include "common/parallel.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    SearchSpace space;
    double score, work;
    bool halted;
    Complex inputs[];
} Message;

/* Ranks take jobs in turn; each exchange carries one job from every rank. */
static Status exchange(Job *jobs, size_t count, Team *team, Error *error) {
    const Objective *objective = jobs[0].attempt.objective;
    const size_t entries = objective->rows * size_max(objective->size * objective->antennas,
                                                      MAX_GENERATORS * objective->rows);
    const size_t bytes = sizeof(Message) + entries * sizeof(Complex);
    char *messages = memory_allocate(team->size, bytes);
    Status status = STATUS_OK;
    for (size_t first = 0; first < count && status == STATUS_OK; first += team->size) {
        if (first + team->rank < count) {
            const Attempt *attempt = &jobs[first + team->rank].attempt;
            const Candidate *result = &attempt->result;
            Message *message = (Message *)(messages + team->rank * bytes);
            *message = (Message){result->space, candidate_score(result), attempt->budget.work,
                                 attempt->budget.halted};
            if (result->inputs)
                memcpy(message->inputs, result->inputs,
                       space_entries(&result->space, objective) * sizeof(Complex));
        }
        status = team->share(team, messages, bytes, error);
        for (size_t rank = 0; status == STATUS_OK && rank < team->size && first + rank < count;
             rank++) {
            Attempt *attempt = &jobs[first + rank].attempt;
            const Message *message = (const Message *)(messages + rank * bytes);
            candidate_offer(&attempt->result, objective, &message->space, message->inputs,
                            message->score);
            attempt->budget.work = message->work;
            attempt->budget.halted = message->halted;
        }
    }
    free(messages);
    return status;
}

/* This rank runs jobs rank, rank + ranks, and so on. */
typedef struct {
    Job *jobs;
    size_t rank, ranks;
} OwnJobs;

static void run_job(void *context, size_t index, size_t thread) {
    (void)thread;
    const OwnJobs *own = context;
    Job *job = &own->jobs[own->rank + index * own->ranks];
    if (!budget_halted(&job->attempt.budget)) job->run(&job->attempt);
}

Status round_run(Job *jobs, size_t count, const Workers *workers, Error *error) {
    Team *team = workers->team;
    OwnJobs own = {jobs, team ? team->rank : 0, team ? team->size : 1};
    parallel_for(workers, (count + own.ranks - 1 - own.rank) / own.ranks, run_job, &own);
    return team && team->size > 1 ? exchange(jobs, count, team, error) : STATUS_OK;
}
