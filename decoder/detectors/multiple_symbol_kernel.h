/* Multiple-symbol differential detection: it gathers a window of W received blocks and decides the
 * W - 1 words between them together. Windows overlap by one block; a frame's last may be shorter.
 */
#pragma once

#include "decoder/detector_kernel.h"
#include "decoder/tree_search_kernel.h"

_Static_assert(MAX_WINDOW - 1 <= MAX_PENDING_BLOCKS, "a window's words all await their decisions");

typedef struct {
    Predictors predictors;
    TreeSearch search;
    Batch blocks;   /* the window's, one under another */
    size_t pending; /* those after its first */
} MultipleSymbol;

static inline void *multiple_symbol_create(const DetectorSetup *setup) {
    const Codebook *book = setup->decoder->table->book;
    MultipleSymbol *detector = memory_allocate(1, sizeof *detector);
    detector->predictors.window = setup->window;
    detector->search = tree_search_create(book, setup->receive_antennas, setup->window.blocks);
    detector->blocks =
        batch_create(setup->window.blocks * book->rows, setup->receive_antennas, false);
    return detector;
}

static inline void multiple_symbol_destroy(void *state) {
    MultipleSymbol *detector = state;
    tree_search_destroy(&detector->search);
    free(detector->blocks.entries);
    free(detector);
}

static inline void multiple_symbol_begin(void *state, double rho) {
    MultipleSymbol *detector = state;
    predictors_tune(&detector->predictors, rho);
    detector->pending = 0;
}

static inline size_t multiple_symbol_take(void *state, const Arrival *arrival,
                                          const Workers *workers, UintLanes *decided) {
    MultipleSymbol *detector = state;
    Entry *window = detector->blocks.entries;
    const size_t entries = batch_entries(arrival->received), count = ++detector->pending;
    if (count == 1) memcpy(window, arrival->reference->entries, entries * sizeof(Entry));
    memcpy(window + count * entries, arrival->received->entries, entries * sizeof(Entry));
    if (count + 1 < detector->predictors.window.blocks && !arrival->ends_frame) return 0;

    detector->pending = 0;
    for (size_t lane = 0; lane < BATCH_LANES; lane++) {
        uint32_t labels[MAX_WINDOW] = {0};
        for (size_t i = 0; i < (count + 1) * entries; i++)
            detector->search.blocks[i] = entry_get(&window[i], lane);
        if (!tree_search_run(&detector->search, &detector->predictors, count, workers, labels))
            return 0;
        for (size_t t = 0; t < count; t++) decided[t].lane[lane] = labels[t];
    }
    return count;
}

static const Detector MULTIPLE_SYMBOL_DETECTOR = {
    .create = multiple_symbol_create,
    .destroy = multiple_symbol_destroy,
    .begin = multiple_symbol_begin,
    .take = multiple_symbol_take,
};
