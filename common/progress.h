/* The progress of a long call. The work names its steps and stages, and workers_stopped, which
 * every long loop calls, passes them on to one callback about ten times a second.
 *
 * A step is one of a known number of parts, such as a point of a study. A stage is a part of a
 * step, such as one probe of a target search. Each function that can change a Progress does nothing
 * if given NULL, or on any thread but the one that created it. */
#pragma once

#include "common/error.h"

#include <pthread.h>
#include <stdbool.h>

enum { PROGRESS_TEXT = 512 };

/* `done` never falls, and is below 1. An unknown number is NAN. */
typedef struct {
    size_t step, steps;  /* counted from 1 */
    double done;         /* the share of all steps, each of which counts the same */
    const char *work;    /* the names of the step and the stage; never empty */
    const char *detail;  /* may be empty */
    double stage_done;   /* the share of the stage's time, below 1 */
    double seconds_left; /* in the stage */
    double pass_done; /* the share of the tasks of a parallel_for that has been running a while */
} ProgressReport;

typedef struct {
    void (*callback)(void *context, const ProgressReport *report);
    void *context;
    pthread_t thread;
    size_t step, steps;
    char work[PROGRESS_TEXT], detail[PROGRESS_TEXT];
    size_t step_length; /* the bytes of `work` that name the step */
    double done, pass_done;
    double stage_began, stage_ends, pass_began, next_report; /* by clock_seconds */
} Progress;

/* The callback is called on this thread only, and not before the first step or stage. */
Progress progress_create(void (*callback)(void *context, const ProgressReport *report),
                         void *context);

/* Announces so many more calls of progress_step. */
void progress_add_steps(Progress *progress, size_t count);

/* Each begins one, and reports it at once. */
void progress_step(Progress *progress, const char *format, ...) PRINTF_LIKE(2, 3);
void progress_stage(Progress *progress, const char *format, ...) PRINTF_LIKE(2, 3);

/* Sets the stage's detail and its time left, which must be NAN unless it is known to within a
 * factor of about two. A time that runs out becomes unknown. */
void progress_update(Progress *progress, double seconds_left, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* For parallel_for: this thread takes the task `index` of `count`, or has left the loop if they are
 * equal. */
void progress_pass(Progress *progress, size_t index, size_t count);

/* Whether progress_poll would report now. It takes a few nanoseconds. */
bool progress_is_due(const Progress *progress);
void progress_poll(Progress *progress);
