/* A sparse binary matrix, by rows. As a parity-check matrix, its rows are the checks and its
 * columns the bits of a codeword. */
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct {
    size_t rows, columns;
    uint32_t *starts; /* rows + 1 indices of `ones`: where each row begins, and the end */
    uint32_t *ones;   /* the column of each one, rising within a row */
} ParityMatrix;

/* With room for so many ones, and every row empty. */
ParityMatrix parity_matrix_create(size_t rows, size_t columns, size_t ones);

/* Leaves it zeroed. */
void parity_matrix_destroy(ParityMatrix *matrix);

/* The result's rows rise even if the matrix's do not. */
ParityMatrix parity_matrix_transpose(const ParityMatrix *matrix);

static inline size_t parity_matrix_ones(const ParityMatrix *matrix) {
    return matrix->starts[matrix->rows];
}

/* The number of ones in a row. */
static inline size_t parity_matrix_weight(const ParityMatrix *matrix, size_t row) {
    return matrix->starts[row + 1] - matrix->starts[row];
}

/* Runs a statement with `one` pointing to the column of each one of a row. */
// NOLINTBEGIN(bugprone-macro-parentheses): `one` is a name
#define EACH_ONE(one, matrix, row)                                                                 \
    for (const uint32_t *one = (matrix)->ones + (matrix)->starts[row];                             \
         one < (matrix)->ones + (matrix)->starts[(row) + 1]; one++)
// NOLINTEND(bugprone-macro-parentheses)
