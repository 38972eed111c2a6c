/* The words of a dot-product metric, quantised to 8 bits for decoder/screen_kernel.h.
 *
 * Entry k of a word is centre_k + step_k (q_k + d_k), where q_k is an integer within BYTE_LIMIT of
 * zero and d_k is the quantisation error. The centres add the same to every word's metric, so they
 * are dropped; that removes whatever the words share, such as most of a form's constant. */
#pragma once

#include "common/batch_kernel.h"

#include <float.h>
#include <stdlib.h>

enum {
    BYTE_LIMIT = 127,
    PANEL_WORDS = 16, /* a panel is the words that pass or fail the screen together */
    PANEL_VECTORS = PANEL_WORDS / VECTOR_LANES,
};

typedef struct {
    Real step;
    Real slack; /* times the feature's size, bounds the errors other than rounding to bytes */
} ScreenScale;

/* All threads share one. The last panel is filled with copies of the last word. */
typedef struct {
    size_t panels;   /* 0 if there is no screen */
    size_t length;   /* of the dot product */
    size_t quads;    /* groups of four entries, rounded up */
    uint32_t *bytes; /* [word][quad]: four of q + 128. The 128 too adds the same to all words. */
    Vector *entries; /* [panel][k][PANEL_VECTORS]: the words unquantised, one to a lane */
    ScreenScale *scales;              /* [k] */
    Real largest_norm, largest_error; /* the Euclidean norms of q and of d, over all words */
} ScreenTable;

/* The break-even count of candidates, when `panels` panels are screened for a batch. A candidate is
 * one panel to be rescored in floating point for one lane. Fitted to the times of both scans on a
 * Zen 5 processor, for lengths from 4 to 512, and rounded down. */
static inline size_t screen_budget(size_t panels, size_t length) {
    return panels * size_min(length + 1, 10) * (sizeof(Real) == sizeof(float) ? 2 : 3) / 2;
}

/* Every lane has a candidate, and in a small code seldom two, so the budget must allow two. Words
 * of two entries lie on a circle, where 8 bits separate few of them. The screen copies the table,
 * so huge tables are excluded, as are words so long that their scores could overflow. */
static inline bool screen_saves_time(size_t size, size_t length) {
    enum { MAX_TABLE_BYTES = 1 << 27, MAX_LENGTH = 1 << 13 };
    return length > 2 && length <= MAX_LENGTH &&
           screen_budget(size / PANEL_WORDS, length) >= 2 * (size_t)BATCH_LANES &&
           size * length * sizeof(Real) <= MAX_TABLE_BYTES && cpu_has_byte_dots(VECTOR_PATH);
}

static inline void screen_table_destroy(ScreenTable *table) {
    free(table->bytes);
    free(table->entries);
    free(table->scales);
}

/* The scale for an entry that ranges from `low` to `high`. A sum of `length` products errs by at
 * most `length` roundings of its terms' sizes, and scaling a feature adds a few. An entry that
 * hardly varies is left to the slack, which keeps denormals away. */
static inline ScreenScale screen_scale(double low, double high, size_t length) {
    const double epsilon = sizeof(Real) == sizeof(float) ? FLT_EPSILON : DBL_EPSILON,
                 slack = (double)(length + 8) * epsilon * fmax(-low, high), range = high - low;
    if (range < 1e-12) return (ScreenScale){0, (Real)(slack + range)};
    return (ScreenScale){(Real)(range / (2 * BYTE_LIMIT)), (Real)slack};
}

/* `words` holds `length` finite numbers for each of `size` labels. */
static inline ScreenTable screen_table_create(const Real *words, size_t size, size_t length) {
    ScreenTable table = {(size + PANEL_WORDS - 1) / PANEL_WORDS, length, (length + 3) / 4};
    const size_t padded = table.panels * PANEL_WORDS;
    table.bytes = memory_allocate(padded * table.quads, sizeof *table.bytes);
    table.entries = memory_reserve(padded * length, sizeof(Real));
    table.scales = memory_reserve(length, sizeof *table.scales);
    Real *entries = (Real *)table.entries;
    struct {
        double low, high, inverse_step;
    } *ranges = memory_reserve(length, sizeof *ranges);
    for (size_t l = 0; l < padded; l++)
        for (size_t k = 0; k < length; k++) {
            const Real entry = words[size_min(l, size - 1) * length + k];
            entries[(l / PANEL_WORDS * length + k) * PANEL_WORDS + l % PANEL_WORDS] = entry;
            if (l == 0 || entry < ranges[k].low) ranges[k].low = entry;
            if (l == 0 || entry > ranges[k].high) ranges[k].high = entry;
        }
    for (size_t k = 0; k < length; k++) {
        table.scales[k] = screen_scale(ranges[k].low, ranges[k].high, length);
        ranges[k].inverse_step = table.scales[k].step > 0 ? 1.0 / table.scales[k].step : 0;
    }
    double largest_norm = 0, largest_error = 0;
    for (size_t l = 0; l < padded; l++) {
        const Real *word = words + size_min(l, size - 1) * length;
        double norm = 0, error = 0;
        for (size_t k = 0; k < length; k++) {
            const double exact =
                (word[k] - (ranges[k].low + ranges[k].high) / 2) * ranges[k].inverse_step;
            const int byte = (int)(exact + 128.5), quantized = byte - 128;
            table.bytes[l * table.quads + k / 4] |= (uint32_t)byte << 8 * (k % 4);
            norm += quantized * quantized;
            error += (exact - quantized) * (exact - quantized);
        }
        if (norm > largest_norm) largest_norm = norm;
        if (error > largest_error) largest_error = error;
    }
    table.largest_norm = (Real)sqrt(largest_norm);
    table.largest_error = (Real)sqrt(largest_error);
    free(ranges);
    return table;
}
