/* The brute force of Section 4.1 of Han and Rosenthal: every generator runs over a grid on U(2), as
 * its two eigenphases and the latitude and longitude of its axis. A change of basis changes no
 * distance, so the first axis is fixed, and so is the second's longitude. Grids of 2, 3, 4, ...
 * steps a turn follow one another while the budget lasts, and each attempt takes the next stretch
 * of points. */
#include "codes/design/core/moves.h"
#include "codes/design/criteria/scorer.h"
#include "codes/design/methods/methods.h"
#include "codes/design/starts/generators.h"

enum { MAX_DIVISORS = 144 }; /* of any size up to MAX_WORDS: 110,880 has that many */
_Static_assert(MAX_WORDS < 166320, "a larger size has more divisors");

static double grid_points(size_t generators, size_t steps) {
    const double n = (double)steps, count = (double)generators;
    return pow(n, 2 * count + fmax(count - 2, 0)) * pow(floor(n / 2), count - 1);
}

static size_t next_digit(uint64_t *index, size_t base) {
    const size_t digit = *index % base;
    *index /= base;
    return digit;
}

/* On a grid of fewer steps than an exponent has values, the powers would repeat. Such a grid is
 * shifted by an irrational share of a step, a different one for each phase. */
static Complex grid_phase(uint64_t *index, size_t steps, size_t range, size_t which) {
    const Complex phase = complex_root_of_unity(next_digit(index, steps), steps);
    const double shift = fmod(pow(M_SQRT2 + 0.2, (double)which + 1), 1);
    return steps >= range ? phase : phase * cexp(2 * M_PI * I * shift / (double)steps);
}

static void grid_point(const SearchSpace *space, size_t steps, uint64_t index,
                       Complex *generators) {
    for (size_t g = 0; g < structure_get(space->structure)->generators; g++) {
        const size_t range = factor_range(space, g);
        Complex *generator = generators + 4 * g;
        generator[0] = grid_phase(&index, steps, range, 2 * g);
        generator[1] = generator[2] = 0;
        generator[3] = grid_phase(&index, steps, range, 2 * g + 1);
        if (g == 0) continue;
        const Complex tilt =
            complex_root_of_unity(1 + next_digit(&index, steps / 2), 8 * (steps / 2));
        const Complex b =
            cimag(tilt) * (g > 1 ? complex_root_of_unity(next_digit(&index, steps), steps) : 1);
        move_conjugate(2, (const Complex[]){creal(tilt), b, -conj(b), creal(tilt)}, generator);
    }
}

/* Renumbering the words turns u1 into a divisor of the size, so only those are tried, each with
 * every u2. Returns how many there are. */
static size_t first_exponents(const Objective *objective, size_t *exponents) {
    const size_t most = cyclic_fixes_first(objective, objective->size) ? 1 : objective->size / 2;
    size_t count = 1;
    exponents[0] = 1;
    for (size_t u = 2; u <= most; u++)
        if (objective->size % u == 0) exponents[count++] = u;
    return count;
}

void attempt_grid(Attempt *attempt) {
    const size_t count = structure_get(attempt->space.structure)->generators,
                 size = attempt->objective->size;
    const bool cyclic = attempt->space.structure == STRUCTURE_CYCLIC;
    /* Most points fail early; 5% of a whole score is a rough mean, set empirically. */
    const double point_work =
        (double)count * move_work(2) + 0.05 * scorer_work(attempt->objective, &attempt->space);
    const uint64_t point_count = (uint64_t)(attempt->budget.limit / point_work) + 1;
    Scorer scorer = scorer_create(attempt->objective, &attempt->space, &attempt->budget);
    size_t steps = 2, firsts[MAX_DIVISORS];
    const size_t first_count = first_exponents(attempt->objective, firsts);
    uint64_t index = attempt->number * point_count, points = (uint64_t)grid_points(count, steps);
    for (uint64_t done = 0; done < point_count && attempt_continues(attempt, INFINITY);
         done++, index++) {
        for (; !cyclic && index >= points; points = (uint64_t)grid_points(count, ++steps))
            index -= points;
        Complex generators[4 * MAX_GENERATORS];
        if (cyclic)
            grid_point(&attempt->space, size,
                       firsts[index / size % first_count] + index % size * size, generators);
        else
            grid_point(&attempt->space, steps, index, generators);
        attempt->budget.work += (double)count * move_work(2);
        const double threshold =
            fmax(candidate_score(&attempt->result), candidate_score(attempt->global_best));
        attempt_offer(attempt, generators, scorer_score(&scorer, generators, threshold));
    }
    scorer_destroy(&scorer);
}
