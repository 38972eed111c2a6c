/* Compiled once for each instruction set and precision. The Makefile sets LINK_BUILD to one of the
 * names that sim/link/link.h declares. */
#include "decoder/detectors/table_kernel.h"
#include "sim/link/coded_link_kernel.h"
#include "sim/link/importance_kernel.h"
#include "sim/link/modem_kernel.h"
#include "sim/link/rayleigh_importance_kernel.h"

static void *create(const Code *code, const LinkSetup *setup, const DopplerProcess *process,
                    double snr_db, const Workers *workers) {
    const Receiver *receiver = receiver_get(setup->receiver);
    const DetectorKind kind =
        code_is_listed(code) ? receiver->detector : receiver->formula_detector;
    return link_tables_create(detector_get(kind), code, setup, process, snr_db, workers);
}

/* Importance sampling needs double precision, so the other builds leave it out. */
static bool run_batch(Link *link, const LinkPoint *point, SnrLevels levels, uint64_t batch,
                      Tally *tally) {
    if (sizeof(Real) < sizeof(double) || !point->proposal)
        return link_run_batch(link, point, levels, batch, tally);
    if (setup_is_unitary_iid_rayleigh(&link->setup, code_dimensions(link->code)))
        return rayleigh_importance_run_batch(link, point, levels, batch, tally);
    return importance_run_batch(link, point, levels, batch, tally);
}

static bool run(void *tables, size_t thread, const LinkPoint *point, uint64_t first, uint64_t count,
                Tally *tally) {
    Link *link = link_of_thread(tables, thread);
    const SnrLevels levels = snr_levels(link, point->snr_db);
    if (setup_is_coded(&link->setup))
        return coded_link_run(link, point, levels, first, count, tally);
    for (uint64_t batch = first; batch < first + count; batch++)
        if (!run_batch(link, point, levels, batch, tally)) return false;
    return true;
}

const LinkKernel LINK_BUILD = {create, link_tables_destroy, run,
                               sizeof(Real) == sizeof(double) ? modem_run : NULL};
