/* Compares what the built program writes with what an earlier release wrote. A stored study is a
 * folder with study.ini, its run in run/, and in unbroken.csv the results of a run that went
 * straight to the final goal. */
#pragma once

#include "tests/support/program.h"

#define RUN "USTM_KERNEL=portable ustm run --quiet --no-plot "

/* The stored files come from x86-64 without fused multiply-adds. Other rounding may decide a
 * near-tie otherwise, and so end a point elsewhere. */
#if defined(__x86_64__) && !defined(__FMA__)
static const bool ROUNDS_AS_RELEASES = true;
#else
static const bool ROUNDS_AS_RELEASES = false;
#endif

/* Each kind of agreement includes those before it. */
typedef enum {
    SAME_POINT, /* the curve, the SNR, and which cells are filled */
    SAME_CODE,  /* also the predictions, and block error rates within their sampling error */
    SAME_COUNTS /* also every count, rate and interval */
} Agreement;

/* How well a row must agree with the release's. */
typedef Agreement (*Demand)(const CsvTable *old, size_t row);

/* The same counts, except from importance sampling, which need not draw what the release drew. */
Agreement of_further_work(const CsvTable *old, size_t row);

/* A path in the release's folder of tests/data. */
const char *release_fixture(int release, const char *path);

/* The release's columns must come first, in their order. */
void check_results(const char *path, const char *old_path, Demand demand);

/* Runs a scenario for 2000 blocks at 10 and 14 dB, and checks its results. */
void check_example(const char *scenario, const char *flags, const char *old_path, Demand demand);

/* Copies a stored study here, and resumes it. `arguments` begin with the scenario. */
Ran resume_copy(const char *study, const char *arguments);

/* Each resumes a copy, and expects the stored results or the unbroken ones. */
void check_work_is_kept(const char *study, const char *arguments);
void check_work_goes_on(const char *study, const char *arguments);

/* Resumes a copy with a goal that the interrupted point in this row has met already. */
void check_interrupted_point_is_kept(const char *study, size_t row);
