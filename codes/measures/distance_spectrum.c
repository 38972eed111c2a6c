#include "codes/measures/distance_spectrum.h"

#include "codes/measures/pair_table.h"
#include "common/csv.h"
#include "common/number.h"
#include "common/parallel.h"

#include <stdlib.h>
#include <string.h>

/* Bin b ends with the distances that equal b DISTANCE_BIN_STEPS. A float's leading bits cut each
 * octave into 256 cells, each narrower than a bin. */
enum { BINS = DISTANCE_STEPS / DISTANCE_BIN_STEPS + 1, CELL_SHIFT = 15, CELLS = 1 << 16 };

typedef struct {
    double edges[BINS];       /* the sum or product of the gaps at which each bin ends */
    uint8_t first_bin[CELLS]; /* of each cell */
} Bins;

typedef struct {
    const Code *code;
    const Workers *workers;
    _Atomic uint64_t *pairs[DISTANCE_KINDS]; /* at each step */
    const PairTable *table;
    const Bins *bins; /* for each kind */
} Pass;

static void find_totals(const Code *code, Pair pair, double *totals) {
    const GapTotals found = distance_totals(code, pair);
    totals[BY_SUM] = found.sum;
    totals[BY_PRODUCT] = resolution_rank(code, pair, found) < code->antennas ? 0 : found.product;
}

static void count_classes(void *context, size_t first, size_t thread) {
    (void)thread;
    const Pass *pass = context;
    const Code *code = pass->code;
    for (Pair pair = {first, first};
         !workers_stopped(pass->workers) && pairs_next(code->symmetry, code->size, &pair);) {
        double totals[DISTANCE_KINDS];
        find_totals(code, pair, totals);
        for (DistanceKind kind = BY_SUM; kind <= BY_PRODUCT; kind++) {
            const double distance = resolution_distance(kind, code->antennas, totals[kind]);
            pass->pairs[kind][resolution_step(distance)] +=
                pairs_members(code->symmetry, code->size, pair);
        }
    }
}

static void set_bins(DistanceKind kind, size_t antennas, Bins *bins) {
    for (size_t b = 0; b < BINS; b++)
        bins->edges[b] =
            b + 1 < BINS ? resolution_tie_limit(kind, antennas, b * DISTANCE_BIN_STEPS) : INFINITY;
    uint8_t bin = 0;
    for (uint32_t cell = 0; cell < CELLS; cell++) {
        const uint32_t bits = cell << CELL_SHIFT;
        float start;
        memcpy(&start, &bits, sizeof start);
        while (start > bins->edges[bin]) bin++;
        bins->first_bin[cell] = bin;
    }
}

/* The bin of `total`, or seldom one before it. */
static inline size_t guess_bin(const Bins *bins, float total) {
    uint32_t bits;
    memcpy(&bits, &total, sizeof bits);
    const size_t bin = bins->first_bin[bits >> CELL_SHIFT & (CELLS - 1)];
    return bin + (total > bins->edges[bin]);
}

typedef struct {
    const Bins *bins;
    uint64_t pairs[DISTANCE_KINDS][BINS];
} Histogram;

static void count_in_double(Histogram *histogram, const Code *code, size_t a, size_t b) {
    double totals[DISTANCE_KINDS];
    find_totals(code, (Pair){size_min(a, b), size_max(a, b)}, totals);
    for (size_t kind = 0; kind < DISTANCE_KINDS; kind++) {
        const Bins *bins = &histogram->bins[kind];
        size_t bin = guess_bin(bins, (float)(totals[kind] * 0.999));
        while (totals[kind] > bins->edges[bin]) bin++;
        histogram->pairs[kind][bin]++;
    }
}

/* Single precision bins a pair only if its whole error interval lies in one bin. The interval is
 * symmetric about the value. */
static void count_tile(void *context, const RowTile *row) {
    Histogram *histogram = context;
    const Bins *bins = histogram->bins;
    const PairTable *table = row->table;
    const PairTile *tile = row->tile;
    const size_t last = table->order - 1;
    for (size_t i = row->first > row->position ? 0 : row->position + 1 - row->first; i < row->count;
         i++) {
        const float sum = tile->lower[0][i], product = tile->lower[last][i];
        const size_t sum_bin = guess_bin(&bins[BY_SUM], sum),
                     product_bin = guess_bin(&bins[BY_PRODUCT], product);
        if (product > 0 && 2 * tile->value[0][i] - sum < bins[BY_SUM].edges[sum_bin] &&
            2 * tile->value[last][i] - product < bins[BY_PRODUCT].edges[product_bin]) {
            histogram->pairs[BY_SUM][sum_bin]++;
            histogram->pairs[BY_PRODUCT][product_bin]++;
        } else {
            count_in_double(histogram, table->code, table->words[row->position],
                            table->words[row->first + i]);
        }
    }
}

static void count_rows(void *context, size_t task, size_t thread) {
    (void)thread;
    const Pass *pass = context;
    Histogram histogram = {.bins = pass->bins};
    pair_rows_visit(pass->table, task, true, pass->workers, count_tile, &histogram);
    for (size_t kind = 0; kind < DISTANCE_KINDS; kind++)
        for (size_t b = 0; b < BINS; b++)
            pass->pairs[kind][b * DISTANCE_BIN_STEPS] += histogram.pairs[kind][b];
}

static void count_by_table(Pass pass) {
    Bins *bins = memory_allocate(DISTANCE_KINDS, sizeof *bins);
    for (DistanceKind kind = BY_SUM; kind <= BY_PRODUCT; kind++)
        set_bins(kind, pass.code->antennas, &bins[kind]);
    PairTable table = pair_table_create(pass.code, pass.workers);
    pass.table = &table;
    pass.bins = bins;
    parallel_for(pass.workers, pair_row_tasks(&table), count_rows, &pass);
    pair_table_destroy(&table);
    free(bins);
}

static uint64_t pairs_between(const _Atomic uint64_t *pairs, size_t first, size_t last) {
    uint64_t count = 0;
    for (size_t step = first; step <= size_min(last, DISTANCE_STEPS); step++) count += pairs[step];
    return count;
}

/* Both return the number of shells. list_distances returns 0 if there are too many. */
static size_t list_distances(const _Atomic uint64_t *pairs, Shell *shells) {
    size_t count = 0;
    for (size_t step = 0; step <= DISTANCE_STEPS; step++) {
        if (!pairs[step]) continue;
        if (count == DISTANCE_MAX_SHELLS) return 0;
        shells[count++] =
            (Shell){(double)step / DISTANCE_STEPS, pairs_between(pairs, step, step + EQUAL_STEPS)};
        step += EQUAL_STEPS;
    }
    return count;
}

static size_t list_bins(const _Atomic uint64_t *pairs, Shell nearest, Shell *shells) {
    size_t count = 0;
    if (nearest.pairs) shells[count++] = nearest;
    uint64_t listed = nearest.pairs, within = 0;
    for (size_t edge = 0, first = 0; edge <= DISTANCE_STEPS; edge += DISTANCE_BIN_STEPS) {
        within += pairs_between(pairs, first, edge + EQUAL_STEPS);
        first = edge + EQUAL_STEPS + 1;
        if (within <= listed) continue;
        shells[count++] = (Shell){(double)edge / DISTANCE_STEPS, within - listed};
        listed = within;
    }
    return count;
}

/* Empty if its pairs were not counted. They are then those of the first bin. */
static Shell nearest_shell(const CodeInfo *info, DistanceKind kind) {
    const double *values = info->values;
    const double neighbours =
        values[kind == BY_SUM ? INFO_SUM_NEIGHBOURS : INFO_PRODUCT_NEIGHBOURS];
    const bool full = values[INFO_DIVERSITY_ORDER] == values[INFO_TRANSMIT_ANTENNAS];
    if (isnan(neighbours) || (kind == BY_PRODUCT && !full)) return (Shell){0};
    const double distance = values[kind == BY_SUM ? INFO_DIVERSITY_SUM : INFO_DIVERSITY_PRODUCT];
    return (Shell){(double)resolution_step(distance) / DISTANCE_STEPS,
                   (uint64_t)llround(neighbours * values[INFO_SIZE] / 2)};
}

/* Beside their totals, a class takes about 40 ns to count. By the table, a pair takes about 4 ns
 * and twice its screen, and one in twenty is done again. */
static double seconds_by_class(const Code *code) {
    return diversity_classes_seconds(code_dimensions(code), code->symmetry) +
           40e-9 * (double)pairs_count(code->symmetry, code->size);
}

static double seconds_by_table(const Code *code) {
    const Dimensions dimensions = code_dimensions(code);
    return 2e-9 * (double)code->size * (double)code->size + 2 * pair_pass_seconds(dimensions) +
           diversity_classes_seconds(dimensions, (Symmetry){code->size, 1}) / 20;
}

static bool goes_by_class(const Code *code) {
    return pairs_are_few(code->symmetry, code->size) ||
           seconds_by_class(code) < seconds_by_table(code);
}

void distance_spectrum_measure(const Code *code, const CodeInfo *info, const Workers *workers,
                               DistanceSpectrum *spectrum) {
    Pass pass = {code, workers};
    for (size_t kind = 0; kind < DISTANCE_KINDS; kind++)
        pass.pairs[kind] = memory_allocate(DISTANCE_STEPS + 1, sizeof *pass.pairs[kind]);
    const bool by_class = goes_by_class(code);
    if (by_class)
        parallel_for(workers, pairs_first_count(code->symmetry, code->size), count_classes, &pass);
    else
        count_by_table(pass);
    for (DistanceKind kind = BY_SUM; kind <= BY_PRODUCT; kind++) {
        Shell *shells = spectrum->shells[kind];
        size_t count = by_class ? list_distances(pass.pairs[kind], shells) : 0;
        if (count == 0) count = list_bins(pass.pairs[kind], nearest_shell(info, kind), shells);
        uint64_t within = 0;
        for (size_t i = 0; i < count; i++) {
            within += shells[i].pairs;
            shells[i].neighbours = 2 * (double)within / (double)code->size;
        }
        spectrum->counts[kind] = count;
        free(pass.pairs[kind]);
    }
}

void distance_spectrum_append_csv(const DistanceSpectrum *spectrum, const char *name, Text *csv) {
    if (csv->length == 0) text_append(csv, "code,measure,distance,pairs,neighbours_within\n");
    for (size_t kind = 0; kind < DISTANCE_KINDS; kind++)
        for (size_t i = 0; i < spectrum->counts[kind]; i++) {
            const Shell *shell = &spectrum->shells[kind][i];
            csv_append_text(csv, name);
            text_append(csv, ",%s,%.6f,%llu,%s\n", kind == BY_SUM ? "sum" : "product",
                        shell->distance, (unsigned long long)shell->pairs,
                        number_write(shell->neighbours).text);
        }
}
