/* The best few of many starts for a structure. */
#pragma once

#include "codes/design/criteria/scorer.h"
#include "codes/design/methods/attempt.h"
#include "codes/design/starts/generators.h"

/* A larger pool keeps more basins, and leaves each a shorter walk. Set empirically. */
enum { POOL_CAPACITY = 32 };

typedef struct {
    Complex *factors;
    double score;
} PoolEntry;

typedef struct {
    Attempt *attempt;
    Scorer scorer;
    size_t ranges[MAX_GENERATORS]; /* how many powers of each factor the code uses */
    size_t entries;                /* in all the factors */
    size_t count, capacity;
    PoolEntry best[POOL_CAPACITY]; /* highest score first, after pool_sort */
    Complex *tentative, *generators, *storage;
} Pool;

Pool pool_create(Attempt *attempt, size_t capacity);
void pool_destroy(Pool *pool);

/* Tries a random Cayley step from the entry, and takes it if its score is at least `threshold`.
 * Here and below, every code that is scored is offered as the attempt's result. */
void pool_step(Pool *pool, PoolEntry *entry, double deviation, double threshold);

/* Keeps a candidate of the attempt's search space. */
void pool_add(Pool *pool, const Candidate *candidate);

/* Draws starts until the work reaches `until`, and at least one. Some are variations of `parent`,
 * unless that is NULL. */
void pool_fill(Pool *pool, const Candidate *parent, double until);

void pool_sort(Pool *pool);
