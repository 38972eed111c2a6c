#include "outer/parity_matrix.h"

#include "common/memory.h"

#include <stdlib.h>

ParityMatrix parity_matrix_create(size_t rows, size_t columns, size_t ones) {
    ParityMatrix matrix = {rows, columns, memory_allocate(rows + 1, sizeof(uint32_t)), NULL};
    matrix.ones = memory_allocate(ones, sizeof(uint32_t));
    return matrix;
}

void parity_matrix_destroy(ParityMatrix *matrix) {
    free(matrix->starts);
    free(matrix->ones);
    *matrix = (ParityMatrix){0};
}

ParityMatrix parity_matrix_transpose(const ParityMatrix *matrix) {
    const size_t ones = parity_matrix_ones(matrix);
    const ParityMatrix transpose = parity_matrix_create(matrix->columns, matrix->rows, ones);
    for (size_t i = 0; i < ones; i++) transpose.starts[matrix->ones[i]]++;
    for (size_t row = 0; row < transpose.rows; row++)
        transpose.starts[row + 1] += transpose.starts[row];
    for (size_t row = matrix->rows; row-- > 0;)
        EACH_ONE (column, matrix, row) transpose.ones[--transpose.starts[*column]] = (uint32_t)row;
    return transpose;
}
