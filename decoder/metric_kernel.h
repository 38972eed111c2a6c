/* Each MetricKind, a tile at a time: TILE words against GROUP vectors of blocks. */
#pragma once

#include "decoder/table_kernel.h"

/* One received block, prepared for the metric. */
typedef struct {
    const Lanes *features; /* each word's entries in the table are multiplied by these */
    Batch received;        /* for METRIC_DIRECT and METRIC_NEAREST */
    Batch effective_gains; /* for METRIC_NEAREST: an M x N matrix for each row */
} Observation;

typedef struct {
    Vector of[TILE][GROUP];
} Tile;

ALWAYS_INLINE Tile tile_of_dot_products(const Real *words, size_t length, const Lanes *features,
                                        size_t from) {
    Tile tile = {{{{0}}}};
    UNROLLED_BY_8
    for (size_t k = 0; k < length; k++) {
        Vector feature[GROUP];
        ALWAYS_UNROLLED
        for (size_t v = 0; v < GROUP; v++)
            feature[v] = vector_in_register(features[k].vector[from + v]);
        ALWAYS_UNROLLED
        for (size_t w = 0; w < TILE; w++) {
            const Vector entry = vector_of(words[w * length + k]);
            ALWAYS_UNROLLED
            for (size_t v = 0; v < GROUP; v++)
                tile.of[w][v] = vector_multiply_add(entry, feature[v], tile.of[w][v]);
        }
    }
    return tile;
}

/* A complex sum in two halves, so that no multiply-add waits for the one before. */
typedef struct {
    Vector re[2][GROUP], im[2][GROUP];
} SplitSum;

/* sum += (a + i b) entry */
ALWAYS_INLINE void add_product(Real a, Real b, const Entry *entry, size_t from, SplitSum *sum) {
    EACH_VECTOR {
        const Vector x = vector_in_register(entry->re.vector[from + v]),
                     y = vector_in_register(entry->im.vector[from + v]);
        sum->re[0][v] += a * x;
        sum->re[1][v] -= b * y;
        sum->im[0][v] += a * y;
        sum->im[1][v] += b * x;
    }
}

/* metrics += sign |sum|^2 */
ALWAYS_INLINE void add_squared_modulus(Real sign, const SplitSum *sum, Vector *metrics) {
    EACH_VECTOR {
        const Vector re = sum->re[0][v] + sum->re[1][v], im = sum->im[0][v] + sum->im[1][v];
        metrics[v] = metrics[v] + sign * re * re + sign * im * im;
    }
}

ALWAYS_INLINE void direct_metric(const Codebook *book, const Real *word, const Batch *received,
                                 size_t from, Vector *metrics) {
    for (size_t m = 0; m < book->antennas; m++)
        for (size_t n = 0; n < received->columns; n++) {
            SplitSum sum = {{{{0}}}, {{{0}}}};
            for (size_t t = 0; t < book->rows; t++) {
                const Real *entry = word + 2 * (t * book->antennas + m);
                add_product(entry[0], -entry[1], &received->entries[t * received->columns + n],
                            from, &sum);
            }
            add_squared_modulus(1, &sum, metrics);
        }
}

ALWAYS_INLINE void nearest_metric(const Codebook *book, const Real *word,
                                  const Observation *observation, size_t from, Vector *metrics) {
    const size_t columns = observation->received.columns, antennas = book->antennas;
    for (size_t t = 0; t < book->rows; t++)
        for (size_t n = 0; n < columns; n++) {
            SplitSum sum = {{{{0}}}, {{{0}}}};
            EACH_VECTOR {
                sum.re[0][v] = -observation->received.entries[t * columns + n].re.vector[from + v];
                sum.im[0][v] = -observation->received.entries[t * columns + n].im.vector[from + v];
            }
            for (size_t m = book->diagonal ? t : 0; m < (book->diagonal ? t + 1 : antennas); m++) {
                const Real *entry = word + 2 * (book->diagonal ? t : t * antennas + m);
                add_product(entry[0], entry[1],
                            &observation->effective_gains.entries[(t * antennas + m) * columns + n],
                            from, &sum);
            }
            add_squared_modulus(-1, &sum, metrics);
        }
}

/* The metrics of TILE labels from `first`, on GROUP vectors from `from`. `dot` is metric_is_dot,
 * passed so that it can be a constant. */
ALWAYS_INLINE Tile metric_tile(const MetricTable *table, bool dot, const Observation *observation,
                               size_t first, size_t from) {
    const size_t length = table->length;
    const Real *words = metric_table_words(table) + first * length;
    if (dot) return tile_of_dot_products(words, length, observation->features, from);
    Tile tile;
    for (size_t w = 0; w < TILE; w++) {
        Vector metrics[GROUP] = {{0}};
        if (table->kind == METRIC_DIRECT)
            direct_metric(table->book, words + w * length, &observation->received, from, metrics);
        else
            nearest_metric(table->book, words + w * length, observation, from, metrics);
        memcpy(tile.of[w], metrics, sizeof metrics);
    }
    return tile;
}
