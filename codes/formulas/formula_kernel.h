/* From a label's digits to a formula's word, and from any subspace back to digits. It needs double
 * precision: a word near the edge of its chart would lose half the digits of a float. */
#pragma once

#include "codes/formulas/cube_split_kernel.h"
#include "codes/formulas/exp_map_kernel.h"
#include "codes/formulas/grass_lattice_kernel.h"

/* The size of pilot-qam's pilots. */
static inline double pilot_amplitude(const Formula *formula) {
    return sqrt((double)formula->antennas / (double)formula->rows);
}

static inline void pilot_qam_map(const FormulaTables *tables, const Coordinates *coordinates,
                                 const Batch *word) {
    const Strided symbols = symbol_matrix(coordinates, word), data = lower_part(word);
    for (size_t m = 0; m < word->columns; m++) {
        for (size_t t = 0; t < word->columns; t++)
            entry_set(&word->entries[t * word->columns + m],
                      t == m ? (Real)pilot_amplitude(&tables->formula) : 0, 0);
        for (size_t i = 0; i < data.rows; i++) *strided_at(data, i, m) = *strided_at(symbols, i, m);
    }
}

typedef struct {
    void (*map)(const FormulaTables *tables, const Coordinates *coordinates, const Batch *word);
    /* The coordinates, not yet rounded, of the subspace of an orthonormal T x M basis. */
    void (*invert)(const FormulaTables *tables, const Batch *basis, Coordinates *coordinates);
} FormulaMaps;

static inline const FormulaMaps *formula_maps(const FormulaTables *tables) {
    static const FormulaMaps MAPS[] = {
        [FORMULA_CUBE_SPLIT] = {cube_split_map, cube_split_invert},
        [FORMULA_GRASS_LATTICE] = {grass_lattice_map, grass_lattice_invert},
        [FORMULA_EXP_MAP] = {exp_map_map, exp_map_invert},
        [FORMULA_PILOT_QAM] = {pilot_qam_map, NULL},
    };
    return &MAPS[tables->formula.kind];
}

/* Release with free(symbols). */
static inline Coordinates coordinates_create(const Formula *formula) {
    return (Coordinates){.symbols = memory_allocate(formula_symbols(formula), sizeof(Entry))};
}

/* The real or imaginary part that level number `index` sets, and the sign that it has there. */
static inline Lanes *level_part(const Formula *formula, const Coordinates *coordinates,
                                size_t index, double *sign) {
    *sign = index % 2 ? formula_imaginary_sign(formula) : 1;
    Entry *symbol = &coordinates->symbols[index / 2];
    return index % 2 ? &symbol->im : &symbol->re;
}

static inline void coordinates_set_digit(const FormulaTables *tables, size_t digit,
                                         const UintLanes *values, Coordinates *coordinates) {
    const size_t cell_digits = formula_cell_digits(&tables->formula);
    if (digit < cell_digits) {
        coordinates->cells = *values;
        return;
    }
    double sign = 1;
    Lanes *part = level_part(&tables->formula, coordinates, digit - cell_digits, &sign);
    for (size_t lane = 0; lane < BATCH_LANES; lane++)
        part->lane[lane] = (Real)(sign * tables->values[values->lane[lane]]);
}

/* Each lane gets the word of its digits. */
static inline void formula_map(const FormulaTables *tables, const UintLanes *digits,
                               Coordinates *coordinates, const Batch *word) {
    for (size_t d = 0; d < formula_digits(&tables->formula); d++)
        coordinates_set_digit(tables, d, &digits[d], coordinates);
    formula_maps(tables)->map(tables, coordinates, word);
}

/* Bisects among the thresholds. NAN gives level 0. */
static inline void quantize_levels(const FormulaTables *tables, const Lanes *part, double sign,
                                   UintLanes *digits) {
    const unsigned bits = tables->formula.level_bits;
    UintLanes levels = {{{0}}};
    for (uint32_t step = UINT32_C(1) << (bits - 1); step > 0; step /= 2)
        for (size_t lane = 0; lane < BATCH_LANES; lane++)
            levels.lane[lane] +=
                step * (sign * part->lane[lane] >= tables->thresholds[levels.lane[lane] + step]);
    for (size_t lane = 0; lane < BATCH_LANES; lane++)
        digits->lane[lane] = gray_encode(levels.lane[lane]);
}

/* Inverts the map at the subspace of `basis`, and rounds each level. */
static inline void formula_demap(const FormulaTables *tables, const Batch *basis,
                                 Coordinates *coordinates, UintLanes *digits) {
    const Formula *formula = &tables->formula;
    formula_maps(tables)->invert(tables, basis, coordinates);
    if (formula_cell_digits(formula)) *digits++ = coordinates->cells;
    for (size_t i = 0; i < 2 * formula_symbols(formula); i++) {
        double sign = 1;
        const Lanes *part = level_part(formula, coordinates, i, &sign);
        quantize_levels(tables, part, sign, &digits[i]);
    }
}
