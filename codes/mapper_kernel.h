/* The mapper turns a label into a word. A label is an array of digits, whose bits in turn are the
 * label's. A listed code has one digit, which the mapper looks up; any other has its formula's. */
#pragma once

#include "codes/codebook_kernel.h"
#include "codes/formulas/formula_kernel.h"

typedef struct {
    const Codebook *book;         /* it has no table if there is no list */
    const FormulaTables *formula; /* NULL to use the list */
    Coordinates coordinates;
} Mapper;

/* Keeps both pointers. Release with free(coordinates.symbols). */
static inline Mapper mapper_create(const Codebook *book, const FormulaTables *formula) {
    if (!formula || book->size != UNLISTED) return (Mapper){book};
    return (Mapper){book, formula, coordinates_create(&formula->formula)};
}

/* Each lane gets the word of its label. A formula needs double precision. */
static inline void mapper_map(Mapper *mapper, const UintLanes *label, const Batch *words) {
    if (sizeof(Real) == sizeof(double) && mapper->formula)
        formula_map(mapper->formula, label, &mapper->coordinates, words);
    else
        codebook_look_up(mapper->book, label, words);
}
