/* The engine for passes over all pairs of a large code: a tile of pairs at a time, in single
 * precision, on the vector paths. Every path gives the same bits.
 *
 * A pair needs no eigenvalues. prod_m (1 + r g_m) is the polynomial 1 + e_1 r + ... + e_M r^M,
 * whose coefficients do not depend on the SNR: e_1 is the sum of the gaps, and e_M their product.
 * Single precision only screens. It gives each coefficient a lower bound, and whatever could be a
 * minimum or a worst pair is done again in double. The words must be unitary. */
#pragma once

#include "codes/code.h"
#include "codes/measures/pairs.h"
#include "common/bounds.h"
#include "common/workers.h"

/* A tile's two sides stay in the first-level cache for M up to 4. */
enum { PAIR_TILE = 256 };

typedef struct {
    _Alignas(64) float value[MAX_TRANSMIT_ANTENNAS][PAIR_TILE]; /* [k] is e_(k+1) */
    float lower[MAX_TRANSMIT_ANTENNAS][PAIR_TILE];              /* its lower bound, at least 0 */
} PairTile;

/* A bit for each pair of a tile. */
typedef struct {
    uint64_t bits[PAIR_TILE / 64];
} PairMask;

/* A pair's key is the sum of weights[k] e_(k+1). */
typedef struct {
    float weights[MAX_TRANSMIT_ANTENNAS];
    double scale; /* the key is scale (polynomial - 1) */
} PairKey;

/* Which parts of a tile a pass reads. Fewer are quicker to fill. */
typedef enum {
    NEEDS_ALL,
    NEEDS_RANK, /* lower bounds: tight for e_1 and e_M, and otherwise only positive */
    NEEDS_ENDS  /* the lower bounds of e_1 and e_M */
} PairNeeds;

typedef struct PairKernel PairKernel;

/* The words in single precision and in a fixed random order, so that any range of positions is a
 * random sample. */
typedef struct {
    const Code *code;
    size_t order;        /* the number of coefficients: M */
    uint32_t *words;     /* at each position */
    uint32_t *positions; /* of each word */
    float *numbers;      /* a plane for each real entry, indexed by position mod L */
    size_t planes, stride;
    float error_bound, error_bound_per_sum; /* a gap's error is below the first + the second e_1 */
    PairNeeds needs;                        /* the owner may set it */
    float shift; /* added to each gap, where the order is above 2 and `needs` is not NEEDS_ALL */
    const PairKernel *kernel;
} PairTable;

struct PairKernel {
    /* The pairs (first, second + i), or with `diagonal` (first + i, second + i), of positions. */
    void (*fill)(const PairTable *table, size_t first, size_t second, bool diagonal,
                 PairTile *tile);
    /* The keys' lower bounds. */
    void (*keys)(const PairTable *table, const PairTile *tile, const PairKey *key, float *keys);
    /* Marks the pairs whose key may be below `limit`, and keeps the other marks. */
    void (*screen)(const PairTable *table, const PairTile *tile, const PairKey *key, double limit,
                   PairMask *mask);
};

extern const PairKernel pair_portable, pair_avx2, pair_avx512;

/* Keeps a pointer to the code. Useless, but still to be destroyed, if the workers were stopped. */
PairTable pair_table_create(const Code *code, const Workers *workers);
void pair_table_destroy(PairTable *table);

/* The key that ranks pairs by their Chernoff bound at the factor r, and the one that is e_(k+1). */
PairKey pair_key_at(const PairTable *table, double r);
PairKey pair_key_of(size_t k);

/* Clears the lowest set bit and gives its index. Returns false if there is none below `count`. */
static inline bool pair_mask_take(PairMask *mask, size_t count, size_t *index) {
    for (size_t part = 0; part < PAIR_TILE / 64; part++) {
        if (!mask->bits[part]) continue;
        *index = 64 * part + (size_t)__builtin_ctzll(mask->bits[part]);
        mask->bits[part] &= mask->bits[part] - 1;
        return *index < count;
    }
    return false;
}

/* Upper bounds on prod_m (1 + r g_m)^(-N), within a factor of about 2, for the `count` pairs of
 * positions (first, second + i). They and their sum are divided by a common scale, whose logarithm
 * is returned. `bounds` needs room for whole tiles. */
double pair_table_chernoff_bounds(const PairTable *table, Pair positions, size_t count, double r,
                                  unsigned receive_antennas, double *bounds, double *sum);

/* About the seconds that one core takes to fill the tiles of every unordered pair. */
double pair_pass_seconds(Dimensions dimensions);

/* A task's rows. They share each tile, so that it is fetched from memory only once. */
enum { PAIR_ROWS = 16 };

/* A tile of the row at `position`, for the positions from `first`. Only `count` of its pairs exist,
 * and one may be the word itself. */
typedef struct {
    const PairTable *table;
    const PairTile *tile;
    size_t position, first, count;
} RowTile;

/* Visits the tiles of the rows of one task, below pair_row_tasks, unless the workers are stopped.
 * With `later_only`, it leaves out the tiles wholly before those rows. */
void pair_rows_visit(const PairTable *table, size_t task, bool later_only, const Workers *workers,
                     void (*visit)(void *context, const RowTile *row), void *context);

static inline size_t pair_row_tasks(const PairTable *table) {
    return (table->code->size + PAIR_ROWS - 1) / PAIR_ROWS;
}
