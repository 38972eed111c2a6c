#include "sim/parallel/engine.h"

#include "common/memory.h"

#include <stdlib.h>

struct Engine {
    Workers workers;
    Code code;       /* rank 0 only borrows its words */
    OuterCode outer; /* and this */
    PreparedLink link;
};

/* What rank 0 tells the others. Codes may follow. */
typedef struct {
    enum { MESSAGE_LOAD, MESSAGE_RUN, MESSAGE_DESIGN, MESSAGE_EXIT } kind;
    LinkSetup setup;
    KernelKind kernel;
    Wave wave;
    DesignRequest design;
    int threads, exit_status;
} Message;

/* Copies from rank 0 to every rank. All ranks call at once; without a team nothing happens. */
static Status broadcast_bytes(Team *team, void *data, size_t bytes, Error *error) {
    return team ? team->broadcast(team, data, bytes, error) : STATUS_OK;
}

/* The other ranks get a code of their own, less its origin. A zeroed code stays one. */
static Status broadcast_code(Team *team, Code *code, Error *error) {
    Code header = *code;
    TRY(broadcast_bytes(team, &header, sizeof header, error));
    if (!team || header.size == 0) return STATUS_OK;
    if (!code_is_listed(&header)) {
        if (team->rank != 0) *code = code_of_formula(&header.formula);
        return STATUS_OK;
    }
    const size_t generators =
        header.generators ? structure_get(header.structure)->generators * header.rows * header.rows
                          : 0;
    if (team->rank != 0) {
        const Code allocated = code_create(header.antennas, header.rows, header.size);
        *code = header;
        code->words = allocated.words;
        code->labels = allocated.labels;
        code->generators = generators ? memory_allocate(generators, sizeof(Complex)) : NULL;
        code->origin = NULL;
    }
    TRY(broadcast_bytes(team, code->words, code->size * code_entries(code) * sizeof(Complex),
                        error));
    TRY(broadcast_bytes(team, code->labels, code->size * sizeof *code->labels, error));
    return broadcast_bytes(team, code->generators, generators * sizeof(Complex), error);
}

/* Likewise. */
static Status broadcast_outer_code(Team *team, OuterCode *code, size_t ones, Error *error) {
    OuterCode header = *code;
    TRY(broadcast_bytes(team, &header, sizeof header, error));
    if (!team || header.sent_bits == 0) return STATUS_OK;
    const size_t rows = header.matrix.rows, size = sizeof(uint32_t);
    if (team->rank != 0)
        *code = outer_code_create(parity_matrix_create(rows, header.matrix.columns, ones),
                                  header.information_bits, header.sent_bits);
    TRY(broadcast_bytes(team, code->matrix.starts, (rows + 1) * size, error));
    TRY(broadcast_bytes(team, code->matrix.ones, ones * size, error));
    TRY(broadcast_bytes(team, code->information, code->information_bits * size, error));
    return broadcast_bytes(team, code->sent, code->sent_bits * size, error);
}

static size_t rank_of(const Engine *engine) {
    return engine->workers.team ? engine->workers.team->rank : 0;
}

Engine *engine_create(const Workers *workers) {
    Engine *engine = memory_allocate(1, sizeof *engine);
    engine->workers = *workers;
    return engine;
}

static void unload(Engine *engine) {
    prepared_link_destroy(&engine->link);
    if (rank_of(engine) == 0) return;
    code_destroy(&engine->code);
    outer_code_destroy(&engine->outer);
}

void engine_destroy(Engine *engine) {
    if (engine) unload(engine);
    free(engine);
}

size_t engine_thread_count(const Engine *engine) {
    const Team *team = engine->workers.team;
    return (team ? team->size : 1) * (size_t)engine->workers.threads;
}

Progress *engine_progress(const Engine *engine) { return engine->workers.progress; }

/* Runs on all ranks at once. The codes are rank 0's, and NULL elsewhere. */
static Status load(Engine *engine, const Message *message, const Code *code, const OuterCode *outer,
                   Error *error) {
    unload(engine);
    if (code) engine->code = *code;
    if (outer) engine->outer = *outer;
    TRY(broadcast_code(engine->workers.team, &engine->code, error));
    TRY(broadcast_outer_code(engine->workers.team, &engine->outer, message->setup.outer.ones,
                             error));
    engine->link = (PreparedLink){&engine->code, &engine->outer, message->setup, message->kernel};
    if (cpu_supports(message->kernel)) return STATUS_OK;
    return error_fail(
        error, "the processor of rank %zu has no %s; set USTM_KERNEL to a path that all have",
        rank_of(engine), kernel_name(message->kernel));
}

/* Runs on all ranks at once. `start` is rank 0's, and NULL elsewhere. */
static Status design(const Engine *engine, const Message *message, const Code *start, Code *code,
                     Error *error) {
    Code shared = start ? *start : (Code){0};
    Status status = broadcast_code(engine->workers.team, &shared, error);
    if (status == STATUS_OK)
        status = design_run(&message->design, shared.size ? &shared : NULL, &engine->workers, code,
                            error);
    if (!start) code_destroy(&shared);
    return status;
}

static Status send_message(const Engine *engine, Message *message, Error *error) {
    message->threads = engine->workers.threads;
    return broadcast_bytes(engine->workers.team, message, sizeof *message, error);
}

Status engine_load(Engine *engine, const Code *code, const OuterCode *outer, const LinkSetup *setup,
                   KernelKind kernel, Error *error) {
    Message message = {MESSAGE_LOAD, .setup = *setup, .kernel = kernel};
    TRY(send_message(engine, &message, error));
    return load(engine, &message, code, outer, error);
}

Status engine_run(Engine *engine, const Wave *wave, Chunk *chunks, Error *error) {
    Message message = {MESSAGE_RUN, .wave = *wave};
    TRY(send_message(engine, &message, error));
    return wave_run(wave, &engine->link, &engine->workers, chunks, error);
}

Status engine_design(Engine *engine, const DesignRequest *request, const Code *start, Code *code,
                     Error *error) {
    Message message = {MESSAGE_DESIGN, .design = *request};
    TRY(send_message(engine, &message, error));
    return design(engine, &message, start, code, error);
}

Status engine_shut_down(Team *team, int exit_status, Error *error) {
    Message message = {MESSAGE_EXIT, .exit_status = exit_status};
    return broadcast_bytes(team, &message, sizeof message, error);
}

/* A design that fails does so on every rank, and rank 0 reports it. */
static Status serve_message(Engine *engine, const Message *message, Error *error) {
    if (message->kind == MESSAGE_RUN)
        return wave_run(&message->wave, &engine->link, &engine->workers, NULL, error);
    unload(engine);
    engine->workers.threads = message->threads;
    if (message->kind == MESSAGE_LOAD) return load(engine, message, NULL, NULL, error);
    Code designed = {0};
    design(engine, message, NULL, &designed, error);
    code_destroy(&designed);
    return STATUS_OK;
}

Status engine_serve(const Workers *workers, int *exit_status, Error *error) {
    Engine *engine = engine_create(workers);
    Message message = {0};
    Status status = STATUS_OK;
    while (status == STATUS_OK) {
        status = broadcast_bytes(workers->team, &message, sizeof message, error);
        if (status != STATUS_OK || message.kind == MESSAGE_EXIT) break;
        status = serve_message(engine, &message, error);
    }
    *exit_status = message.exit_status;
    engine_destroy(engine);
    return status;
}
