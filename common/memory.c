#include "common/memory.h"

#include <setjmp.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { ALIGNMENT = 64 }; /* bytes: an AVX-512 vector, and a cache line */

typedef struct {
    jmp_buf jump;
    const Cleanup *cleanups; /* those from before the guard, which it leaves alone */
} Guard;

static _Thread_local Guard *innermost_guard;
static _Thread_local Cleanup *latest_cleanup;
static _Thread_local size_t failed_bytes;

void memory_push_cleanup(Cleanup *cleanup, void (*release)(void *object), void *object) {
    *cleanup = (Cleanup){release, object, latest_cleanup};
    latest_cleanup = cleanup;
}

void memory_pop_cleanup(const Cleanup *cleanup) { latest_cleanup = cleanup->outer; }

void memory_fail(size_t bytes) {
    if (!innermost_guard) abort();
    for (; latest_cleanup != innermost_guard->cleanups; latest_cleanup = latest_cleanup->outer)
        latest_cleanup->release(latest_cleanup->object);
    failed_bytes = size_max(bytes, 1);
    longjmp(innermost_guard->jump, 1);
}

size_t memory_try(void (*work)(void *context), void *context) {
    Guard *const outer = innermost_guard;
    Guard guard = {.cleanups = latest_cleanup};
    if (setjmp(guard.jump) != 0) {
        innermost_guard = outer;
        return failed_bytes;
    }
    innermost_guard = &guard;
    work(context);
    innermost_guard = outer;
    return 0;
}

typedef struct {
    Status (*work)(void *context, Error *error);
    void *context;
    Error *error;
    Status status;
} Call;

static void make_call(void *context) {
    Call *call = context;
    call->status = call->work(call->context, call->error);
}

Status memory_guard(Status (*work)(void *context, Error *error), void *context, Error *error) {
    Call call = {work, context, error, STATUS_OK};
    const size_t bytes = memory_try(make_call, &call);
    if (bytes == 0) return call.status;
    return error_fail(error, "out of memory: cannot allocate %zu bytes%s", bytes,
                      bytes == SIZE_MAX ? " or more" : "");
}

static size_t bytes_for(size_t count, size_t size) {
    if (size != 0 && count > SIZE_MAX / 2 / size)
        memory_fail(count > SIZE_MAX / size ? SIZE_MAX : count * size);
    return size_max(count * size, 1);
}

/* Faulting in gigabytes page by page takes seconds, above all in a virtual machine. */
static void prefer_huge_pages(char *memory, size_t bytes) {
#ifdef MADV_HUGEPAGE
    enum { HUGE_PAGE = 2 << 20 };
    const size_t skipped = -(uintptr_t)memory % HUGE_PAGE;
    if (bytes >= 4 * (size_t)HUGE_PAGE) madvise(memory + skipped, bytes - skipped, MADV_HUGEPAGE);
#else
    (void)memory, (void)bytes;
#endif
}

void *memory_reserve(size_t count, size_t size) {
    const size_t bytes = (bytes_for(count, size) + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    void *memory = aligned_alloc(ALIGNMENT, bytes);
    if (!memory) memory_fail(bytes);
    prefer_huge_pages(memory, bytes);
    return memory;
}

void *memory_allocate(size_t count, size_t size) {
    return memset(memory_reserve(count, size), 0, bytes_for(count, size));
}

void *memory_resize(void *memory, size_t count, size_t size) {
    void *resized = realloc(memory, bytes_for(count, size));
    if (!resized) memory_fail(bytes_for(count, size));
    return resized;
}

void *memory_copy(const void *source, size_t count, size_t size) {
    void *memory = memory_reserve(count, size);
    return count == 0 ? memory : memcpy(memory, source, count * size);
}
