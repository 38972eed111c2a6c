#include "sim/link/modem.h"

#include "channel/correlation.h"
#include "common/cpu.h"
#include "common/parallel.h"
#include "sim/link/modem_cache.h"

#include <inttypes.h>
#include <stdlib.h>

/* Enough that handing out a task takes little beside it. */
enum { LANES_PER_TASK = 16 * BATCH_LANES };

typedef struct {
    const ModemJob *job;
    ModemTables *link;
    size_t lanes; /* in all */
    double began; /* by clock_seconds */
    atomic_bool refused;
} ModemRun;

static void run_task(void *context, size_t task, size_t thread) {
    ModemRun *state = context;
    const ModemTables *link = state->link;
    Progress *progress = state->job->modem->workers->progress;
    if (progress && task > 0)
        progress_update(progress,
                        (clock_seconds() - state->began) *
                            ((double)state->lanes / (double)(task * LANES_PER_TASK) - 1),
                        "%s", "");
    const size_t end = size_min(state->lanes, (task + 1) * LANES_PER_TASK);
    for (size_t first = task * LANES_PER_TASK;
         first < end && !state->refused && !workers_stopped(state->job->modem->workers);
         first += BATCH_LANES)
        if (!link->kernel->run_modem(link->tables, thread, state->job, first,
                                     size_min(BATCH_LANES, end - first)))
            state->refused = true;
}

/* STATUS_BAD_INPUT, with no message, if a block is out of range. */
static Status run(const ModemJob *job, size_t lanes) {
    const Modem *modem = job->modem;
    progress_step(modem->workers->progress, "%s", job->sent ? "modulating" : "decoding");
    ModemRun state = {job, modem_cache_take(modem, job->sent != NULL), lanes};
    if (!state.link) return STATUS_INTERRUPTED;
    state.began = clock_seconds();
    Cleanup cleanup;
    memory_push_cleanup(&cleanup, modem_tables_destroy, state.link);
    parallel_for(modem->workers, (lanes + LANES_PER_TASK - 1) / LANES_PER_TASK, run_task, &state);
    memory_pop_cleanup(&cleanup);
    modem_cache_keep(modem->cache, state.link);
    return workers_stopped(modem->workers) ? STATUS_INTERRUPTED
           : state.refused                 ? STATUS_BAD_INPUT
                                           : STATUS_OK;
}

Status modem_modulate(const Modem *modem, const uint32_t *labels, Complex *sent, Error *error) {
    for (size_t i = 0; code_is_listed(modem->code) && i < modem->count; i++)
        if (labels[i] >= modem->code->size)
            return error_refuse(
                error, "label %zu (counting from 0) is %" PRIu32 ", and the code's are 0 to %zu", i,
                labels[i], modem->code->size - 1);
    ModemJob job = {modem, labels};
    job.sent = sent;
    return run(&job, modem->count / size_max(1, modem->frame_blocks));
}

/* NULL if there is none to make. */
static double *rotation_create(const LinkSetup *setup) {
    if (setup->fading.receive_correlation == 0) return NULL;
    const size_t order = setup->receive_antennas;
    double eigenvalues[MAX_RECEIVE_ANTENNAS],
        *vectors = memory_allocate(order * order, sizeof *vectors);
    correlation_diagonalize(setup->fading.receive_correlation, order, eigenvalues, vectors);
    return vectors;
}

Status modem_receive(const Modem *modem, const Complex *received, uint32_t *labels, double *ratios,
                     Error *error) {
    ModemJob job = {modem, .received = received};
    job.decided = labels;
    job.ratios = ratios;
    double *rotation = rotation_create(&modem->setup);
    job.rotation = rotation;
    Cleanup cleanup;
    memory_push_cleanup(&cleanup, free, rotation);
    const Status status = run(&job, modem->count);
    memory_pop_cleanup(&cleanup);
    free(rotation);
    if (status != STATUS_BAD_INPUT) return status;
    const size_t columns = modem->setup.receive_antennas;
    size_t bad = 0;
    while (bad + 1 < modem->count &&
           modem_block_fits(received + modem_first_row(modem, bad) * columns,
                            code_block_length(modem->code) * columns))
        bad++;
    return error_refuse(error,
                        "the rows received for label %zu (counting from 0) are not finite, or "
                        "their size is not within %g to %g",
                        bad, MODEM_SMALLEST, MODEM_LARGEST);
}
