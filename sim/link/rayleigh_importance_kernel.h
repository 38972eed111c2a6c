/* The trials of sim/link/importance_kernel.h for unitary words, independent Rayleigh block fading
 * and the noncoherent receiver. The tilt then has a closed form, and all lanes are drawn at once,
 * which is several times faster.
 *
 * A signal matrix Phi gives columns of inverse covariance I - c Phi Phi^*, where c = a / (1 + a).
 * The normalised geometric mean of two such densities is again Gaussian, with the mean of their
 * inverse covariances. At high SNR this needs double precision. */
#pragma once

#include "codes/measures/distance.h"
#include "sim/link/importance_kernel.h"

/* Overwrites the lower triangle of a Hermitian matrix C C^* with its factor C. The diagonal's real
 * parts hold the reciprocals of C's. */
static inline void cholesky_factor(const Batch *matrix) {
    const size_t order = matrix->rows;
    for (size_t i = 0; i < order; i++)
        for (size_t j = 0; j <= i; j++) {
            Entry *entry = &matrix->entries[i * order + j], partial_sum;
            entry_dot(matrix->entries + i * order, matrix->entries + j * order, 1, j, CONJUGATE,
                      REPLACE, &partial_sum);
            const Lanes *reciprocal = &matrix->entries[j * order + j].re;
            for (size_t v = 0; v < BATCH_VECTORS; v++) {
                const Vector re = entry->re.vector[v] - partial_sum.re.vector[v],
                             im = entry->im.vector[v] - partial_sum.im.vector[v];
                if (i == j)
                    entry->re.vector[v] = 1 / vector_sqrt(vector_max(re, vector_of((Real)1e-15)));
                else
                    entry->re.vector[v] = re * reciprocal->vector[v];
                entry->im.vector[v] = im * reciprocal->vector[v];
            }
        }
}

/* Solves C^* X = Z in place. */
static inline void cholesky_solve(const Batch *factor, const Batch *block) {
    const size_t order = factor->rows, columns = block->columns;
    for (size_t i = order; i-- > 0;)
        for (size_t n = 0; n < columns; n++) {
            Entry *entry = &block->entries[i * columns + n], partial_sum;
            entry_set(&partial_sum, 0, 0);
            for (size_t k = i + 1; k < order; k++)
                entry_dot(&block->entries[k * columns + n], &factor->entries[k * order + i], 1, 1,
                          CONJUGATE, ADD, &partial_sum);
            const Lanes *reciprocal = &factor->entries[i * order + i].re;
            for (size_t v = 0; v < BATCH_VECTORS; v++) {
                entry->re.vector[v] =
                    (entry->re.vector[v] - partial_sum.re.vector[v]) * reciprocal->vector[v];
                entry->im.vector[v] =
                    (entry->im.vector[v] - partial_sum.im.vector[v]) * reciprocal->vector[v];
            }
        }
}

/* The two signal matrices are T x M, `scratch` is T x T, and `received` is T x N. */
static inline void rayleigh_tilt_draw(Stream *stream, double c, const Batch *first,
                                      const Batch *second, const Batch *scratch,
                                      const Batch *received) {
    const size_t order = first->rows, antennas = first->columns;
    for (size_t i = 0; i < order; i++)
        for (size_t j = 0; j <= i; j++) {
            Entry *entry = &scratch->entries[i * order + j];
            entry_dot(first->entries + i * antennas, first->entries + j * antennas, 1, antennas,
                      CONJUGATE, REPLACE, entry);
            entry_dot(second->entries + i * antennas, second->entries + j * antennas, 1, antennas,
                      CONJUGATE, ADD, entry);
            batch_scale_and_shift(&(Batch){entry, 1, 1, true}, (Real)(-c / 2), i == j ? 1 : 0);
        }
    cholesky_factor(scratch);
    stream_gaussians(stream, 1, received->entries, batch_entries(received));
    cholesky_solve(scratch, received);
}

/* Turns ||Phi^* R||^2 into the log-likelihood, whichever metric the decoder uses. */
static inline double likelihood_scale(SnrLevels levels) {
    return levels.power / (1 + levels.power);
}

/* Decides on a block tilted from the words sent towards their rivals. Returns false if it was
 * stopped. */
static inline bool decide_tilted(Link *link, const LinkPoint *point, SnrLevels levels,
                                 Stream *stream, const Trials *trials, UintLanes *decided) {
    const RayleighTrialWorkspace *workspace = &link->rayleigh;
    const Transmitter *transmitter = &link->transmitter;
    codebook_look_up_signal_matrices(transmitter->book, &trials->sent, &transmitter->word,
                                     &workspace->signal_matrices[0]);
    codebook_look_up_signal_matrices(transmitter->book, &trials->rival, &transmitter->word,
                                     &workspace->signal_matrices[1]);
    rayleigh_tilt_draw(stream, likelihood_scale(levels), &workspace->signal_matrices[0],
                       &workspace->signal_matrices[1], &workspace->inverse_covariance,
                       &workspace->tilted);
    const size_t reference_rows = workspace->tilted.rows - link->code->rows;
    const Batch reference = batch_rows(&workspace->tilted, 0, reference_rows),
                received = batch_rows(&workspace->tilted, reference_rows, link->code->rows);
    const Arrival arrival = {&received, &reference, .ends_frame = true, .sent = &trials->sent};
    link_detect(link, point, levels, &arrival, decided);
    return !workers_stopped(point->workers);
}

/* ||Phi^* R||^2 */
static inline double lane_energy(const Batch *signal_matrix, const Batch *block, size_t lane) {
    double energy = 0;
    for (size_t m = 0; m < signal_matrix->columns; m++)
        for (size_t n = 0; n < block->columns; n++) {
            Complex sum = 0;
            for (size_t t = 0; t < signal_matrix->rows; t++)
                sum +=
                    conj(entry_get(&signal_matrix->entries[t * signal_matrix->columns + m], lane)) *
                    entry_get(&block->entries[t * block->columns + n], lane);
            energy += complex_power(sum);
        }
    return energy;
}

/* The tilt is t = 1/2 on the log-likelihoods, and Z the pair's Chernoff term. */
static inline void find_scores(const Link *link, SnrLevels levels, const UintLanes *decided,
                               Trials *trials) {
    const RayleighTrialWorkspace *workspace = &link->rayleigh;
    const double c = likelihood_scale(levels);
    for (size_t lane = 0; lane < BATCH_LANES; lane++) {
        if (decided->lane[lane] != trials->rival.lane[lane] && !link->setup.information) continue;
        const double base =
            distance_chernoff_base(link->code, trials->pairs[lane], levels.power * c / 4);
        trials->differences[lane] =
            c * (lane_energy(&workspace->signal_matrices[1], &workspace->tilted, lane) -
                 lane_energy(&workspace->signal_matrices[0], &workspace->tilted, lane));
        trials->log_scores[lane] -=
            (double)link->setup.receive_antennas * log(base) + trials->differences[lane] / 2;
    }
}

/* One trial in each lane. Returns false if it was stopped. */
static inline bool rayleigh_importance_run_batch(Link *link, const LinkPoint *point,
                                                 SnrLevels levels, uint64_t batch, Tally *tally) {
    link_prepare_rayleigh_trials(link);
    Stream stream = {&point->key, batch, 0};
    monitor_begin(&link->monitor, batch, 1, point->block_limit);
    Trials trials = {0};
    UintLanes decided = {{{0}}};
    if (!draw_trials(link, point, &stream, &trials) ||
        !decide_tilted(link, point, levels, &stream, &trials, &decided))
        return false;
    find_scores(link, levels, &decided, &trials);
    score_trials(link, &trials, &decided, tally);
    return true;
}
