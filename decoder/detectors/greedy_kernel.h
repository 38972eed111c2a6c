/* The decoder that the authors of a formula give: take the block's leading subspace, invert the map
 * there, and round each level. */
#pragma once

#include "codes/formulas/formula_kernel.h"
#include "decoder/detector_kernel.h"
#include "decoder/subspace_kernel.h"

typedef struct {
    Coordinates coordinates;
    const Code *code;
    const FormulaTables *tables;
    SubspaceFinder subspace;
    UintLanes *digits; /* of the decision */
} Greedy;

static inline Greedy greedy_of(const DetectorSetup *setup) {
    const Code *code = setup->code;
    return (Greedy){coordinates_create(&code->formula), code, setup->formula_tables,
                    subspace_finder_create(code->rows, code->antennas, setup->receive_antennas),
                    memory_allocate(formula_digits(&code->formula), sizeof(UintLanes))};
}

static inline void *greedy_create(const DetectorSetup *setup) {
    const Greedy greedy = greedy_of(setup);
    return memory_copy(&greedy, 1, sizeof greedy);
}

/* Serves any state that begins with a Greedy. */
static inline void greedy_destroy(void *state) {
    Greedy *greedy = state;
    subspace_finder_destroy(&greedy->subspace);
    free(greedy->coordinates.symbols);
    free(greedy->digits);
    free(greedy);
}

static inline void greedy_decide(Greedy *greedy, const Batch *received, const Workers *workers) {
    subspace_find(&greedy->subspace, received, workers);
    formula_demap(greedy->tables, &greedy->subspace.basis, &greedy->coordinates, greedy->digits);
}

/* A listed code's label is one digit, and need not be the word's number. */
static inline void greedy_write_label(const Greedy *greedy, UintLanes *label) {
    const Formula *formula = &greedy->code->formula;
    if (!code_is_listed(greedy->code)) {
        memcpy(label, greedy->digits, formula_digits(formula) * sizeof *label);
        return;
    }
    UintLanes words = greedy->digits[0];
    for (size_t d = 1; d < formula_digits(formula); d++)
        for (size_t v = 0; v < COUNT_OF(words.vector); v++)
            words.vector[v] = words.vector[v] << formula->level_bits | greedy->digits[d].vector[v];
    for (size_t lane = 0; lane < BATCH_LANES; lane++)
        label->lane[lane] = greedy->code->labels[words.lane[lane]];
}

static inline size_t greedy_take(void *state, const Arrival *arrival, const Workers *workers,
                                 UintLanes *decided) {
    greedy_decide(state, arrival->received, workers);
    greedy_write_label(state, decided);
    return 1;
}

static const Detector GREEDY_DETECTOR = {
    .create = greedy_create,
    .destroy = greedy_destroy,
    .take = greedy_take,
};
