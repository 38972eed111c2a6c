/* A kind of start: a way to draw the words of a free code, for the gradient to climb from. Each
 * kind is a StartKind defined in this folder, and a row in table.c. */
#pragma once

#include "codes/design/core/budget.h"
#include "codes/design/criteria/objective.h"
#include "common/random.h"

typedef struct {
    /* Writes the objective's `size` words, of `rows` x `antennas` each. It asks budget_tick before
     * each word, and may leave the rest unwritten once that fails. */
    void (*draw)(const Objective *objective, Random *random, Budget *budget, Complex *words);
    /* Whether it serves this objective. NULL if it serves all. */
    bool (*suits)(const Objective *objective);
    /* Whether a climb from it may regularize the product's barriers; see Objective. */
    bool regularizes;
    /* Whether a draw is a good code as it stands. It is then a result itself, even where no climb
     * can be afforded, and a climb only polishes it. */
    bool constructed;
} StartKind;

static inline bool start_is_for_u2_product(const Objective *objective) {
    return objective->rows == 2 && objective->antennas == 2 && objective->criterion->has_product;
}

/* Independent, uniformly random words: the start of a free code when no other is named. */
extern const StartKind START_UNIFORM;

/* A row of STARTS, which lists the kinds of start other than the uniform one. */
typedef struct {
    const StartKind *kind;
    /* Its weight in the plan of each method, or 0 to be left out. Uniform starts have 2 under
     * `auto` and 1 under `gradient`. */
    double auto_share, gradient_share;
    double budget_part; /* what an attempt may spend of the whole budget; 0 for one climb's work */
} StartRow;

/* NULL past the last. */
const StartRow *start_row(size_t index);

static inline bool start_suits(const StartKind *kind, const Objective *objective) {
    return !kind->suits || kind->suits(objective);
}
