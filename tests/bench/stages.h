/* One code path's peak, and the time of each of its stages. */
#pragma once

#include "codes/code.h"

/* Nanoseconds a block, and multiply-adds a nanosecond. */
typedef struct {
    double bits, transmitter, channel, features, scoring, counts;
    double peak;
} StageTimes;

StageTimes bench_portable_single(const Code *code, size_t receive_antennas);
StageTimes bench_avx2_single(const Code *code, size_t receive_antennas);
StageTimes bench_avx512_single(const Code *code, size_t receive_antennas);
