#include "channel/stream.h"

StreamKey stream_key(uint64_t seed) {
    StreamKey key;
    for (uint32_t round = 0; round < PHILOX_ROUNDS; round++) {
        key.rounds[round][0] = (uint32_t)((uint32_t)seed + round * UINT32_C(0x9E3779B9));
        key.rounds[round][1] = (uint32_t)((uint32_t)(seed >> 32) + round * UINT32_C(0xBB67AE85));
    }
    return key;
}

StreamKey stream_key_within(const StreamKey *parent, uint64_t first, uint64_t second) {
    uint32_t counter[] = {(uint32_t)first, (uint32_t)(first >> 32), (uint32_t)second,
                          (uint32_t)(second >> 32)};
    philox(parent, counter);
    return stream_key((uint64_t)counter[1] << 32 | counter[0]);
}

void philox(const StreamKey *key, uint32_t counter[4]) {
    for (int round = 0; round < PHILOX_ROUNDS; round++) {
        const uint64_t first = (uint64_t)PHILOX_MULTIPLIER_0 * counter[0];
        const uint64_t second = (uint64_t)PHILOX_MULTIPLIER_1 * counter[2];
        counter[0] = (uint32_t)(second >> 32 ^ counter[1] ^ key->rounds[round][0]);
        counter[1] = (uint32_t)second;
        counter[2] = (uint32_t)(first >> 32 ^ counter[3] ^ key->rounds[round][1]);
        counter[3] = (uint32_t)first;
    }
}
