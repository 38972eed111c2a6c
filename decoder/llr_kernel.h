/* Each bit's exact log-likelihood ratio, from the decoder's metrics.
 *
 * Labels are the leaves of a binary tree, in which a node k levels up is a left or right child
 * according to bit k. So one pass adds each node's likelihood to its parent and to the sum for that
 * value of bit k: three exponentials a word, however many bits there are. */
#pragma once

#include "decoder/decoder_kernel.h"

enum { MAX_LABEL_BITS = 17 };
_Static_assert(MAX_WORDS <= 1 << MAX_LABEL_BITS, "a label has at most this many bits");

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

ALWAYS_INLINE void bit_tree_add(BitTree *tree, unsigned bits, size_t label, LogSum *node) {
    for (unsigned k = 0; k < bits; k++) {
        const size_t value = label >> k & 1;
        EACH_VECTOR tree->by_bit_value[k][value][v] =
            log_sum_add(tree->by_bit_value[k][value][v], node[v]);
        if (value == 0) {
            EACH_VECTOR tree->pending[k][v] = node[v];
            return;
        }
        EACH_VECTOR node[v] = log_sum_add(tree->pending[k][v], node[v]);
    }
}

/* For the block last observed, where a word's likelihood is exp(c metric): log P(0) / P(1) for each
 * of `bits` bits, the highest first. Meaningless if the workers were stopped. */
static inline void llrs_compute(const Decoder *decoder, double c, unsigned bits,
                                const Workers *workers, Lanes *llrs) {
    const MetricTable *table = decoder->table;
    for (size_t from = 0; from < BATCH_VECTORS; from += GROUP) {
        BitTree tree;
        for (unsigned k = 0; k < bits; k++)
            EACH_VECTOR tree.by_bit_value[k][0][v] = tree.by_bit_value[k][1][v] =
                tree.pending[k][v] = (LogSum){vector_of(-INFINITY), vector_of(0)};
        for (size_t first = 0; first < table->book->size; first += TILE) {
            if (first % table->stop_poll_words == 0 && workers_stopped(workers)) return;
            const Tile tile =
                metric_tile(table, metric_is_dot(table->kind), &decoder->observation, first, from);
            for (size_t w = 0; w < size_min(TILE, table->book->size - first); w++) {
                LogSum node[GROUP];
                EACH_VECTOR node[v] = (LogSum){(Real)c * tile.of[w][v], vector_of(1)};
                bit_tree_add(&tree, bits, first + w, node);
            }
        }
        for (unsigned k = 0; k < bits; k++)
            for (size_t v = 0; v < GROUP; v++) {
                const LogSum zero = tree.by_bit_value[k][0][v], one = tree.by_bit_value[k][1][v];
                for (int i = 0; i < VECTOR_LANES; i++)
                    llrs[bits - 1 - k].vector[from + v][i] =
                        zero.exponent[i] - one.exponent[i] + (Real)log(zero.sum[i] / one.sum[i]);
            }
    }
}
