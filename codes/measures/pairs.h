/* The pairs of a code's words, in classes that its symmetry makes equally distant.
 *
 * Each class has one representative (first, second) with first < second:
 *
 *     for (size_t first = 0; first < pairs_first_count(symmetry, size); first++)
 *         for (Pair pair = {first, first}; pairs_next(symmetry, size, &pair);) ...
 */
#pragma once

#include "codes/structure.h"
#include "common/memory.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    size_t first, second;
} Pair;

/* The words in one outer layer. */
static inline size_t pairs_layer(Symmetry symmetry) {
    return size_max(1, symmetry.middle_count * symmetry.inner_count);
}

/* The `first` of every representative is below this: it lies in the first outer layer. */
static inline size_t pairs_first_count(Symmetry symmetry, size_t size) {
    return size_min(size, pairs_layer(symmetry));
}

/* The representative `count` after this one with the same `first`; it may lie beyond the code. One
 * of a representative's two words has the inner coordinate 0. */
static inline Pair pairs_skip(Symmetry symmetry, Pair pair, size_t count) {
    const size_t inner = symmetry.inner_count;
    if (inner <= 1 || pair.first % inner == 0 || count == 0)
        return (Pair){pair.first, pair.second + count};
    return (Pair){pair.first, (pair.second / inner + count) * inner};
}

/* Moves to the next representative with the same `first`, or returns false. */
static inline bool pairs_next(Symmetry symmetry, size_t size, Pair *pair) {
    *pair = pairs_skip(symmetry, *pair, 1);
    return pair->second < size;
}

/* To iterate by `second` instead: its representatives have as `first` the multiples of this step
 * that are below both `second` and pairs_first_count. */
static inline size_t pairs_first_step(Symmetry symmetry, size_t second) {
    return symmetry.inner_count <= 1 || second % symmetry.inner_count == 0 ? 1
                                                                           : symmetry.inner_count;
}

/* How many shifts along the inner axis a representative's class has. */
static inline size_t pairs_inner_shifts(Symmetry symmetry, Pair pair) {
    const size_t inner = symmetry.inner_count;
    return inner > 1 ? inner - pair.first % inner - pair.second % inner : 1;
}

/* How many unordered pairs a representative stands for. */
static inline size_t pairs_members(Symmetry symmetry, size_t size, Pair pair) {
    const size_t layer = pairs_layer(symmetry);
    if (symmetry.inner_count == 1 && layer >= size) return 1;
    return ((size - 1 - pair.second) / layer + 1) * pairs_inner_shifts(symmetry, pair);
}

/* The class's member number `index`, below pairs_members. Member 0 is the representative. */
static inline Pair pairs_member(Symmetry symmetry, Pair pair, size_t index) {
    if (index == 0) return pair;
    const size_t shifts = pairs_inner_shifts(symmetry, pair);
    const size_t shift = index / shifts * pairs_layer(symmetry) + index % shifts;
    return (Pair){pair.first + shift, pair.second + shift};
}

/* How many representatives start at `first`. */
static inline size_t pairs_starting_at(Symmetry symmetry, size_t size, size_t first) {
    const size_t inner = symmetry.inner_count;
    return inner <= 1 || first % inner == 0 ? size - 1 - first : size / inner - 1 - first / inner;
}

/* How many classes there are. */
static inline uint64_t pairs_count(Symmetry symmetry, size_t size) {
    uint64_t count = 0;
    for (size_t first = 0; first < pairs_first_count(symmetry, size); first++)
        count += pairs_starting_at(symmetry, size, first);
    return count;
}

/* Whether there are no more classes than 1,024 words have pairs, so that work in double precision
 * on each takes about a second at most. */
static inline bool pairs_are_few(Symmetry symmetry, size_t size) {
    return pairs_count(symmetry, size) <= UINT64_C(1024) * 1023 / 2;
}
