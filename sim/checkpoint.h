/* The checkpoint file: all that a run has found, exactly. docs/long-runs.md describes the format.
 */
#pragma once

#include "sim/point.h"

enum { CHECKPOINT_FORMAT = 1 };

typedef struct {
    char *name;
    char *values[MAX_SETTINGS]; /* in the table's order, of the settings behind its counts; else
                                   NULL */
    uint64_t fingerprint;       /* of its code; 0 until that is made */
    KernelKind kernel;
    Point *points;
    size_t count;
} CurveRecord;

typedef struct {
    bool finished;
    CurveRecord *curves;
    size_t count;
} Checkpoint;

/* The caller destroys the checkpoint, whatever the status. */
Status checkpoint_parse(const Text *contents, const char *path, Checkpoint *checkpoint,
                        Error *error);
void checkpoint_print(const Checkpoint *checkpoint, Text *contents);
void checkpoint_destroy(Checkpoint *checkpoint);

/* The record of that name, which is added if there is none. */
CurveRecord *checkpoint_curve(Checkpoint *checkpoint, const char *name);

/* The record's point at that SNR, which is added if there is none. */
Point *checkpoint_point(CurveRecord *record, double snr_db);
