/* The designer: finds a good code for a request. */
#pragma once

#include "codes/code.h"
#include "codes/design/core/request.h"
#include "common/text.h"
#include "common/workers.h"

/* Fills in what `start` (or NULL) and the shape imply, and refuses a request that cannot be met,
 * with the key at fault in error->key. Does no real work. */
Status design_check(DesignRequest *request, const Code *start, Error *error);

/* The flags of `ustm design` that give the request's N, SNRs and, for criterion link, channel, each
 * after a space. */
void design_append_link_flags(const DesignRequest *request, Text *text);

/* Designs a code for a checked request. Without a start, criterion link begins with the Rayleigh
 * design: that of the same request with criterion union. Every rank of a team calls it and gets the
 * same code, except that after a halt a very large one may be the rank's own best. With
 * STATUS_INTERRUPTED, `code` is the best found so far, or zeroed if there is none. */
Status design_run(const DesignRequest *request, const Code *start, const Workers *workers,
                  Code *code, Error *error);
