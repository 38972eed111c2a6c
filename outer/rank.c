/* Richardson and Urbanke's approximate triangulation ("Efficient encoding of low-density
 * parity-check codes", 2001). Permuting alone makes most rows triangular. Only the rest, the gap,
 * need dense elimination: a few percent of the rows of a typical LDPC code. */
#include "outer/rank.h"

#include "common/cpu.h"
#include "common/memory.h"

#include <stdlib.h>
#include <string.h>

enum { WORD_BITS = 64 };
#define NONE UINT32_MAX

typedef struct {
    uint32_t row, column;
} Pivot;

/* A column is open until it becomes a pivot or is set aside. Each row with open columns is on the
 * stack for their number, and may linger on those for higher numbers. */
typedef struct {
    const ParityMatrix *matrix;
    ParityMatrix by_column;
    bool *open;
    uint32_t *open_ones; /* by row */
    uint32_t *tops;      /* by number of open columns: an index of `stacked`, or NONE */
    struct {
        uint32_t row, below;
    } * stacked;
    uint32_t stacked_count;
    size_t fewest; /* the stacks below this are empty */
    Pivot *pivots;
    size_t pivot_count;
} Triangulation;

static void push_row(Triangulation *work, uint32_t row) {
    const uint32_t count = work->open_ones[row];
    if (count == 0) return;
    work->stacked[work->stacked_count].row = row;
    work->stacked[work->stacked_count].below = work->tops[count];
    work->tops[count] = work->stacked_count++;
    work->fewest = size_min(work->fewest, count);
}

/* A row with the fewest open columns, or NONE if no row has any. */
static uint32_t pop_row(Triangulation *work) {
    for (; work->fewest <= work->matrix->columns; work->fewest++)
        for (uint32_t *top = &work->tops[work->fewest]; *top != NONE;) {
            const uint32_t row = work->stacked[*top].row;
            *top = work->stacked[*top].below;
            if (work->open_ones[row] == work->fewest) return row;
        }
    return NONE;
}

static void close_column(Triangulation *work, uint32_t column) {
    work->open[column] = false;
    EACH_ONE (row, &work->by_column, column) {
        work->open_ones[*row]--;
        push_row(work, *row);
    }
}

/* No pivot's row has a one in the column of a later pivot. */
static Triangulation triangulate(const ParityMatrix *matrix, size_t first, size_t end) {
    Triangulation work = {matrix, parity_matrix_transpose(matrix), .fewest = 1};
    work.open = memory_allocate(matrix->columns, sizeof *work.open);
    work.open_ones = memory_allocate(matrix->rows, sizeof *work.open_ones);
    work.tops = memory_allocate(matrix->columns + 1, sizeof *work.tops);
    work.stacked = memory_allocate(parity_matrix_ones(matrix), sizeof *work.stacked);
    work.pivots = memory_allocate(matrix->rows, sizeof *work.pivots);
    for (size_t count = 0; count <= matrix->columns; count++) work.tops[count] = NONE;
    for (size_t column = first; column < end; column++) work.open[column] = true;
    for (uint32_t row = 0; row < matrix->rows; row++) {
        EACH_ONE (column, matrix, row) work.open_ones[row] += work.open[*column];
        push_row(&work, row);
    }
    for (uint32_t row; (row = pop_row(&work)) != NONE; work.pivot_count++)
        EACH_ONE (column, matrix, row) {
            if (!work.open[*column]) continue;
            work.pivots[work.pivot_count] = (Pivot){row, *column};
            close_column(&work, *column);
        }
    return work;
}

static void triangulation_destroy(Triangulation *work) {
    parity_matrix_destroy(&work->by_column);
    free(work->open);
    free(work->open_ones);
    free(work->tops);
    free(work->stacked);
    free(work->pivots);
}

EACH_INSTRUCTION_SET
static void add_words(uint64_t *restrict sum, const uint64_t *restrict more, size_t words) {
    for (size_t i = 0; i < words; i++) sum[i] ^= more[i];
}

/* Each row of the gap has one sum with pivot rows that clears every pivot column. For each row,
 * this gives `words` of flags: the sums that it is in. */
static uint64_t *find_clearing_sums(const Triangulation *work, size_t words) {
    const size_t rows = work->matrix->rows;
    uint64_t *sums = memory_allocate(rows * words, sizeof *sums);
    bool *is_pivot = memory_allocate(rows, sizeof *is_pivot);
    for (size_t i = 0; i < work->pivot_count; i++) is_pivot[work->pivots[i].row] = true;
    for (size_t row = 0, sum = 0; row < rows; row++) {
        if (is_pivot[row]) continue;
        sums[row * words + sum / WORD_BITS] = UINT64_C(1) << sum % WORD_BITS;
        sum++;
    }
    free(is_pivot);
    for (size_t i = work->pivot_count; i-- > 0;) {
        const Pivot pivot = work->pivots[i];
        EACH_ONE (row, &work->by_column, pivot.column) {
            if (*row != pivot.row) add_words(sums + pivot.row * words, sums + *row * words, words);
        }
    }
    return sums;
}

/* Row i of `echelon` is zero, or has its first one at i. Adds the vector to it if it is independent
 * of them, and returns whether it was. */
static bool add_to_echelon(uint64_t *echelon, uint64_t *vector, size_t words) {
    for (size_t word = 0; word < words; word++)
        while (vector[word]) {
            uint64_t *row =
                echelon + (word * WORD_BITS + (size_t)__builtin_ctzll(vector[word])) * words;
            if (!row[word]) {
                memcpy(row, vector, words * sizeof *row);
                return true;
            }
            add_words(vector + word, row + word, words - word);
        }
    return false;
}

size_t rank_of_columns(const ParityMatrix *matrix, size_t first, size_t end, const Workers *workers,
                       bool *basis) {
    Triangulation work = triangulate(matrix, first, end);
    memset(basis, 0, matrix->columns * sizeof *basis);
    for (size_t i = 0; i < work.pivot_count; i++) basis[work.pivots[i].column] = true;

    size_t rank = work.pivot_count;
    const size_t gap = matrix->rows - rank, words = (gap + WORD_BITS - 1) / WORD_BITS;
    uint64_t *sums = find_clearing_sums(&work, words);
    uint64_t *echelon = memory_allocate((gap + 1) * words, sizeof *echelon);
    uint64_t *vector = echelon + gap * words;
    for (size_t column = end; column-- > first && rank < matrix->rows;) {
        if (workers_stopped(workers)) break;
        if (basis[column]) continue;
        memset(vector, 0, words * sizeof *vector);
        EACH_ONE (row, &work.by_column, column) add_words(vector, sums + *row * words, words);
        basis[column] = add_to_echelon(echelon, vector, words);
        rank += basis[column];
    }
    free(sums);
    free(echelon);
    triangulation_destroy(&work);
    return rank;
}
