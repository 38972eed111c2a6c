/* The codes that have names: single ones, as `sl2f5`, and families, as `cyclic:16:1,7`. */
#pragma once

#include "codes/code.h"

typedef struct {
    const char *name;
    const char *parameters; /* as `:L:u1,...,uM`; empty for a single code */
    const char *summary;
    Code (*build_fixed)(void);
    size_t min_parameters, max_parameters; /* parameters; those left out are NULL for `build` */
    Status (*build)(char *const *parameters, Code *code, Error *error);
} Family;

const Family *family_get(size_t index);
const char *family_name(size_t index); /* a NameList */

/* The family that `source` names before its first colon, or NULL. */
const Family *family_find(const char *source);

/* Builds the code that `source`, as `cyclic:16:1,7`, names. A refusal begins with `source`. */
Status family_build(const Family *family, const char *source, Code *code, Error *error);
