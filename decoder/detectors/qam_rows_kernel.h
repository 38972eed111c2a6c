/* The pilot and coherent receivers for pilot-qam with no list. Given the gains G, known or
 * estimated, each data row y is decided alone, as the symbols s that minimise ||y - s G||^2. */
#pragma once

#include "codes/formulas/formula_kernel.h"
#include "decoder/detector_kernel.h"
#include "decoder/sphere.h"

typedef struct {
    const Formula *formula;
    bool knows_gains;
    double power;       /* a */
    Batch gains, rows;  /* M x N, and the data rows; both are overwritten */
    Batch coefficients; /* T x M: those of the gains' rows, then of the data rows */
} QamRows;

static inline void *qam_rows_create(const DetectorSetup *setup) {
    const Formula *formula = &setup->code->formula;
    const size_t order = formula->antennas;
    const QamRows state = {formula,
                           setup->receiver->knows_gains,
                           0,
                           batch_create(order, setup->receive_antennas, false),
                           batch_create(formula->rows - order, setup->receive_antennas, false),
                           batch_create(formula->rows, order, false)};
    return memory_copy(&state, 1, sizeof state);
}

static inline void qam_rows_destroy(void *opaque) {
    QamRows *state = opaque;
    free(state->gains.entries);
    free(state->rows.entries);
    free(state->coefficients.entries);
    free(state);
}

static inline void qam_rows_begin(void *opaque, double rho) {
    QamRows *state = opaque;
    state->power = rho * (double)state->formula->rows / (double)state->formula->antennas;
}

/* Takes from `row` its part along the unit vector `axis`, and returns that part's coefficient. */
ALWAYS_INLINE ComplexLanes project_out(const Entry *axis, Entry *row, size_t length, size_t v) {
    ComplexLanes sum = {0};
    for (size_t n = 0; n < length; n++)
        sum = plus(sum, overlap(entry_load(&axis[n], v), entry_load(&row[n], v)));
    for (size_t n = 0; n < length; n++)
        entry_store(&row[n], v, minus(entry_load(&row[n], v), times(entry_load(&axis[n], v), sum)));
    return sum;
}

/* Modified Gram-Schmidt on the gains' rows, carried on through `rows`. That keeps the distances
 * true even where the gains lack full rank (Bjorck and Paige). */
static inline void qam_rows_triangularize(const QamRows *state, const Batch *rows) {
    const size_t order = state->gains.rows, length = state->gains.columns;
    for (size_t v = 0; v < BATCH_VECTORS; v++)
        for (size_t m = 0; m < order; m++) {
            Entry *axis = state->gains.entries + m * length;
            const Vector norm = normalize_entries(axis, length, v);
            entry_store(&state->coefficients.entries[m * order + m], v, complex_lanes_of(norm));
            for (size_t j = m + 1; j < order + rows->rows; j++)
                entry_store(&state->coefficients.entries[j * order + m], v,
                            project_out(axis,
                                        j < order ? state->gains.entries + j * length
                                                  : rows->entries + (j - order) * length,
                                        length, v));
        }
}

/* Rounds one part of a symbol to its level's amplitude, 2 k - top, and adds to `distance`. Lowers
 * `runner_up` to the least distance at which a path with another level here could end. */
ALWAYS_INLINE Vector slice(Vector part, Vector gain, Real top, Vector *distance,
                           Vector *runner_up) {
    const Vector rounder = vector_of((Real)0x1.8p52),
                 level = vector_max((part * vector_reciprocal(gain) + top) / 2, vector_of(0)),
                 amplitude = 2 * ((rounder - vector_max(-level, vector_of(-top))) - rounder) - top,
                 error = vector_max(part - gain * amplitude, gain * amplitude - part),
                 next = vector_max(2 * gain - error, error);
    *runner_up = -vector_max(-*runner_up, -(*distance + next * next));
    *distance += error * error;
    return amplitude;
}

/* Successive cancellation, which is the sphere decoder's first path. Returns a bit for each lane in
 * which no other path can be nearer. */
ALWAYS_INLINE uint32_t cancel_successively(const QamRows *state, const Entry *target, Real unit,
                                           size_t v, ComplexLanes *symbols) {
    const size_t order = state->gains.rows;
    const Real top = (Real)formula_radix(state->formula, 0) - 1;
    Vector distance = {0}, runner_up = vector_of(INFINITY);
    for (size_t m = order; m-- > 0;) {
        const Entry *factor = state->coefficients.entries + m;
        ComplexLanes rest = scaled(entry_load(&target[m], v), vector_of(1 / unit));
        for (size_t j = m + 1; j < order; j++)
            rest = minus(rest, times(entry_load(&factor[j * order], v), symbols[j]));
        const Vector gain = factor[m * order].re.vector[v];
        symbols[m].im = slice(rest.im, gain, top, &distance, &runner_up);
        symbols[m].re = slice(rest.re, gain, top, &distance, &runner_up);
    }
    return vector_equal_bits(vector_max(distance, runner_up), runner_up);
}

static inline void search_lane(const QamRows *state, const Entry *target, double unit, size_t lane,
                               const Workers *workers, uint32_t *levels) {
    const size_t order = state->gains.rows;
    SphereProblem problem;
    problem.order = order;
    problem.top = formula_radix(state->formula, 0) - 1;
    for (size_t m = 0; m < order; m++) {
        problem.target[m] = entry_get(&target[m], lane) / unit;
        for (size_t j = m; j < order; j++)
            problem.factor[m * order + j] =
                entry_get(&state->coefficients.entries[j * order + m], lane);
    }
    sphere_decode(&problem, workers, levels);
}

/* `unit` times the triangular factor is the gain for a symbol's amplitudes. */
static inline void qam_rows_decide_row(const QamRows *state, const Entry *target, double unit,
                                       const Workers *workers, UintLanes *digits) {
    const size_t order = state->gains.rows;
    const uint32_t top = formula_radix(state->formula, 0) - 1;
    for (size_t v = 0; v < BATCH_VECTORS; v++) {
        ComplexLanes symbols[MAX_TRANSMIT_ANTENNAS];
        const uint32_t settled = cancel_successively(state, target, (Real)unit, v, symbols);
        for (size_t i = 0, lane = v * VECTOR_LANES; i < VECTOR_LANES; i++, lane++) {
            uint32_t levels[2 * MAX_TRANSMIT_ANTENNAS];
            for (size_t m = 0; m < order; m++) {
                levels[2 * m] = (uint32_t)(symbols[m].re[i] + (Real)top) / 2;
                levels[2 * m + 1] = (uint32_t)(symbols[m].im[i] + (Real)top) / 2;
            }
            if (!(settled >> i & 1)) {
                if (workers_stopped(workers)) return;
                search_lane(state, target, unit, lane, workers, levels);
            }
            for (size_t m = 0; m < order; m++) {
                UintLanes *symbol = digits + 2 * m * state->rows.rows;
                symbol[0].lane[lane] = gray_encode(levels[2 * m]);
                symbol[1].lane[lane] = gray_encode(top - levels[2 * m + 1]);
            }
        }
    }
}

/* Decides `count` data rows, from number `first`. Their gains are `scale` times the M rows at
 * `gains`. */
static inline void qam_rows_decide(const QamRows *state, const Entry *gains, double scale,
                                   size_t first, size_t count, const Workers *workers,
                                   UintLanes *digits) {
    const size_t order = state->gains.rows;
    const Batch rows = batch_rows(&state->rows, first, count);
    memcpy(state->gains.entries, gains, batch_entries(&state->gains) * sizeof *gains);
    qam_rows_triangularize(state, &rows);
    const double top = formula_radix(state->formula, 0) - 1,
                 unit = scale * formula_level_value(state->formula, top) / top;
    for (size_t i = 0; i < count && !workers_stopped(workers); i++)
        qam_rows_decide_row(state, state->coefficients.entries + (order + i) * order, unit, workers,
                            digits + 2 * (first + i));
}

/* With pilots p I, the MMSE estimate of the gains is p / (p^2 + 1 / a) times the first M rows. */
static inline size_t qam_rows_take(void *opaque, const Arrival *arrival, const Workers *workers,
                                   UintLanes *decided) {
    const QamRows *state = opaque;
    const size_t entries = batch_entries(&state->gains), order = state->gains.rows,
                 count = state->rows.rows;
    const double pilot = pilot_amplitude(state->formula);
    memcpy(state->rows.entries, arrival->received->entries + entries,
           batch_entries(&state->rows) * sizeof(Entry));
    if (!state->knows_gains)
        qam_rows_decide(state, arrival->received->entries,
                        pilot / (pilot * pilot + 1 / state->power), 0, count, workers, decided);
    else if (arrival->gains->rows == order)
        qam_rows_decide(state, arrival->gains->entries, 1, 0, count, workers, decided);
    else
        for (size_t i = 0; i < count; i++)
            qam_rows_decide(state, arrival->gains->entries + (order + i) * entries, 1, i, 1,
                            workers, decided);
    return 1;
}

static const Detector QAM_ROWS_DETECTOR = {
    .create = qam_rows_create,
    .destroy = qam_rows_destroy,
    .begin = qam_rows_begin,
    .take = qam_rows_take,
};
