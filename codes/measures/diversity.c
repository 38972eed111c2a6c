#include "codes/measures/diversity.h"

#include "codes/measures/pair_table.h"
#include "codes/measures/resolution.h"
#include "common/memory.h"
#include "common/parallel.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* Round numbers, meant to keep the cost of waking threads and handing out rows small beside that of
 * the pairs. No result depends on them. */
enum { ROWS_PER_TASK = 8, MAX_WORDS_FOR_ONE_THREAD = 256 };

/* The number of pairs at the least quantised distance so far, and at each step within the tolerance
 * of it. Quantising makes the count independent of the order of the pairs. */
typedef struct {
    size_t step;
    uint64_t pairs[EQUAL_STEPS + 1];
} Ties;

/* What one thread has counted, in cache lines of its own. */
typedef struct {
    _Alignas(64) Ties ties[DISTANCE_KINDS];
    uint64_t deficient; /* pairs with a zero gap */
} Tally;

typedef struct {
    const Code *code;
    const Workers *workers;
    size_t first_count;
    const PairTable *table;
    bool counts_zeros;
    Tally *tallies; /* NULL if only the minima are wanted */

    /* So far: the least total of the gaps, the greatest that may tie with it, the least rank. */
    _Atomic double least[DISTANCE_KINDS], tie_limit[DISTANCE_KINDS], rank;
} Pass;

static void lower(_Atomic double *least, double value) {
    double known = atomic_load(least);
    while (value < known && !atomic_compare_exchange_weak(least, &known, value)) continue;
}

static void ties_add(Ties *ties, size_t step, uint64_t pairs) {
    if (step < ties->step) {
        const size_t shift = ties->step - step;
        for (size_t i = EQUAL_STEPS + 1; i-- > 0;)
            ties->pairs[i] = i >= shift ? ties->pairs[i - shift] : 0;
        ties->step = step;
    }
    if (step - ties->step <= EQUAL_STEPS) ties->pairs[step - ties->step] += pairs;
}

static void record_total(Pass *pass, size_t thread, DistanceKind kind, double total,
                         uint64_t pairs) {
    lower(&pass->least[kind], total);
    if (!pass->tallies) {
        lower(&pass->tie_limit[kind], total);
        return;
    }
    const size_t antennas = pass->code->antennas,
                 step = resolution_step(resolution_distance(kind, antennas, total));
    Ties *ties = &pass->tallies[thread].ties[kind];
    /* One step of margin, so that rounding in the limit cannot change a count. */
    if (step < ties->step)
        lower(&pass->tie_limit[kind], resolution_tie_limit(kind, antennas, step + 1));
    ties_add(ties, step, pairs);
}

static inline void record_pair(Pass *pass, size_t thread, Pair pair) {
    const Code *code = pass->code;
    const GapTotals totals = distance_totals(code, pair);
    const size_t rank = pass->tallies ? resolution_rank(code, pair, totals) : code->antennas;
    const bool near_sum = totals.sum < pass->tie_limit[BY_SUM],
               near_product = totals.product < pass->tie_limit[BY_PRODUCT];
    if (!near_sum && !near_product && rank == code->antennas) return;
    const uint64_t pairs = pass->table ? 1 : pairs_members(code->symmetry, code->size, pair);
    if (near_sum) record_total(pass, thread, BY_SUM, totals.sum, pairs);
    if (near_product) record_total(pass, thread, BY_PRODUCT, totals.product, pairs);
    if (!pass->tallies || rank == code->antennas) return;
    pass->tallies[thread].deficient += pairs;
    lower(&pass->rank, (double)rank);
}

static void measure_rows(void *context, size_t task, size_t thread) {
    Pass *pass = context;
    const Code *code = pass->code;
    const size_t end = size_min((task + 1) * ROWS_PER_TASK, pass->first_count);
    for (size_t first = task * ROWS_PER_TASK; first < end; first++)
        for (Pair pair = {first, first};
             !workers_stopped(pass->workers) && pairs_next(code->symmetry, code->size, &pair);)
            record_pair(pass, thread, pair);
}

/* Whether pairs are still screened for this distance. Once its minimum is exactly 0 nearly all
 * pairs may tie with it, so screening stops unless the ties must be counted. */
static bool is_screened(const Pass *pass, DistanceKind kind) {
    return pass->counts_zeros || pass->least[kind] > 0;
}

typedef struct {
    Pass *pass;
    size_t thread;
    size_t rank; /* if not 0, pairs that may have a lower one need a screen of their own */
    PairKey keys[DISTANCE_KINDS], rank_key;
} Screen;

/* Pops set bits off the mask until one is a pair later in the table than this row. */
static inline bool next_marked(const RowTile *row, PairMask *mask, Pair *pair) {
    for (size_t i = 0; pair_mask_take(mask, row->count, &i);) {
        if (row->first + i <= row->position) continue;
        const size_t a = row->table->words[row->position], b = row->table->words[row->first + i];
        *pair = (Pair){size_min(a, b), size_max(a, b)};
        return true;
    }
    return false;
}

/* A zero gap is far within the table's error bound. So a pair of rank below k has the lower bound 0
 * for e_k and all after it, and passes any screen on those. */
static void screen_tile(void *context, const RowTile *row) {
    const Screen *screen = context;
    Pass *pass = screen->pass;
    const PairTable *table = row->table;
    PairMask mask = {{0}};
    for (DistanceKind kind = BY_SUM; kind <= BY_PRODUCT; kind++)
        if (is_screened(pass, kind) ||
            (kind == BY_PRODUCT && pass->tallies && !screen->rank && pass->rank > 1))
            table->kernel->screen(table, row->tile, &screen->keys[kind], pass->tie_limit[kind],
                                  &mask);
    for (Pair pair; next_marked(row, &mask, &pair);) record_pair(pass, screen->thread, pair);
    if (!screen->rank) return;
    mask = (PairMask){{0}};
    table->kernel->screen(table, row->tile, &screen->rank_key, FLT_MIN, &mask);
    for (Pair pair; next_marked(row, &mask, &pair);)
        lower(&pass->rank, (double)resolution_count_gaps(table->code, pair));
}

/* The product's screen finds every pair of less than full rank, and the sum's those of rank 0. Only
 * when the first has ended are the coefficients between them needed. */
static void screen_rows(void *context, size_t task, size_t thread) {
    Pass *pass = context;
    PairTable table = *pass->table;
    Screen screen = {pass, thread, .keys = {pair_key_of(0), pair_key_of(table.order - 1)}};
    const size_t rank = (size_t)pass->rank;
    if (pass->tallies && !is_screened(pass, BY_PRODUCT) && rank > 1) {
        screen.rank = rank;
        screen.rank_key = pair_key_of(rank - 1);
    }
    table.needs = screen.rank ? NEEDS_RANK : NEEDS_ENDS;
    pair_rows_visit(&table, task, true, pass->workers, screen_tile, &screen);
}

double diversity_classes_seconds(Dimensions dimensions, Symmetry symmetry) {
    const double m = (double)dimensions.antennas;
    const double each = dimensions.rows <= 2 ? 5
                                             : (dimensions_square(dimensions) ? 1.5 : 3) *
                                                   (double)dimensions.rows * m * m;
    return 1e-9 * each * (double)pairs_count(symmetry, dimensions.size);
}

static bool is_quick_in_double(const Code *code) {
    return diversity_classes_seconds(code_dimensions(code), code->symmetry) <= 1;
}

static Diversity run_pass(Pass *pass) {
    const Code *code = pass->code;
    const Dimensions dimensions = code_dimensions(code);
    const bool small = code->size <= MAX_WORDS_FOR_ONE_THREAD;
    pass->first_count = pairs_first_count(code->symmetry, code->size);
    pass->rank = (double)code->antennas;
    for (size_t kind = 0; kind < DISTANCE_KINDS; kind++)
        pass->least[kind] = pass->tie_limit[kind] = INFINITY;
    if (small ||
        diversity_classes_seconds(dimensions, code->symmetry) < pair_pass_seconds(dimensions)) {
        pass->counts_zeros = true;
        parallel_for(small ? &(Workers){.threads = 1} : pass->workers,
                     (pass->first_count + ROWS_PER_TASK - 1) / ROWS_PER_TASK, measure_rows, pass);
    } else {
        PairTable table = pair_table_create(code, pass->workers);
        pass->table = &table;
        parallel_for(pass->workers, pair_row_tasks(&table), screen_rows, pass);
        pass->table = NULL;
        pair_table_destroy(&table);
    }
    return (Diversity){resolution_distance(BY_SUM, code->antennas, pass->least[BY_SUM]),
                       resolution_distance(BY_PRODUCT, code->antennas, pass->least[BY_PRODUCT])};
}

Diversity diversity_measure(const Code *code, const Workers *workers) {
    if (code->nonunitary || !code_is_listed(code)) return (Diversity){NAN, NAN};
    return run_pass(&(Pass){.code = code, .workers = workers});
}

static double mean_neighbours(const Pass *pass, DistanceKind kind) {
    if (!is_screened(pass, kind)) return NAN;
    Ties all = {.step = SIZE_MAX};
    uint64_t tied = 0, deficient = 0;
    for (const Tally *tally = pass->tallies; tally < pass->tallies + pass->workers->threads;
         tally++) {
        const Ties *ties = &tally->ties[kind];
        for (size_t i = 0; i <= EQUAL_STEPS; i++)
            if (ties->pairs[i]) ties_add(&all, ties->step + i, ties->pairs[i]);
        deficient += tally->deficient;
    }
    for (size_t i = 0; i <= EQUAL_STEPS; i++) tied += all.pairs[i];
    return 2 * (double)(kind == BY_PRODUCT && deficient ? deficient : tied) /
           (double)pass->code->size;
}

NearestPairs diversity_nearest(const Code *code, const Workers *workers) {
    Pass pass = {.code = code,
                 .workers = workers,
                 .counts_zeros = is_quick_in_double(code),
                 .tallies = memory_allocate((size_t)workers->threads, sizeof(Tally))};
    for (int thread = 0; thread < workers->threads; thread++)
        pass.tallies[thread] = (Tally){.ties = {{.step = SIZE_MAX}, {.step = SIZE_MAX}}};
    const Diversity diversity = run_pass(&pass);
    const NearestPairs nearest = {diversity, (size_t)pass.rank, mean_neighbours(&pass, BY_SUM),
                                  mean_neighbours(&pass, BY_PRODUCT)};
    free(pass.tallies);
    return nearest;
}

/* The words lie on a sphere of 2 M^2 real dimensions, or their projectors on one of T^2 - 1. The
 * simplex bound holds while a simplex fits, and the orthoplex bound from there on. */
double diversity_bound(size_t antennas, size_t rows, size_t size) {
    const bool square = rows == antennas;
    const size_t simplex = square ? 2 * antennas * antennas + 1 : rows * rows;
    const double orthoplex = square ? 0.5 : 1 - (double)antennas / (double)rows;
    return sqrt(
        fmin(1, size > simplex ? orthoplex : orthoplex * (double)size / (double)(size - 1)));
}
