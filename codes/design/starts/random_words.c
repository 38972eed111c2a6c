/* The starts that are random words, with or without a symmetry. */
#include "codes/design/core/moves.h"
#include "codes/design/criteria/words.h"
#include "codes/design/starts/start.h"
#include "codes/families/builders.h"
#include "common/memory.h"

static void draw_uniform(const Objective *objective, Random *random, Budget *budget,
                         Complex *words) {
    const size_t rows = objective->rows, columns = objective->antennas;
    for (size_t l = 0; l < objective->size && budget_tick(budget, move_work(rows)); l++)
        word_draw(objective, random, words + l * rows * columns);
}

const StartKind START_UNIFORM = {.draw = draw_uniform, .regularizes = true};

/* Random quaternionic words. The determinant of their difference is real and never changes sign, so
 * the product has no barriers among them. */
static void draw_symplectic(const Objective *objective, Random *random, Budget *budget,
                            Complex *words) {
    const size_t rows = objective->rows;
    for (size_t l = 0; l < objective->size && budget_tick(budget, move_work(rows)); l++)
        move_draw_symplectic(random, rows, words + l * rows * rows);
}

static bool symplectic_suits(const Objective *objective) {
    return objective->rows == objective->antennas && objective->antennas % 2 == 0 &&
           objective_uses_gram(objective);
}

const StartKind START_SYMPLECTIC = {.draw = draw_symplectic, .suits = symplectic_suits};

/* Whole orbits of a group whose order divides L: W -> A^k W B^k for diagonal A and B or, in U(2),
 * at times a product of that with SL2(F3). The gradient keeps the symmetry, and so finds regular
 * codes that uniform starts almost never reach. The chances of each case were set empirically. */
static size_t draw_divisor(Random *random, size_t number) {
    size_t chosen = 1, seen = 0;
    for (size_t divisor = 2; divisor <= number; divisor++)
        if (number % divisor == 0 && random_below(random, ++seen) == 0) chosen = divisor;
    return chosen;
}

static void draw_orbits(const Objective *objective, Random *random, Budget *budget,
                        Complex *words) {
    const size_t rows = objective->rows, columns = objective->antennas, entries = rows * columns;
    Code group = named_sl2f3();
    const bool polyhedral = rows == 2 && columns == 2 && objective->size % group.size == 0 &&
                            random_bernoulli(random, 0.3);
    const size_t seeds = objective->size / (polyhedral ? group.size : 1);
    const size_t order =
        polyhedral && random_bernoulli(random, 0.5) ? 1 : draw_divisor(random, seeds);
    size_t left[MAX_BLOCK_LENGTH] = {0}, right[MAX_TRANSMIT_ANTENNAS] = {0};
    for (size_t t = 0; t < rows && !polyhedral; t++) left[t] = random_below(random, order);
    for (size_t m = 0; m < columns; m++) right[m] = random_below(random, order);
    for (size_t first = 0; first < seeds && budget_tick(budget, move_work(rows)); first += order) {
        Complex *seed = words + first * entries;
        move_draw(random, rows, columns, seed);
        for (size_t k = 1; k < order && budget_tick(budget, move_work(rows)); k++)
            for (size_t t = 0; t < rows; t++)
                for (size_t m = 0; m < columns; m++)
                    seed[k * entries + t * columns + m] =
                        seed[t * columns + m] *
                        complex_root_of_unity(k * (left[t] + right[m]), order);
    }
    for (size_t g = 1; polyhedral && g < group.size && !budget->abandoned; g++)
        for (size_t l = 0; l < seeds; l++)
            matrix_multiply(2, 2, 2, code_word(&group, g), words + l * entries,
                            words + (g * seeds + l) * entries);
    code_destroy(&group);
}

const StartKind START_ORBITS = {.draw = draw_orbits, .regularizes = true};

static bool is_for_general_sum(const Objective *objective) {
    return objective->rows > objective->antennas && objective->criterion->has_sum;
}

/* For `auto`, where it was measured to pay. */
const StartKind START_GENERAL_ORBITS = {
    .draw = draw_orbits, .suits = is_for_general_sum, .regularizes = true};
