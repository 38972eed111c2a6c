#include "codes/formulas/formula_tables.h"

#include "common/memory.h"

#include <math.h>
#include <stdlib.h>

FormulaTables formula_tables_create(const Formula *formula) {
    const uint32_t levels = UINT32_C(1) << formula->level_bits;
    FormulaTables tables = {*formula, memory_allocate(levels, sizeof(double)),
                            memory_allocate(levels, sizeof(double))};
    for (uint32_t k = 0; k < levels; k++) {
        tables.values[gray_encode(k)] = formula_level_value(formula, k);
        if (k > 0) tables.thresholds[k] = formula_level_value(formula, k - 0.5);
    }
    const size_t n = formula->rows - formula->antennas;
    const double symbol_power = 2 * pow(tables.values[0], 2);
    if (formula->kind == FORMULA_CUBE_SPLIT)
        tables.radii[0] = radius_map_of_cube_split(symbol_power);
    if (formula->kind != FORMULA_GRASS_LATTICE) return tables;
    const RadiusLaw laws[MAX_RADIUS_MAPS] = {{n, formula->antennas}, {n - 1, 2}, {1, 1}};
    for (size_t i = 0; i < (formula->antennas == 1 ? 1 : MAX_RADIUS_MAPS); i++)
        tables.radii[i] = radius_map_of_law(laws[i], (double)n * symbol_power);
    return tables;
}

void formula_tables_destroy(FormulaTables *tables) {
    free(tables->values);
    free(tables->thresholds);
    for (size_t i = 0; i < MAX_RADIUS_MAPS; i++) radius_map_destroy(&tables->radii[i]);
    *tables = (FormulaTables){0};
}
