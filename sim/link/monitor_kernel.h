/* The monitor: compares decisions with the bits sent, frame by frame. */
#pragma once

#include "decoder/likelihood_kernel.h"
#include "sim/link/tally.h"

typedef struct {
    UintLanes blocks; /* how many of each frame's blocks count */
    UintLanes wrong_blocks, wrong_bits, ml_errors;
    UintLanes outscored; /* of the last block, if the detector has compare_with_sent */
    double entropy[INFORMATION_KINDS][BATCH_LANES];
} Monitor;

/* Starts batch number `batch` of a point that ends after `limit` blocks. */
static inline void monitor_begin(Monitor *monitor, uint64_t batch, size_t frame_blocks,
                                 uint64_t limit) {
    const uint64_t earlier = batch * BATCH_LANES * frame_blocks,
                   left = limit > earlier ? limit - earlier : 0;
    const int32_t full = (int32_t)frame_blocks,
                  all = (int32_t)(left < BATCH_LANES * frame_blocks ? left
                                                                    : BATCH_LANES * frame_blocks);
    for (int32_t lane = 0; lane < BATCH_LANES; lane++) {
        const int32_t rest = all - lane * full;
        monitor->blocks.lane[lane] = (uint32_t)(rest < 0 ? 0 : rest < full ? rest : full);
        monitor->wrong_blocks.lane[lane] = monitor->wrong_bits.lane[lane] =
            monitor->ml_errors.lane[lane] = 0;
    }
}

/* Ends every frame after at most this many blocks. */
static inline void monitor_cut(Monitor *monitor, uint32_t blocks) {
    for (size_t lane = 0; lane < BATCH_LANES; lane++)
        if (monitor->blocks.lane[lane] > blocks) monitor->blocks.lane[lane] = blocks;
}

ALWAYS_INLINE Uints count_ones(Uints x) {
    x -= x >> 1 & 0x55555555;
    x = (x & 0x33333333) + (x >> 2 & 0x33333333);
    return ((x + (x >> 4)) & 0x0F0F0F0F) * 0x01010101 >> 24;
}

static inline void monitor_add(Monitor *monitor, uint32_t block, const UintLanes *sent,
                               const UintLanes *decided, size_t digits) {
    for (size_t v = 0; v < COUNT_OF(sent->vector); v++) {
        Uints bits = {0};
        for (size_t d = 0; d < digits; d++)
            bits += count_ones(sent[d].vector[v] ^ decided[d].vector[v]);
        bits &= (Uints)(((int32_t)block - (Ints)monitor->blocks.vector[v]) >> 31);
        monitor->wrong_bits.vector[v] += bits;
        monitor->wrong_blocks.vector[v] += -bits >> 31;
        monitor->ml_errors.vector[v] += -bits >> 31 & monitor->outscored.vector[v];
    }
}

static inline void monitor_add_entropy(Monitor *monitor, uint32_t block,
                                       const Lanes entropies[INFORMATION_KINDS]) {
    for (size_t kind = 0; kind < INFORMATION_KINDS; kind++)
        for (size_t lane = 0; lane < BATCH_LANES; lane++)
            if (block < monitor->blocks.lane[lane])
                monitor->entropy[kind][lane] += entropies[kind].lane[lane];
}

static inline void monitor_end(Monitor *monitor, bool with_entropy, Tally *tally) {
    uint32_t blocks = 0, frames = 0, wrong_frames = 0, wrong_blocks = 0, wrong_bits = 0,
             ml_errors = 0;
    uint64_t block_squares = 0, bit_squares = 0;
    for (size_t lane = 0; lane < BATCH_LANES; lane++) {
        const uint32_t of_blocks = monitor->wrong_blocks.lane[lane],
                       of_bits = monitor->wrong_bits.lane[lane];
        blocks += monitor->blocks.lane[lane];
        frames += monitor->blocks.lane[lane] > 0;
        wrong_frames += of_blocks > 0;
        wrong_blocks += of_blocks;
        wrong_bits += of_bits;
        ml_errors += monitor->ml_errors.lane[lane];
        block_squares += (uint64_t)of_blocks * of_blocks;
        bit_squares += (uint64_t)of_bits * of_bits;
    }
    Tally batch = {blocks,
                   frames,
                   wrong_blocks,
                   wrong_bits,
                   wrong_frames,
                   {wrong_blocks, (double)block_squares},
                   {wrong_bits, (double)bit_squares},
                   .ml_errors = ml_errors};
    for (size_t kind = 0; with_entropy && kind < INFORMATION_KINDS; kind++)
        for (size_t lane = 0; lane < BATCH_LANES; lane++) {
            moments_count(&batch.of_entropy[kind], monitor->entropy[kind][lane]);
            monitor->entropy[kind][lane] = 0;
        }
    tally_add(tally, &batch);
}
