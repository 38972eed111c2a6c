#include "codes/measures/pair_sample.h"

#include "codes/measures/distance.h"
#include "common/parallel.h"

#include <gsl/gsl_statistics_float.h>
#include <math.h>
#include <stdlib.h>

/* The SNR factors at which pairs are ranked: from where the sum of gaps dominates to where their
 * product does. */
static const double FACTORS[] = {1e-3, 30, 1e3, 1e5, 1e10};

/* Level 0 keeps LEVEL_0_PAIRS pairs for each factor, which gives a standard error of about 0.1%.
 * The levels' limits need only be rough, and come from one diagonal in PRELIMINARY_STRIDE. */
enum {
    KEYS = COUNT_OF(FACTORS),
    LEVEL_0_PAIRS = 1 << 17,
    PRELIMINARY_STRIDE = 4096,
    DIAGONALS_PER_TASK = 64
};

/* The relative error of a pair's probability is at most N times that of its coefficients. It is
 * recomputed in double precision if that bound exceeds this; the real error is far below the bound.
 */
static const double MAX_RELATIVE_ROUNDING = 5e-3;

/* Diagonal d has the pairs of positions (i, i + d mod L), for d from 1 to L / 2. */
typedef struct {
    const PairTable *table;
    const Workers *workers;
    size_t receive_antennas;
    PairKey keys[KEYS];
    double limits[MAX_SAMPLE_LEVELS][KEYS];
    size_t top; /* the last level, which has no limit */
    PairList *lists;
} Sampling;

static size_t diagonal_length(size_t size, size_t diagonal) {
    return 2 * diagonal == size ? diagonal : size;
}

static size_t diagonal_level(const Sampling *sampling, size_t diagonal) {
    return size_min(sampling->top, (size_t)__builtin_ctzll(diagonal));
}

static void find_limits(Sampling *sampling, double pairs) {
    const PairTable *table = sampling->table;
    const size_t size = table->code->size, diagonals = size / 2 / PRELIMINARY_STRIDE + 2,
                 count = diagonals * size, room = count + PAIR_TILE;
    float *keys = memory_allocate(KEYS * room, sizeof *keys);
    PairTile tile;
    for (size_t d = 0; d < diagonals; d++)
        for (size_t first = 0; first < size && !workers_stopped(sampling->workers);
             first += PAIR_TILE) {
            table->kernel->fill(table, first, (first + 2 * d + 1) % size, true, &tile);
            for (size_t k = 0; k < KEYS; k++)
                table->kernel->keys(table, &tile, &sampling->keys[k],
                                    keys + k * room + d * size + first);
        }
    for (size_t k = 0; k < KEYS; k++) {
        sampling->limits[sampling->top][k] = INFINITY;
        /* Selecting leaves the smaller keys in front, for the next level down. */
        for (size_t level = sampling->top, left = count; level-- > 0;) {
            const size_t rank = (size_t)(ldexp(LEVEL_0_PAIRS, (int)level) / pairs * (double)count);
            const float found = gsl_stats_float_select(keys + k * room, 1, left, rank);
            sampling->limits[level][k] = found * (1 - 1e-5); /* a tie goes to the next level */
            left = rank + 1;
        }
    }
    free(keys);
}

static PairMask screen_level(const Sampling *sampling, const PairTile *tile, size_t level) {
    const PairTable *table = sampling->table;
    PairMask mask = {{0}};
    for (size_t k = 0; k < (table->order > 1 ? KEYS : 1); k++)
        table->kernel->screen(table, tile, &sampling->keys[k], sampling->limits[level][k], &mask);
    return mask;
}

static void keep(const Sampling *sampling, const PairTile *tile, size_t index, Pair positions,
                 size_t level, PairList *list) {
    const PairTable *table = sampling->table;
    const double least_ratio = 1 - MAX_RELATIVE_ROUNDING / (double)sampling->receive_antennas;
    double coefficients[MAX_TRANSMIT_ANTENNAS];
    bool inaccurate = false;
    for (size_t k = 0; k < table->order; k++) {
        coefficients[k] = tile->value[k][index];
        inaccurate = inaccurate || tile->lower[k][index] <= least_ratio * coefficients[k] + 1e-30;
    }
    if (inaccurate)
        distance_polynomial(table->code,
                            (Pair){table->words[positions.first], table->words[positions.second]},
                            coefficients);
    pair_list_add(list, coefficients, (uint32_t)level);
}

/* A pair's level is the lowest whose limit it passes. */
static void sample_tile(const Sampling *sampling, size_t diagonal, size_t first, PairList *list) {
    const PairTable *table = sampling->table;
    const size_t size = table->code->size,
                 count = size_min(PAIR_TILE, diagonal_length(size, diagonal) - first);
    PairTile tile;
    table->kernel->fill(table, first, (first + diagonal) % size, true, &tile);
    size_t level = diagonal_level(sampling, diagonal);
    PairMask passed = screen_level(sampling, &tile, level);
    for (uint64_t any = 1; any; level--) {
        PairMask lower = {{0}}, here = passed;
        any = 0;
        for (size_t part = 0; part < COUNT_OF(here.bits); part++) any |= here.bits[part];
        if (any && level > 0) lower = screen_level(sampling, &tile, level - 1);
        any = 0;
        for (size_t part = 0; part < COUNT_OF(here.bits); part++) {
            here.bits[part] &= ~lower.bits[part];
            any |= lower.bits[part];
        }
        for (size_t i = 0; pair_mask_take(&here, count, &i);)
            keep(sampling, &tile, i, (Pair){first + i, (first + i + diagonal) % size}, level, list);
        passed = lower;
    }
}

static void sample_task(void *context, size_t task, size_t thread) {
    (void)thread;
    const Sampling *sampling = context;
    const size_t size = sampling->table->code->size, begin = task * DIAGONALS_PER_TASK + 1,
                 end = size_min(begin + DIAGONALS_PER_TASK, size / 2 + 1);
    sampling->lists[task].order = sampling->table->order;
    for (size_t first = 0; first < size && !workers_stopped(sampling->workers); first += PAIR_TILE)
        for (size_t diagonal = begin; diagonal < end; diagonal++)
            if (first < diagonal_length(size, diagonal))
                sample_tile(sampling, diagonal, first, &sampling->lists[task]);
}

PairSample pair_sample_create(const PairTable *table, size_t receive_antennas,
                              const Workers *workers) {
    const size_t size = table->code->size;
    PairSample sample = {.list_count = (size / 2 + DIAGONALS_PER_TASK - 1) / DIAGONALS_PER_TASK,
                         .receive_antennas = receive_antennas,
                         .pairs = (double)size * (double)(size - 1) / 2};
    sample.lists = memory_allocate(sample.list_count, sizeof *sample.lists);
    Sampling sampling = {.table = table,
                         .workers = workers,
                         .receive_antennas = receive_antennas,
                         .lists = sample.lists};
    for (size_t k = 0; k < KEYS; k++) sampling.keys[k] = pair_key_at(table, FACTORS[k]);
    while (ldexp(2 * LEVEL_0_PAIRS, (int)sampling.top) < sample.pairs) sampling.top++;
    find_limits(&sampling, sample.pairs);
    for (size_t k = 0; k < KEYS; k++)
        sample.unresolved = sample.unresolved || sampling.limits[0][k] <= 0;
    parallel_for(workers, sample.list_count, sample_task, &sampling);
    for (size_t level = 0; level <= sampling.top; level++) {
        size_t seen = 0;
        for (size_t diagonal = (size_t)1 << level; diagonal <= size / 2;
             diagonal += (size_t)1 << level)
            seen += diagonal_length(size, diagonal);
        sample.weights[level] = sample.pairs / (double)seen;
    }
    return sample;
}

void pair_sample_destroy(PairSample *sample) {
    for (size_t i = 0; i < sample->list_count; i++) pair_list_destroy(&sample->lists[i]);
    free(sample->lists);
    *sample = (PairSample){0};
}

/* Probabilities are multiplied by this before they are squared, which puts off underflow. */
static const double SQUARE_SCALE = 1e130;

/* Of the probabilities, by level. */
typedef struct {
    double count[MAX_SAMPLE_LEVELS], sum[MAX_SAMPLE_LEVELS], squares[MAX_SAMPLE_LEVELS];
} LevelSums;

typedef struct {
    const PairSample *sample;
    double r;
    LevelSums *sums; /* by list */
} SumTask;

static void sum_list(void *context, size_t index, size_t thread) {
    (void)thread;
    const SumTask *task = context;
    const PairList *list = &task->sample->lists[index];
    LevelSums *sums = &task->sums[index];
    double chernoff[PAIRWISE_BATCH], exact[PAIRWISE_BATCH];
    for (size_t first = 0; first < list->count; first += PAIRWISE_BATCH) {
        const size_t count =
            pair_list_evaluate(list, first, task->sample->receive_antennas, task->r,
                               PAIRWISE_COARSE_POLYNOMIALS, chernoff, exact);
        for (size_t i = 0; i < count; i++) {
            const uint32_t level = list->tags[first + i];
            sums->count[level]++;
            sums->sum[level] += exact[i];
            sums->squares[level] += pow(SQUARE_SCALE * exact[i], 2);
        }
    }
}

/* Horvitz and Thompson's estimate, corrected by regression on the number of pairs, which is known.
 */
double pair_sample_sum(const PairSample *sample, double r, const Workers *workers,
                       double *standard_error) {
    SumTask task = {sample, r, memory_allocate(sample->list_count, sizeof(LevelSums))};
    parallel_for(workers, sample->list_count, sum_list, &task);
    double total = 0, counted = 0, spread_count = 0, spread_sum = 0, spread_squares = 0;
    for (const LevelSums *sums = task.sums; sums < task.sums + sample->list_count; sums++)
        for (size_t level = 0; level < MAX_SAMPLE_LEVELS; level++) {
            const double weight = sample->weights[level], spread = weight * (weight - 1);
            total += weight * sums->sum[level];
            counted += weight * sums->count[level];
            spread_count += spread * sums->count[level];
            spread_sum += spread * sums->sum[level];
            spread_squares += spread * sums->squares[level];
        }
    free(task.sums);
    const double baseline = spread_count > 0 ? spread_sum / spread_count : 0;
    *standard_error =
        sqrt(fmax(0, spread_squares - pow(SQUARE_SCALE * baseline, 2) * spread_count)) /
        SQUARE_SCALE;
    if (sample->unresolved) *standard_error = INFINITY;
    return total + baseline * (sample->pairs - counted);
}
