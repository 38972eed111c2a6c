#include "codes/files/format.h"
#include "codes/files/sloanes_order.h"
#include "codes/files/validate.h"
#include "common/c_locale.h"
#include "common/file.h"
#include "common/memory.h"
#include "common/number.h"
#include "common/text.h"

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

static Status read_numbers(char *text, const char *path, SloanesNumbers *numbers, Error *error) {
    const size_t entries = numbers->size * numbers->rows;
    size_t number = 0;
    for (char *line; (line = string_next_field(&text, "\n"));) {
        const size_t before = numbers->count;
        number++;
        line[strcspn(line, "#%")] = '\0';
        for (const char *field; (field = string_next_field(&line, " \t"));) {
            double value = 0;
            if (!*field) continue;
            if (number_read_real(field, &value, error) != STATUS_OK) {
                if (strchr(field, ',')) error_append(error, "; put only spaces between numbers");
                error_prefix(error, "%s:%zu", path, number);
                return STATUS_BAD_INPUT;
            }
            if (numbers->count < 2 * entries) numbers->values[numbers->count] = value;
            numbers->count++;
        }
        const size_t width = numbers->count - before;
        if (width) numbers->width = before == 0 || width == numbers->width ? width : 0;
    }
    if (numbers->count == 2 * entries || sloanes_is_real(numbers)) return STATUS_OK;
    return error_refuse(
        error, "%s: it has %zu numbers, and the %zux%zu of its name needs %zu, or %zu if real",
        path, numbers->count, numbers->rows, numbers->size, 2 * entries, entries);
}

/* A vector stands for its line, so each may have any length. */
static Status normalize(const char *path, const SloanesOrder *order, Code *code, Error *error) {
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

static Status keep_lengths(const char *path, const SloanesOrder *order, bool real, Code *code,
                           Error *error) {
    char *axes = string_format("%s%s", order->axes, real ? " with no imaginary parts" : "");
    const Status status = nonunitary_normalize(code, path, axes, error);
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
    SloanesNumbers numbers = {memory_allocate(2 * rows * size, sizeof(double)), 0, rows, size};
    const SloanesOrder *order = NULL;
    Status status = read_numbers(contents->data, path, &numbers, error);
    if (status == STATUS_OK) status = sloanes_order(&numbers, name, &order, error);
    if (status == STATUS_OK) *code = sloanes_arrange(&numbers, order);
    free(numbers.values);
    TRY(status);
    return name->nonunitary ? keep_lengths(path, order, sloanes_is_real(&numbers), code, error)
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
    if (code_check_limits((Dimensions){1, rows, size}, error) != STATUS_OK) {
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
