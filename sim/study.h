/* A study: from curves' settings to their points, in memory. It reads no file but the codes that
 * its settings name, and writes none. */
#pragma once

#include "sim/targets.h"

typedef struct {
    Curve *curves;
    size_t count;
    const Setting *swept[MAX_SWEEPS]; /* the swept keys that need a column of their own */
    size_t swept_count;
    Workers workers;
    Engine *engine;
} Study;

/* Is told of each point once it has its result. The progress goes to the workers' Progress. */
typedef struct {
    void (*finished)(void *context, const Curve *curve, const Point *point);
    void *context;
} StudyObserver;

/* What a study tells whoever stores its work. A status other than STATUS_OK ends the study. */
typedef struct {
    /* The curve has a new code or, if `interrupted`, the best so far of an unfinished design. */
    Status (*code_made)(void *context, const Curve *curve, bool interrupted, Error *error);
    /* Several times a second while the point runs. It can be checkpointed at every call. */
    Status (*point_advanced)(void *context, const Curve *curve, const Point *point, Error *error);
    /* The study has stopped changing the point, for now or for good. */
    void (*point_final)(void *context, const Curve *curve, const Point *point);
    void *context;
    ProbeStore probes;
} StudyStore;

/* Makes every check, and loads stored codes. The sections must outlive the study. Paths are taken
 * from `folder`. The caller destroys the study, whatever the status. */
Status study_plan(const CurveSection *sections, size_t count, const char *folder,
                  const Workers *workers, Study *study, Error *error);
void study_destroy(Study *study);

/* Makes the codes that the curves lack, and runs the points that are unfinished. `observer` and
 * `store` may be NULL. sim/row.h reads the results, also after an interruption. */
Status study_run(Study *study, const StudyObserver *observer, const StudyStore *store,
                 Error *error);
