#include "codes/files/sloanes.h"

#include "codes/files/nonunitary.h"
#include "codes/files/validate.h"
#include "common/ascii.h"
#include "common/c_locale.h"
#include "common/file.h"
#include "common/memory.h"
#include "common/number.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { ROOM_FOR_COMMENTS = 16 << 20, ROOM_FOR_AN_ENTRY = 1024 }; /* bytes in a file */

/* The first TxL in the file's name. */
static bool shape_from_name(const char *path, size_t *rows, size_t *size) {
    for (const char *c = path_name(path); *c; c++) {
        if (!ascii_is_digit(*c)) continue;
        char *end = NULL;
        *rows = c_strtou64(c, &end);
        if (ascii_lower(*end) == 'x' && ascii_is_digit(end[1])) {
            *size = c_strtou64(end + 1, NULL);
            return true;
        }
    }
    return false;
}

typedef struct {
    double *values;
    size_t count, rows, size;
} Numbers;

/* The orders that the numbers come in. The first is the format's own. */
typedef struct {
    const char *axes, *description;
    bool by_coordinate, paired;
} Order;

static const Order ORDERS[] = {
    {"LxT", "vector by vector", false, false},
    {"TxL", "coordinate by coordinate", true, false},
    {"LxTx2", "vector by vector, each real part beside its imaginary part", false, true},
    {"TxLx2", "coordinate by coordinate, each real part beside its imaginary part", true, true},
};

static bool is_real(const Numbers *numbers) {
    return numbers->count == numbers->rows * numbers->size;
}

static Status read_numbers(char *text, const char *path, Numbers *numbers, Error *error) {
    const size_t entries = numbers->size * numbers->rows;
    size_t number = 0;
    for (char *line; (line = string_next_field(&text, "\n"));) {
        number++;
        line[strcspn(line, "#%")] = '\0';
        for (const char *field; (field = string_next_field(&line, " \t"));) {
            double value = 0;
            if (!*field) continue;
            if (number_read_real(field, &value, error) != STATUS_OK) {
                error_prefix(error, "%s:%zu", path, number);
                return STATUS_BAD_INPUT;
            }
            if (numbers->count < 2 * entries) numbers->values[numbers->count] = value;
            numbers->count++;
        }
    }
    if (numbers->count == 2 * entries || is_real(numbers)) return STATUS_OK;
    return error_refuse(
        error, "%s: it has %zu numbers, and the %zux%zu of its name needs %zu, or %zu if real",
        path, numbers->count, numbers->rows, numbers->size, 2 * entries, entries);
}

/* The imaginary parts of a real packing are the zeros that follow its numbers. */
static Code arrange(const Numbers *numbers, const Order *order) {
    Code code = code_create(1, numbers->rows, numbers->size);
    const size_t entries = code.size * code.rows;
    for (size_t i = 0; i < entries; i++) {
        const size_t at = order->by_coordinate ? i % code.rows * code.size + i / code.rows : i;
        const double *real = numbers->values + (order->paired ? 2 * at : at);
        code.words[i] = complex_make(*real, real[order->paired ? 1 : entries]);
    }
    return code;
}

typedef enum { LENGTHS_DIFFER, LENGTHS_EQUAL, LENGTHS_UNIT } Lengths;

static Lengths lengths_of(const Numbers *numbers, const Order *order) {
    if (order->paired && is_real(numbers)) return LENGTHS_DIFFER;
    Code code = arrange(numbers, order);
    const Fit fit = validate_fit(&code);
    code_destroy(&code);
    return !fit_holds(fit) ? LENGTHS_DIFFER : fit_is_scaled(fit) ? LENGTHS_EQUAL : LENGTHS_UNIT;
}

/* The sum of |<x, y>|^2 over all pairs of vectors, which a good packing makes nearly least. */
static double frame_potential(const Numbers *numbers, const Order *order) {
    Code code = arrange(numbers, order);
    Complex *gram = memory_allocate(code.rows * code.rows, sizeof *gram);
    matrix_overlap(code.size, code.rows, code.words, code.words, gram);
    double potential = 0;
    for (size_t i = 0; i < code.rows * code.rows; i++) potential += complex_power(gram[i]);
    free(gram);
    code_destroy(&code);
    return potential;
}

/* Entries of one modulus give equal lengths in any order, so only the packing can tell. Unit
 * vectors in the format's order are what ustm itself writes, so they stand, with a note. */
static Status check_better_order(const Numbers *numbers, Lengths usual, const char *path,
                                 Error *error) {
    double least = 0;
    const Order *better = NULL;
    for (const Order *other = ORDERS + 1; other < ORDERS + COUNT_OF(ORDERS); other++) {
        /* At T = 2 the last order only swaps two numbers within each vector. */
        if (numbers->rows == 2 && other->paired && other->by_coordinate) continue;
        if (lengths_of(numbers, other) == LENGTHS_DIFFER) continue;
        if (least == 0) least = frame_potential(numbers, ORDERS);
        const double potential = frame_potential(numbers, other);
        if (potential >= (1 - VALIDATE_ROUNDING) * least) continue;
        least = potential;
        better = other;
    }
    if (!better) return STATUS_OK;
    Error doubt = {0};
    error_write(&doubt, NULL,
                "%s: the format's order is %s (@LxT), but its vectors are better spread if read "
                "%s; for that, write %s@%s",
                path, ORDERS->description, better->description, path, better->axes);
    if (usual != LENGTHS_UNIT) return error_refuse(error, "%s", doubt.message);
    error_note(error, "%s", doubt.message);
    return STATUS_OK;
}

static Status find_order(const char *axes, const Numbers *numbers, const char *path,
                         const Order **order, Error *error) {
    for (*order = ORDERS; *order < ORDERS + COUNT_OF(ORDERS); ++*order)
        if (string_matches((*order)->axes, axes) && !((*order)->paired && is_real(numbers)))
            return STATUS_OK;
    return error_refuse(error, "%s: its order is @LxT or @TxL%s, and not @%.20s", path,
                        is_real(numbers) ? "" : ", or @LxTx2 or @TxLx2", axes);
}

static bool has_shape_reversed(const Numbers *numbers) {
    const Numbers reversed = {numbers->values, numbers->count, numbers->size, numbers->rows};
    Error ignored = {0};
    return code_check_dimensions(1, reversed.rows, reversed.size, &ignored) == STATUS_OK &&
           lengths_of(&reversed, ORDERS) == LENGTHS_UNIT;
}

/* Vectors may have any length, so rescaling would hide a wrong order. It is done only when no other
 * order explains the lengths. */
static Status choose_order(const Numbers *numbers, const char *path, const Order **order,
                           Error *error) {
    const Lengths usual = lengths_of(numbers, ORDERS);
    *order = ORDERS;
    if (usual != LENGTHS_UNIT && has_shape_reversed(numbers))
        return error_refuse(
            error,
            "%s: it has unit vectors as %zux%zu, and not as the %zux%zu of its name; "
            "rename it, or write %s@LxT to keep that shape",
            path, numbers->size, numbers->rows, numbers->rows, numbers->size, path);
    if (usual != LENGTHS_DIFFER) return check_better_order(numbers, usual, path, error);
    Text rivals = {0};
    size_t count = 0;
    for (const Order *other = ORDERS + 1; other < ORDERS + COUNT_OF(ORDERS); other++) {
        const Lengths lengths = lengths_of(numbers, other);
        if (lengths == LENGTHS_DIFFER) continue;
        text_append(&rivals, "%s%s (@%s)", count++ ? " or " : "", other->description, other->axes);
        if (lengths == LENGTHS_UNIT) *order = other;
    }
    Status status = STATUS_OK;
    if (count == 1 && *order != ORDERS)
        error_note(error, "%s: it was read %s, since only so are its vectors of unit length", path,
                   (*order)->description);
    else if (count > 0)
        status = error_refuse(error,
                              "%s: its vectors differ in length if read %s (@LxT), and not if read "
                              "%s; say which is meant, as in %s@LxT",
                              path, ORDERS->description, rivals.data, path);
    else if (is_real(numbers))
        status = error_refuse(error,
                              "%s: it is either the first half of a complex packing, or a real one "
                              "whose vectors differ in length; for the second, write %s@LxT",
                              path, path);
    text_destroy(&rivals);
    return status;
}

/* A vector stands for its line, so each may have any length. */
static Status normalize(const char *path, const Order *order, Code *code, Error *error) {
    double worst = 0;
    for (size_t l = 0; l < code->size; l++) {
        Complex *word = code_word(code, l);
        double power = 0;
        for (size_t t = 0; t < code->rows; t++) power += complex_power(word[t]);
        if (!isnormal(power))
            return error_refuse(error, "%s: codeword %zu (counting from 0) has length %g", path, l,
                                sqrt(power));
        worst = fmax(worst, fabs(sqrt(power) - 1));
        if (fabs(power - 1) > 1e-13)
            for (size_t t = 0; t < code->rows; t++) word[t] /= sqrt(power);
    }
    if (worst > 1e-9)
        error_note(
            error,
            "%s: read %s, the vectors' lengths were up to %.3g from 1; each was corrected to 1%s",
            path, order->description, worst,
            worst > VALIDATE_ROUNDING ? "; " VALIDATE_KEY_ADVICE : "");
    return STATUS_OK;
}

static Status keep_lengths(const char *path, const Order *order, bool real, Code *code,
                           Error *error) {
    char *axes = string_format("%s%s", order->axes, real ? " with no imaginary parts" : "");
    const Status status = nonunitary_adopt(code, path, axes, error);
    if (status != STATUS_OK) error_prefix(error, "%s", path);
    free(axes);
    return status;
}

static Status parse(Text *contents, size_t rows, size_t size, const FileName *name, Code *code,
                    Error *error) {
    const char *path = name->path;
    if (contents->length < rows * size)
        return error_refuse(error,
                            "%s: too short for the %zu numbers that the %zux%zu of its name needs",
                            path, 2 * rows * size, rows, size);
    Numbers numbers = {memory_allocate(2 * rows * size, sizeof(double)), 0, rows, size};
    const Order *order = ORDERS;
    Status status = read_numbers(contents->data, path, &numbers, error);
    if (status == STATUS_OK && name->axes)
        status = find_order(name->axes, &numbers, path, &order, error);
    else if (status == STATUS_OK && !name->nonunitary)
        status = choose_order(&numbers, path, &order, error);
    if (status == STATUS_OK) *code = arrange(&numbers, order);
    free(numbers.values);
    TRY(status);
    return name->nonunitary ? keep_lengths(path, order, is_real(&numbers), code, error)
                            : normalize(path, order, code, error);
}

Status sloanes_load(const FileName *name, Code *code, Error *error) {
    const char *path = name->path;
    if (access(path, R_OK) != 0)
        return error_refuse(error, "%s: cannot read: %s", path, c_strerror(errno));
    size_t rows = 0, size = 0;
    if (!shape_from_name(path, &rows, &size) || (rows < 2 && !name->nonunitary))
        return error_refuse(
            error,
            "%s: the name of a Game of Sloanes file must give its shape TxL, as in 3x16_tag.txt",
            path);
    if (code_check_dimensions(1, rows, size, error) != STATUS_OK) {
        error_prefix(error, "%s", path);
        return STATUS_BAD_INPUT;
    }
    Text contents = {0};
    Cleanup cleanup;
    memory_push_cleanup(&cleanup, text_release, &contents);
    Status status =
        file_read_text(path, ROOM_FOR_COMMENTS + ROOM_FOR_AN_ENTRY * rows * size, &contents, error);
    if (status == STATUS_OK) status = parse(&contents, rows, size, name, code, error);
    memory_pop_cleanup(&cleanup);
    text_destroy(&contents);
    return status;
}

void sloanes_print(const Code *code, Text *contents) {
    const size_t entries = code->size * code->rows;
    for (size_t i = 0; i < 2 * entries; i++)
        text_append(
            contents, "%s\n",
            number_write(i < entries ? creal(code->words[i]) : cimag(code->words[i - entries]))
                .text);
}

Status sloanes_check(const char *path, Dimensions dimensions, Error *error) {
    const size_t rows = dimensions.rows, size = dimensions.size;
    if (dimensions.antennas != 1 || dimensions_square(dimensions))
        return error_refuse(error,
                            "%s: a Game of Sloanes file holds only general codes with M = 1; use "
                            ".ustm, .npy or .mat",
                            path);
    size_t named_rows = 0, named_size = 0;
    if (!shape_from_name(path, &named_rows, &named_size) || named_rows != rows ||
        named_size != size)
        return error_refuse(
            error,
            "%s: a Game of Sloanes file keeps its shape in its name; call it %zux%zu_TAG.txt", path,
            rows, size);
    return STATUS_OK;
}
