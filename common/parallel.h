/* Loops that threads share. */
#pragma once

#include "common/workers.h"

/* Calls `body` once for each index below `count`. Threads take the indices in rising order, one at
 * a time, as they come free. `thread` is below workers->threads, and no two calls of this loop that
 * overlap have the same, so it can choose a workspace. One thread or one index runs on the caller's
 * thread, as thread 0, without OpenMP. The caller's thread reports the progress until all are done.
 *
 * If an allocation fails in `body`, no more indices are taken, and the failure is raised again on
 * the caller's thread once the others have returned (see memory_guard). */
void parallel_for(const Workers *workers, size_t count,
                  void (*body)(void *context, size_t index, size_t thread), void *context);

/* A maximum that threads share. It does not depend on their order. */
static inline void atomic_raise(_Atomic double *maximum, double value) {
    double known = *maximum;
    while (value > known && !atomic_compare_exchange_weak(maximum, &known, value)) continue;
}
