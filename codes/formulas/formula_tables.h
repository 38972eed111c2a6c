/* What a formula's map and its inverse look up, in place of special functions. */
#pragma once

#include "codes/formulas/formula.h"
#include "codes/formulas/radius.h"

/* Grass-Lattice rescales one vector if M = 1, and three if M = 2. */
enum { MAX_RADIUS_MAPS = 3 };

typedef struct {
    Formula formula;
    double *values;     /* of each level, by its Gray code */
    double *thresholds; /* number k, from 1, lies between levels k - 1 and k */
    RadiusMap radii[MAX_RADIUS_MAPS];
} FormulaTables;

FormulaTables formula_tables_create(const Formula *formula);

/* Zeroed tables may be destroyed. */
void formula_tables_destroy(FormulaTables *tables);

static inline uint32_t gray_encode(uint32_t level) { return level ^ level >> 1; }

static inline uint32_t gray_decode(uint32_t code) {
    for (unsigned shift = 1; shift < MAX_LEVEL_BITS; shift *= 2) code ^= code >> shift;
    return code;
}
