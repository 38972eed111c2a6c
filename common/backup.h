/* Keeping a file that is about to be replaced. */
#pragma once

#include "common/error.h"

#include <stdbool.h>

/* The name of a numbered backup: `code.2.ustm` for `code.ustm`. To be freed. */
char *backup_path(const char *path, unsigned number);

/* Whether both are ordinary files with the same bytes. */
bool backup_same_contents(const char *first, const char *second);

/* Keeps the file as its first free numbered backup, unless an earlier one has its contents, and
 * notes which. The caller must then rename another file over `path`, and not write into it. */
Status backup_make(const char *path, Error *error);
