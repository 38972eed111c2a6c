#include "sim/parallel/wave.h"

#include "common/parallel.h"

#include <stdlib.h>

uint64_t chunk_batches(uint64_t done, uint64_t steady_batches) {
    const uint64_t early = done / 8 < steady_batches ? done / 8 : steady_batches,
                   late = done / 2048 < 32 * steady_batches ? done / 2048 : 32 * steady_batches;
    return late > early ? late : early > 1 ? early : 1;
}

/* One rank's part. Ranks take chunks in turn, and its threads take them as they come free. */
typedef struct {
    const PreparedLink *link; /* NULL if it was stopped while being prepared */
    LinkPoint point;
    const uint64_t *starts; /* of each chunk, and the end */
    size_t rank, ranks;
    Chunk *chunks;
} RankWork;

static void run_chunk(void *context, size_t index, size_t thread) {
    const RankWork *work = context;
    const uint64_t *start = work->starts + index * work->ranks + work->rank;
    const LinkPoint *point = &work->point;
    Chunk chunk = {.log_score_bound = point->log_score_bound};
    if (!work->link || !work->link->kernel->run(work->link->tables, thread, point, start[0],
                                                start[1] - start[0], &chunk.tally))
        chunk.end = workers_interrupted(point->workers) ? CHUNK_INTERRUPTED : CHUNK_OUT_OF_TIME;
    work->chunks[index] = chunk;
}

Status wave_run(const Wave *wave, PreparedLink *link, const Workers *workers, Chunk *chunks,
                Error *error) {
    const Workers timed = workers_within(workers, wave->seconds);
    LinkPoint point = {.snr_db = wave->snr_db,
                       .key = wave->key,
                       .block_limit = wave->block_limit,
                       .workers = &timed};
    const bool ready = prepared_link_update(link, &point, wave->importance, wave->in_double);
    Team *team = workers->team;
    const size_t rank = team ? team->rank : 0, ranks = team ? team->size : 1,
                 per_rank = (wave->chunks + ranks - 1) / ranks;
    Chunk *all = memory_allocate(ranks * per_rank, sizeof *all);
    uint64_t *starts = memory_allocate(wave->chunks + 1, sizeof *starts);
    starts[0] = wave->first_batch;
    for (size_t i = 0; i < wave->chunks; i++)
        starts[i + 1] = starts[i] + chunk_batches(starts[i], wave->steady_batches);
    RankWork work = {.link = ready ? link : NULL,
                     .point = point,
                     .starts = starts,
                     .rank = rank,
                     .ranks = ranks,
                     .chunks = all + rank * per_rank};
    parallel_for(workers, (wave->chunks + ranks - 1 - rank) / ranks, run_chunk, &work);
    const Status status = team ? team->share(team, all, per_rank * sizeof *all, error) : STATUS_OK;
    for (size_t i = 0; chunks && i < wave->chunks; i++)
        chunks[i] = all[i % ranks * per_rank + i / ranks];
    free(all);
    free(starts);
    return status;
}
