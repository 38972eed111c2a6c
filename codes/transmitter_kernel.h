/* The transmitter: from bits to the matrices that are sent. */
#pragma once

#include "codes/mapper_kernel.h"

/* A square code is always encoded differentially: S_0 = I, S_t = Psi_t S_(t-1). Block modulation is
 * the case of one step, [I; Psi], with the factor 1 / sqrt(2) left to the amplitude. */
typedef struct {
    const Codebook *book;
    Batch identity, word, signal, previous;
    size_t steps;
    Mapper mapper;
} Transmitter;

/* Keeps both pointers. `formula` is read only if the book has no table. */
static inline Transmitter transmitter_create(const Codebook *book, const FormulaTables *formula) {
    Transmitter transmitter = {book,
                               batch_create(book->antennas, book->antennas, true),
                               codebook_batch(book),
                               codebook_batch(book),
                               codebook_batch(book),
                               0,
                               mapper_create(book, formula)};
    batch_scale_and_shift(&transmitter.identity, 0, 1);
    return transmitter;
}

static inline void transmitter_destroy(Transmitter *transmitter) {
    free(transmitter->identity.entries);
    free(transmitter->word.entries);
    free(transmitter->signal.entries);
    free(transmitter->previous.entries);
    free(transmitter->mapper.coordinates.symbols);
}

/* Starts a frame. Returns its reference block, or NULL for a general code, which has none. */
static inline const Batch *transmitter_begin(Transmitter *transmitter) {
    transmitter->steps = 0;
    return transmitter->book->square ? &transmitter->identity : NULL;
}

/* Continues a frame whose last block was `sent`. */
static inline void transmitter_resume(Transmitter *transmitter, const Batch *sent) {
    memcpy(transmitter->signal.entries, sent->entries, batch_entries(sent) * sizeof(Entry));
    transmitter->steps = 1;
}

/* The previous block, S_(t-1), of the block just sent. */
static inline const Batch *transmitter_previous_block(const Transmitter *transmitter) {
    return transmitter->steps == 1 ? &transmitter->identity : &transmitter->previous;
}

/* One Newton-Schulz step, S = (3 I - S S^*) S / 2, undoes the drift of rounding. */
static inline void transmitter_reunitarize(Transmitter *transmitter) {
    batch_multiply_adjoint(&transmitter->signal, &transmitter->signal, &transmitter->word);
    batch_scale_and_shift(&transmitter->word, (Real)-0.5, (Real)1.5);
    batch_multiply(&transmitter->word, &transmitter->signal, &transmitter->previous);
    batch_swap(&transmitter->signal, &transmitter->previous);
}

/* Encodes each lane's label as the frame's next block, which is valid until the next call. */
static inline const Batch *transmitter_send(Transmitter *transmitter, const UintLanes *label) {
    enum { REUNITARIZE_INTERVAL = 32 };
    if (transmitter->steps++ == 0) {
        mapper_map(&transmitter->mapper, label, &transmitter->signal);
        return &transmitter->signal;
    }
    if (transmitter->steps % REUNITARIZE_INTERVAL == 0) transmitter_reunitarize(transmitter);
    batch_swap(&transmitter->signal, &transmitter->previous);
    mapper_map(&transmitter->mapper, label, &transmitter->word);
    batch_multiply(&transmitter->word, &transmitter->previous, &transmitter->signal);
    return &transmitter->signal;
}
