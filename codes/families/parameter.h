/* The parameters in a family's name. */
#pragma once

#include "common/error.h"

#include <stddef.h>

/* Reads an integer from `min` to `max`. A refusal begins with `name`. */
Status parameter_read(const char *name, const char *text, size_t min, size_t max, size_t *value,
                      Error *error);

/* The same, for a number that must be 2^bits with bits >= 1, since it has Gray labels. */
Status parameter_read_power_of_two(const char *name, const char *text, size_t max, size_t *value,
                                   Error *error);

/* Reads a real number strictly between `above` and `below`. */
Status parameter_read_real(const char *name, const char *text, double above, double below,
                           double *value, Error *error);

/* Reads up to `max` comma-separated integers, each modulo `modulus`. Overwrites `text`. */
Status parameter_read_residues(const char *name, char *text, size_t modulus, size_t max,
                               size_t *residues, size_t *count, Error *error);

/* Refuses a size past MAX_WORDS, naming its formula. A double, so that no product overflows. */
Status parameter_check_size(const char *formula, double size, Error *error);
