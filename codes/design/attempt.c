#include "codes/design/attempt.h"

#include "codes/design/moves.h"
#include "common/memory.h"

void attempt_draw_words(Random *random, const Objective *objective, Complex *words) {
    const size_t entries = objective->rows * objective->antennas;
    for (size_t l = 0; l < objective->size; l++)
        move_draw(random, objective->rows, objective->antennas, words + l * entries);
}

Complex *attempt_first_words(Attempt *attempt) {
    if (attempt->start) return candidate_words(attempt->start, attempt->objective);
    Complex *words =
        memory_allocate(form_entries(&attempt->form, attempt->objective), sizeof *words);
    attempt_draw_words(&attempt->random, attempt->objective, words);
    return words;
}
