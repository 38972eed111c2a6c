/* The decoder: an exhaustive search for the word of the largest metric. It sees only what the
 * receiver observes, never the bits sent. */
#pragma once

#include "decoder/metric_kernel.h"
#include "decoder/screen_kernel.h"

typedef struct {
    const MetricTable *table;
    Batch products;        /* storage for observation.features */
    Batch effective_gains; /* for the coherent receiver: the previous block times H */
    Observation observation;
    Lanes best; /* the decision's metric */
    Indices winners[BATCH_VECTORS];
    Screen screen;
} Decoder;

/* One thread's decoder. Keeps a pointer to the table. */
static inline Decoder decoder_create(const MetricTable *table, size_t receive_antennas) {
    const Codebook *book = table->book;
    Decoder decoder = {.table = table, .screen = screen_create(&table->screen)};
    decoder.products = table->outer_products ? batch_create((table->length + 1) / 2, 1, false)
                                             : codebook_batch(book);
    decoder.effective_gains = batch_create(
        (table->kind == METRIC_NEAREST ? book->rows : 1) * book->antennas, receive_antennas, false);
    decoder.observation = (Observation){.features = (const Lanes *)decoder.products.entries,
                                        .effective_gains = decoder.effective_gains};
    return decoder;
}

static inline void decoder_destroy(Decoder *decoder) {
    free(decoder->products.entries);
    free(decoder->effective_gains.entries);
    screen_destroy(&decoder->screen);
}

/* Takes a received block, rows x N. `reference` is the one received before it, which only a square
 * code needs. */
static inline void decoder_observe(Decoder *decoder, const Batch *received,
                                   const Batch *reference) {
    decoder->observation.received = *received;
    if (decoder->table->kind == METRIC_CROSS)
        batch_multiply_adjoint(received, reference, &decoder->products);
    if (decoder->table->outer_products)
        form_features(decoder->table->layout, reference,
                      decoder->table->book->square ? reference->rows : 0, received,
                      (Lanes *)decoder->products.entries);
}

/* The coherent receiver is also told the gains, M x N, or one such matrix for each row if they
 * vary, and the previous block sent, M x M, or the identity. */
static inline void decoder_observe_coherently(Decoder *decoder, const Batch *received,
                                              const Batch *previous_block, const Batch *gains) {
    const size_t antennas = previous_block->rows;
    for (size_t first = 0; first < decoder->effective_gains.rows; first += antennas) {
        const Batch row_gains = batch_rows(gains, first % gains->rows, antennas),
                    effective_gains = batch_rows(&decoder->effective_gains, first, antennas);
        batch_multiply(previous_block, &row_gains, &effective_gains);
    }
    /* The noise has 24 bits, so in double precision the word sent would leave residuals whose
     * squares are exact. Their sum rounds with a bias, which would decide between words that differ
     * only by rounding. */
    if (sizeof(Real) == sizeof(double) && decoder->table->kind == METRIC_NEAREST)
        batch_scale_and_shift(&decoder->effective_gains, (Real)(1 + 0x1p-33), 0);
    decoder_observe(decoder, received, &decoder->effective_gains);
}

/* The running maximum and its label stay in memory, which leaves the registers to the tile. Ties go
 * to the lowest label, so the padding words never win. */
ALWAYS_INLINE void search_words(Decoder *decoder, bool dot, size_t begin, size_t end) {
    const MetricTable table = *decoder->table;
    for (size_t first = begin; first < end; first += TILE)
        for (size_t from = 0; from < BATCH_VECTORS; from += GROUP) {
            const Tile tile = metric_tile(&table, dot, &decoder->observation, first, from);
            Indices labels[TILE];
            ALWAYS_UNROLLED
            for (size_t w = 0; w < TILE; w++) labels[w] = (Indices){0} + (RealSized)(first + w);
            ALWAYS_UNROLLED
            for (size_t v = 0; v < GROUP; v++) {
                Vector best = decoder->best.vector[from + v];
                Indices winner = decoder->winners[from + v];
                ALWAYS_UNROLLED
                for (size_t w = 0; w < TILE; w++) {
                    winner = indices_if_greater(tile.of[w][v], best, labels[w], winner);
                    best = vector_max(tile.of[w][v], best);
                }
                decoder->best.vector[from + v] = best;
                decoder->winners[from + v] = winner;
            }
        }
}

/* A function of its own, so that the other metrics do not take registers from the dot products. */
NEVER_INLINE void search_by_dot_products(Decoder *decoder, size_t begin, size_t end) {
    search_words(decoder, true, begin, end);
}

NEVER_INLINE void search_by_norms(Decoder *decoder, size_t begin, size_t end) {
    search_words(decoder, false, begin, end);
}

/* The label of the word of the largest metric, given the block last observed. Meaningless if the
 * workers were stopped. */
static inline void decoder_decide(Decoder *decoder, const Workers *workers, UintLanes *decided) {
    const MetricTable *table = decoder->table;
    const size_t size = table->book->size;
    for (size_t v = 0; v < BATCH_VECTORS; v++) decoder->best.vector[v] = vector_of(-INFINITY);
    size_t first = 0;
    if (screen_is_due(&decoder->screen))
        first = screen_search(&decoder->screen, decoder->observation.features, workers,
                              &decoder->best, decoder->winners);
    for (; first < size && !(first && workers_stopped(workers)); first += table->stop_poll_words)
        (metric_is_dot(table->kind) ? search_by_dot_products : search_by_norms)(
            decoder, first, size_min(size, first + table->stop_poll_words));
    typedef uint32_t Labels __attribute__((vector_size(4 * VECTOR_LANES), may_alias));
    for (size_t v = 0; v < BATCH_VECTORS; v++)
        ((Labels *)decided)[v] = __builtin_convertvector(decoder->winners[v], Labels);
}
