#include "tests/support/ldpc.h"

#include "common/memory.h"

#include <stdlib.h>

/* The base matrix is from IEEE 802.16e-2005, 8.4.9.2.5.1. Its shifts are for a lifting size of 96.
 */
ParityMatrix wimax_matrix(void) {
    enum { BASE_ROWS = 12, BASE_COLUMNS = 24, Z = 24, ENTRIES = 76 };
    // clang-format off
    static const int SHIFTS[BASE_ROWS][BASE_COLUMNS] = {
        {-1, 94, 73, -1, -1, -1, -1, -1, 55, 83, -1, -1,  7,  0, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1},
        {-1, 27, -1, -1, -1, 22, 79,  9, -1, -1, -1, 12, -1,  0,  0, -1, -1, -1, -1, -1, -1, -1, -1, -1},
        {-1, -1, -1, 24, 22, 81, -1, 33, -1, -1, -1,  0, -1, -1,  0,  0, -1, -1, -1, -1, -1, -1, -1, -1},
        {61, -1, 47, -1, -1, -1, -1, -1, 65, 25, -1, -1, -1, -1, -1,  0,  0, -1, -1, -1, -1, -1, -1, -1},
        {-1, -1, 39, -1, -1, -1, 84, -1, -1, 41, 72, -1, -1, -1, -1, -1,  0,  0, -1, -1, -1, -1, -1, -1},
        {-1, -1, -1, -1, 46, 40, -1, 82, -1, -1, -1, 79,  0, -1, -1, -1, -1,  0,  0, -1, -1, -1, -1, -1},
        {-1, -1, 95, 53, -1, -1, -1, -1, -1, 14, 18, -1, -1, -1, -1, -1, -1, -1,  0,  0, -1, -1, -1, -1},
        {-1, 11, 73, -1, -1, -1,  2, -1, -1, 47, -1, -1, -1, -1, -1, -1, -1, -1, -1,  0,  0, -1, -1, -1},
        {12, -1, -1, -1, 83, 24, -1, 43, -1, -1, -1, 51, -1, -1, -1, -1, -1, -1, -1, -1,  0,  0, -1, -1},
        {-1, -1, -1, -1, -1, 94, -1, 59, -1, -1, 70, 72, -1, -1, -1, -1, -1, -1, -1, -1, -1,  0,  0, -1},
        {-1, -1,  7, 65, -1, -1, -1, -1, 39, 49, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1,  0,  0},
        {43, -1, -1, -1, -1, 66, -1, 41, -1, -1, -1, 26,  7, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1,  0},
    };
    // clang-format on
    const ParityMatrix matrix =
        parity_matrix_create((size_t)BASE_ROWS * Z, (size_t)BASE_COLUMNS * Z, (size_t)ENTRIES * Z);
    uint32_t ones = 0;
    for (int row = 0; row < BASE_ROWS * Z; row++) {
        for (int column = 0; column < BASE_COLUMNS; column++) {
            const int shift = SHIFTS[row / Z][column];
            if (shift >= 0)
                matrix.ones[ones++] = (uint32_t)(column * Z + (row + shift * Z / 96) % Z);
        }
        matrix.starts[row + 1] = ones;
    }
    return matrix;
}

ParityMatrix random_matrix(size_t rows, size_t columns, size_t weight, Random *random) {
    ParityMatrix by_column = parity_matrix_create(columns, rows, columns * weight);
    for (size_t column = 0; column < columns; column++) {
        uint32_t *list = by_column.ones + column * weight;
        for (size_t count = 0; count < weight;) {
            list[count] = (uint32_t)random_below(random, rows);
            size_t same = 0;
            while (list[same] != list[count]) same++;
            count += same == count;
        }
        by_column.starts[column + 1] = (uint32_t)((column + 1) * weight);
    }
    const ParityMatrix matrix = parity_matrix_transpose(&by_column);
    parity_matrix_destroy(&by_column);
    return matrix;
}

void alist_print(const ParityMatrix *matrix, Text *text) {
    ParityMatrix halves[] = {parity_matrix_transpose(matrix), *matrix};
    size_t heaviest[2] = {0};
    for (size_t h = 0; h < 2; h++)
        for (size_t i = 0; i < halves[h].rows; i++)
            heaviest[h] = size_max(heaviest[h], parity_matrix_weight(&halves[h], i));
    text_append(text, "%zu %zu\n%zu %zu\n", matrix->columns, matrix->rows, heaviest[0],
                heaviest[1]);
    for (size_t h = 0; h < 2; h++)
        for (size_t i = 0; i < halves[h].rows; i++)
            text_append(text, "%zu%c", parity_matrix_weight(&halves[h], i),
                        i + 1 < halves[h].rows ? ' ' : '\n');
    for (size_t h = 0; h < 2; h++)
        for (size_t i = 0; i < halves[h].rows; i++) {
            EACH_ONE (entry, &halves[h], i) text_append(text, "%u ", *entry + 1);
            for (size_t k = parity_matrix_weight(&halves[h], i); k < heaviest[h]; k++)
                text_append(text, "0 ");
            text_append(text, "\n");
        }
    parity_matrix_destroy(&halves[0]);
}

void noisy_zero_word(const OuterCode *code, double ebn0_db, Random *random, double *llrs) {
    const double snr =
        pow(10, ebn0_db / 10) * (double)code->information_bits / (double)code->sent_bits;
    for (size_t column = 0; column < code->matrix.columns; column++) llrs[column] = 0;
    Complex noise = 0;
    for (size_t i = 0; i < code->sent_bits; i++) {
        noise = i % 2 ? cimag(noise) : random_gaussian(random);
        llrs[code->sent[i]] += 4 * (snr + sqrt(snr) * creal(noise));
    }
}

float message_of_llr(double llr, MessageDomain domain) {
    if (domain == DOMAIN_LOGARITHMS) return (float)llr;
    const double limit = MAX_RATIO_EXPONENT * M_LN2;
    return expf((float)(llr > limit ? limit : llr < -limit ? -limit : llr));
}

/* The log-likelihood ratio of the sum of two bits. */
static double box_plus(double a, double b) {
    const double least = fmin(fabs(a), fabs(b)),
                 magnitude = least < 1 ? 2 * atanh(tanh(fabs(a) / 2) * tanh(fabs(b) / 2))
                                       : least + log1p(exp(-fabs(a) - fabs(b))) -
                                             log1p(exp(-fabs(fabs(a) - fabs(b))));
    return a == 0 || b == 0 ? 0 : (a < 0) != (b < 0) ? -magnitude : magnitude;
}

static bool meets_every_check(const ParityMatrix *matrix, const double *totals) {
    for (size_t column = 0; column < matrix->columns; column++)
        if (totals[column] == 0) return false;
    for (size_t row = 0; row < matrix->rows; row++) {
        bool odd = false;
        EACH_ONE (column, matrix, row) odd ^= totals[*column] < 0;
        if (odd) return false;
    }
    return true;
}

Decoded plain_sum_product(const OuterCode *code, const double *llrs, size_t max_iterations) {
    const double certain = 1e20; /* stands for infinity, which could not be subtracted again */
    const ParityMatrix *matrix = &code->matrix;
    double *totals = memory_copy(llrs, matrix->columns, sizeof *totals),
           *messages = memory_allocate(parity_matrix_ones(matrix), sizeof *messages);
    Decoded decoded = {0};
    do {
        for (size_t row = 0; row < matrix->rows; row++) {
            double before = certain, after = certain;
            for (size_t i = matrix->starts[row]; i < matrix->starts[row + 1]; i++) {
                totals[matrix->ones[i]] -= messages[i];
                messages[i] = before;
                before = box_plus(before, totals[matrix->ones[i]]);
            }
            for (size_t i = matrix->starts[row + 1]; i-- > matrix->starts[row];) {
                messages[i] = box_plus(messages[i], after);
                after = box_plus(after, totals[matrix->ones[i]]);
                totals[matrix->ones[i]] += messages[i];
            }
        }
    } while (++decoded.iterations < max_iterations && !meets_every_check(matrix, totals));
    for (size_t i = 0; i < code->information_bits; i++) {
        decoded.ones += totals[code->information[i]] < 0;
        decoded.ties += totals[code->information[i]] == 0;
    }
    free(totals);
    free(messages);
    return decoded;
}
