/* Allocation that never returns NULL: a failure unwinds to memory_guard. Release everything with
 * free(). */
#pragma once

#include "common/error.h"

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Zeroed, and aligned for any vector. */
void *memory_allocate(size_t count, size_t size) __attribute__((malloc, returns_nonnull));

/* The same, but not zeroed, so that a huge array costs no time until it is written. */
void *memory_reserve(size_t count, size_t size) __attribute__((malloc, returns_nonnull));

/* As realloc: the new part is not zeroed, and the result is not aligned for vectors. */
void *memory_resize(void *memory, size_t count, size_t size) __attribute__((returns_nonnull));

void *memory_copy(const void *source, size_t count, size_t size)
    __attribute__((malloc, returns_nonnull));

/* Returns what `work` returns. If an allocation fails meanwhile, on this thread or in a
 * parallel_for that it runs, `work` is abandoned and the result is STATUS_FAILED, "out of memory".
 * Guards nest, and the innermost catches. Every entry into the library needs one: without one, a
 * failure aborts.
 *
 * What the abandoned functions had allocated leaks, unless it has a Cleanup or can be reached from
 * `context`. An object that they were changing may be half changed, and must not be used again.
 * Code that holds a lock, a descriptor or a locale must have a Cleanup for it, or not allocate. */
Status memory_guard(Status (*work)(void *context, Error *error), void *context, Error *error);

/* The two halves of memory_guard. The first returns 0 if `work` returned, and else the size of the
 * allocation that failed. The second reports such a failure, say of another library's allocation.
 */
size_t memory_try(void (*work)(void *context), void *context);
_Noreturn void memory_fail(size_t bytes);

/* A local variable that has `release(object)` called if a failed allocation unwinds its function.
 * Pop each before the function returns, the latest first. Popping releases nothing. */
typedef struct Cleanup Cleanup;
struct Cleanup {
    void (*release)(void *object); /* must not allocate */
    void *object;
    Cleanup *outer;
};

void memory_push_cleanup(Cleanup *cleanup, void (*release)(void *object), void *object);
void memory_pop_cleanup(const Cleanup *cleanup);

static inline size_t size_min(size_t a, size_t b) { return a < b ? a : b; }
static inline size_t size_max(size_t a, size_t b) { return a > b ? a : b; }
