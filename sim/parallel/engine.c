#include "sim/parallel/engine.h"

#include "sim/parallel/broadcast.h"

#include <stdlib.h>

struct Engine {
    Workers workers;
    Code code; /* rank 0 only borrows its words */
    PreparedLink link;
};

/* What rank 0 tells the others. A code may follow. */
typedef struct {
    enum { ORDER_LOAD, ORDER_RUN, ORDER_DESIGN, ORDER_LEAVE } kind;
    LinkSetup setup;
    KernelKind kernel;
    Wave wave;
    DesignRequest request;
    int threads, exit_status;
} Order;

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
    if (rank_of(engine) != 0) code_destroy(&engine->code);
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

/* Runs on all ranks at once. `code` is rank 0's, and NULL elsewhere. */
static Status load(Engine *engine, const Order *order, const Code *code, Error *error) {
    unload(engine);
    if (code) engine->code = *code;
    TRY(broadcast_code(engine->workers.team, &engine->code, error));
    engine->link =
        (PreparedLink){.code = &engine->code, .setup = order->setup, .kernel = order->kernel};
    if (cpu_supports(order->kernel)) return STATUS_OK;
    return error_fail(
        error, "the processor of rank %zu has no %s; set USTM_KERNEL to a path that all have",
        rank_of(engine), kernel_name(order->kernel));
}

/* Runs on all ranks at once. `start` is rank 0's, and NULL elsewhere. */
static Status design(const Engine *engine, const Order *order, const Code *start, Code *code,
                     Error *error) {
    Code shared = start ? *start : (Code){0};
    Status status = broadcast_code(engine->workers.team, &shared, error);
    if (status == STATUS_OK)
        status = design_run(&order->request, shared.size ? &shared : NULL, &engine->workers, code,
                            error);
    if (!start) code_destroy(&shared);
    return status;
}

static Status give(const Engine *engine, Order *order, Error *error) {
    order->threads = engine->workers.threads;
    return broadcast_bytes(engine->workers.team, order, sizeof *order, error);
}

Status engine_load(Engine *engine, const Code *code, const LinkSetup *setup, KernelKind kernel,
                   Error *error) {
    Order order = {ORDER_LOAD, .setup = *setup, .kernel = kernel};
    TRY(give(engine, &order, error));
    return load(engine, &order, code, error);
}

Status engine_run(Engine *engine, const Wave *wave, Chunk *chunks, Error *error) {
    Order order = {ORDER_RUN, .wave = *wave};
    TRY(give(engine, &order, error));
    return wave_run(wave, &engine->link, &engine->workers, chunks, error);
}

Status engine_design(Engine *engine, const DesignRequest *request, const Code *start, Code *code,
                     Error *error) {
    Order order = {ORDER_DESIGN, .request = *request};
    TRY(give(engine, &order, error));
    return design(engine, &order, start, code, error);
}

Status engine_dismiss(Team *team, int exit_status, Error *error) {
    Order order = {ORDER_LEAVE, .exit_status = exit_status};
    return broadcast_bytes(team, &order, sizeof order, error);
}

/* A design that fails does so on every rank, and rank 0 reports it. */
static Status obey(Engine *engine, const Order *order, Error *error) {
    if (order->kind == ORDER_RUN)
        return wave_run(&order->wave, &engine->link, &engine->workers, NULL, error);
    unload(engine);
    engine->workers.threads = order->threads;
    if (order->kind == ORDER_LOAD) return load(engine, order, NULL, error);
    Code designed = {0};
    design(engine, order, NULL, &designed, error);
    code_destroy(&designed);
    return STATUS_OK;
}

Status engine_serve(const Workers *workers, int *exit_status, Error *error) {
    Engine *engine = engine_create(workers);
    Order order = {0};
    Status status = STATUS_OK;
    while (status == STATUS_OK &&
           (status = broadcast_bytes(workers->team, &order, sizeof order, error)) == STATUS_OK &&
           order.kind != ORDER_LEAVE)
        status = obey(engine, &order, error);
    *exit_status = order.exit_status;
    engine_destroy(engine);
    return status;
}
