/* Spends a design's budget on the strategies of its plan, and keeps the best code. */
#pragma once

#include "codes/design/core/request.h"
#include "common/workers.h"

/* As design_run. `command` is recorded in the code's origin. `score` is the code's, or
 * -INFINITY if there was no time to find it. */
Status search_run(const DesignRequest *request, const char *command, const Code *start,
                  const Workers *workers, Code *code, double *score, Error *error);
