/* Choosing a well-spread subset of a code's words. */
#pragma once

#include "codes/code.h"
#include "common/workers.h"

/* Keeps `size` well-spread words, 2 <= size < L, in their order and with natural labels. Once
 * clock_seconds passes `deadline`, which may be INFINITY, it keeps the best subset so far and says
 * so in the code's origin. Returns STATUS_OK or STATUS_INTERRUPTED. */
Status subset_select(Code *code, size_t size, double deadline, const Workers *workers);
