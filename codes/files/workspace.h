/* Finds the code among the variables of a .mat or .npz file. The reader offers them one by one. */
#pragma once

#include "codes/files/array.h"
#include "codes/files/format.h"
#include "common/text.h"

/* How much an array looks like a code, in rising order. */
typedef enum {
    LIKENESS_NONE,
    LIKENESS_VECTOR,  /* not unitary, as a list of SNRs */
    LIKENESS_MATRIX,  /* not unitary */
    LIKENESS_STACK,   /* not unitary, though it has three axes */
    LIKENESS_TRIVIAL, /* unitary, but trivially, like eye(2) or a row of signs */
    LIKENESS_CODE,
} CodeLikeness;

/* Zero it and set `name` before use. */
typedef struct {
    const FileName *name;
    Text variables, alternatives; /* lists of names: all, and those as likely as the best */
    size_t variable_count;
    size_t counts[LIKENESS_CODE + 1]; /* a copy of the best is not counted */
    Text damage;                      /* what could not be read */
    Text non_numeric;                 /* descriptions of the variables that hold no numbers */

    CodeLikeness likeness; /* of the best so far, which the rest describes */
    Text variable, notes;
    Code code;
    Status status;
    Error error;
} Workspace;

/* Whether the array is worth decoding: false if another variable was asked for. */
bool workspace_wants(const Workspace *workspace, const char *variable);

/* The elements are read only if the variable is wanted and passes array_check. */
void workspace_offer(Workspace *workspace, const char *variable, const Array *array);

/* Records a variable that is no array of numbers. */
void workspace_skip(Workspace *workspace, const char *variable);

/* The same, with what it is instead, which is told if no code is found. */
void workspace_skip_non_numeric(Workspace *workspace, const char *variable, const char *what);

/* Records a part of the file that could not be read. `variable` is NULL if that is not known. */
void workspace_record_damage(Workspace *workspace, const char *variable, const char *cause);

/* Records a variable that could not be read, and that hides the rest of the file. */
void workspace_record_fatal_damage(Workspace *workspace, const char *variable, const char *cause);

void workspace_destroy(Workspace *workspace);

/* Gives the variable that was asked for, or else the one plausible code, and destroys the
 * workspace. The caller destroys `code`, whatever the status. */
Status workspace_finish(Workspace *workspace, Code *code, Error *error);
