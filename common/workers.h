/* Who shares a piece of work: threads in this process, and ranks in others. */
#pragma once

#include "common/error.h"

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
    const atomic_int *stop; /* not zero once the work should end; may be NULL */
} Workers;

static inline bool workers_stopped(const Workers *workers) {
    return workers->stop && atomic_load_explicit(workers->stop, memory_order_relaxed) != 0;
}
