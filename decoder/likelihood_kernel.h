/* Sums over all words of their likelihoods, from the decoder's metrics.
 * Word k has the likelihood exp(c m_k), up to a factor that all share. */
#pragma once

#include "decoder/llr_kernel.h"

/* With x_k = (c / 2) (m_k - m_best): */
typedef struct {
    Lanes sent_half_log_likelihood; /* x of the word sent */
    Lanes rival_sqrt_likelihoods;   /* the sum of exp(x) over its rivals */
    Lanes total;                    /* the sum of exp(2 x) over all words */
    Lanes moment;                   /* the sum of 2 x exp(2 x) */
} Likelihoods;

/* Call it after decoder_decide; `sent` are labels. Meaningless if the workers were stopped. */
static inline void likelihoods_sum(const Decoder *decoder, double c, const UintLanes *sent,
                                   const Workers *workers, Likelihoods *sums) {
    const MetricTable *table = decoder->table;
    const Vector lowest = vector_of(sizeof(Real) == 8 ? -300 : -40); /* its exp is squared */
    Lanes labels;
    for (size_t lane = 0; lane < BATCH_LANES; lane++) labels.lane[lane] = (Real)sent->lane[lane];
    memset(sums, 0, sizeof *sums);
    for (size_t from = 0; from < BATCH_VECTORS; from += GROUP)
        for (size_t first = 0, next_poll = table->stop_poll_words; first < table->book->size;
             first += TILE) {
            if (first == next_poll && workers_stopped(workers)) return;
            next_poll += first == next_poll ? table->stop_poll_words : 0;
            const Tile tile =
                metric_tile(table, metric_is_dot(table->kind), &decoder->observation, first, from);
            for (size_t w = 0; w < size_min(TILE, table->book->size - first); w++) {
                EACH_VECTOR {
                    const Vector x = (Real)(c / 2) *
                                     (tile.of[w][v] - decoder->best.vector[from + v]),
                                 sqrt_likelihood = vector_exp(vector_max(x, lowest));
                    const Indices is_sent = labels.vector[from + v] == (Real)(first + w);
                    sums->sent_half_log_likelihood.vector[from + v] +=
                        (Vector)((Indices)x & is_sent);
                    sums->rival_sqrt_likelihoods.vector[from + v] +=
                        (Vector)((Indices)sqrt_likelihood & ~is_sent);
                    sums->total.vector[from + v] += sqrt_likelihood * sqrt_likelihood;
                    sums->moment.vector[from + v] += 2 * x * (sqrt_likelihood * sqrt_likelihood);
                }
            }
        }
}

/* The conditional entropy of the word given the received block, in nats. */
static inline double likelihoods_entropy(const Likelihoods *sums, size_t lane) {
    const double total = sums->total.lane[lane];
    return fmax(0, log(total) - sums->moment.lane[lane] / total);
}

/* The sum over a label's bits of each one's conditional entropy given the block last observed, in
 * nats. Meaningless if the workers were stopped. */
static inline void bit_entropies_sum(const Decoder *decoder, double c, unsigned bits,
                                     const Workers *workers, Lanes *entropies) {
    Lanes ratios[MAX_LABEL_BITS];
    for (unsigned k = 0; k < bits; k++) ratios[k] = (Lanes){{{0}}};
    bit_ratios_compute(decoder, c, bits, workers, ratios);
    for (size_t lane = 0; lane < BATCH_LANES; lane++) {
        double product = 1, sum = 0;
        for (unsigned k = 0; k < bits; k++) {
            const double ratio = ratios[k].lane[lane], odds = ratio > 1 ? 1 / ratio : ratio;
            product *= 1 + odds;
            sum -= log(odds) * odds / (1 + odds);
        }
        entropies->lane[lane] = (Real)(log(product) + sum);
    }
}
