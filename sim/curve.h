/* One curve of a study: its settings checked against one another, its code and its points. */
#pragma once

#include "codes/measures/diversity.h"
#include "sim/code_plan.h"
#include "sim/estimate/crossing.h"
#include "sim/estimate/estimator.h"

#define DEFAULT_MAX_BLOCKS UINT64_C(100000000)

typedef struct {
    const CurveSection *section;
    const char *name, *label;
    char *id;           /* the name, with the values of the section's swept keys */
    char *code_id;      /* the name, with those of them that shape the code */
    Settings *settings; /* with one value for each key */
    CodePlan code_plan;
    Code code;           /* zeroed until it is made */
    bool code_borrowed;  /* its words belong to a plan, or to a curve of the same code_id */
    OuterCode outer;     /* zeroed if there is none */
    bool outer_borrowed; /* from an earlier curve */
    Experiment experiment;
    KernelKind kernel;
    Estimator estimator; /* ESTIMATOR_AUTO only if there is a choice */
    bool wants_predictions;
    Point *points; /* one for each SNR, in the settings' order */
    size_t point_count;
    Diversity diversity; /* NAN until it is measured, and if it cannot be */
    Crossing targets[2 * MAX_TARGETS];
    size_t target_count; /* found so far */
} Curve;

/* Plans curves[index] as one of the section's sweep_combinations, sharing any code that a curve
 * before it has loaded. Refuses, with file and line, whatever cannot be run. Paths are taken from
 * `folder`. The caller destroys the curve, whatever the status. */
Status curve_plan(Curve *curves, size_t index, const CurveSection *section, size_t combination,
                  const char *folder, const Workers *workers, Error *error);
void curve_destroy(Curve *curve);

/* Gives the curve the code of another of `curves` with its code_id. Returns whether it has one. */
bool curve_borrow_code(Curve *curve, const Curve *curves, size_t count);

/* Whether its link has neither importance sampling nor predictions. */
bool curve_counts_only(const Curve *curve);

/* Tells the link what it needs to know of the code's words. */
void curve_bind_code(Curve *curve, const Code *code);

/* The code rate in dB, which is the SNR minus Eb/N0. */
static inline double curve_rate_db(const Curve *curve) {
    return 10 * log10(curve->experiment.rate);
}
