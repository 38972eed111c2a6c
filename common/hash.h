/* A hash for names, fingerprints and checksums. Stored files depend on it: never change it. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define HASH_START UINT64_C(0xCBF29CE484222325)

/* 64-bit FNV-1a, continued from `hash` over a number's low `width` bytes, lowest first. */
static inline uint64_t hash_number(uint64_t hash, uint64_t number, size_t width) {
    for (size_t i = 0; i < width; i++)
        hash = (hash ^ (number >> 8 * i & 0xFF)) * UINT64_C(0x100000001B3);
    return hash;
}

static inline uint64_t hash_bytes(uint64_t hash, const char *bytes, size_t length) {
    for (size_t i = 0; i < length; i++) hash = hash_number(hash, (unsigned char)bytes[i], 1);
    return hash;
}
