#include "decoder/sphere.h"

#include <math.h>
#include <string.h>

enum { STOP_POLL_NODES = 1 << 14 };

typedef struct {
    const SphereProblem *problem;
    const Workers *workers;
    uint32_t path[2 * MAX_TRANSMIT_ANTENNAS], *best;
    double radius; /* squared; -1 once stopped */
    uint64_t nodes;
} Search;

/* Symbol m's row of the target, less the later symbols, which the path has fixed. */
static Complex cancel_later_symbols(const Search *search, size_t m) {
    const SphereProblem *problem = search->problem;
    Complex rest = problem->target[m];
    for (size_t j = m + 1; j < problem->order; j++)
        rest -= problem->factor[m * problem->order + j] *
                complex_make(2.0 * search->path[2 * j] - problem->top,
                             2.0 * search->path[2 * j + 1] - problem->top);
    return rest;
}

/* Chooses the first `open` levels, the last first. `row` is what is left for the present symbol. */
// NOLINTNEXTLINE(misc-no-recursion): at most two levels deep for each antenna
static void descend(Search *search, size_t open, Complex row, double distance) {
    const SphereProblem *problem = search->problem;
    if (open == 0) {
        search->radius = distance;
        memcpy(search->best, search->path, 2 * problem->order * sizeof *search->path);
        return;
    }
    if (++search->nodes % STOP_POLL_NODES == 0 && workers_stopped(search->workers))
        search->radius = -1;
    const size_t index = open - 1, m = index / 2;
    if (index % 2) row = cancel_later_symbols(search, m);
    const double top = problem->top, gain = creal(problem->factor[m * problem->order + m]),
                 part = index % 2 ? cimag(row) : creal(row), free = (part / gain + top) / 2,
                 centre = free > 0 ? free < top ? free : top : 0;
    for (int64_t below = (int64_t)centre, above = below + 1; below >= 0 || above <= problem->top;) {
        const bool down = below >= 0 && (above > problem->top ||
                                         centre - (double)below <= (double)above - centre);
        const int64_t level = down ? below-- : above++;
        const double error = part - gain * (2 * (double)level - top);
        if (!(distance + error * error < search->radius)) return;
        search->path[index] = (uint32_t)level;
        descend(search, index, row, distance + error * error);
    }
}

void sphere_decode(const SphereProblem *problem, const Workers *workers, uint32_t *levels) {
    Search search = {problem, workers, .best = levels, .radius = INFINITY};
    memset(levels, 0, 2 * problem->order * sizeof *levels);
    descend(&search, 2 * problem->order, 0, 0);
}
