/* The detector with no memory: it decides each block at once, by the receiver's metric. */
#pragma once

#include "decoder/detector_kernel.h"

static inline void *memoryless_create(const DetectorSetup *setup) {
    DetectorSetup *state = memory_allocate(1, sizeof *state);
    *state = *setup;
    return state;
}

static inline void memoryless_observe(const DetectorSetup *setup, const Arrival *arrival) {
    if (setup->receiver->knows_gains)
        decoder_observe_coherently(setup->decoder, arrival->received, arrival->previous_block,
                                   arrival->gains);
    else
        decoder_observe(setup->decoder, arrival->received, arrival->reference);
}

/* Leaves the decoder with the block's observation, from which its likelihoods follow. */
static inline size_t memoryless_take(void *state, const Arrival *arrival, const Workers *workers,
                                     UintLanes *decided) {
    const DetectorSetup *setup = state;
    memoryless_observe(setup, arrival);
    decoder_decide(setup->decoder, workers, decided);
    return 1;
}

static const Detector MEMORYLESS_DETECTOR = {
    .create = memoryless_create,
    .destroy = free,
    .take = memoryless_take,
};
