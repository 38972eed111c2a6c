#include "codes/files/sloanes.h"

#include "common/file.h"
#include "common/number.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The first TxL in the file's name. */
static bool shape_from_name(const char *path, size_t *rows, size_t *size) {
    for (const char *c = path_name(path); *c; c++) {
        if (!isdigit((unsigned char)*c)) continue;
        char *end = NULL;
        *rows = strtoull(c, &end, 10);
        if (tolower((unsigned char)*end) == 'x' && isdigit((unsigned char)end[1])) {
            *size = strtoull(end + 1, NULL, 10);
            return true;
        }
    }
    return false;
}

static Status read_numbers(char *text, const char *path, Code *code, Error *error) {
    const size_t entries = code->size * code->rows;
    size_t count = 0, number = 0;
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
            if (count < 2 * entries)
                ((double *)code->words)[count % entries * 2 + count / entries] = value;
            count++;
        }
    }
    if (count == 2 * entries) return STATUS_OK;
    return error_refuse(error, "%s: it has %zu numbers, and the %zux%zu of its name needs %zu",
                        path, count, code->rows, code->size, 2 * entries);
}

/* A vector stands for its line, so each may have any length. */
static Status normalize(const char *path, Code *code, Error *error) {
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
        error_note(error,
                   "%s: the vectors' lengths were up to %.3g from 1; each was corrected to 1", path,
                   worst);
    return STATUS_OK;
}

Status sloanes_parse(const Text *contents, const char *path, Code *code, Error *error) {
    size_t rows = 0, size = 0;
    if (!shape_from_name(path, &rows, &size) || rows < 2)
        return error_refuse(
            error,
            "%s: the name of a Game of Sloanes file must give its shape TxL, as in 3x16_tag.txt",
            path);
    if (code_check_dimensions(1, rows, size, error) != STATUS_OK) {
        error_prefix(error, "%s", path);
        return STATUS_BAD_INPUT;
    }
    if (contents->length < 2 * rows * size)
        return error_refuse(error,
                            "%s: too short for the %zu numbers that the %zux%zu of its name needs",
                            path, 2 * rows * size, rows, size);
    *code = code_create(1, rows, size);
    char *text = string_copy(text_string(contents));
    const Status status = read_numbers(text, path, code, error);
    free(text);
    return status == STATUS_OK ? normalize(path, code, error) : status;
}

void sloanes_print(const Code *code, Text *contents) {
    const size_t entries = code->size * code->rows;
    for (size_t i = 0; i < 2 * entries; i++)
        text_append(
            contents, "%s\n",
            number_write(i < entries ? creal(code->words[i]) : cimag(code->words[i - entries]))
                .text);
}

Status sloanes_check(const char *path, size_t antennas, size_t rows, size_t size, Error *error) {
    if (antennas != 1 || rows == 1)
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
