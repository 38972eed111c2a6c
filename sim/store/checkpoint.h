/* The checkpoint file: the exact state of a run. docs/algorithms.md has the format. */
#pragma once

#include "codes/catalog/release.h"
#include "sim/scenario/settings.h"

enum { CHECKPOINT_FORMAT = 2 };

typedef struct {
    char *name;
    char *values[MAX_SETTINGS]; /* by setting_index; NULL if not recorded */
    uint64_t fingerprint;       /* of its code; 0 until that is made */
    KernelKind kernel;
    Release release;            /* whose catalogue it uses; 0 in format 1 */
    uint64_t given_fingerprint; /* of the source or start of a derived code; else 0 */
    Point *points;              /* in the file's order; change them only with checkpoint_put */
    char **lines; /* each point as the file has it, so that a save formats nothing twice */
    size_t count, capacity;
} CurveRecord;

typedef struct {
    bool finished;
    CurveRecord *curves;
    size_t count;
} Checkpoint;

/* Refuses a damaged file and a newer format. The caller destroys it, whatever the status. */
Status checkpoint_parse(const Text *contents, const char *path, Checkpoint *checkpoint,
                        Error *error);
void checkpoint_print(const Checkpoint *checkpoint, Text *contents);
void checkpoint_destroy(Checkpoint *checkpoint);

/* The record of that name, or NULL. */
CurveRecord *checkpoint_find_curve(Checkpoint *checkpoint, const char *name);

/* The same, but it is added if there is none. */
CurveRecord *checkpoint_find_or_add_curve(Checkpoint *checkpoint, const char *name);

/* The record's point at that SNR, or NULL. */
const Point *checkpoint_find_point(const CurveRecord *record, double snr_db);

/* Adds the point, or replaces the one at its SNR. */
void checkpoint_put(CurveRecord *record, const Point *point);
void checkpoint_drop_points(CurveRecord *record);
