/* Who shares a piece of work: threads in this process, and ranks in others. */
#pragma once

#include "common/clock.h"
#include "common/error.h"
#include "common/progress.h"

#include <math.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

/* The processes of an MPI run. Every rank makes the same calls in the same order, from its main
 * thread. A call fails, rather than hangs, when a rank has died. */
typedef struct Team Team;
struct Team {
    size_t rank, size;
    /* Copies rank 0's `bytes` of `data` to every rank. */
    Status (*broadcast)(Team *team, void *data, size_t bytes, Error *error);
    /* `all` has a slot of `bytes` for each rank. Each fills its own, and gets the others'. */
    Status (*share)(Team *team, void *all, size_t bytes, Error *error);
    double waiting_seconds; /* spent in those two calls so far */
};

/* No result may depend on the number of threads or ranks. */
typedef struct {
    int threads;            /* at least 1 */
    Team *team;             /* NULL for one process */
    const atomic_int *stop; /* not zero once the user wants the work to end; may be NULL */
    double deadline;        /* on the clock of common/clock.h; 0 for none */
    Progress *progress;     /* may be NULL */
} Workers;

static inline bool workers_interrupted(const Workers *workers) {
    return workers->stop && atomic_load_explicit(workers->stop, memory_order_relaxed) != 0;
}

/* Whether the work should end, for either reason. Once true, it stays so. A long loop must call
 * this several times a second, since it also reports the progress. */
static inline bool workers_stopped(const Workers *workers) {
    if (workers->progress) progress_poll(workers->progress);
    return workers_interrupted(workers) ||
           (workers->deadline > 0 && clock_seconds() >= workers->deadline);
}

/* The same workers, with a deadline so many seconds from now; INFINITY sets none. */
static inline Workers workers_within(const Workers *workers, double seconds) {
    Workers limited = *workers;
    if (isfinite(seconds)) limited.deadline = clock_seconds() + seconds;
    return limited;
}
