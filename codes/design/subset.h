/* Choosing a well-spread subset of a code's words. */
#pragma once

#include "codes/design/core/request.h"
#include "common/workers.h"

/* Keeps `size` well-spread words, 2 <= size < L, in their order and with natural labels. Once
 * clock_seconds passes `deadline`, which may be INFINITY, it keeps the best subset so far and says
 * so in the code's origin. Returns STATUS_OK or STATUS_INTERRUPTED. */
Status subset_select(Code *code, size_t size, double deadline, const Workers *workers);

/* The same, for a low sum of the pairs' Bhattacharyya bounds on the request's link, at the middle
 * one of its SNRs. Words that are not unitary are judged, and left, at the subset's own mean power.
 */
Status subset_select_for_link(Code *code, size_t size, const DesignRequest *request,
                              double deadline, const Workers *workers);
