/* What `ustm run` shows: the table as it fills, and the comparison at the end. */
#pragma once

#include "sim/study.h"

typedef struct {
    const Study *study;
    size_t name_width, finished;
    bool has_bits, has_information, has_predictions;
} Report;

/* The observer keeps a pointer to the report. */
StudyObserver report_observe(const Study *study, Report *report);

/* The table of sim/cli/comparison.h. */
void report_compare(const Report *report);
