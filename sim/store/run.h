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
    bool remade[MAX_CURVES]; /* the curve's code was derived again, and is not yet in codes/ */
    double next_point_save, next_timed_save; /* by clock_seconds */
} Run;

typedef struct {
    const char *scenario, *folder;
    const char *const *overrides;
    size_t override_count;
    OpenMode mode;
} RunRequest;

/* Makes every check and restores saved work, but simulates nothing and changes no result. The
 * caller closes the run, whatever the status. */
Status run_open(const RunRequest *request, const Workers *workers, Run *run, Error *error);
void run_close(Run *run);

/* Runs the study. Saves it periodically, and at the end even after a stop or a failure. */
Status run_execute(Run *run, const StudyObserver *observer, Error *error);
