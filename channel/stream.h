/* Counter-based random streams: Philox4x32-10 (Salmon, Moraes, Dror and Shaw). Any batch of any
 * point can be drawn without the ones before it, so results do not depend on which thread or rank
 * draws it. */
#pragma once

#include <stdint.h>

enum { PHILOX_ROUNDS = 10 };

#define PHILOX_MULTIPLIER_0 UINT32_C(0xD2511F53)
#define PHILOX_MULTIPLIER_1 UINT32_C(0xCD9E8D57)

typedef struct {
    uint64_t rounds[PHILOX_ROUNDS][2]; /* the key schedule, in the low halves */
} StreamKey;

StreamKey stream_key(uint64_t seed);

/* The key of a family of streams within `parent`, such as one curve at one SNR. */
StreamKey stream_key_within(const StreamKey *parent, uint64_t first, uint64_t second);

/* Replaces the counter by its four random outputs. It defines the vector version. */
void philox(const StreamKey *key, uint32_t counter[4]);

/* The counter is `position` in its low 64 bits and `batch` in its high ones. */
typedef struct {
    const StreamKey *key;
    uint64_t batch, position;
} Stream;
