/* From matio's variables to arrays. */
#pragma once

#include "codes/files/workspace.h"

#include <matio.h>

#define MAT_VARIABLE_IS_OBJECT "it is a MATLAB object, which cannot be looked into"

/* Whether the variable's data, which need not have been read, could hold a code. */
bool mat_variable_may_hold_code(const matvar_t *variable);

/* Reads the `count` elements of one array, if they are needed. Gives NULL, or why it failed. */
typedef struct {
    const char *(*read)(void *context, matvar_t *array, size_t count);
    void *context;
} MatDataReader;

/* Offers the arrays in a variable, under the names that MATLAB gives them: W, cb.W, C{2}, s(2).W.
 * A cell array C of equal matrices, or such a field s.W of a struct array, counts as one array of
 * words. Only one that is wanted, and whose shape a code can have, is read. `data` may be NULL if
 * all are in memory. */
void mat_variable_offer(matvar_t *variable, const MatDataReader *data, Workspace *workspace);
