#include "common/parallel.h"

#include "common/memory.h"

#include <omp.h>
#include <sched.h>

typedef struct {
    void (*body)(void *context, size_t index, size_t thread);
    void *context;
    size_t count;
    Progress *progress;
    atomic_size_t next;
    atomic_int finished_threads;
} Loop;

static void run_index(const Loop *loop, size_t index, size_t thread) {
    progress_pass(loop->progress, index, loop->count);
    loop->body(loop->context, index, thread);
}

static void take_indices(void *context) {
    Loop *loop = context;
    const size_t thread = (size_t)omp_get_thread_num();
    for (size_t index; (index = atomic_fetch_add(&loop->next, 1)) < loop->count;)
        run_index(loop, index, thread);
}

/* At OpenMP's barrier the caller's thread could not report. It sleeps only once it has waited long
 * enough for the delay not to matter. */
static void report_while_waiting(Loop *loop) {
    const double began = clock_seconds();
    while (atomic_load(&loop->finished_threads) < omp_get_num_threads()) {
        progress_poll(loop->progress);
        if (clock_seconds() < began + 2e-3)
            sched_yield();
        else
            clock_pause(2e-4);
    }
}

static void run_on_threads(Loop *loop, int threads) {
    atomic_size_t refused = 0;
    /* A jump may not leave an OpenMP region, so each thread catches its own failure. */
#pragma omp parallel num_threads(threads)
    {
        const size_t bytes = memory_try(take_indices, loop);
        if (bytes > 0) {
            atomic_store(&loop->next, loop->count);
            atomic_store(&refused, bytes);
        }
        atomic_fetch_add(&loop->finished_threads, 1);
        if (loop->progress && omp_get_thread_num() == 0) report_while_waiting(loop);
    }
    if (refused > 0) memory_fail(refused);
}

void parallel_for(const Workers *workers, size_t count,
                  void (*body)(void *context, size_t index, size_t thread), void *context) {
    Loop loop = {body, context, count, workers->progress};
    if (workers->threads > 1 && count > 1)
        run_on_threads(&loop, workers->threads);
    else
        for (size_t index = 0; index < count; index++) run_index(&loop, index, 0);
    progress_pass(workers->progress, count, count);
}
