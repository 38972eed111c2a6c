/* The tables of a run: results.csv and summary.csv. */
#pragma once

#include "sim/study.h"

/* The table, kept as text: a row's intervals are slow to find, so it is formatted only when its
 * point changes. It holds no timings, so the same scenario and seed give the same bytes. */
typedef struct {
    const Study *study;
    const Curve *curves;
    size_t count;
    char ***rows; /* by curve and point */
} Results;

/* Every row must be updated before it is first printed. */
Results results_create(const Study *study);
void results_destroy(Results *results);

void results_update(Results *results, const Curve *curve, const Point *point);

/* The header, and the rows of `count` curves from `first` on. */
void results_print(const Results *results, size_t first, size_t count, Text *csv);

void summary_print(const Study *study, Text *csv);
