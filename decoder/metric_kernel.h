/* The metrics of decoder/metric.h, a tile at a time: TILE words against GROUP vectors of blocks. */
#pragma once

#include "codes/transmitter_kernel.h"
#include "decoder/metric.h"

enum { TILE = 4 };

/* The code as a metric needs it. All threads share one. */
typedef struct {
    MetricKind kind;
    const Codebook *book;
    size_t length;    /* of the dot product */
    Real *projectors; /* for METRIC_GRAM, to be freed: the lower triangle of Phi Phi^*, in label
                         order */
} MetricTable;

static inline void projector_of(const Code *code, const Complex *word, Real *numbers) {
    for (size_t i = 0; i < code->rows; i++)
        for (size_t j = 0; j <= i; j++) {
            Complex sum = 0;
            for (size_t m = 0; m < code->antennas; m++)
                sum += word[i * code->antennas + m] * conj(word[j * code->antennas + m]);
            *numbers++ = (Real)((i == j ? 1 : 2) * creal(sum));
            if (i != j) *numbers++ = (Real)(2 * cimag(sum));
        }
}

static inline MetricTable metric_table_create(MetricKind kind, const Code *code,
                                              const Codebook *book) {
    MetricTable table = {kind, book, kind == METRIC_GRAM ? code->rows * code->rows : book->stride,
                         NULL};
    if (kind != METRIC_GRAM) return table;
    table.projectors =
        memory_allocate((code->size + CODEBOOK_PADDING) * table.length, sizeof(Real));
    for (size_t l = 0; l < code->size; l++)
        projector_of(code, code_word(code, l), table.projectors + code->labels[l] * table.length);
    table_pad(table.projectors, code->size, table.length);
    return table;
}

/* What the receiver has made of one block. */
typedef struct {
    const Lanes *features; /* the other side of the dot product */
    Batch received;        /* for METRIC_DIRECT and METRIC_NEAREST */
    Batch known;           /* for METRIC_NEAREST: an M x N matrix for each row */
} Evidence;

typedef struct {
    Vector of[TILE][GROUP];
} Tile;

ALWAYS_INLINE Tile tile_of_dots(const Real *words, size_t length, const Lanes *features,
                                size_t from) {
    Tile tile;
    UNROLLED
    for (size_t w = 0; w < TILE; w++) {
        UNROLLED
        for (size_t v = 0; v < GROUP; v++)
            tile.of[w][v] = words[w * length] * features[0].vector[from + v];
    }
    for (size_t k = 1; k < length; k++) {
        UNROLLED
        for (size_t w = 0; w < TILE; w++) {
            UNROLLED
            for (size_t v = 0; v < GROUP; v++)
                tile.of[w][v] += words[w * length + k] * features[k].vector[from + v];
        }
    }
    return tile;
}

/* re + i im += (a + i b) entry */
ALWAYS_INLINE void add_product(Real a, Real b, const Entry *entry, size_t from, Vector *re,
                               Vector *im) {
    UNROLLED
    for (size_t v = 0; v < GROUP; v++) {
        re[v] = re[v] + a * entry->re.vector[from + v] - b * entry->im.vector[from + v];
        im[v] = im[v] + a * entry->im.vector[from + v] + b * entry->re.vector[from + v];
    }
}

ALWAYS_INLINE void word_direct(const Codebook *book, const Real *word, const Batch *received,
                               size_t from, Vector *metrics) {
    for (size_t m = 0; m < book->antennas; m++)
        for (size_t n = 0; n < received->columns; n++) {
            Vector re[GROUP] = {{0}}, im[GROUP] = {{0}};
            for (size_t t = 0; t < book->rows; t++) {
                const Real *entry = word + 2 * (t * book->antennas + m);
                add_product(entry[0], -entry[1], &received->entries[t * received->columns + n],
                            from, re, im);
            }
            UNROLLED
            for (size_t v = 0; v < GROUP; v++)
                metrics[v] = metrics[v] + re[v] * re[v] + im[v] * im[v];
        }
}

ALWAYS_INLINE void word_nearest(const Codebook *book, const Real *word, const Evidence *evidence,
                                size_t from, Vector *metrics) {
    const size_t columns = evidence->received.columns, antennas = book->antennas;
    for (size_t t = 0; t < book->rows; t++)
        for (size_t n = 0; n < columns; n++) {
            Vector re[GROUP], im[GROUP];
            UNROLLED
            for (size_t v = 0; v < GROUP; v++) {
                re[v] = -evidence->received.entries[t * columns + n].re.vector[from + v];
                im[v] = -evidence->received.entries[t * columns + n].im.vector[from + v];
            }
            for (size_t m = book->diagonal ? t : 0; m < (book->diagonal ? t + 1 : antennas); m++) {
                const Real *entry = word + 2 * (book->diagonal ? t : t * antennas + m);
                add_product(entry[0], entry[1],
                            &evidence->known.entries[(t * antennas + m) * columns + n], from, re,
                            im);
            }
            UNROLLED
            for (size_t v = 0; v < GROUP; v++)
                metrics[v] = metrics[v] - re[v] * re[v] - im[v] * im[v];
        }
}

static inline bool metric_is_dot(MetricKind kind) {
    return kind == METRIC_CROSS || kind == METRIC_GRAM;
}

/* Words from `first`, vectors from `from`. `dot` is metric_is_dot, and `length` the table's: the
 * caller passes them so that they can be constants. */
ALWAYS_INLINE Tile metric_tile(const MetricTable *table, bool dot, size_t length,
                               const Evidence *evidence, size_t first, size_t from) {
    const Real *words =
        (table->projectors ? table->projectors : table->book->table) + first * length;
    if (dot) return tile_of_dots(words, length, evidence->features, from);
    Tile tile;
    for (size_t w = 0; w < TILE; w++) {
        Vector metrics[GROUP] = {{0}};
        if (table->kind == METRIC_DIRECT)
            word_direct(table->book, words + w * length, &evidence->received, from, metrics);
        else
            word_nearest(table->book, words + w * length, evidence, from, metrics);
        memcpy(tile.of[w], metrics, sizeof metrics);
    }
    return tile;
}
