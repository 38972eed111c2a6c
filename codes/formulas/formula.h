/* A code given by a formula, which makes a word from the digits of its label and so needs no list.
 * docs/model.md has the formulas.
 *
 * A word has M (T - M) complex symbols, and each symbol two levels of B bits. The label's digits
 * are Cube-Split's cell, and then the levels' Gray codes. */
#pragma once

#include "common/number.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Even at the highest SNR, the noise is about as large as the step between 2^16 levels. */
enum { MAX_BLOCK_BITS = 512, MAX_LEVEL_BITS = 16 };

typedef enum {
    FORMULA_NONE,
    FORMULA_CUBE_SPLIT,
    FORMULA_GRASS_LATTICE,
    FORMULA_EXP_MAP,
    FORMULA_PILOT_QAM,
} FormulaKind;

typedef struct {
    FormulaKind kind;
    size_t rows, antennas; /* T, M */
    unsigned level_bits;   /* B */
    double parameter;      /* Grass-Lattice's alpha, or Exp-Map's g */
} Formula;

static inline size_t formula_symbols(const Formula *formula) {
    return formula->antennas * (formula->rows - formula->antennas);
}

/* The digits that come before the levels: 1 for a cell, or 0. */
static inline size_t formula_cell_digits(const Formula *formula) {
    return formula->kind == FORMULA_CUBE_SPLIT;
}

static inline size_t formula_digits(const Formula *formula) {
    return formula_cell_digits(formula) + 2 * formula_symbols(formula);
}

/* How many values the digit takes. */
static inline uint32_t formula_radix(const Formula *formula, size_t digit) {
    return digit < formula_cell_digits(formula) ? (uint32_t)formula->rows
                                                : UINT32_C(1) << formula->level_bits;
}

/* log2(L), which is a whole number exactly if L is a power of two. */
double formula_bits(const Formula *formula);

/* L, as "2^32" or "6 x 2^40". */
NumberText formula_size(const Formula *formula);

/* Refuses more than MAX_BLOCK_BITS. */
Status formula_check_size(const Formula *formula, Error *error);

/* A part of a symbol, for level number `level`. Rises with the level, and is defined between levels
 * too, where it gives the decision thresholds. */
double formula_level_value(const Formula *formula, double level);

/* 1, or -1 if a symbol's imaginary part is minus its level's value. */
double formula_imaginary_sign(const Formula *formula);

/* Whether the word of every label leads back to that label through the inverse map, by a margin
 * that rounding cannot take. */
bool formula_is_invertible(const Formula *formula);
