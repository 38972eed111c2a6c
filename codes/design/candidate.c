#include "codes/design/candidate.h"

#include "common/memory.h"

#include <stdlib.h>
#include <string.h>

bool form_equals(const Form *a, const Form *b) {
    return a->structure == b->structure && a->shape.axes == b->shape.axes &&
           memcmp(a->shape.lengths, b->shape.lengths, a->shape.axes * sizeof(size_t)) == 0;
}

size_t form_entries(const Form *form, const Objective *objective) {
    if (form->structure == STRUCTURE_FREE)
        return shape_size(&form->shape) * objective->rows * objective->antennas;
    return structure_get(form->structure)->generators * objective->rows * objective->rows;
}

Recipe form_recipe(const Form *form, const Objective *objective) {
    return recipe_create(form->structure, &form->shape, objective->antennas, objective->rows);
}

bool candidate_offer(Candidate *candidate, const Objective *objective, const Form *form,
                     const Complex *inputs, double score) {
    if (!(score > candidate_score(candidate))) return false;
    Complex *copy = memory_copy(inputs, form_entries(form, objective), sizeof *inputs);
    free(candidate->inputs);
    *candidate = (Candidate){*form, copy, score};
    return true;
}

void candidate_destroy(Candidate *candidate) {
    free(candidate->inputs);
    *candidate = (Candidate){0};
}

/* A long walk leaves its matrices a little off unitary. */
Code candidate_to_code(const Candidate *candidate, const Objective *objective) {
    const Form *form = &candidate->form;
    const size_t rows = objective->rows, entries = form_entries(form, objective);
    const size_t columns = form->structure == STRUCTURE_FREE ? objective->antennas : rows;
    Complex *inputs = memory_copy(candidate->inputs, entries, sizeof *inputs);
    for (size_t i = 0; i < entries; i += rows * columns)
        matrix_make_unitary(rows, columns, inputs + i);
    Code code =
        form->structure == STRUCTURE_FREE
            ? code_create(objective->antennas, rows, shape_size(&form->shape))
            : code_generate(form->structure, &form->shape, objective->antennas, rows, inputs);
    if (form->structure == STRUCTURE_FREE) memcpy(code.words, inputs, entries * sizeof *inputs);
    free(inputs);
    return code;
}

Complex *candidate_words(const Candidate *candidate, const Objective *objective) {
    Code code = candidate_to_code(candidate, objective);
    Complex *words = code.words;
    code.words = NULL;
    code_destroy(&code);
    return words;
}
