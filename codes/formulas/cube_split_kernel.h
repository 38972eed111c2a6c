/* Cube-Split, after Ngo, Decurninge, Guillaud and Yang. */
#pragma once

#include "codes/formulas/chart_kernel.h"

ALWAYS_INLINE Vector cells_load(const Coordinates *coordinates, size_t v) {
    Vector cells = {0};
    for (size_t i = 0; i < VECTOR_LANES; i++)
        cells[i] = (Real)(int32_t)coordinates->cells.lane[v * VECTOR_LANES + i];
    return cells;
}

/* Row t has symbol t above the cell, and symbol t - 1 below it. */
static inline void cube_split_map(const FormulaTables *tables, const Coordinates *coordinates,
                                  const Batch *word) {
    const size_t n = word->rows - 1;
    EACH_BUSY_VECTOR(coordinates->idle) {
        ComplexLanes ratios[MAX_BLOCK_LENGTH + 1]; /* from number 1 on */
        Vector power = vector_of(1);
        ratios[0] = ratios[n + 1] = (ComplexLanes){0};
        for (size_t j = 0; j < n; j++) {
            const ComplexLanes symbol = entry_load(&coordinates->symbols[j], v);
            ratios[j + 1] = scaled(symbol, radius_forward(tables->radii, power_of(symbol)));
            power += power_of(ratios[j + 1]);
        }
        const Vector scale = 1 / vector_sqrt(power), cells = cells_load(coordinates, v);
        for (size_t t = 0; t <= n; t++) {
            const Vector row = vector_of((Real)t);
            const ComplexLanes from_cell_on =
                complex_if_greater(row, cells, ratios[t], complex_lanes_of(vector_of(1)));
            entry_store(&word->entries[t], v,
                        scaled(complex_if_greater(cells, row, ratios[t + 1], from_cell_on), scale));
        }
    }
}

static inline void cube_split_invert(const FormulaTables *tables, const Batch *basis,
                                     Coordinates *coordinates) {
    for (size_t v = 0; v < BATCH_VECTORS; v++) {
        ComplexLanes largest = entry_load(basis->entries, v);
        Indices cell = {0};
        for (size_t t = 1; t < basis->rows; t++) {
            const ComplexLanes entry = entry_load(&basis->entries[t], v);
            cell = indices_if_greater(power_of(entry), power_of(largest),
                                      (Indices){0} + (RealSized)t, cell);
            largest = complex_if_greater(power_of(entry), power_of(largest), entry, largest);
        }
        for (size_t i = 0; i < VECTOR_LANES; i++)
            coordinates->cells.lane[v * VECTOR_LANES + i] = (uint32_t)cell[i];
        const ComplexLanes divisor = scaled(largest, vector_reciprocal(power_of(largest)));
        const Vector cells = cells_load(coordinates, v);
        for (size_t j = 0; j + 1 < basis->rows; j++) {
            const ComplexLanes ratio =
                overlap(divisor, complex_if_greater(cells, vector_of((Real)j),
                                                    entry_load(&basis->entries[j], v),
                                                    entry_load(&basis->entries[j + 1], v)));
            entry_store(&coordinates->symbols[j], v,
                        scaled(ratio, radius_inverse(tables->radii, power_of(ratio))));
        }
    }
}
