/* A listed code's words, in a table that a batch of labels looks up. */
#pragma once

#include "codes/code.h"
#include "common/batch_kernel.h"
#include "common/workers.h"

#include <stdlib.h>
#include <string.h>

/* The table ends with this many copies of its last word, so that readers may run past the end. */
enum { CODEBOOK_PADDING = 8 };

/* A code's words in the order of their labels, so that the bits are the index. */
typedef struct {
    size_t size, rows, antennas;
    bool square;
    bool diagonal; /* every word is; only the diagonals are stored */
    size_t stride; /* Reals in a word: real and imaginary parts in turn */
    Real *table;
} Codebook;

/* Fills the CODEBOOK_PADDING rows after a table's `size` rows of `stride` Reals. */
static inline void table_pad(Real *table, size_t size, size_t stride) {
    for (size_t l = size; l < size + CODEBOOK_PADDING; l++)
        memcpy(table + l * stride, table + (size - 1) * stride, stride * sizeof *table);
}

/* Release with free(table), which is NULL if the code has no list. Incomplete if the workers were
 * stopped. */
static inline Codebook codebook_create(const Code *code, const Workers *workers) {
    if (!code_is_listed(code)) return (Codebook){code->size, code->rows, code->antennas};
    Codebook book = {
        code->size, code->rows, code->antennas, code_is_square(code), code_is_diagonal(code),
        0,          NULL};
    const size_t entries = book.diagonal ? code->antennas : code_entries(code);
    book.stride = 2 * entries;
    book.table = memory_reserve((code->size + CODEBOOK_PADDING) * book.stride, sizeof *book.table);
    for (size_t l = 0; l < code->size && !workers_stopped(workers); l++)
        for (size_t i = 0; i < entries; i++) {
            const Complex entry = code_word(code, l)[book.diagonal ? i * (code->antennas + 1) : i];
            book.table[code->labels[l] * book.stride + 2 * i] = (Real)creal(entry);
            book.table[code->labels[l] * book.stride + 2 * i + 1] = (Real)cimag(entry);
        }
    table_pad(book.table, book.size, book.stride);
    return book;
}

/* Allocates a batch that holds one word in each lane. */
static inline Batch codebook_batch(const Codebook *book) {
    return batch_create(book->rows, book->antennas, book->diagonal);
}

/* Each lane gets the word that carries its bits. */
static inline void codebook_look_up(const Codebook *book, const UintLanes *bits,
                                    const Batch *words) {
    UintLanes offsets;
    for (size_t v = 0; v < COUNT_OF(offsets.vector); v++)
        offsets.vector[v] = bits->vector[v] * (uint32_t)book->stride;
    const Real *table = book->table, *end = table + book->stride;
    for (Entry *entry_pair = words->entries; table < end; table += 4, entry_pair += 2)
        for (size_t v = 0; v < BATCH_VECTORS; v++) {
            Vector parts[4];
            vector_gather4(table, offsets.lane + v * VECTOR_LANES, parts);
            entry_pair[0].re.vector[v] = parts[0];
            entry_pair[0].im.vector[v] = parts[1];
            entry_pair[1].re.vector[v] = parts[2];
            entry_pair[1].im.vector[v] = parts[3];
        }
}

/* Each lane gets the T x M signal matrix of its bits. `words` is scratch, from codebook_batch. */
static inline void codebook_look_up_signal_matrices(const Codebook *book, const UintLanes *bits,
                                                    const Batch *words, const Batch *signals) {
    const size_t order = book->antennas;
    if (!book->square) {
        codebook_look_up(book, bits, signals);
        return;
    }
    codebook_look_up(book, bits, words);
    memset(signals->entries, 0, batch_entries(signals) * sizeof(Entry));
    for (size_t i = 0; i < batch_entries(words); i++)
        signals->entries[order * order + (book->diagonal ? i * (order + 1) : i)] =
            words->entries[i];
    batch_scale_and_shift(signals, (Real)M_SQRT1_2, (Real)M_SQRT1_2);
}
