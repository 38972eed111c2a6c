/* An outer code by its name: `none`, a family's name with K and E, or the path of an alist file,
 * which may end in `:bits-first` or `:checks-first`. */
#pragma once

#include "common/workers.h"
#include "outer/outer_code.h"

bool outer_source_is_none(const char *source);

/* Gives the code with its bits interleaved, or a zeroed one for `none`. A relative path is taken
 * from `folder`. */
Status outer_source_load(const char *source, const char *folder, const Workers *workers,
                         OuterCode *code, Error *error);

/* The same source, for use from any folder. To be freed. */
char *outer_source_absolute(const char *source, const char *folder);
