#include "codes/design/methods/snapshot.h"

#include <string.h>

/* Making the words takes up to ten times their products' work, for a structure of three generators
 * whose every product is made unitary. So below this it takes half a second at most. */
static const double LONG_WORK = 5e7;

bool snapshot_is_needed(const Objective *objective) {
    return (double)objective->size * objective_word_work(objective) > LONG_WORK;
}

/* A^k B^k is A^k B^k C^k with C = I. */
static Code make_code(const Snapshot *snapshot, const Candidate *candidate, Budget *budget) {
    if (snapshot->structure != STRUCTURE_AKBKCK || candidate->space.structure != STRUCTURE_AKBK)
        return candidate_to_code(candidate, snapshot->objective, budget);
    const size_t rows = snapshot->objective->rows;
    Complex generators[3 * MAX_GRAM_ENTRIES];
    memcpy(generators, candidate->inputs, 2 * rows * rows * sizeof *generators);
    matrix_identity(rows, rows, generators + 2 * rows * rows);
    const Candidate wider = {{STRUCTURE_AKBKCK, candidate->space.shape}, generators};
    return candidate_to_code(&wider, snapshot->objective, budget);
}

static void keep(Snapshot *snapshot, const Candidate *candidate, bool always, Budget *budget) {
    Code code = make_code(snapshot, candidate, budget);
#pragma omp critical(snapshot)
    if (code.size > 0 && (always || candidate->score > snapshot->score)) {
        const Code old = snapshot->code;
        snapshot->code = code;
        snapshot->score = candidate->score;
        code = old;
    }
    code_destroy(&code);
}

void snapshot_offer(Snapshot *snapshot, const Candidate *candidate, Budget *budget) {
    bool higher = false;
#pragma omp critical(snapshot)
    higher = candidate_score(candidate) > snapshot->score;
    if (higher && shape_size(&candidate->space.shape) == snapshot->objective->size)
        keep(snapshot, candidate, false, budget);
}

void snapshot_replace(Snapshot *snapshot, const Candidate *candidate, Budget *budget) {
    if (candidate->inputs) keep(snapshot, candidate, true, budget);
}
