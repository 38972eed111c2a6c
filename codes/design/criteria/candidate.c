#include "codes/design/criteria/candidate.h"

#include "codes/design/criteria/words.h"
#include "common/memory.h"

#include <stdlib.h>
#include <string.h>

bool space_equals(const SearchSpace *a, const SearchSpace *b) {
    return a->structure == b->structure && a->shape.axes == b->shape.axes &&
           memcmp(a->shape.lengths, b->shape.lengths, a->shape.axes * sizeof(size_t)) == 0;
}

size_t space_entries(const SearchSpace *space, const Objective *objective) {
    if (space->structure == STRUCTURE_FREE)
        return shape_size(&space->shape) * objective->rows * objective->antennas;
    return structure_get(space->structure)->generators * objective->rows * objective->rows;
}

Complex *space_allocate(const SearchSpace *space, const Objective *objective) {
    return memory_resize(NULL, space_entries(space, objective), sizeof(Complex));
}

/* A diagonal word only turns the phases of the received rows, which every link allows. */
Symmetry space_symmetry(const SearchSpace *space, const Objective *objective) {
    return objective->breaks_symmetry && space->structure != STRUCTURE_CYCLIC
               ? (Symmetry){shape_size(&space->shape), 1}
               : structure_symmetry(space->structure, &space->shape);
}

ProductGraph space_graph(const SearchSpace *space, const Objective *objective) {
    ProductGraph graph =
        product_graph_create(space->structure, &space->shape, objective->antennas, objective->rows);
    graph.symmetry = space_symmetry(space, objective);
    return graph;
}

bool candidate_offer(Candidate *candidate, const Objective *objective, const SearchSpace *space,
                     const Complex *inputs, double score) {
    if (!(score > candidate_score(candidate))) return false;
    Complex *copy = memory_copy(inputs, space_entries(space, objective), sizeof *inputs);
    free(candidate->inputs);
    *candidate = (Candidate){*space, copy, score};
    return true;
}

void candidate_destroy(Candidate *candidate) {
    free(candidate->inputs);
    *candidate = (Candidate){0};
}

typedef struct {
    Budget *budget;
    double word_work;
} WordTicker;

static bool tick_word(void *context) {
    const WordTicker *ticker = context;
    return budget_tick(ticker->budget, ticker->word_work);
}

static Code nonunitary_code(const Candidate *candidate, const Objective *objective) {
    Code code =
        code_of_words(objective->antennas, objective->rows, objective->size,
                      memory_copy(candidate->inputs, space_entries(&candidate->space, objective),
                                  sizeof(Complex)));
    code.nonunitary = true;
    words_normalize(objective, code.words);
    return code;
}

/* Rounding errors build up over many steps, so the inputs are made unitary again. */
Code candidate_to_code(const Candidate *candidate, const Objective *objective, Budget *budget) {
    if (objective->nonunitary) return nonunitary_code(candidate, objective);
    const SearchSpace *space = &candidate->space;
    const size_t rows = objective->rows, entries = space_entries(space, objective);
    const size_t columns = space->structure == STRUCTURE_FREE ? objective->antennas : rows;
    WordTicker ticker = {budget, objective_word_work(objective)};
    Complex *inputs = space_allocate(space, objective);
    for (size_t i = 0; i < entries && tick_word(&ticker); i += rows * columns) {
        memcpy(inputs + i, candidate->inputs + i, rows * columns * sizeof *inputs);
        matrix_make_unitary(rows, columns, inputs + i);
    }
    if (!budget->abandoned && space->structure == STRUCTURE_FREE)
        return code_of_words(objective->antennas, rows, shape_size(&space->shape), inputs);
    const Code code = budget->abandoned ? (Code){0}
                                        : code_generate_while(space->structure, &space->shape,
                                                              objective->antennas, rows, inputs,
                                                              tick_word, &ticker);
    free(inputs);
    return code;
}

Complex *candidate_words(const Candidate *candidate, const Objective *objective, Budget *budget) {
    Code code = candidate_to_code(candidate, objective, budget);
    Complex *words = code.words;
    code.words = NULL;
    code_destroy(&code);
    return words;
}
