/* Thinning: a subset of a code's words by greedy farthest-point selection, for the diversity sum or
 * product. Released names depend on its choices; codes/design/subset.h searches harder. */
#pragma once

#include "codes/measures/resolution.h"

/* Writes the indices of `size` words of a unitary code, 2 <= size <= L, each the farthest from
 * those before it. Returns their diversity of that kind, which does not rise with `size`, or 0 as
 * soon as that cannot exceed `threshold`. */
double thin_choose(const Code *code, DistanceKind kind, size_t size, double threshold,
                   size_t *chosen);

/* Whether choosing `size` of `words` takes only a fraction of a second. */
bool thin_is_quick(size_t words, size_t size);

/* Keeps those words if it is quick, and otherwise the first `size`. */
void thin_code(Code *code, DistanceKind kind, size_t size);
