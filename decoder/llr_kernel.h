/* Each label bit's exact likelihood ratio, P(0) / P(1), from the decoder's metrics.
 *
 *     decoder_observe(decoder, received, reference);      or decoder_observe_coherently
 *     Lanes ratios[MAX_LABEL_BITS];
 *     bit_ratios_compute(decoder, scale, bits, workers, ratios);
 *
 * No decision is needed first. The code has 2^bits words, equally likely, and a word's likelihood
 * is exp(scale metric); in the link, `scale` is SnrLevels.metric_scale. The results come highest
 * bit first, and are meaningless if the workers were stopped.
 *
 * Labels are the leaves of a binary tree, in which a node k levels up is a left or right child
 * according to bit k, so each node adds to its parent and to the sum for its value of bit k. A
 * segment of words shares one exponent, and costs one exponential and three additions a word. Above
 * the segments each node has an exponent of its own. */
#pragma once

#include "decoder/decoder_kernel.h"

enum {
    MAX_LABEL_BITS = 17,
    SEGMENT_BITS = GROUP == 4 ? 6 : 8, /* so that a segment's metrics fill 16 KiB of cache */
};
_Static_assert(MAX_WORDS <= 1 << MAX_LABEL_BITS, "a label has at most this many bits");

/* Ratios saturate here and at the reciprocal. vector_exp's floor, summed over all words, leaves
 * smaller ones their digits. */
#define LARGEST_BIT_RATIO ((Real)(sizeof(Real) == sizeof(double) ? 1e275 : 1e20))

/* The number sum * exp(exponent), which does not underflow at any SNR. */
typedef struct {
    Vector exponent, sum;
} LogSum;

ALWAYS_INLINE LogSum log_sum_add(LogSum a, LogSum b) {
    const Indices first = a.exponent > b.exponent;
    const Vector larger = (Vector)(((Indices)a.sum & first) | ((Indices)b.sum & ~first)),
                 smaller = (Vector)(((Indices)b.sum & first) | ((Indices)a.sum & ~first));
    return (LogSum){vector_max(a.exponent, b.exponent),
                    larger + smaller * vector_exp(-vector_max(a.exponent - b.exponent,
                                                              b.exponent - a.exponent))};
}

typedef struct {
    LogSum by_bit_value[MAX_LABEL_BITS][2][GROUP];
    LogSum pending[MAX_LABEL_BITS][GROUP]; /* left children that await their siblings */
} BitTree;

/* Adds a node to the sum for its value of bit k, or begins that sum. */
ALWAYS_INLINE void bit_tree_count(BitTree *tree, unsigned k, size_t value, bool is_first,
                                  const LogSum *node) {
    LogSum *sum = tree->by_bit_value[k][value];
    EACH_VECTOR sum[v] = is_first ? node[v] : log_sum_add(sum[v], node[v]);
}

/* Adds the node `level` levels above the leaf `label`, and the ancestors that it completes. Nodes
 * come in the order of their labels. */
static inline void bit_tree_add(BitTree *tree, unsigned level, unsigned bits, size_t label,
                                LogSum *node) {
    for (unsigned k = level; k < bits; k++) {
        const size_t value = label >> k & 1;
        bit_tree_count(tree, k, value, label >> k < 2, node);
        if (value == 0) {
            EACH_VECTOR tree->pending[k][v] = node[v];
            return;
        }
        EACH_VECTOR node[v] = log_sum_add(tree->pending[k][v], node[v]);
    }
}

/* The 2^bits labels from `first`. Its sums are of likelihoods over that of its best word. */
typedef struct {
    size_t first, next_poll;
    unsigned bits;
    Vector metrics[(1 << SEGMENT_BITS) + TILE][GROUP], best[GROUP];
    Vector by_bit_value[SEGMENT_BITS][2][GROUP];
    Vector nodes[1 << (SEGMENT_BITS - 1)][GROUP]; /* of one level; in the end, the root */
} Segment;

/* Returns false if it was stopped. */
ALWAYS_INLINE bool segment_scan(Segment *segment, const Decoder *decoder, bool dot, size_t from,
                                const Workers *workers) {
    const MetricTable table = *decoder->table;
    const size_t size = (size_t)1 << segment->bits;
    EACH_VECTOR segment->best[v] = vector_of(-INFINITY);
    for (size_t first = 0; first < size; first += TILE) {
        if (segment->first + first >= segment->next_poll) {
            if (workers_stopped(workers)) return false;
            segment->next_poll += table.stop_poll_words;
        }
        const Tile tile =
            metric_tile(&table, dot, &decoder->observation, segment->first + first, from);
        EACH_VECTOR {
            Vector best = segment->best[v];
            UNROLLED
            for (size_t w = 0; w < TILE; w++) {
                segment->metrics[first + w][v] = tile.of[w][v];
                if (first + w < size) best = vector_max(tile.of[w][v], best);
            }
            segment->best[v] = best;
        }
    }
    return true;
}

/* Pairs the nodes of level k, or at level 0 the words, into those of the next. */
ALWAYS_INLINE void segment_sum_level(Segment *segment, unsigned k, bool of_words, Real scale) {
    Vector sums[2][GROUP] = {{{0}}};
    for (size_t parent = 0, count = (size_t)1 << (segment->bits - 1 - k); parent < count; parent++)
        EACH_VECTOR {
            Vector children[2];
            UNROLLED
            for (size_t value = 0; value < 2; value++) {
                const size_t child = 2 * parent + value;
                children[value] =
                    of_words ? vector_exp(scale * (segment->metrics[child][v] - segment->best[v]))
                             : segment->nodes[child][v];
                sums[value][v] += children[value];
            }
            segment->nodes[parent][v] = children[0] + children[1];
        }
    for (size_t value = 0; value < 2; value++)
        EACH_VECTOR segment->by_bit_value[k][value][v] = sums[value][v];
}

/* Whether the words with some value of a bit are all too unlikely for the shared exponent. */
static inline bool segment_underflows(const Segment *segment) {
    Indices any = {0};
    for (unsigned k = 0; k < segment->bits; k++)
        for (size_t value = 0; value < 2; value++)
            EACH_VECTOR any |= segment->by_bit_value[k][value][v] < 1 / LARGEST_BIT_RATIO;
    return ints_greater_bits((Ints){0}, (Ints)any) != 0;
}

static inline void bit_tree_add_segment(BitTree *tree, unsigned bits, const Segment *segment,
                                        Real scale) {
    LogSum node[GROUP];
    EACH_VECTOR node[v].exponent = scale * segment->best[v];
    for (unsigned k = 0; k < segment->bits; k++)
        for (size_t value = 0; value < 2; value++) {
            EACH_VECTOR node[v].sum = segment->by_bit_value[k][value][v];
            bit_tree_count(tree, k, value, segment->first == 0, node);
        }
    EACH_VECTOR node[v].sum = segment->nodes[0][v];
    bit_tree_add(tree, segment->bits, bits, segment->first, node);
}

static inline void bit_tree_add_words(BitTree *tree, unsigned bits, const Segment *segment,
                                      Real scale) {
    for (size_t w = 0; w < (size_t)1 << segment->bits; w++) {
        LogSum node[GROUP];
        EACH_VECTOR node[v] = (LogSum){scale * segment->metrics[w][v], vector_of(1)};
        bit_tree_add(tree, 0, bits, segment->first + w, node);
    }
}

typedef enum { RATIOS_SATURATE, RATIOS_UNBOUNDED } RatioRange;

/* For GROUP vectors of lanes, from `from`. Returns false if it was stopped. */
NEVER_INLINE bool bit_tree_fill(BitTree *tree, const Decoder *decoder, Real scale, unsigned bits,
                                RatioRange range, size_t from, const Workers *workers) {
    Segment segment;
    segment.bits = bits < SEGMENT_BITS ? bits : SEGMENT_BITS;
    segment.first = 0;
    segment.next_poll = decoder->table->stop_poll_words;
    do {
        if (metric_is_dot(decoder->table->kind)
                ? !segment_scan(&segment, decoder, true, from, workers)
                : !segment_scan(&segment, decoder, false, from, workers))
            return false;
        segment_sum_level(&segment, 0, true, scale);
        for (unsigned k = 1; k < segment.bits; k++) segment_sum_level(&segment, k, false, scale);
        if (range == RATIOS_UNBOUNDED && segment_underflows(&segment))
            bit_tree_add_words(tree, bits, &segment, scale);
        else
            bit_tree_add_segment(tree, bits, &segment, scale);
        segment.first += (size_t)1 << segment.bits;
    } while (segment.first >> bits == 0);
    return true;
}

/* The ratios, held between 1 / LARGEST_BIT_RATIO and LARGEST_BIT_RATIO, and never NaN. Besides the
 * metrics' own rounding, they are good to about 1e-5 in single precision and 1e-9 in double. */
static inline void bit_ratios_compute(const Decoder *decoder, double scale, unsigned bits,
                                      const Workers *workers, Lanes *ratios) {
    for (size_t from = 0; from < BATCH_VECTORS; from += GROUP) {
        BitTree tree;
        if (!bit_tree_fill(&tree, decoder, (Real)scale, bits, RATIOS_SATURATE, from, workers))
            return;
        for (unsigned k = 0; k < bits; k++)
            for (size_t v = 0; v < GROUP; v++) {
                LogSum zero = tree.by_bit_value[k][0][v], one = tree.by_bit_value[k][1][v];
                if (k >= SEGMENT_BITS) {
                    const Vector larger = vector_max(zero.exponent, one.exponent);
                    zero.sum *= vector_exp(zero.exponent - larger);
                    one.sum *= vector_exp(one.exponent - larger);
                }
                ratios[bits - 1 - k].vector[from + v] =
                    vector_max(-vector_max(-zero.sum / one.sum, vector_of(-LARGEST_BIT_RATIO)),
                               vector_of(1 / LARGEST_BIT_RATIO));
            }
    }
}

/* Their logarithms, which never saturate. Where a ratio would, this takes four exponentials a word.
 */
static inline void llrs_compute(const Decoder *decoder, double scale, unsigned bits,
                                const Workers *workers, Lanes *llrs) {
    for (size_t from = 0; from < BATCH_VECTORS; from += GROUP) {
        BitTree tree;
        if (!bit_tree_fill(&tree, decoder, (Real)scale, bits, RATIOS_UNBOUNDED, from, workers))
            return;
        for (unsigned k = 0; k < bits; k++)
            for (size_t v = 0; v < GROUP; v++) {
                const LogSum zero = tree.by_bit_value[k][0][v], one = tree.by_bit_value[k][1][v];
                for (int i = 0; i < VECTOR_LANES; i++)
                    llrs[bits - 1 - k].vector[from + v][i] =
                        zero.exponent[i] - one.exponent[i] +
                        (Real)log((double)zero.sum[i] / one.sum[i]);
            }
    }
}
