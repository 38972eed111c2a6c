/* Steepest ascent of the noncoherent metric from the greedy decision: move one digit up or down by
 * one, whichever gains most, until none gains. */
#pragma once

#include "decoder/detectors/greedy_kernel.h"

typedef struct {
    Greedy greedy;
    Batch word;
    Lanes residual; /* of the decision */
} Refined;

static inline void *refined_create(const DetectorSetup *setup) {
    const Refined refined = {greedy_of(setup),
                             batch_create(setup->code->rows, setup->code->antennas, false)};
    return memory_copy(&refined, 1, sizeof refined);
}

static inline void refined_destroy(void *state) {
    free(((Refined *)state)->word.entries);
    greedy_destroy(state);
}

/* ||Y - Phi Phi^* Y||^2, which falls as the metric ||Phi^* Y||^2 rises. At a high SNR it is about 1
 * where the metric is 1e13, so rounding does not decide between two words. */
ALWAYS_INLINE void find_residual_of_order(size_t order, const Batch *word, const Batch *received,
                                          uint32_t idle, Lanes *residual) {
    const size_t columns = received->columns;
    EACH_BUSY_VECTOR(idle) {
        Vector sum = {0};
        for (size_t n = 0; n < columns; n++) {
            ComplexLanes gains[2] = {0};
            for (size_t t = 0; t < word->rows; t++)
                for (size_t m = 0; m < order; m++)
                    gains[m] =
                        plus(gains[m], overlap(entry_load(&word->entries[t * order + m], v),
                                               entry_load(&received->entries[t * columns + n], v)));
            for (size_t t = 0; t < word->rows; t++) {
                ComplexLanes rest = entry_load(&received->entries[t * columns + n], v);
                for (size_t m = 0; m < order; m++)
                    rest =
                        minus(rest, times(entry_load(&word->entries[t * order + m], v), gains[m]));
                sum += power_of(rest);
            }
        }
        residual->vector[v] = sum;
    }
}

NEVER_INLINE void find_residual(const Batch *word, const Batch *received, uint32_t idle,
                                Lanes *residual) {
    if (word->columns == 1)
        find_residual_of_order(1, word, received, idle, residual);
    else
        find_residual_of_order(2, word, received, idle, residual);
}

/* The digit's two neighbours. At an end both are the one that there is. */
static inline void digit_neighbours(const Formula *formula, size_t digit, const UintLanes *values,
                                    UintLanes *up, UintLanes *down) {
    const bool gray = digit >= formula_cell_digits(formula);
    const uint32_t top = formula_radix(formula, digit) - 1;
    for (size_t lane = 0; lane < BATCH_LANES; lane++) {
        const uint32_t level = gray ? gray_decode(values->lane[lane]) : values->lane[lane],
                       above = level < top ? level + 1 : top - 1, below = level > 0 ? level - 1 : 1;
        up->lane[lane] = gray ? gray_encode(above) : above;
        down->lane[lane] = gray ? gray_encode(below) : below;
    }
}

/* Makes each lane's best move, and leaves idle the vectors in which no lane had one. Returns
 * whether any is still busy. */
static inline bool refined_step(Refined *refined, const Batch *received, const Workers *workers) {
    Greedy *greedy = &refined->greedy;
    const Formula *formula = &greedy->code->formula;
    const uint32_t count = (uint32_t)formula_digits(formula);
    Lanes residual = refined->residual;
    UintLanes best_digit, best_value = {{{0}}};
    for (size_t lane = 0; lane < BATCH_LANES; lane++) best_digit.lane[lane] = count;
    for (uint32_t d = 0; d < count && !workers_stopped(workers); d++) {
        UintLanes moves[2];
        digit_neighbours(formula, d, &greedy->digits[d], &moves[0], &moves[1]);
        for (size_t i = 0; i < (formula_radix(formula, d) > 2 ? 2U : 1U); i++) {
            coordinates_set_digit(greedy->tables, d, &moves[i], &greedy->coordinates);
            formula_maps(greedy->tables)->map(greedy->tables, &greedy->coordinates, &refined->word);
            find_residual(&refined->word, received, greedy->coordinates.idle, &residual);
            for (size_t lane = 0; lane < BATCH_LANES; lane++) {
                if (!(residual.lane[lane] < refined->residual.lane[lane])) continue;
                refined->residual.lane[lane] = residual.lane[lane];
                best_digit.lane[lane] = d;
                best_value.lane[lane] = moves[i].lane[lane];
            }
        }
        coordinates_set_digit(greedy->tables, d, &greedy->digits[d], &greedy->coordinates);
    }
    uint32_t busy = 0;
    for (size_t lane = 0; lane < BATCH_LANES; lane++) {
        const uint32_t d = best_digit.lane[lane];
        if (d == count) continue;
        greedy->digits[d].lane[lane] = best_value.lane[lane];
        coordinates_set_digit(greedy->tables, d, &greedy->digits[d], &greedy->coordinates);
        busy |= UINT32_C(1) << lane / VECTOR_LANES;
    }
    greedy->coordinates.idle = ~busy;
    return busy != 0;
}

static inline size_t refined_take(void *state, const Arrival *arrival, const Workers *workers,
                                  UintLanes *decided) {
    Refined *refined = state;
    Greedy *greedy = &refined->greedy;
    greedy_decide(greedy, arrival->received, workers);
    greedy->coordinates.idle = 0;
    formula_map(greedy->tables, greedy->digits, &greedy->coordinates, &refined->word);
    find_residual(&refined->word, arrival->received, 0, &refined->residual);
    while (refined_step(refined, arrival->received, workers)) {
    }
    greedy_write_label(greedy, decided);
    return 1;
}

static inline void refined_compare(void *state, const Arrival *arrival, UintLanes *outscored) {
    const Refined *refined = state;
    Lanes of_sent = {{{0}}};
    find_residual(arrival->signal, arrival->received, 0, &of_sent);
    for (size_t lane = 0; lane < BATCH_LANES; lane++)
        outscored->lane[lane] = refined->residual.lane[lane] <= of_sent.lane[lane];
}

static const Detector REFINED_DETECTOR = {
    .create = refined_create,
    .destroy = refined_destroy,
    .take = refined_take,
    .compare_with_sent = refined_compare,
};
