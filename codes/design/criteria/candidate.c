#include "codes/design/criteria/candidate.h"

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

Complex *form_allocate(const Form *form, const Objective *objective) {
    return memory_resize(NULL, form_entries(form, objective), sizeof(Complex));
}

ProductGraph form_recipe(const Form *form, const Objective *objective) {
    return product_graph_create(form->structure, &form->shape, objective->antennas,
                                objective->rows);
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

typedef struct {
    Budget *budget;
    double word_work;
} Pace;

static bool goes_on(void *context) {
    const Pace *pace = context;
    return budget_lasts(pace->budget, pace->word_work);
}

/* Rounding errors build up over many steps, so the inputs are made unitary again. */
Code candidate_to_code(const Candidate *candidate, const Objective *objective, Budget *budget) {
    const Form *form = &candidate->form;
    const size_t rows = objective->rows, entries = form_entries(form, objective);
    const size_t columns = form->structure == STRUCTURE_FREE ? objective->antennas : rows;
    Pace pace = {budget, objective_word_work(objective)};
    Complex *inputs = form_allocate(form, objective);
    for (size_t i = 0; i < entries && goes_on(&pace); i += rows * columns) {
        memcpy(inputs + i, candidate->inputs + i, rows * columns * sizeof *inputs);
        matrix_make_unitary(rows, columns, inputs + i);
    }
    if (!budget->abandoned && form->structure == STRUCTURE_FREE)
        return code_of_words(objective->antennas, rows, shape_size(&form->shape), inputs);
    const Code code = budget->abandoned
                          ? (Code){0}
                          : code_generate_while(form->structure, &form->shape, objective->antennas,
                                                rows, inputs, goes_on, &pace);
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
