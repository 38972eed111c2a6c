/* From settings to a code: loaded or designed, then thinned, then labelled. `ustm run` and `ustm
 * design` both go this way. */
#pragma once

#include "codes/catalog/release.h"
#include "sim/parallel/engine.h"
#include "sim/scenario/settings.h"

typedef struct {
    const Settings *settings;
    bool designed;
    DesignRequest request;        /* if designed */
    Code given;                   /* the source or the start; zeroed if there is none */
    bool borrowed, lent;          /* whether `given` is another's, or another plan reads it */
    uint64_t given_fingerprint;   /* if a new code is made from `given`; else 0 */
    Release release;              /* whose words a name of the catalogue stands for */
    Dimensions whole, dimensions; /* before the subset is taken, and after */
    Symmetry symmetry;            /* that the finished code is sure to have */
} CodePlan;

/* Loads what is stored and refuses what cannot be made, with the key at fault in error->key. Paths
 * are taken from `folder`. The caller destroys the plan, whatever the status. */
Status code_plan_create(const Settings *settings, const char *folder, CodePlan *plan, Error *error);
void code_plan_destroy(CodePlan *plan);

/* The key that names `given`, source or start, and its value. */
const char *code_plan_given_key(const Settings *settings);
const char *code_plan_given_name(const Settings *settings);

/* Whether the plan has loaded the very code that these settings would. */
bool code_plan_can_lend(const CodePlan *plan, const Settings *settings);

/* As code_plan_create, but it reads the code of `lender`, if that is not NULL, and loads none. */
Status code_plan_create_from(CodePlan *lender, const Settings *settings, const char *folder,
                             CodePlan *plan, Error *error);

/* Whether `given` is the finished code already. */
bool code_plan_changes_nothing(const CodePlan *plan);

/* Whether the code is designed, thinned or given optimised labels, and so worth saving. */
bool code_plan_is_new(const CodePlan *plan);

/* Call it once. With STATUS_INTERRUPTED, `code` is as far as it got, or zeroed. */
Status code_plan_make(CodePlan *plan, Engine *engine, const Workers *workers, Code *code,
                      Error *error);
