#include "codes/files/sloanes_order.h"

#include "codes/files/validate.h"
#include "common/memory.h"
#include "common/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The format's own is first. Each of the last two gives the same lengths as an earlier one. */
enum {
    STANDARD,
    BY_COORDINATE,
    PAIRED,
    PAIRED_BY_COORDINATE,
    SPLIT,
    SPLIT_BY_COORDINATE,
    ORDER_COUNT
};

static const SloanesOrder ORDERS[ORDER_COUNT] = {
    {"LxT", "vector by vector", "2LT"},
    {"TxL", "coordinate by coordinate", "2TL"},
    {"LxTx2", "vector by vector, each real part beside its imaginary part", "LT2"},
    {"TxLx2", "coordinate by coordinate, each real part beside its imaginary part", "TL2"},
    {"Lx2xT", "vector by vector, each with its real and then its imaginary parts", "L2T"},
    {"Tx2xL", "coordinate by coordinate, each with its real and then its imaginary parts", "T2L"},
};

static size_t length_of(const SloanesNumbers *numbers, char axis) {
    return axis == 'L' ? numbers->size : axis == 'T' ? numbers->rows : 2;
}

static size_t stride_of(const SloanesNumbers *numbers, const SloanesOrder *order, char axis) {
    size_t stride = 1;
    for (size_t a = 2; order->nesting[a] != axis; a--)
        stride *= length_of(numbers, order->nesting[a]);
    return stride;
}

Code sloanes_arrange(const SloanesNumbers *numbers, const SloanesOrder *order) {
    const size_t word = stride_of(numbers, order, 'L'), row = stride_of(numbers, order, 'T');
    const size_t imaginary = stride_of(numbers, order, '2');
    Code code = code_create(1, numbers->rows, numbers->size);
    for (size_t i = 0; i < code.size * code.rows; i++) {
        const double *real = numbers->values + i / code.rows * word + i % code.rows * row;
        code.words[i] = complex_make(*real, real[imaginary]);
    }
    return code;
}

static bool is_possible(const SloanesNumbers *numbers, const SloanesOrder *order) {
    return !sloanes_is_real(numbers) || order->nesting[0] == '2';
}

/* Whether the file is a table, and not a mere list. */
static bool has_columns(const SloanesNumbers *numbers) {
    return numbers->width > 1 && numbers->width < numbers->count;
}

/* Whether each line is one step along an axis, as when a program prints a matrix. */
static bool suits_lines(const SloanesNumbers *numbers, const SloanesOrder *order) {
    return !has_columns(numbers) ||
           numbers->width == stride_of(numbers, order, order->nesting[0]) ||
           numbers->width == stride_of(numbers, order, order->nesting[1]);
}

typedef enum { LENGTHS_DIFFER, LENGTHS_EQUAL, LENGTHS_UNIT } Lengths;

static Lengths lengths_of(const SloanesNumbers *numbers, const SloanesOrder *order) {
    Code code = sloanes_arrange(numbers, order);
    const UnitaryFit fit = validate_fit(&code);
    code_destroy(&code);
    return !fit_holds(fit) ? LENGTHS_DIFFER : fit_is_scaled(fit) ? LENGTHS_EQUAL : LENGTHS_UNIT;
}

/* The sum of |<x, y>|^2 over all pairs of vectors, which a good packing makes nearly least. */
static double frame_potential(const SloanesNumbers *numbers, const SloanesOrder *order) {
    Code code = sloanes_arrange(numbers, order);
    Complex *gram = memory_allocate(code.rows * code.rows, sizeof *gram);
    matrix_overlap(code.size, code.rows, code.words, code.words, gram);
    double potential = 0;
    for (size_t i = 0; i < code.rows * code.rows; i++) potential += complex_power(gram[i]);
    free(gram);
    code_destroy(&code);
    return potential;
}

/* How many pairs of random lines would be as close as the closest of these. For random vectors it
 * is exponential with mean 1; for a packing it grows with L. The first vectors suffice. */
static double separation(const SloanesNumbers *numbers, const SloanesOrder *order) {
    enum { SAMPLE = 1024 };
    Code code = sloanes_arrange(numbers, order);
    const size_t size = size_min(code.size, SAMPLE), rows = code.rows;
    double powers[SAMPLE], coherence = 0; /* squared */
    for (size_t l = 0; l < size; l++) {
        powers[l] = code_word_power(&code, l);
        for (size_t k = 0; k < l; k++) {
            Complex inner = 0;
            for (size_t t = 0; t < rows; t++)
                inner += conj(code.words[k * rows + t]) * code.words[l * rows + t];
            coherence = fmax(coherence, complex_power(inner) / (powers[k] * powers[l]));
        }
    }
    code_destroy(&code);
    return (double)(size * (size - 1)) / 2 * pow(fmax(0, 1 - coherence), (double)rows - 1);
}

static bool give_same_code(const SloanesNumbers *numbers, const SloanesOrder *first,
                           const SloanesOrder *second) {
    Code a = sloanes_arrange(numbers, first), b = sloanes_arrange(numbers, second);
    const bool same = memcmp(a.words, b.words, a.size * a.rows * sizeof *a.words) == 0;
    code_destroy(&a);
    code_destroy(&b);
    return same;
}

/* The orders that are consistent with the vectors' lengths and the file's lines. */
typedef struct {
    const SloanesOrder *first; /* that gives equal lengths; if none does, the format's own */
    Lengths lengths;           /* that it gives */
    const SloanesOrder *alternatives[ORDER_COUNT]; /* as likely, and with another code */
    size_t alternative_count;
} Candidates;

/* Whether an order is no real alternative. A plain list in the standard order is the format itself,
 * so an order that gives the same lengths for any numbers is no evidence against it. At T = 2,
 * TxLx2 only swaps two numbers within each vector. */
static bool is_uninformative(const SloanesNumbers *numbers, const Candidates *found, size_t order) {
    return !has_columns(numbers) && found->first == &ORDERS[STANDARD] &&
           (found->lengths == LENGTHS_DIFFER || order >= SPLIT ||
            (order == PAIRED_BY_COORDINATE && numbers->rows == 2));
}

static Candidates find_candidates(const SloanesNumbers *numbers, bool any_lengths) {
    Lengths lengths[ORDER_COUNT] = {LENGTHS_DIFFER};
    Candidates found = {&ORDERS[STANDARD], LENGTHS_DIFFER};
    for (size_t i = ORDER_COUNT; !any_lengths && i-- > 0;) {
        if (is_possible(numbers, &ORDERS[i])) lengths[i] = lengths_of(numbers, &ORDERS[i]);
        if (lengths[i] != LENGTHS_DIFFER) found = (Candidates){&ORDERS[i], lengths[i]};
    }
    for (size_t i = (size_t)(found.first - ORDERS) + 1; i < ORDER_COUNT; i++)
        if (is_possible(numbers, &ORDERS[i]) && suits_lines(numbers, &ORDERS[i]) &&
            (lengths[i] != LENGTHS_DIFFER || found.lengths == LENGTHS_DIFFER) &&
            !is_uninformative(numbers, &found, i) &&
            !give_same_code(numbers, found.first, &ORDERS[i]))
            found.alternatives[found.alternative_count++] = &ORDERS[i];
    return found;
}

static void list_order(Error *message, const char *before, const SloanesOrder *order) {
    error_append(message, "%s%s (@%s)", before, order->description, order->axes);
}

static void list_alternatives(Error *message, const char *before, const Candidates *found) {
    for (size_t i = 0; i < found->alternative_count; i++)
        list_order(message, i ? ", or " : before, found->alternatives[i]);
}

static Status ask_for_order(const char *path, const SloanesOrder *example, Error *error) {
    error_append(error, "; say which is meant, as in %s@%s", path, example->axes);
    return STATUS_BAD_INPUT;
}

static Status check_shape(const SloanesNumbers *numbers, const Candidates *found, const char *path,
                          Error *error) {
    const SloanesNumbers reversed = {numbers->values, numbers->count, numbers->size, numbers->rows};
    if ((found->first == &ORDERS[STANDARD] && found->lengths == LENGTHS_UNIT) ||
        code_check_limits((Dimensions){1, reversed.rows, reversed.size}, &(Error){0}) !=
            STATUS_OK ||
        lengths_of(&reversed, &ORDERS[STANDARD]) != LENGTHS_UNIT)
        return STATUS_OK;
    return error_refuse(error,
                        "%s: it has unit vectors as %zux%zu, and not as the %zux%zu of its "
                        "name; rename it, or write %s@LxT to keep that shape",
                        path, numbers->size, numbers->rows, numbers->rows, numbers->size, path);
}

/* Vectors may have any length, so rescaling would hide a wrong order. It is done only when
 * no other explains the lengths. */
static Status check_lengths(const SloanesNumbers *numbers, const Candidates *found,
                            const char *path, Error *error) {
    const bool standard = found->first == &ORDERS[STANDARD], unit = found->lengths == LENGTHS_UNIT;
    if (found->lengths == LENGTHS_DIFFER && sloanes_is_real(numbers))
        return error_refuse(error,
                            "%s: it is either the first half of a complex packing, or a real one "
                            "whose vectors differ in length; for the second, write %s@LxT",
                            path, path);
    if (standard ||
        (unit && (found->alternative_count == 0 || found->alternatives[0] >= &ORDERS[SPLIT])))
        return STATUS_OK;
    error_write(error, NULL, "%s", path);
    list_order(error, ": its vectors differ in length if read ", &ORDERS[STANDARD]);
    list_order(error, ", and not if read ", found->first);
    list_alternatives(error, ", or ", found);
    return ask_for_order(path, &ORDERS[STANDARD], error);
}

static Status check_lines(const SloanesNumbers *numbers, const Candidates *found, const char *path,
                          Error *error) {
    if (found->alternative_count == 0 || suits_lines(numbers, found->first)) return STATUS_OK;
    error_write(error, NULL, "%s: ", path);
    list_order(error, "it can be read ", found->first);
    error_append(error, ", but its lines of %zu numbers suggest", numbers->width);
    list_alternatives(error, " ", found);
    return ask_for_order(path, found->alternatives[0], error);
}

static void suggest(Error *message, const char *path, const SloanesOrder *first,
                    const SloanesOrder *better) {
    error_write(message, NULL, "%s: ", path);
    list_order(message, "it can be read ", first);
    list_order(message, ", but its vectors are better spread if read ", better);
    error_append(message, "; for that, write %s@%s", path, better->axes);
}

/* Entries of one modulus give equal lengths in any order, so only the packing can tell. A list of
 * unit vectors in the format's order is what ustm itself writes, so it stands, with a note. */
static Status check_standard_list(const SloanesNumbers *numbers, const Candidates *found,
                                  const char *path, Error *error) {
    if (found->alternative_count == 0) return STATUS_OK;
    double least = frame_potential(numbers, found->first);
    const SloanesOrder *better = NULL;
    for (size_t i = 0; i < found->alternative_count; i++) {
        const double potential = frame_potential(numbers, found->alternatives[i]);
        if (potential < (1 - VALIDATE_ROUNDING) * least)
            least = potential, better = found->alternatives[i];
    }
    if (!better) return STATUS_OK;
    Error suggestion = {0};
    suggest(&suggestion, path, found->first, better);
    if (found->lengths != LENGTHS_UNIT) return error_refuse(error, "%s", suggestion.message);
    error_note(error, "%s", suggestion.message);
    return STATUS_OK;
}

/* Refuses if an alternative order is clearly the better packing, and otherwise notes the choice. */
static Status check_alternatives(const SloanesNumbers *numbers, const Candidates *found,
                                 const char *path, Error *error) {
    enum { CLEAR_MARGIN = 5 }; /* exceeded by chance in e^-5 / 2 of random codes */
    if (found->alternative_count == 0 && found->first == &ORDERS[STANDARD]) return STATUS_OK;
    const double is_default = separation(numbers, found->first);
    double separations[ORDER_COUNT] = {0};
    size_t best = 0;
    for (size_t i = 0; i < found->alternative_count; i++) {
        separations[i] = separation(numbers, found->alternatives[i]);
        if (separations[i] > separations[best]) best = i;
    }
    if (found->alternative_count > 0 && separations[best] > is_default + CLEAR_MARGIN) {
        suggest(error, path, found->first, found->alternatives[best]);
        return STATUS_BAD_INPUT;
    }
    Error note = {0};
    list_order(&note, "it was read ", found->first);
    if (found->first != &ORDERS[STANDARD])
        error_append(&note, ", which gives vectors of unit length");
    list_alternatives(&note, "; name its order if it is instead ", found);
    error_note(error, "%s: %s", path, note.message);
    return STATUS_OK;
}

static Status find_named(const SloanesNumbers *numbers, const FileName *name,
                         const SloanesOrder **order, Error *error) {
    for (*order = ORDERS; *order < ORDERS + ORDER_COUNT; ++*order)
        if (string_matches((*order)->axes, name->axes) && is_possible(numbers, *order))
            return STATUS_OK;
    return error_refuse(error, "%s: its order is @LxT%s, and not @%.20s", name->path,
                        sloanes_is_real(numbers) ? " or @TxL"
                                                 : ", @TxL, @LxTx2, @TxLx2, @Lx2xT or @Tx2xL",
                        name->axes);
}

Status sloanes_order(const SloanesNumbers *numbers, const FileName *name,
                     const SloanesOrder **order, Error *error) {
    if (name->axes) return find_named(numbers, name, order, error);
    const Candidates found = find_candidates(numbers, name->nonunitary);
    *order = found.first;
    if (!name->nonunitary) TRY(check_shape(numbers, &found, name->path, error));
    TRY(check_lines(numbers, &found, name->path, error));
    if (!name->nonunitary) TRY(check_lengths(numbers, &found, name->path, error));
    return found.first == &ORDERS[STANDARD] && !has_columns(numbers)
               ? check_standard_list(numbers, &found, name->path, error)
               : check_alternatives(numbers, &found, name->path, error);
}
