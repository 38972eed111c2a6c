/* A code: L matrices, as a rule with orthonormal columns, and their bit labels. They are
 * given by a list, by a formula, or by both. */
#pragma once

#include "codes/dimensions.h"
#include "codes/formulas/formula.h"
#include "codes/structure.h"
#include "common/error.h"
#include "common/matrix.h"

#include <stdint.h>

typedef struct {
    size_t antennas;  /* M */
    size_t rows;      /* M for a square code (Psi), T for a general one (Phi) */
    size_t size;      /* L; or UNLISTED, and the next two are NULL */
    Complex *words;   /* L x rows x M */
    uint32_t *labels; /* the bits that each word carries: a permutation of 0..L-1 */

    /* If set, the words are any T x M matrices, with a mean squared norm of M. */
    bool nonunitary;

    /* Whoever changes a word must call code_forget_structure. */
    Formula formula; /* if it has one, word l is that of the digits of l */
    Symmetry symmetry;
    StructureKind structure;
    Shape shape;
    Complex *generators; /* each rows x rows; NULL for a free code */

    /* Set for an interrupted design, whose file must be written quickly: if the code is large and
     * has generators, its .ustm file leaves out the words. */
    bool save_generators_only;

    char *origin; /* how it was made, a line for each step; may be NULL */
} Code;

/* Refuses sizes past the limits, and unitary words with more columns than rows. */
Status code_check_limits(Dimensions dimensions, Error *error);

/* A free code of zero matrices with natural labels. The dimensions must pass the check above. */
Code code_create(size_t antennas, size_t rows, size_t size);

/* The same with the given L x rows x M words, of which it takes ownership. */
Code code_of_words(size_t antennas, size_t rows, size_t size, Complex *words);

/* The formula's code: with zero matrices for the caller to fill in, or with no list if there would
 * be more than MAX_WORDS. */
Code code_of_formula(const Formula *formula);

/* The code that a structure makes from unitary generators, which are copied. */
Code code_generate(StructureKind structure, const Shape *shape, size_t antennas, size_t rows,
                   const Complex *generators);

/* The same, but calls `should_continue` before each word, and returns a zeroed code if that returns
 * false. */
Code code_generate_while(StructureKind structure, const Shape *shape, size_t antennas, size_t rows,
                         const Complex *generators, bool (*should_continue)(void *context),
                         void *context);

Code code_copy(const Code *code);

/* Leaves the code zeroed. A zeroed code may be destroyed again. */
void code_destroy(Code *code);

/* Records that these generators, which are copied, make the words of a free code. */
void code_set_structure(Code *code, StructureKind structure, const Shape *shape,
                        const Complex *generators);

/* Makes it a free code: no formula, generators, shape or symmetry. */
void code_forget_structure(Code *code);

/* Keeps the `size` words whose indices are in `chosen`, in their old order and with natural labels.
 */
void code_keep_words(Code *code, const size_t *chosen, size_t size);

/* Adds a line to `origin`. */
void code_add_origin(Code *code, const char *format, ...) PRINTF_LIKE(2, 3);

static inline bool code_is_listed(const Code *code) { return code->size != UNLISTED; }

/* Refuses a code with no list, as "`what` needs the list of words...", with its size. */
Status code_require_list(const Code *code, const char *what, Error *error);

static inline Dimensions code_dimensions(const Code *code) {
    return (Dimensions){code->antennas, code->rows, code->size, code->nonunitary,
                        code_is_listed(code) ? 0 : formula_bits(&code->formula)};
}

/* The digits of a label: one if the code is listed, and otherwise those of its formula. */
static inline size_t code_digits(const Code *code) {
    return code_is_listed(code) ? 1 : formula_digits(&code->formula);
}

/* How many values that digit takes. */
static inline size_t code_radix(const Code *code, size_t digit) {
    return code_is_listed(code) ? code->size : formula_radix(&code->formula, digit);
}

static inline bool code_is_square(const Code *code) {
    return dimensions_square(code_dimensions(code));
}

static inline size_t code_entries(const Code *code) { return code->rows * code->antennas; }

static inline Complex *code_word(const Code *code, size_t index) {
    return code->words + index * code_entries(code);
}

/* T, which is 2M for a square code. */
static inline size_t code_block_length(const Code *code) {
    return dimensions_block_length(code_dimensions(code));
}

/* The real dimension of the space that a unitary word lies in: U(M), or the subspaces of a general
 * code. */
static inline size_t code_manifold_dimension(size_t antennas, size_t rows) {
    return rows == antennas ? antennas * antennas : 2 * antennas * (rows - antennas);
}

/* Writes the T x M signal matrix Phi that block modulation sends for a word: the word itself, or
 * [I; Psi] / sqrt(2) for a square code. */
void code_signal_matrix(const Code *code, size_t index, Complex *signal);

/* log2(L) if L is a power of two, else 0. */
static inline unsigned code_bits(const Code *code) {
    return dimensions_bits(code_dimensions(code));
}

/* The squared norm of a word, over M: 1 if it is unitary, and on average in any code. */
double code_word_power(const Code *code, size_t index);

/* Whether the code is square and every word is diagonal. */
bool code_is_diagonal(const Code *code);

/* A hash of the dimensions, words, labels and `nonunitary`, or else of the formula. Checkpoints
 * store it. */
uint64_t code_fingerprint(const Code *code);
