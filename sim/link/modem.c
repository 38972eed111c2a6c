#include "sim/link/modem.h"

#include "channel/correlation.h"
#include "common/cpu.h"
#include "common/parallel.h"
#include "sim/link/link.h"

#include <inttypes.h>
#include <stdlib.h>

/* Enough that handing out a task takes little beside it. */
enum { LANES_PER_TASK = 16 * BATCH_LANES };

typedef struct {
    const ModemJob *job;
    const LinkKernel *kernel;
    void *tables;
    size_t lanes; /* in all */
    atomic_bool refused;
} ModemRun;

static void run_task(void *context, size_t task, size_t thread) {
    ModemRun *state = context;
    const size_t end = size_min(state->lanes, (task + 1) * LANES_PER_TASK);
    for (size_t first = task * LANES_PER_TASK;
         first < end && !state->refused && !workers_stopped(state->job->modem->workers);
         first += BATCH_LANES)
        if (!state->kernel->run_modem(state->tables, thread, state->job, first,
                                      size_min(BATCH_LANES, end - first)))
            state->refused = true;
}

/* STATUS_BAD_INPUT, with no message, if a block is out of range. */
static Status run(const ModemJob *job, size_t lanes) {
    static const DopplerProcess NO_DOPPLER = {0};
    const Modem *modem = job->modem;
    ModemRun state = {job, link_choose(modem->kernel, true), .lanes = lanes};
    state.tables = state.kernel->create(modem->code, &modem->setup, &NO_DOPPLER, modem->snr_db,
                                        modem->workers);
    Cleanup cleanup;
    memory_push_cleanup(&cleanup, state.kernel->destroy, state.tables);
    parallel_for(modem->workers, (lanes + LANES_PER_TASK - 1) / LANES_PER_TASK, run_task, &state);
    memory_pop_cleanup(&cleanup);
    state.kernel->destroy(state.tables);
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
