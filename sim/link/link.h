/* The link, from bits to counts, for callers that know nothing of vectors. sim/link/link_kernel.h
 * is the link itself. */
#pragma once

#include "channel/stream.h"
#include "decoder/predictor.h"
#include "outer/outer_code.h"
#include "sim/link/modem.h"
#include "sim/link/tally.h"
#include "sim/model/proposal.h"
#include "sim/model/setup.h"

/* What stays the same over one point. */
typedef struct {
    double snr_db;
    StreamKey key;
    uint64_t block_limit;   /* the point's blocks past this one are not counted */
    const Workers *workers; /* only for their signal to stop */
    const OuterCode *outer; /* if setup_is_coded; the same for all points */

    /* For importance sampling; NULL to count plainly. */
    const Proposal *proposal;
    const ObservationModel *model;
    double log_score_bound; /* scores are counted in units of this bound */
} LinkPoint;

/* The link, compiled for one instruction set and precision. Its tables, which threads share, keep
 * pointers to the code and the Doppler process, and are useless if the workers were stopped while
 * they were made. */
typedef struct {
    void *(*create)(const Code *code, const LinkSetup *setup, const DopplerProcess *process,
                    double snr_db, const Workers *workers);
    void (*destroy)(void *tables);
    /* Adds `count` batches, from number `first`, to the tally. Returns false if it was stopped;
     * the tally then has the blocks so far, in frames that may be cut short. */
    bool (*run)(void *tables, size_t thread, const LinkPoint *point, uint64_t first, uint64_t count,
                Tally *tally);
    /* Does up to a batch of the job's blocks or frames, from number `first`. Returns false if a
     * block is out of range. NULL in single precision. */
    bool (*run_modem)(void *tables, size_t thread, const ModemJob *job, size_t first, size_t lanes);
} LinkKernel;

extern const LinkKernel link_portable_single, link_portable_double;
extern const LinkKernel link_avx2_single, link_avx2_double;
extern const LinkKernel link_avx512_single, link_avx512_double;

const LinkKernel *link_choose(KernelKind kind, bool in_double);

static inline bool link_tables_depend_on_snr(const LinkSetup *setup, Dimensions dimensions) {
    return !setup_uses_formula(setup, dimensions) && setup_metric(setup, dimensions) == METRIC_FORM;
}

/* What a receiver with memory is told. It takes the direct path for scatter that holds still, and
 * knows nothing of the antennas' correlation. */
Window link_window(Dimensions dimensions, const LinkSetup *setup);

/* About the nanoseconds that one block or codeword takes, by a fixed formula, never by timing. */
double link_block_cost(Dimensions dimensions, const LinkSetup *setup, bool importance);

/* About the bytes that one thread needs for time-varying fading. */
double link_fading_bytes(Dimensions dimensions, const LinkSetup *setup);
