#include "decoder/sphere.h"

#include <math.h>
#include <string.h>

enum { STOP_POLL_NODES = 1 << 14 };

/* Nearly all searches at a useful SNR end within so many nodes, and need no relaxation. */
enum { PLAIN_NODES = 256 };

typedef struct {
    const SphereProblem *problem;
    const Workers *workers;
    uint32_t path[2 * MAX_TRANSMIT_ANTENNAS], *best;
    double radius; /* squared; -1 once stopped, or out of nodes */
    uint64_t nodes, most_nodes;
    /* It minimises ||target - factor s||^2 plus each part of s times its slope. That product is
     * counted from its least value, so that a path's distance never falls. */
    Complex target[MAX_TRANSMIT_ANTENNAS], slopes[MAX_TRANSMIT_ANTENNAS];
} Search;

/* Symbol m's row of the target, less the later symbols, which the path has fixed. */
static Complex cancel_later_symbols(const Search *search, size_t m) {
    const SphereProblem *problem = search->problem;
    Complex rest = search->target[m];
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
    if (++search->nodes > search->most_nodes ||
        (search->nodes % STOP_POLL_NODES == 0 && workers_stopped(search->workers)))
        search->radius = -1;
    const size_t index = open - 1, m = index / 2;
    if (index % 2) row = cancel_later_symbols(search, m);
    const double top = problem->top, gain = creal(problem->factor[m * problem->order + m]),
                 part = index % 2 ? cimag(row) : creal(row),
                 slope = index % 2 ? cimag(search->slopes[m]) : creal(search->slopes[m]),
                 free = ((part * gain - slope / 2) / (gain * gain) + top) / 2,
                 centre = free > 0 ? free < top ? free : top : 0;
    for (int64_t below = (int64_t)centre, above = below + 1; below >= 0 || above <= problem->top;) {
        const bool down = below >= 0 && (above > problem->top ||
                                         centre - (double)below <= (double)above - centre);
        const int64_t level = down ? below-- : above++;
        const double amplitude = 2 * (double)level - top, error = part - gain * amplitude,
                     next = distance + error * error + slope * (amplitude + copysign(top, slope));
        if (!(next < search->radius)) return;
        search->path[index] = (uint32_t)level;
        descend(search, index, row, next);
    }
}

/* To -top..top. NAN, from a column of zeros, gives -top. */
static double clip(double x, double top) { return x > -top ? x < top ? x : top : -top; }

/* Column m of the factor, conjugated, times `vector`. */
static Complex column_overlap(const SphereProblem *problem, size_t m, const Complex *vector) {
    Complex sum = 0;
    for (size_t i = 0; i <= m; i++)
        sum += conj(problem->factor[i * problem->order + m]) * vector[i];
    return sum;
}

/* A target far outside the constellation is far from every path, and little is pruned. For any x,
 * the distance is a constant plus ||factor (x - s)||^2 plus the gradient at x times s. So x is made
 * the nearest point of the constellation's hull, by coordinate descent, and the constant dropped.
 * A rough x costs only time. */
static void relax(Search *search) {
    enum { MOST_SWEEPS = 4096 };
    const SphereProblem *problem = search->problem;
    const size_t order = problem->order;
    const double top = problem->top;
    Complex x[MAX_TRANSMIT_ANTENNAS] = {0}, residual[MAX_TRANSMIT_ANTENNAS];
    double powers[MAX_TRANSMIT_ANTENNAS] = {0}, largest_move = INFINITY;
    memcpy(residual, problem->target, order * sizeof *residual);
    for (size_t m = 0; m < order; m++)
        for (size_t i = 0; i <= m; i++) powers[m] += complex_power(problem->factor[i * order + m]);
    for (int sweep = 0; sweep < MOST_SWEEPS && largest_move > 1e-4; sweep++) {
        largest_move = 0;
        for (size_t m = 0; m < order; m++) {
            const Complex free = x[m] + column_overlap(problem, m, residual) / powers[m],
                          move =
                              complex_make(clip(creal(free), top), clip(cimag(free), top)) - x[m];
            x[m] += move;
            for (size_t i = 0; i <= m; i++) residual[i] -= problem->factor[i * order + m] * move;
            largest_move = fmax(largest_move, complex_power(move));
        }
    }
    for (size_t m = 0; m < order; m++) {
        search->target[m] = problem->target[m] - residual[m];
        search->slopes[m] = -2 * column_overlap(problem, m, residual);
    }
}

void sphere_decode(const SphereProblem *problem, const Workers *workers, uint32_t *levels) {
    Search search = {problem, workers, .best = levels, .radius = INFINITY,
                     .most_nodes = PLAIN_NODES};
    memcpy(search.target, problem->target, problem->order * sizeof *search.target);
    memset(levels, 0, 2 * problem->order * sizeof *levels);
    descend(&search, 2 * problem->order, 0, 0);
    if (search.nodes <= PLAIN_NODES) return;
    relax(&search);
    search.radius = INFINITY;
    search.most_nodes = UINT64_MAX;
    descend(&search, 2 * problem->order, 0, 0);
}
