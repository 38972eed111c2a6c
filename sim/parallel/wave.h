/* A point is a fixed sequence of chunks of batches. A wave is the chunks handed out together. */
#pragma once

#include "sim/link/prepared.h"

/* It has no pointers, so it can be sent to other ranks. */
typedef struct {
    double snr_db;
    StreamKey key;
    bool importance, in_double;
    uint64_t block_limit, first_batch;
    uint64_t steady_batches; /* as for chunk_batches */
    size_t chunks;
    double seconds; /* after which all work stops; may be INFINITY */
} Wave;

typedef struct {
    Tally tally;
    double log_score_bound;
    enum { CHUNK_COMPLETE, CHUNK_OUT_OF_TIME, CHUNK_INTERRUPTED } end;
} Chunk;

/* The batches in the chunk that follows the first `done`. Chunks grow from one batch, so that no
 * point overshoots by much, to `steady_batches`, and in very long points to 32 times that. */
uint64_t chunk_batches(uint64_t done, uint64_t steady_batches);

/* Every rank calls it at once. Fills in wave->chunks chunks, unless `chunks` is NULL. */
Status wave_run(const Wave *wave, PreparedLink *link, const Workers *workers, Chunk *chunks,
                Error *error);
