#include "outer/matrix_file.h"

#include "common/file.h"
#include "common/memory.h"
#include "outer/alist.h"
#include "outer/rank.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_FILE_BYTES = 1 << 28 };

const char *orientation_name(Orientation orientation) {
    static const char *const NAMES[] = {"", "bits-first", "checks-first"};
    return NAMES[orientation];
}

/* The information bits are those outside a basis of the columns. Takes over the matrix. */
static OuterCode code_of_matrix(ParityMatrix matrix, const Workers *workers) {
    const size_t bits = matrix.columns;
    bool *basis = memory_allocate(2 * bits, sizeof *basis), *at_an_end = basis + bits;
    const size_t rank = rank_of_columns(&matrix, 0, bits, workers, basis);
    if (rank_of_columns(&matrix, bits - rank, bits, workers, at_an_end) == rank ||
        rank_of_columns(&matrix, 0, rank, workers, at_an_end) == rank)
        memcpy(basis, at_an_end, bits * sizeof *basis);
    const OuterCode code = outer_code_create(matrix, bits - rank, bits);
    for (uint32_t column = 0, count = 0; column < bits; column++) {
        if (!basis[column]) code.information[count++] = column;
        code.sent[column] = column;
    }
    free(basis);
    return code;
}

/* `transposed` is set if the file was taken for a transpose without being said to be one. */
static Status check_code(const OuterCode *code, const char *name, bool transposed, Error *error) {
    const ParityMatrix *matrix = &code->matrix;
    const size_t bits = matrix->columns, rank = bits - code->information_bits;
    if (transposed && rank < matrix->rows)
        return error_refuse(error,
                            "%s: its sizes, %zu and %zu, give a code either way; write :%s after "
                            "the path for a code of %zu bits, or :%s for one of %zu",
                            name, matrix->rows, bits, orientation_name(CHECKS_FIRST), bits,
                            orientation_name(BITS_FIRST), matrix->rows);
    if (rank == bits)
        return error_refuse(error,
                            "%s: its rank equals its length, %zu, which leaves no "
                            "information bits",
                            name, bits);
    if (transposed)
        error_note(error,
                   "%s gives its checks first, and is read as a code of %zu bits, with K = %zu",
                   name, bits, code->information_bits);
    if (rank < matrix->rows)
        error_note(error, "%s has %zu checks of rank %zu, so K = %zu", name, matrix->rows, rank,
                   code->information_bits);
    ParityMatrix by_column = parity_matrix_transpose(matrix);
    size_t unchecked = 0;
    for (size_t bit = 0; bit < bits; bit++) unchecked += parity_matrix_weight(&by_column, bit) == 0;
    parity_matrix_destroy(&by_column);
    if (unchecked)
        error_note(error, "warning: %s: no check protects %zu of its bits", name, unchecked);
    return STATUS_OK;
}

Status matrix_file_interpret(ParityMatrix matrix, const char *name, Orientation orientation,
                             const Workers *workers, OuterCode *code, Error *error) {
    const bool transposed = orientation == ORIENTATION_UNSTATED && matrix.columns < matrix.rows;
    if (transposed || orientation == CHECKS_FIRST) {
        ParityMatrix stored = matrix;
        matrix = parity_matrix_transpose(&stored);
        parity_matrix_destroy(&stored);
    }
    *code = code_of_matrix(matrix, workers);
    const Status status =
        workers_stopped(workers) ? STATUS_INTERRUPTED : check_code(code, name, transposed, error);
    if (status != STATUS_OK) outer_code_destroy(code);
    return status;
}

Status matrix_file_read(const char *path, Orientation orientation, const Workers *workers,
                        OuterCode *code, Error *error) {
    Text contents = {0};
    ParityMatrix matrix = {0};
    Status status = file_read_text(path, MAX_FILE_BYTES, &contents, error);
    if (status == STATUS_OK) status = alist_parse(contents.data, path, &matrix, error);
    text_destroy(&contents);
    TRY(status);
    return matrix_file_interpret(matrix, path, orientation, workers, code, error);
}
