#include "codes/design/attempt.h"

#include "codes/design/moves.h"
#include "common/memory.h"

Complex *attempt_first_words(Attempt *attempt) {
    const Objective *objective = attempt->objective;
    if (attempt->start) return candidate_words(attempt->start, objective);
    const size_t entries = objective->rows * objective->antennas;
    Complex *words = memory_allocate(objective->size * entries, sizeof *words);
    for (size_t l = 0; l < objective->size; l++)
        move_draw(&attempt->random, objective->rows, objective->antennas, words + l * entries);
    return words;
}
