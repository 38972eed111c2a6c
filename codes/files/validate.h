/* Checks and corrections of words from outside: unitarity, scale and repeats. */
#pragma once

#include "codes/code.h"

/* The largest entry of W^* W - I that counts as rounding: three printed decimals stay within it. */
#define VALIDATE_ROUNDING 5e-3

/* For a message that refuses words for not being unitary. */
#define VALIDATE_KEY_ADVICE "to take the matrices as they are, set unitary = no (--unitary no)"

/* How far a code's words are from unitary, after one scale that all share. */
typedef struct {
    double scale;
    double worst;    /* the largest entry of W^* W - I, up to the first word past the rounding */
    size_t bad_word; /* that word, if there is one */
} UnitaryFit;

UnitaryFit validate_fit(const Code *code);

static inline bool fit_holds(UnitaryFit fit) { return fit.worst <= VALIDATE_ROUNDING; }

static inline bool fit_is_scaled(UnitaryFit fit) {
    return fit.scale > 1 + VALIDATE_ROUNDING || fit.scale < 1 - VALIDATE_ROUNDING;
}

/* The second half of validate_make_unitary, for a code whose fit is known to hold. */
void validate_correct(Code *code, UnitaryFit fit, const char *file, const Error *error);

/* Corrects a code that fits, with a note that names `file`, and leaves an exact one bit for bit.
 * Refuses any other, and sets `bad_word` to the first bad word. */
Status validate_make_unitary(Code *code, const char *file, size_t *bad_word, Error *error);

/* Whether two words' signal matrices X have the same X X^*. It takes time L log L. */
bool validate_has_repeats(const Code *code);

/* Warns of two words that the receiver cannot tell apart: equal ones if it is `coherent`, and
 * otherwise any with the same X X^*. */
void validate_note_repeats(const Code *code, const char *name, bool coherent, const Error *error);

/* Marks the code as not unitary, and scales it to a mean squared norm of M; one that has that norm
 * stays bit for bit. Refuses a value that is not finite, and a code of zeros. If it scales, or
 * `axes` is not NULL, a note names `location`, the shape and any scale. */
Status nonunitary_normalize(Code *code, const char *location, const char *axes, Error *error);
