#include "codes/measures/pair_table.h"

#include "codes/measures/distance.h"
#include "common/memory.h"
#include "common/random.h"

#include <float.h>
#include <gsl/gsl_pow_int.h>
#include <stdlib.h>

static const PairKernel *best_kernel(void) {
    KernelKind kind = KERNEL_PORTABLE;
    Error ignored = {0};
    cpu_choose_kernel(KERNEL_AUTO, &kind, &ignored);
#ifdef __x86_64__
    if (kind == KERNEL_AVX512) return &pair_avx512;
    if (kind == KERNEL_AVX2) return &pair_avx2;
#endif
    return &pair_portable;
}

static void shuffle(PairTable *table) {
    Random random = random_create(0, 0);
    for (uint32_t position = 0; position < table->code->size; position++) {
        const size_t other = random_below(&random, position + 1);
        table->words[position] = table->words[other];
        table->words[other] = position;
    }
    for (uint32_t position = 0; position < table->code->size; position++)
        table->positions[table->words[position]] = position;
}

/* A square word is halved, so that the difference of two has the gaps as its squares. */
static void put_word(const PairTable *table, size_t position) {
    const Code *code = table->code;
    const Complex *word = code_word(code, table->words[position % code->size]);
    for (size_t i = 0; i < table->planes; i++)
        table->numbers[i * table->stride + position] =
            (float)(((const double *)word)[i] * (code_is_square(code) ? 0.5 : 1));
}

/* Storing the words moves the root of a gap by `stored`, and so the gap g by at most
 * stored (10 g + 0.1). A general code's gaps are 1 less a sum of T terms. The arithmetic adds a few
 * roundings for each antenna. tests/codes/test_pairs.c holds the bounds against double precision.
 */
static void set_error_bounds(PairTable *table) {
    const Code *code = table->code;
    const double unit = FLT_EPSILON / 2, m = (double)code->antennas, t = (double)code->rows;
    const double stored = unit * sqrt(m), arithmetic = unit * (8 + 4 * m);
    const bool by_difference = code_is_square(code);
    table->error_bound =
        (float)(by_difference ? 0.1 * stored : 3 * (sqrt(2 * t) + 2) * stored + arithmetic);
    table->error_bound_per_sum = (float)(by_difference ? 10 * stored + arithmetic : 0);
}

PairTable pair_table_create(const Code *code, const Workers *workers) {
    PairTable table = {
        .code = code,
        .order = code->antennas,
        .words = memory_allocate(code->size, sizeof *table.words),
        .positions = memory_allocate(code->size, sizeof *table.positions),
        .planes = 2 * code_entries(code),
        /* Planes a power of two apart would map to the same few cache sets. */
        .stride = (code->size / 1024 + 1) * 1024 + PAIR_TILE + 16,
        .kernel = best_kernel(),
    };
    table.numbers = memory_reserve(table.planes * table.stride, sizeof *table.numbers);
    shuffle(&table);
    for (size_t position = 0; position < code->size + PAIR_TILE && !workers_stopped(workers);
         position++)
        put_word(&table, position);
    set_error_bounds(&table);
    return table;
}

void pair_table_destroy(PairTable *table) {
    free(table->words);
    free(table->positions);
    free(table->numbers);
    *table = (PairTable){0};
}

PairKey pair_key_at(const PairTable *table, double r) {
    PairKey key = {.scale = 1 / fmax(r, pow(r, (double)table->order))};
    for (size_t k = 0; k < table->order; k++) {
        const double weight = key.scale * pow(r, (double)k + 1);
        key.weights[k] = weight > 1e-30 ? (float)weight : 0;
    }
    return key;
}

PairKey pair_key_of(size_t k) {
    PairKey key = {.scale = 1};
    key.weights[k] = 1;
    return key;
}

/* Sets each pair's lower bound on prod_m (shift + g_m), less its own rounding. It is not positive
 * if the gaps' errors could move that by over `share` of it. Returns whether there is such a pair.
 */
EACH_INSTRUCTION_SET
static bool find_least_bases(const PairTable *table, const PairTile *restrict tile, float share,
                             double *restrict bases) {
    const size_t order = table->order;
    const float shift = order > 2 ? 0 : table->shift, *sums = tile->lower[0],
                *last = tile->lower[order - 1],
                *before_last = tile->lower[order > 1 ? order - 2 : 0],
                several = order > 1 ? 1.0F : 0, fixed_error = table->error_bound,
                error_per_sum = table->error_bound_per_sum;
    int loose_count = 0;
    for (size_t i = 0; i < PAIR_TILE; i++) {
        /* Up to order 2 the tile has no shift, and it is added here. */
        const float base = (last[i] + shift * (several * (shift + sums[i]) + (1 - several))) *
                           (1 - 5e-6F),
                    slope = several * (before_last[i] + 2 * shift) + (1 - several);
        const int tight = (2 * (fixed_error + error_per_sum * sums[i]) * slope < share * base) &
                          (base > 1e-30F) & (base < 1e30F);
        bases[i] = base * (float)(2 * tight - 1);
        loose_count += 1 - tight;
    }
    return loose_count > 0;
}

/* Turns bases into (least / base)^exponent, and returns the least. What would be under 1e-100 is
 * raised to that, clear of the denormals. */
EACH_INSTRUCTION_SET
static double raise_bases(double *restrict bases, size_t count, unsigned exponent, double *sum) {
    double least = INFINITY, total = 0;
    _Alignas(64) double ratios[PAIR_TILE];
#pragma omp simd reduction(min : least) simdlen(32)
    for (size_t i = 0; i < count; i++) least = bases[i] < least ? bases[i] : least;
    const double floor = exp(log(1e-100) / exponent);
    for (size_t done = 0; done < count; done += PAIR_TILE, bases += PAIR_TILE) {
        const size_t here = size_min(PAIR_TILE, count - done);
        for (size_t i = 0; i < here; i++) {
            const double ratio = least / bases[i];
            bases[i] = ratios[i] = ratio > floor ? ratio : floor;
        }
        for (int bit = 30 - __builtin_clz(exponent); bit >= 0; bit--) {
            for (size_t i = 0; i < here; i++) bases[i] *= bases[i];
            if (exponent >> bit & 1)
                for (size_t i = 0; i < here; i++) bases[i] *= ratios[i];
        }
#pragma omp simd reduction(+ : total) simdlen(32)
        for (size_t i = 0; i < here; i++) total += bases[i];
    }
    *sum = total;
    return least;
}

double pair_table_chernoff_bounds(const PairTable *table, Pair positions, size_t count, double r,
                                  unsigned receive_antennas, double *bounds, double *sum) {
    PairTable shifted = *table;
    shifted.needs = NEEDS_RANK;
    shifted.shift = (float)(1 / r);
    const double scale = gsl_pow_uint(r, (unsigned)table->order);
    PairTile tile;
    for (size_t done = 0; done < count; done += PAIR_TILE) {
        table->kernel->fill(&shifted, positions.first, positions.second + done, false, &tile);
        if (!find_least_bases(&shifted, &tile, (float)(M_LN2 / receive_antennas), bounds + done))
            continue;
        for (size_t i = done; i < size_min(count, done + PAIR_TILE); i++)
            if (!(bounds[i] > 0))
                bounds[i] = distance_chernoff_base(table->code,
                                                   (Pair){table->words[positions.first],
                                                          table->words[positions.second + i]},
                                                   r) /
                            scale;
    }
    return -log(scale * raise_bases(bounds, count, receive_antennas, sum)) * receive_antennas;
}

/* Fitted to the AVX-512 path. */
double pair_pass_seconds(Dimensions dimensions) {
    const double m = (double)dimensions.antennas, t = (double)dimensions.rows,
                 size = (double)dimensions.size;
    const double operations =
        20 + 12 * m * m * m + (dimensions_square(dimensions) ? 0 : 8 * t * m * m);
    return 4e-12 * operations * size * size / 2;
}

void pair_rows_visit(const PairTable *table, size_t task, bool later_only, const Workers *workers,
                     void (*visit)(void *context, const RowTile *row), void *context) {
    const size_t size = table->code->size, begin = task * PAIR_ROWS,
                 end = size_min(size, begin + PAIR_ROWS);
    PairTile tile;
    for (size_t first = later_only ? begin : 0; first < size && !workers_stopped(workers);
         first += PAIR_TILE)
        for (size_t position = begin; position < end; position++) {
            table->kernel->fill(table, position, first, false, &tile);
            visit(context,
                  &(RowTile){table, &tile, position, first, size_min(PAIR_TILE, size - first)});
        }
}
