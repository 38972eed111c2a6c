/* A CODE as users write it: a name or a path. */
#pragma once

#include "codes/code.h"

/* A path is taken from `folder`, or from the home folder after ~. */
Status source_load(const char *source, const char *folder, Code *code, Error *error);

/* The same, but with `nonunitary` any matrices are taken, as a general code that is not unitary.
 * Some names and .ustm files give such a code either way. */
Status source_load_as(const char *source, const char *folder, bool nonunitary, Code *code,
                      Error *error);

/* The same code, named so that any working folder will do. To be freed. */
char *source_absolute(const char *source, const char *folder);
