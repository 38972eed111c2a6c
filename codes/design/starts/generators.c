/* The probabilities here were set empirically. Each favours a pattern that good codes often have,
 * and leaves the others some chance. */
#include "codes/design/starts/generators.h"

#include "codes/design/core/moves.h"

#include <string.h>

static bool is_prime_power(size_t number) {
    size_t prime = 2;
    while (prime * prime <= number && number % prime != 0) prime++;
    if (number % prime != 0) return true;
    while (number % prime == 0) number /= prime;
    return number == 1;
}

/* A product above 0 needs every exponent coprime to the size. Distinct words need one, if there is
 * one antenna or the size is a power of a prime; but a link may care which antenna has it. */
bool cyclic_fixes_first(const Objective *objective, size_t size) {
    return (objective->criterion->has_product && !objective->criterion->has_sum) ||
           objective->antennas == 1 || (is_prime_power(size) && !objective->breaks_symmetry);
}

void cyclic_redraw(Random *random, const Objective *objective, size_t size, Complex *generator) {
    const size_t order = objective->antennas, fixed = cyclic_fixes_first(objective, size);
    if (order == 1) return;
    const size_t m = fixed + random_below(random, order - fixed);
    generator[m * order + m] = complex_root_of_unity(random_below(random, size), size);
}

/* Near the code's size or the exponent's range, or a small multiple of either. */
static size_t draw_order(Random *random, size_t size, size_t range) {
    const size_t base = random_bernoulli(random, 0.5) ? size : range;
    const size_t extra = random_bernoulli(random, 0.6) ? 0 : random_below(random, 3 + base / 16);
    return (base + extra) * (random_bernoulli(random, 0.55) ? 1 : 2 + random_below(random, 3));
}

static BasisKind draw_basis(Random *random, size_t rows) {
    const double choice = random_uniform(random);
    if (choice < 0.1) return BASIS_FOURIER;
    if (choice < 0.15) return BASIS_DIAGONAL;
    return choice < (rows > 2 ? 0.5 : 0.18) ? BASIS_SHIFT : BASIS_RANDOM;
}

size_t factor_range(const SearchSpace *space, size_t index) {
    const Structure *structure = structure_get(space->structure);
    for (size_t a = 0; a < structure->axes; a++) {
        const Axis *axis = &structure->axis[a];
        const size_t end = axis->first + axis->count;
        if (index < axis->first || index >= end) continue;
        if (axis->kind == AXIS_JOINT_POWERS) return space->shape.lengths[a];
        return index + 1 == end ? (space->shape.lengths[a] + axis->count - 1) / axis->count : 1;
    }
    return 1;
}

GeneratorFamily generator_family_draw(Random *random, const SearchSpace *space,
                                      const Objective *objective) {
    const size_t rows = objective->rows;
    GeneratorFamily family = {.space = *space, .rows = rows};
    family.fixes_first = space->structure == STRUCTURE_CYCLIC &&
                         cyclic_fixes_first(objective, shape_size(&space->shape));
    const bool roots = random_bernoulli(random, 0.75), shared = random_bernoulli(random, 0.5);
    const bool special = random_bernoulli(random, 0.2);
    size_t order = 0;
    for (size_t g = 0; g < structure_get(space->structure)->generators; g++) {
        const size_t range = factor_range(space, g);
        if (range > 1 && (!shared || order == 0))
            order = draw_order(random, shape_size(&space->shape), range);
        family.factor[g].order = roots && range > 1 ? order : 0;
        family.factor[g].special = special || random_bernoulli(random, 0.15);
        family.factor[g].basis = draw_basis(random, rows);
    }
    /* A change of basis changes no distance, so one generator of a square code may be diagonal. */
    if (space->structure != STRUCTURE_AKB)
        family.factor[0].basis = BASIS_DIAGONAL;
    else if (family.factor[0].basis != BASIS_FOURIER)
        family.factor[0].basis = BASIS_RANDOM;
    return family;
}

static void draw_eigenvalues(Random *random, size_t count, size_t order, bool special,
                             Complex *values) {
    Complex product = 1;
    for (size_t i = 0; i < count; i++) {
        const double turns =
            order ? (double)random_below(random, order) / (double)order : random_uniform(random);
        const bool last = special && count > 1 && i + 1 == count;
        values[i] =
            last ? conj(product) : complex_make(cos(2 * M_PI * turns), sin(2 * M_PI * turns));
        product *= values[i];
    }
}

void generator_family_draw_factor(const GeneratorFamily *family, Random *random, size_t index,
                                  Complex *factors) {
    const size_t rows = family->rows;
    Complex *factor = factors + index * rows * rows, values[MAX_BLOCK_LENGTH],
            basis[MAX_MATRIX_ENTRIES];
    const BasisKind kind = family->factor[index].basis;
    const bool cyclic = family->space.structure == STRUCTURE_CYCLIC;
    const size_t size = shape_size(&family->space.shape);
    draw_eigenvalues(random, rows, cyclic ? size : family->factor[index].order,
                     family->factor[index].special, values);
    if (family->fixes_first) values[0] = complex_root_of_unity(1, size);
    memset(factor, 0, rows * rows * sizeof *factor);
    for (size_t i = 0; i < rows; i++)
        factor[i * rows + (kind == BASIS_SHIFT ? (i + 1) % rows : i)] = values[i];
    if (kind == BASIS_DIAGONAL || kind == BASIS_SHIFT) return;
    if (kind == BASIS_RANDOM)
        move_draw(random, rows, rows, basis);
    else
        for (size_t i = 0; i < rows; i++)
            for (size_t j = 0; j < rows; j++)
                basis[i * rows + j] = complex_root_of_unity(i * j, rows) / sqrt((double)rows);
    move_conjugate(rows, basis, factor);
}

static void convert(const SearchSpace *space, size_t rows, bool to_generators, Complex *matrices) {
    const Structure *structure = structure_get(space->structure);
    const size_t entries = rows * rows;
    for (const Axis *axis = structure->axis; axis < structure->axis + structure->axes; axis++) {
        Complex *first = matrices + axis->first * entries,
                *last = first + (axis->count - 1) * entries;
        for (size_t i = 0; axis->kind == AXIS_RUNNING_PRODUCT && i + 1 < axis->count; i++) {
            Complex product[MAX_MATRIX_ENTRIES];
            if (to_generators)
                matrix_overlap(rows, rows, first + i * entries, last, product);
            else
                matrix_multiply(rows, rows, rows, first + (axis->count - 2 - i) * entries, last,
                                product);
            memcpy(last, product, entries * sizeof *last);
        }
    }
}

void factors_to_generators(const SearchSpace *space, size_t rows, Complex *matrices) {
    convert(space, rows, true, matrices);
}

void factors_from_generators(const SearchSpace *space, size_t rows, Complex *matrices) {
    convert(space, rows, false, matrices);
}
