/* The tables that one process needs to run a curve's link, each made when it is first needed. */
#pragma once

#include "sim/link/link.h"

/* Zero it, then set the first four fields. The codes must outlive it. */
typedef struct {
    const Code *code;
    const OuterCode *outer;
    LinkSetup setup;
    KernelKind kernel_kind;

    DopplerProcess doppler;
    const LinkKernel *kernel; /* the one that `tables` are for */
    void *tables;
    double tables_snr_db;

    ObservationModel model;
    Proposal *proposal;
} PreparedLink;

/* Makes what the point needs and the link lacks, and gives the point its outer code, and its
 * proposal if `importance`. Returns false if the point's workers were stopped. */
bool prepared_link_update(PreparedLink *link, LinkPoint *point, bool importance, bool in_double);

/* Leaves it zeroed. */
void prepared_link_destroy(PreparedLink *link);
