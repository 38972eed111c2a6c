/* The screen: a first pass of the decoder in 8-bit integers, which leaves few words to be scored in
 * floating point.
 *
 * A block's features, times the table's steps, are scaled to g = p + e with p in bytes. On that
 * scale a word's metric is p.q + g.d + e.q, apart from what all words share, so its score p.q errs
 * by at most |g| |d| + |e| |q| and the slack. The best word's score is then within twice that, the
 * margin, of the top score. Panels within the margin are rescored with the operations of the
 * floating-point scan, in the same order, so the decision and its metric are exactly that scan's.
 */
#pragma once

#include "common/workers.h"
#include "decoder/screen_table_kernel.h"

enum {
    INT_VECTORS = BATCH_LANES / FLOAT_LANES,
    SCREEN_SLICE = 1024, /* panels screened at once: their scores fit the second-level cache */
    SCREEN_TILE = 4,     /* words scored at once in bytes: what the registers hold */
    CANDIDATES_AT_ONCE = PANEL_VECTORS > 2 ? 2 : 4, /* so that their latencies overlap */
    /* Exponential backoff: batches that skip the screen after it has failed, which wastes about
       half a scan. A code on which it always fails loses under 0.1% of its time. */
    MIN_BACKOFF = 8,
    MAX_BACKOFF = 1024,
};
_Static_assert(BATCH_LANES == 64, "a uint64_t holds a bit for each lane");

typedef struct {
    Ints vector[INT_VECTORS];
} Scores;

/* One thread's. */
typedef struct {
    Scores margin, top;
    const ScreenTable *table;
    UintLanes *features;  /* [quad]: four of p */
    Scores *panel_tops;   /* for the panels of a slice */
    uint32_t *candidates; /* panel * BATCH_LANES + lane, ascending */
    size_t backoff;       /* batches that will still skip the screen */
    size_t last_backoff;  /* 0 if the last attempt succeeded */
} Screen;

static inline Screen screen_create(const ScreenTable *table) {
    Screen screen = {.table = table};
    if (!table->panels) return screen;
    const size_t panels = size_min(table->panels, SCREEN_SLICE);
    screen.features = memory_reserve(table->quads, sizeof *screen.features);
    screen.panel_tops = memory_reserve(panels, sizeof *screen.panel_tops);
    screen.candidates = memory_reserve(
        screen_budget(panels, table->length) + 4 * (size_t)BATCH_LANES, sizeof *screen.candidates);
    return screen;
}

static inline void screen_destroy(Screen *screen) {
    free(screen->features);
    free(screen->panel_tops);
    free(screen->candidates);
}

/* Whether to try the screen on the next batch. */
static inline bool screen_is_due(Screen *screen) {
    if (!screen->backoff) return screen->table->panels > 0;
    screen->backoff--;
    return false;
}

/* Quantises the features and sets the margins. Returns false if some block's features are so small
 * or large that its metrics could underflow or overflow, or are NaN. */
static inline bool screen_quantize_features(Screen *screen, const Lanes *features) {
    typedef int32_t Int32s __attribute__((vector_size(4 * VECTOR_LANES), may_alias));
    typedef uint32_t Packed __attribute__((vector_size(4 * VECTOR_LANES), may_alias));
    const ScreenTable table = *screen->table;
    const Real rounder = (Real)(sizeof(Real) == sizeof(float) ? 0x1.8p23 : 0x1.8p52);
    for (size_t v = 0; v < BATCH_VECTORS; v++) {
        Vector peak = {0}, slack = {0}, norm = {0}, error = {0};
        for (size_t k = 0; k < table.length; k++) {
            const Vector size = vector_max(features[k].vector[v], -features[k].vector[v]);
            peak = vector_max(peak, size * table.scales[k].step);
            slack += size * table.scales[k].slack;
        }
        const Indices in_range = (peak > (Real)1e-25) & (slack < (Real)1e25);
        if (vector_equal_bits((Vector)in_range, vector_of(0))) return false;
        const Vector scale = BYTE_LIMIT / peak;
        Packed quad = {0};
        for (size_t k = 0; k < table.length; k++) {
            const Vector exact = features[k].vector[v] * table.scales[k].step * scale,
                         quantized = (exact + rounder) - rounder;
            norm += exact * exact;
            error += (exact - quantized) * (exact - quantized);
            if (k % 4 == 0) quad = (Packed){0};
            quad |= ((Packed) __builtin_convertvector(quantized, Int32s) & 0xFF)
                    << (uint32_t)(8 * (k % 4));
            ((Packed *)&screen->features[k / 4])[v] = quad;
        }
        /* The extra hundredth covers the roundings in the bound itself. Scores stay below 2^28, as
         * the length is at most 2^13, so the widest margin passes every word. */
        const Vector margin =
            (Real)2.01 * (vector_sqrt(norm) * table.largest_error +
                          vector_sqrt(error) * table.largest_norm + slack * scale) +
            2;
        ((Int32s *)&screen->margin)[v] =
            __builtin_convertvector(-vector_max(-margin, vector_of((Real)-0x1p30)), Int32s);
    }
    return true;
}

ALWAYS_INLINE void score_panels(Screen *screen, size_t quads, size_t first, size_t count) {
    const UintLanes *features = screen->features;
    Scores *restrict panel_tops = screen->panel_tops;
    for (size_t from = 0; from < INT_VECTORS; from += GROUP) {
        const uint32_t *words = screen->table->bytes + first * PANEL_WORDS * quads;
        for (size_t panel = 0; panel < count; panel++) {
            Ints top[GROUP];
            EACH_VECTOR top[v] = (Ints){0} + INT32_MIN;
#pragma GCC unroll 1
            for (size_t tile = 0; tile < PANEL_WORDS / SCREEN_TILE; tile++) {
                Ints sums[SCREEN_TILE][GROUP] = {{{0}}};
                for (size_t k = 0; k < quads; k++) {
                    ALWAYS_UNROLLED
                    for (size_t w = 0; w < SCREEN_TILE; w++) {
                        const Uints quad = (Uints){0} + words[w * quads + k];
                        EACH_VECTOR sums[w][v] =
                            ints_add_byte_dots(sums[w][v], quad, features[k].vector[from + v]);
                    }
                }
                EACH_VECTOR top[v] = ints_max(top[v], ints_max(ints_max(sums[0][v], sums[1][v]),
                                                               ints_max(sums[2][v], sums[3][v])));
                words += SCREEN_TILE * quads;
            }
            EACH_VECTOR {
                panel_tops[panel].vector[from + v] = top[v];
                screen->top.vector[from + v] = ints_max(screen->top.vector[from + v], top[v]);
            }
        }
    }
}

/* Finds the top score in each of `count` panels from `first`, and updates the overall top. */
NEVER_INLINE void screen_score(Screen *screen, size_t first, size_t count){
    WITH_SMALL_CONSTANT(quads, screen->table->quads, score_panels(screen, quads, first, count))}

/* Lists those panels' candidates and returns their number, or gives up once it exceeds `limit`. */
NEVER_INLINE size_t
    screen_list_candidates(Screen *screen, size_t first, size_t count, size_t limit) {
    /* Candidates written whether needed or not, which is cheaper than a mispredicted branch. */
    enum { UNCONDITIONAL = 4 };
    Scores threshold;
    for (size_t v = 0; v < INT_VECTORS; v++)
        threshold.vector[v] = screen->top.vector[v] - screen->margin.vector[v];
    const Scores *panel_tops = screen->panel_tops;
    uint32_t *candidates = screen->candidates;
    size_t listed = 0;
    for (size_t panel = 0; panel < count && listed <= limit; panel++) {
        uint64_t lanes = 0;
        UNROLLED
        for (size_t v = 0; v < INT_VECTORS; v++)
            lanes |= (uint64_t)ints_greater_bits(panel_tops[panel].vector[v], threshold.vector[v])
                     << v * FLOAT_LANES;
        uint32_t *next = candidates + listed;
        listed += (size_t)__builtin_popcountll(lanes);
        do {
            UNROLLED
            for (size_t i = 0; i < UNCONDITIONAL; i++) {
                *next++ = (uint32_t)((first + panel) * BATCH_LANES) +
                          (uint32_t)__builtin_ctzll(lanes | UINT64_C(1) << 63);
                lanes &= lanes - 1;
            }
        } while (lanes);
    }
    return listed;
}

/* Ties go to the lowest label: within a panel by the lowest set bit, and between panels by the
 * order of the candidates. */
ALWAYS_INLINE void keep_if_better(const Vector *metrics, size_t panel, Real *best,
                                  RealSized *winner) {
    Vector tops = metrics[0];
    ALWAYS_UNROLLED
    for (size_t v = 1; v < PANEL_VECTORS; v++) tops = vector_max(tops, metrics[v]);
    const Real top = vector_largest(tops);
    uint32_t ties = 0;
    ALWAYS_UNROLLED
    for (size_t v = 0; v < PANEL_VECTORS; v++)
        ties |= vector_equal_bits(metrics[v], vector_of(top)) << v * VECTOR_LANES;
    const RealSized label = (RealSized)(panel * PANEL_WORDS) + __builtin_ctz(ties),
                    better = -(RealSized)(top > *best);
    *winner = (label & better) | (*winner & ~better);
    *best = top > *best ? top : *best;
}

/* Scores the candidates in floating point. */
NEVER_INLINE void screen_rescore(Screen *screen, size_t listed, const Lanes *features, Lanes *best,
                                 RealSized *winners) {
    const size_t length = screen->table->length;
    const Vector *entries = screen->table->entries;
    uint32_t *candidates = screen->candidates;
    for (size_t i = listed; i % CANDIDATES_AT_ONCE; i++) candidates[i] = candidates[i - 1];
    for (size_t i = 0; i < listed; i += CANDIDATES_AT_ONCE) {
        Vector metrics[CANDIDATES_AT_ONCE][PANEL_VECTORS] = {{{0}}};
        for (size_t k = 0; k < length; k++) {
            ALWAYS_UNROLLED
            for (size_t c = 0; c < CANDIDATES_AT_ONCE; c++) {
                const size_t panel = candidates[i + c] / BATCH_LANES,
                             lane = candidates[i + c] % BATCH_LANES;
                ALWAYS_UNROLLED
                for (size_t v = 0; v < PANEL_VECTORS; v++)
                    metrics[c][v] =
                        vector_multiply_add(entries[(panel * length + k) * PANEL_VECTORS + v],
                                            vector_of(features[k].lane[lane]), metrics[c][v]);
            }
        }
        ALWAYS_UNROLLED
        for (size_t c = 0; c < CANDIDATES_AT_ONCE; c++) {
            const size_t lane = candidates[i + c] % BATCH_LANES;
            keep_if_better(metrics[c], candidates[i + c] / BATCH_LANES, &best->lane[lane],
                           &winners[lane]);
        }
    }
}

/* Searches the words from label 0, and updates each lane's best metric and its label. Returns the
 * label from which the floating-point scan must continue. That is past the last word, unless the
 * features are out of range, too many words pass the screen, or the workers were stopped. */
NEVER_INLINE size_t screen_search(Screen *screen, const Lanes *features, const Workers *workers,
                                  Lanes *best, Indices *winners) {
    const ScreenTable *table = screen->table;
    size_t first = 0;
    for (size_t v = 0; v < INT_VECTORS; v++) screen->top.vector[v] = (Ints){0} + INT32_MIN;
    const bool in_range = screen_quantize_features(screen, features);
    while (in_range && first < table->panels && !(first && workers_stopped(workers))) {
        const size_t count = size_min(table->panels - first, SCREEN_SLICE),
                     limit = size_max(screen_budget(count, table->length), 2 * (size_t)BATCH_LANES);
        screen_score(screen, first, count);
        const size_t listed = screen_list_candidates(screen, first, count, limit);
        if (listed > limit) break;
        screen_rescore(screen, listed, features, best, (RealSized *)winners);
        first += count;
    }
    const size_t longer = size_min(size_max(2 * screen->last_backoff, MIN_BACKOFF), MAX_BACKOFF);
    screen->backoff = screen->last_backoff = first < table->panels ? longer : 0;
    return first * PANEL_WORDS;
}
