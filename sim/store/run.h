/* A run: the study of a scenario file, kept in a results folder as it goes. */
#pragma once

#include "sim/scenario/scenario.h"
#include "sim/store/folder.h"
#include "sim/store/results.h"
#include "sim/study.h"

typedef struct {
    Scenario scenario;
    Study study;
    Folder folder;
    Checkpoint checkpoint;
    Results results;
    bool checkpoint_saved, results_saved; /* the file on disk is up to date */
    bool remade[MAX_CURVES]; /* the curve's new code is at hand, but not yet in codes/ */
    double next_point_save, next_timed_save; /* on the clock */
} Run;

typedef struct {
    const char *scenario, *folder;
    const char *const *overrides;
    size_t override_count;
    OpenMode mode;
} RunRequest;

/* Makes every check, and takes up saved work, but does none and changes no file. The caller closes
 * the run, whatever the status. */
Status run_open(const RunRequest *request, const Workers *workers, Run *run, Error *error);
void run_close(Run *run);

/* Does the work, and saves it as it goes and however it ends. */
Status run_execute(Run *run, const StudyObserver *observer, Error *error);
