/* The tables of a run: results.csv and summary.csv. */
#pragma once

#include "sim/study.h"

/* The table, kept as text: a row's intervals are slow to find, so it is formatted only when its
 * point changes. It holds no timings, so the same scenario and seed give the same bytes. */
typedef struct {
    const Study *study;
    char ***rows; /* by curve and point */
} Results;

/* The study must outlive the results. Every row must be updated before it is first printed. */
Results results_create(const Study *study);
void results_destroy(Results *results);

/* Formats the row of one of the study's points afresh. */
void results_update(Results *results, const Curve *curve, const Point *point);

/* These append results.csv and summary.csv, with their headers. */
void results_print(const Results *results, Text *csv);
void results_print_summary(const Results *results, Text *csv);
