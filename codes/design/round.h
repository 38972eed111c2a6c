/* Runs a set of independent attempts on all threads and ranks. */
#pragma once

#include "codes/design/methods/attempt.h"

typedef struct {
    void (*run)(Attempt *attempt);
    size_t strategy;
    Attempt attempt;
} Job;

/* Afterwards every rank has every job's result, work and halt. */
Status round_run(Job *jobs, size_t count, const Workers *workers, Error *error);
