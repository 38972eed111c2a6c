#include "codes/families/builders.h"
#include "codes/families/parameter.h"
#include "common/bounds.h"
#include "common/memory.h"
#include "common/text.h"

#include <math.h>

/* Without `text`, the first M columns. */
static Status read_columns(char *text, size_t antennas, size_t rows, size_t *columns,
                           Error *error) {
    for (size_t m = 0; m < antennas; m++) columns[m] = m;
    if (!text) return STATUS_OK;
    size_t count = 0;
    for (const char *field; count < antennas && (field = string_next_field(&text, ",")); count++) {
        TRY(parameter_read("c", field, 0, rows - 1, &columns[count], error));
        for (size_t m = 0; m < count; m++)
            if (columns[m] == columns[count])
                return error_refuse(error, "column %zu is named twice", columns[m]);
    }
    if (text || count < antennas) return error_refuse(error, "it needs M = %zu columns", antennas);
    return STATUS_OK;
}

static void fill_row(const Code *code, size_t index, size_t row, Complex phase,
                     const size_t *columns) {
    for (size_t m = 0; m < code->antennas; m++)
        code_word(code, index)[row * code->antennas + m] =
            phase * complex_root_of_unity(row * columns[m], code->rows) / sqrt((double)code->rows);
}

Status systematic_build(char *const *parameters, Code *code, Error *error) {
    size_t antennas = 0, order = 0, rows = 0;
    size_t exponents[MAX_BLOCK_LENGTH], columns[MAX_TRANSMIT_ANTENNAS] = {0};
    TRY(parameter_read("M", parameters[0], 1, MAX_TRANSMIT_ANTENNAS, &antennas, error));
    TRY(parameter_read("L", parameters[1], 2, MAX_WORDS, &order, error));
    TRY(parameter_read_residues("u", parameters[2], order, MAX_BLOCK_LENGTH, exponents, &rows,
                                error));
    if (rows <= antennas)
        return error_refuse(error, "it needs more than M = %zu exponents, one for each row",
                            antennas);
    TRY(read_columns(parameters[3], antennas, rows, columns, error));
    size_t size = order;
    if (parameters[4]) TRY(parameter_read("K", parameters[4], 2, order, &size, error));
    *code = code_create(antennas, rows, size);
    code->symmetry = (Symmetry){1, 1};
    for (size_t l = 0; l < size; l++)
        for (size_t t = 0; t < rows; t++)
            fill_row(code, l, t, complex_root_of_unity(exponents[t] * l, order), columns);
    return STATUS_OK;
}

enum { MAX_DIGITS = 17 }; /* of a word's number in base 2 */
_Static_assert(1 << MAX_DIGITS == MAX_WORDS, "MAX_DIGITS follows MAX_WORDS");

/* V, in the generator matrix [I, V]. */
typedef struct {
    size_t digits, checks;
    size_t entries[MAX_DIGITS][MAX_BLOCK_LENGTH];
} Parity;

static Status read_parity(char *text, size_t order, Parity *parity, Error *error) {
    for (char *row; (row = string_next_field(&text, "/")); parity->digits++) {
        TRY(parameter_check_size("Q to the number of V's rows",
                                 pow((double)order, (double)parity->digits + 1), error));
        size_t checks = 0;
        TRY(parameter_read_residues("V", row, order, MAX_BLOCK_LENGTH,
                                    parity->entries[parity->digits], &checks, error));
        if (parity->digits > 0 && checks != parity->checks)
            return error_refuse(error, "V's rows must be of one length, not %zu and %zu",
                                parity->checks, checks);
        parity->checks = checks;
    }
    return STATUS_OK;
}

Status systematic_build_linear(char *const *parameters, Code *code, Error *error) {
    size_t antennas = 0, order = 0, columns[MAX_TRANSMIT_ANTENNAS] = {0};
    Parity parity = {0};
    TRY(parameter_read("M", parameters[0], 1, MAX_TRANSMIT_ANTENNAS, &antennas, error));
    TRY(parameter_read("Q", parameters[1], 2, MAX_WORDS, &order, error));
    TRY(read_parity(parameters[2], order, &parity, error));
    const size_t rows = parity.digits + parity.checks;
    if (rows <= antennas || rows > MAX_BLOCK_LENGTH)
        return error_refuse(
            error, "T = %zu, V's rows plus its columns, must be more than M and at most %d", rows,
            MAX_BLOCK_LENGTH);
    TRY(read_columns(NULL, antennas, rows, columns, error));
    *code = code_create(antennas, rows, (size_t)lround(pow((double)order, (double)parity.digits)));
    const size_t inner = parity.digits > 1 ? order : 1;
    code->symmetry = (Symmetry){code->size / order / inner, inner};
    for (size_t l = 0; l < code->size; l++) {
        size_t exponents[MAX_BLOCK_LENGTH] = {0};
        for (size_t k = parity.digits, rest = l; k-- > 0; rest /= order) {
            exponents[k] = rest % order;
            for (size_t j = 0; j < parity.checks; j++)
                exponents[parity.digits + j] += exponents[k] * parity.entries[k][j];
        }
        for (size_t t = 0; t < rows; t++)
            fill_row(code, l, t, complex_root_of_unity(exponents[t], order), columns);
    }
    return STATUS_OK;
}
