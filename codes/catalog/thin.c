#include "codes/catalog/thin.h"

#include "codes/measures/distance.h"

#include <math.h>
#include <stdlib.h>

/* Distances this close count as equal, so that rounding does not choose among symmetric words. */
static const double TIE = 1 + 1e-9;

/* A word that may still be chosen, and its least sum or product of gaps to a chosen word. */
typedef struct {
    size_t word;
    double total;
} Unchosen;

double thin_choose(const Code *code, DistanceKind kind, size_t size, double threshold,
                   size_t *chosen) {
    const bool by_sum = kind == BY_SUM;
    const double m = (double)code->antennas;
    const double least = threshold < 0 ? -1
                         : by_sum      ? m * threshold * threshold
                                       : pow(threshold, 2 * m);
    Unchosen *unchosen = memory_allocate(code->size, sizeof *unchosen);
    for (size_t l = 0; l < code->size; l++) unchosen[l] = (Unchosen){l, INFINITY};
    size_t chosen_count = 0, count = code->size, farthest = 0;
    double total = INFINITY;
    for (; chosen_count < size && chosen_count + count >= size; chosen_count++) {
        chosen[chosen_count] = unchosen[farthest].word;
        total = fmin(total, unchosen[farthest].total);
        size_t kept = 0;
        farthest = 0;
        for (size_t i = 0; i < count; i++) {
            if (unchosen[i].word == chosen[chosen_count]) continue;
            const GapTotals totals =
                distance_totals(code, (Pair){chosen[chosen_count], unchosen[i].word});
            const double nearest = fmin(unchosen[i].total, by_sum ? totals.sum : totals.product);
            if (nearest <= least * TIE) continue;
            unchosen[kept] = (Unchosen){unchosen[i].word, nearest};
            if (nearest > unchosen[farthest].total * TIE) farthest = kept;
            kept++;
        }
        count = kept;
    }
    free(unchosen);
    return chosen_count < size ? 0 : resolution_distance(kind, code->antennas, total);
}

bool thin_is_quick(size_t words, size_t size) { return (double)words * (double)size <= 2e7; }

void thin_code(Code *code, DistanceKind kind, size_t size) {
    if (size == code->size) return;
    size_t *chosen = memory_allocate(size, sizeof *chosen);
    for (size_t l = 0; l < size; l++) chosen[l] = l;
    if (thin_is_quick(code->size, size)) thin_choose(code, kind, size, -1, chosen);
    code_keep_words(code, chosen, size);
    free(chosen);
}
