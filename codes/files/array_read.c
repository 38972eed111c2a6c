/* Any symmetric constellation is unitary, up to a scale, along some wrong axis: 64 Alamouti words
 * of 2 x 2 are also two orthogonal words of 64 x 2. So a unitary layout need not be the intended
 * one. */
#include "codes/files/array_read.h"

#include "codes/files/validate.h"
#include "common/bounds.h"
#include "common/memory.h"
#include "common/text.h"

#include <math.h>

static const double SINGLE_ROUNDING = 1e-6; /* what single precision leaves in W^* W */

typedef struct {
    ArrayLayout layout;
    Code code;
    UnitaryFit fit;
    bool weak; /* it can make another layout ambiguous, but is never chosen itself */
} Candidate;

typedef struct {
    Candidate at[MAX_LAYOUTS];
    size_t count;
} Candidates;

static bool has_few_words(const ArrayLayout *layout) { return layout->size < layout->rows; }

/* Rules out most wrong layouts of a large array without copying it. Two words that are each within
 * the rounding of one scale are within four times that of each other's. */
static bool starts_unitary(const Array *array, const ArrayLayout *layout) {
    Complex words[2 * MAX_BLOCK_LENGTH * MAX_TRANSMIT_ANTENNAS];
    const Code start = {layout->antennas, layout->rows, 2, .words = words};
    for (size_t l = 0; l < start.size; l++) array_word(array, layout, l, code_word(&start, l));
    return validate_fit(&start).worst <= 4 * VALIDATE_ROUNDING;
}

static bool same_words(const Candidate *a, const Candidate *b) {
    bool same = a->code.size == b->code.size && a->code.rows == b->code.rows;
    same = same && a->code.antennas == b->code.antennas;
    for (size_t i = 0; same && i < a->code.size * code_entries(&a->code); i++)
        same = cabs(a->code.words[i] - b->code.words[i]) <= 1e-12 * a->fit.scale;
    return same;
}

/* The layouts that fit, each code once. */
static Candidates find_candidates(const Array *array) {
    ArrayLayout layouts[MAX_LAYOUTS];
    const size_t count = array_layouts(array, layouts);
    Candidates found = {0};
    for (const ArrayLayout *layout = layouts; layout < layouts + count; layout++) {
        /* Two real columns of one total power make a complex vector of one length, so that proves
         * little unless the length is 1 and the words are not unitary as they stand. */
        const bool optional_parts =
            layout->imaginary_stride && array_long_axes(array) <= 3 && !layouts[0].imaginary_stride;
        const ArrayLayout *first = &found.at[0].layout;
        if (optional_parts && found.count && first->is_default && !has_few_words(first)) continue;
        if (!starts_unitary(array, layout)) continue;
        Candidate next = {*layout, array_gather(array, layout)};
        next.fit = validate_fit(&next.code);
        next.weak = optional_parts && fit_is_scaled(next.fit);
        bool keep = fit_holds(next.fit);
        for (size_t i = 0; i < found.count; i++) keep = keep && !same_words(&found.at[i], &next);
        if (keep)
            found.at[found.count++] = next;
        else
            code_destroy(&next.code);
    }
    return found;
}

/* Independent symbols, summed over a constellation, give orthogonal columns. */
static bool has_orthogonal_words(const Candidate *candidate) {
    const Code *code = &candidate->code;
    for (size_t a = 0; a < code->size; a++)
        for (size_t b = 0; b < a; b++) {
            Complex overlap = 0;
            for (size_t i = 0; i < code_entries(code); i += code->antennas)
                overlap += conj(code_word(code, a)[i]) * code_word(code, b)[i];
            if (cabs(overlap) < VALIDATE_ROUNDING * pow(candidate->fit.scale, 2)) return true;
        }
    return false;
}

/* Coordinates that each run over the same amplitudes have one length, and one fourth moment too. */
static bool words_share_amplitudes(const Candidate *candidate) {
    const Code *code = &candidate->code;
    double least = INFINITY, most = 0;
    for (size_t l = 0; l < code->size; l++) {
        double moment = 0;
        for (size_t i = 0; i < code_entries(code); i++)
            moment += pow(complex_power(code_word(code, l)[i] / candidate->fit.scale), 2);
        least = fmin(least, moment);
        most = fmax(most, moment);
    }
    return most - least < VALIDATE_ROUNDING * most;
}

/* Whether a code that runs along another axis, unitary or not, explains the fit as well. */
static bool may_be_coincidence(const Array *array, const Candidate *candidate, bool only_fit) {
    const ArrayLayout *layout = &candidate->layout;
    if (array->words_known || array_long_axes(array) < 2 ||
        (layout->is_default && !has_few_words(layout)))
        return false;
    if (has_few_words(layout) && has_orthogonal_words(candidate)) return true;
    if (layout->antennas > 1 || !fit_is_scaled(candidate->fit)) return false;
    /* All that is known is that vectors have one length, which a few may nearly have by chance. */
    return (has_few_words(layout) && candidate->fit.worst > SINGLE_ROUNDING) ||
           (only_fit && words_share_amplitudes(candidate));
}

/* 0 to 2: one if it needs no scale, and one if it is the default layout or has at least as many
 * words as rows. */
static int plausibility(const Candidate *candidate) {
    return !fit_is_scaled(candidate->fit) +
           (candidate->layout.is_default || !has_few_words(&candidate->layout));
}

/* NULL if no candidate is the one plausible layout. */
static Candidate *choose(const Array *array, Candidates *found) {
    Candidate *best = &found->at[0];
    if (best->layout.is_default && !fit_is_scaled(best->fit))
        return best; /* what ustm itself writes */
    bool tie = false;
    for (Candidate *other = best + 1; other < found->at + found->count; other++) {
        if (plausibility(other) < plausibility(best)) continue;
        tie = plausibility(other) == plausibility(best);
        best = other;
    }
    return tie || best->weak || may_be_coincidence(array, best, found->count == 1) ? NULL : best;
}

static void describe(const Candidate *candidate, Text *text) {
    const ArrayLayout *layout = &candidate->layout;
    text_append(text, "%sas %s, %zu words of %zu x %zu", text->length ? "; " : "", layout->axes,
                layout->size, layout->rows, layout->antennas);
    if (fit_is_scaled(candidate->fit))
        text_append(text, " with the scale %.6g", candidate->fit.scale);
}

static Status read_as(const Array *array, const ArrayLayout *layout, const char *location,
                      Code *code, Error *error) {
    *code = array_gather(array, layout);
    size_t bad_word = 0;
    const Status status = validate_make_unitary(code, location, &bad_word, error);
    if (status != STATUS_OK) error_prefix(error, "%s (axes read as %s)", location, layout->axes);
    return status;
}

/* Says what is wrong with the likeliest layout, and what else the array could be. */
static Status refuse(const Array *array, const Candidates *found, const char *location,
                     Error *error) {
    ArrayLayout layouts[MAX_LAYOUTS];
    const size_t count = array_layouts(array, layouts);
    const ArrayLayout *likeliest = layouts;
    for (size_t i = 1; i < count && (!likeliest->is_default || has_few_words(likeliest)); i++)
        if (layouts[i].size > likeliest->size && (found->count || !likeliest->is_default))
            likeliest = &layouts[i];
    Code code = {0};
    Error cause = {0};
    const bool unitary = read_as(array, likeliest, location, &code, &cause) == STATUS_OK;
    code_destroy(&code);
    if (!unitary && found->count == 0) return error_refuse(error, "%s", cause.message);
    Text list = {0};
    for (size_t i = 0; i < found->count; i++) describe(&found->at[i], &list);
    if (unitary)
        error_write(error, NULL, "%s: the order of its axes is in doubt. It is", location);
    else
        error_write(error, NULL, "%s. Perhaps by accident, the array is", cause.message);
    error_append(error, " unitary %s. If such a reading is meant, name it, as in %s@%s",
                 text_string(&list), location, found->at[0].layout.axes);
    text_destroy(&list);
    return STATUS_BAD_INPUT;
}

static void note_choice(const Candidates *found, const Candidate *chosen, const char *location,
                        const Error *error) {
    Text layout = {0}, others = {0};
    describe(chosen, &layout);
    for (const Candidate *other = found->at; other < found->at + found->count; other++)
        if (other != chosen && !fit_is_scaled(other->fit)) describe(other, &others);
    if (!chosen->layout.is_default)
        error_note(error, "%s: its axes were read %s, the one plausible unitary code", location,
                   layout.data);
    else if (others.length)
        error_note(error,
                   "%s: its axes were read, by the format's convention, %s. It is also unitary %s; "
                   "an ending such as @%s says which is meant",
                   location, layout.data, others.data, chosen->layout.axes);
    text_destroy(&layout);
    text_destroy(&others);
}

/* Arbitrary matrices give no evidence of a layout, so none is inferred. */
static Status read_nonunitary(const Array *array, const char *axes, const char *location,
                              Code *code, Error *error) {
    ArrayLayout layout;
    if (array_layout(array, axes, true, &layout, error) != STATUS_OK ||
        array_check(array, error) != STATUS_OK) {
        error_prefix(error, "%s", location);
        return STATUS_BAD_INPUT;
    }
    *code = array_gather(array, &layout);
    const Status status = nonunitary_normalize(code, location, layout.axes, error);
    if (status != STATUS_OK) error_prefix(error, "%s (axes read as %s)", location, layout.axes);
    return status;
}

Status array_read(const Array *array, const char *axes, bool nonunitary, const char *location,
                  Code *code, UnitaryResult *result, Error *error) {
    if (result) *result = FOUND_NOTHING;
    if (nonunitary) return read_nonunitary(array, axes, location, code, error);
    ArrayLayout named;
    if (array_check(array, error) != STATUS_OK ||
        (axes && array_layout(array, axes, false, &named, error) != STATUS_OK)) {
        error_prefix(error, "%s", location);
        return STATUS_BAD_INPUT;
    }
    if (axes) {
        TRY(read_as(array, &named, location, code, error));
        if (result) *result = FOUND_UNITARY;
        return STATUS_OK;
    }
    Candidates found = find_candidates(array);
    Candidate *chosen = found.count ? choose(array, &found) : NULL;
    if (result && found.count)
        *result = !chosen                      ? FOUND_DOUBTFUL
                  : fit_is_scaled(chosen->fit) ? FOUND_SCALED
                                               : FOUND_UNITARY;
    if (chosen) {
        note_choice(&found, chosen, location, error);
        validate_correct(&chosen->code, chosen->fit, location, error);
        *code = chosen->code;
        chosen->code = (Code){0};
    }
    const Status status = chosen ? STATUS_OK : refuse(array, &found, location, error);
    for (size_t i = 0; i < found.count; i++) code_destroy(&found.at[i].code);
    return status;
}
