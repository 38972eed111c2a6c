/* The built-in code that `auto` starts from: the best that fits a request, by its criterion. */
#pragma once

#include "codes/design/core/request.h"
#include "common/workers.h"

typedef struct {
    char name[64]; /* empty if none fits, or the request wants none */
    size_t entry;  /* its index in the catalogue, or SIZE_MAX if the name alone gives it */
    double score;
    double seconds; /* that choosing took */
} BuiltIn;

/* Every rank of a team calls it, and gets the same. After a halt it is the best so far. */
Status built_in_choose(const DesignRequest *request, const Workers *workers, BuiltIn *choice,
                       Error *error);

/* The chosen code at the request's size. Its origin is one line, which names it. */
Code built_in_make(const DesignRequest *request, const BuiltIn *choice);
