/* Starting points for a structure's generators.
 *
 * Good codes are nearly groups, whose generators have roots of unity as eigenvalues; uniform draws
 * almost never find them. In a running product (A, AB, ABA, ...) what matters is the product of all
 * its generators, the period. So a search holds `factors`: the generators, with the last of each
 * running product replaced by its period. */
#pragma once

#include "codes/design/criteria/candidate.h"
#include "codes/design/criteria/objective.h"
#include "common/random.h"

typedef enum { BASIS_RANDOM, BASIS_DIAGONAL, BASIS_FOURIER, BASIS_SHIFT } BasisKind;

/* A distribution of starting factors: the order of their eigenvalues, and their bases. */
typedef struct {
    SearchSpace space;
    size_t rows;
    bool fixes_first; /* see cyclic_fixes_first */
    struct {
        size_t order; /* of its eigenvalues; 0 for any */
        bool special; /* its determinant is 1 */
        BasisKind basis;
    } factor[MAX_GENERATORS];
} GeneratorFamily;

/* How many powers of factor number `index` the code uses. */
size_t factor_range(const SearchSpace *space, size_t index);

GeneratorFamily generator_family_draw(Random *random, const SearchSpace *space,
                                      const Objective *objective);

/* Draws factor number `index` afresh. */
void generator_family_draw_factor(const GeneratorFamily *family, Random *random, size_t index,
                                  Complex *factors);

/* Converts in place. */
void factors_to_generators(const SearchSpace *space, size_t rows, Complex *matrices);
void factors_from_generators(const SearchSpace *space, size_t rows, Complex *matrices);

/* Whether a cyclic code of `size` words loses nothing by u1 = 1. That needs an exponent coprime to
 * the size, which the best code may lack: for the sum, 12 words are best with u = (2, 3). */
bool cyclic_fixes_first(const Objective *objective, size_t size);

/* Draws one exponent of a cyclic code's generator afresh: not the first, if that is fixed. */
void cyclic_redraw(Random *random, const Objective *objective, size_t size, Complex *generator);
