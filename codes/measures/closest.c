/* Each word gets keys ||p^* Phi||^2, for a few random unit vectors p. Two words' keys differ by at
 * most the root of their largest gap, so only words with close keys need be compared. */
#include "codes/measures/closest.h"

#include "codes/measures/distance.h"
#include "common/bounds.h"
#include "common/random.h"

#include <stdlib.h>

/* Each key rules out more pairs, and costs a product for each word. A round choice, not tuned. */
enum { KEYS = 4 };

/* Multiply-adds spent on exact distances before the search radius halves: about ten milliseconds.
 */
static const double WORK_PER_RADIUS = 1e7;

typedef struct {
    double keys[KEYS];
    size_t index;
} KeyedWord;

static int by_first_key(const void *a, const void *b) {
    const double first = ((const KeyedWord *)a)->keys[0], second = ((const KeyedWord *)b)->keys[0];
    return (first > second) - (first < second);
}

static KeyedWord *sort_by_keys(const Code *code, const Workers *workers) {
    const size_t rows = code_block_length(code), antennas = code->antennas;
    Complex directions[KEYS * MAX_BLOCK_LENGTH], signal[MAX_BLOCK_LENGTH * MAX_TRANSMIT_ANTENNAS],
        projections[KEYS * MAX_TRANSMIT_ANTENNAS];
    Random random = random_create(0, 0);
    for (size_t i = 0; i < KEYS * rows; i++) directions[i] = random_gaussian(&random);
    for (size_t k = 0; k < KEYS; k++) matrix_orthonormalize(rows, 1, directions + k * rows, NULL);
    KeyedWord *words = memory_allocate(code->size, sizeof *words);
    for (size_t l = 0; l < code->size && !workers_stopped(workers); l++) {
        code_signal_matrix(code, l, signal);
        matrix_multiply(KEYS, rows, antennas, directions, signal, projections);
        words[l].index = l;
        for (size_t i = 0; i < KEYS * antennas; i++)
            words[l].keys[i / antennas] += complex_power(projections[i]);
    }
    qsort(words, code->size, sizeof *words, by_first_key);
    return words;
}

/* Every pair whose keys are within `radius` has been measured, so the radius may shrink at will. */
double closest_gap_bound(const Code *code, double ignored, const Workers *workers) {
    KeyedWord *words = sort_by_keys(code, workers);
    const double pair_work = (double)(code_entries(code) * code->antennas + 10);
    double radius = sqrt((double)code->antennas), spent = 0;
    /* Wide enough to prove gaps of at least 1e-6 among 131,072 random 2 x 2 words. */
    const size_t window = 64 + code->size / 128;
    if (pair_work * pow((double)code->size, 2) / 2 > WORK_PER_RADIUS)
        for (size_t i = window; i < code->size; i++)
            radius = fmin(radius, words[i].keys[0] - words[i - window].keys[0]);
    const KeyedWord *end = words + code->size;
    for (const KeyedWord *a = words; a < end && !workers_stopped(workers); a++)
        for (const KeyedWord *b = a + 1; b < end && b->keys[0] - a->keys[0] < radius; b++) {
            bool close = true;
            for (size_t k = 1; k < KEYS && close; k++)
                close = fabs(b->keys[k] - a->keys[k]) < radius;
            if (!close) continue;
            const double sum = distance_totals(code, (Pair){a->index, b->index}).sum;
            if (sum >= ignored) radius = fmin(radius, sqrt(sum));
            spent += pair_work;
            if (spent > WORK_PER_RADIUS) radius /= 2, spent = 0;
        }
    free(words);
    /* For any matrices, keys differ by up to ||X X^* - X' X'^*||_F, the root of twice the sum. */
    return workers_stopped(workers) ? 0 : radius * radius / (code->nonunitary ? 2 : 1);
}
