/* Spreads the work over threads and ranks. Rank 0 calls these functions; the other ranks wait in
 * engine_serve and do their share when told, without touching a file. */
#pragma once

#include "codes/design/design.h"
#include "sim/parallel/wave.h"

typedef struct Engine Engine;

Engine *engine_create(const Workers *workers);
void engine_destroy(Engine *engine);

/* Threads on all ranks together, if the others have as many as this one. */
size_t engine_thread_count(const Engine *engine);

Progress *engine_progress(const Engine *engine); /* may be NULL */

/* Sets the curve that waves run on. The codes must outlive them; the outer one may be zeroed. */
Status engine_load(Engine *engine, const Code *code, const OuterCode *outer, const LinkSetup *setup,
                   KernelKind kernel, Error *error);

/* Fills in wave->chunks chunks. */
Status engine_run(Engine *engine, const Wave *wave, Chunk *chunks, Error *error);

/* design_run, on every rank. */
Status engine_design(Engine *engine, const DesignRequest *request, const Code *start, Code *code,
                     Error *error);

/* For every rank but 0: works until engine_shut_down, and returns the number given there. */
Status engine_serve(const Workers *workers, int *exit_status, Error *error);
Status engine_shut_down(Team *team, int exit_status, Error *error);
