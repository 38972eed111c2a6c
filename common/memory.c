#include "common/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 64 };

static void (*exhaustion_handler)(void);

void memory_on_exhaustion(void (*handler)(void)) { exhaustion_handler = handler; }

static _Noreturn void exhausted(void) {
    if (exhaustion_handler) exhaustion_handler();
    abort();
}

static size_t bytes_for(size_t count, size_t size) {
    if (size != 0 && count > SIZE_MAX / 2 / size) exhausted();
    return size_max(count * size, 1);
}

void *memory_allocate(size_t count, size_t size) {
    const size_t bytes = (bytes_for(count, size) + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    void *block = aligned_alloc(ALIGNMENT, bytes);
    if (!block) exhausted();
    return memset(block, 0, bytes);
}

void *memory_resize(void *block, size_t count, size_t size) {
    void *resized = realloc(block, bytes_for(count, size));
    if (!resized) exhausted();
    return resized;
}

void *memory_copy(const void *source, size_t count, size_t size) {
    void *block = memory_allocate(count, size);
    return count == 0 ? block : memcpy(block, source, count * size);
}
