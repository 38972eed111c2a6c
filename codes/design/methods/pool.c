#include "codes/design/methods/pool.h"

#include "codes/design/core/moves.h"
#include "codes/design/starts/generators.h"
#include "common/memory.h"

#include <stdlib.h>
#include <string.h>

Pool pool_create(Attempt *attempt, size_t capacity) {
    Pool pool = {.attempt = attempt,
                 .capacity = capacity,
                 .entries = space_entries(&attempt->space, attempt->objective)};
    pool.scorer = scorer_create(attempt->objective, &attempt->space, &attempt->budget);
    pool.storage = memory_allocate((capacity + 2) * pool.entries, sizeof *pool.storage);
    for (size_t i = 0; i < capacity; i++) pool.best[i].factors = pool.storage + i * pool.entries;
    pool.tentative = pool.storage + capacity * pool.entries;
    pool.generators = pool.tentative + pool.entries;
    for (size_t g = 0; g < MAX_GENERATORS; g++) pool.ranges[g] = factor_range(&attempt->space, g);
    return pool;
}

void pool_destroy(Pool *pool) {
    scorer_destroy(&pool->scorer);
    free(pool->storage);
}

static double pool_try(Pool *pool, double threshold) {
    Attempt *attempt = pool->attempt;
    memcpy(pool->generators, pool->tentative, pool->entries * sizeof *pool->tentative);
    factors_to_generators(&attempt->space, attempt->objective->rows, pool->generators);
    attempt->budget.work += move_work(attempt->objective->rows);
    const double score = scorer_score(&pool->scorer, pool->generators, threshold);
    attempt_offer(attempt, pool->generators, score);
    return score;
}

/* A change of eigenvalues grows with the exponent, and a change of eigenvectors does not. */
static void move_tentative(const Pool *pool, double deviation) {
    Attempt *attempt = pool->attempt;
    Random *random = &attempt->random;
    const size_t rows = attempt->objective->rows,
                 count = structure_get(attempt->space.structure)->generators;
    if (attempt->space.structure == STRUCTURE_CYCLIC) {
        cyclic_redraw(random, attempt->objective, shape_size(&attempt->space.shape),
                      pool->tentative);
        return;
    }
    const size_t only = random_below(random, 2 * count), kind = random_below(random, 4);
    for (size_t g = 0; g < count; g++) {
        if (only < count && g != only) continue;
        Complex *factor = pool->tentative + g * rows * rows;
        if (kind != 0) move_step(random, rows, rows, deviation / (double)pool->ranges[g], factor);
        if (kind != 1) move_eigenvectors(random, rows, deviation, factor);
        attempt->budget.work += 1.5 * move_work(rows);
    }
}

void pool_step(Pool *pool, PoolEntry *entry, double deviation, double threshold) {
    memcpy(pool->tentative, entry->factors, pool->entries * sizeof *pool->tentative);
    move_tentative(pool, deviation);
    const double score = pool_try(pool, threshold);
    if (isinf(score)) return;
    entry->score = score;
    memcpy(entry->factors, pool->tentative, pool->entries * sizeof *pool->tentative);
}

void pool_sort(Pool *pool) {
    for (size_t i = 1; i < pool->count; i++)
        for (size_t j = i; j > 0 && pool->best[j].score > pool->best[j - 1].score; j--) {
            const PoolEntry higher = pool->best[j];
            pool->best[j] = pool->best[j - 1];
            pool->best[j - 1] = higher;
        }
}

/* A start with the score of one in the pool is left out: it is nearly always the same code in
 * another basis. */
static void keep_tentative(Pool *pool, double score) {
    for (size_t i = 0; i < pool->count; i++)
        if (fabs(pool->best[i].score - score) < 1e-9) return;
    if (pool->count < pool->capacity) pool->count++;
    PoolEntry *last = &pool->best[pool->count - 1];
    memcpy(last->factors, pool->tentative, pool->entries * sizeof *pool->tentative);
    last->score = score;
    pool_sort(pool);
}

static void load_tentative(Pool *pool, const Candidate *candidate) {
    memcpy(pool->tentative, candidate->inputs, pool->entries * sizeof *pool->tentative);
    factors_from_generators(&candidate->space, pool->attempt->objective->rows, pool->tentative);
}

void pool_add(Pool *pool, const Candidate *candidate) {
    load_tentative(pool, candidate);
    keep_tentative(pool, candidate->score);
}

void pool_fill(Pool *pool, const Candidate *parent, double until) {
    /* These counts and the chances below trade new families against good ones; set empirically. */
    enum { STARTS_PER_FAMILY = 48, REMEMBERED = 8 };
    Attempt *attempt = pool->attempt;
    Random *random = &attempt->random;
    const size_t count = structure_get(attempt->space.structure)->generators;
    /* A large code can afford few starts, so it reuses the families that last entered the pool. */
    const bool learns = shape_size(&attempt->space.shape) > MANY_WORDS;
    GeneratorFamily successful[REMEMBERED];
    size_t successes = 0;
    do {
        const bool reuses = learns && successes >= REMEMBERED && random_bernoulli(random, 0.7);
        const GeneratorFamily family =
            reuses ? successful[random_below(random, REMEMBERED)]
                   : generator_family_draw(random, &attempt->space, attempt->objective);
        const bool vary = parent && count > 1 && random_bernoulli(random, 0.15);
        for (size_t g = 0; g < count; g++)
            generator_family_draw_factor(&family, random, g, pool->tentative);
        for (size_t i = 0; i < STARTS_PER_FAMILY && (i == 0 || attempt_continues(attempt, until));
             i++) {
            if (vary) load_tentative(pool, parent);
            generator_family_draw_factor(&family, random, random_below(random, count),
                                         pool->tentative);
            const double threshold =
                pool->count < pool->capacity ? -INFINITY : pool->best[pool->count - 1].score;
            const double score = pool_try(pool, threshold);
            if (score <= threshold) continue;
            keep_tentative(pool, score);
            if (!vary) successful[successes++ % REMEMBERED] = family;
        }
    } while (attempt_continues(attempt, until));
}
