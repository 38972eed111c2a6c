#include "codes/measures/neighbours.h"

#include "codes/measures/distance.h"
#include "codes/measures/pair_table.h"
#include "common/parallel.h"

#include <stdlib.h>

typedef struct {
    const PairTable *table;
    double r;
    PairKey key;
    size_t count;
    const Workers *workers;
    uint32_t *neighbours;
} Search;

typedef struct {
    const Search *search;
    double *bases; /* of the neighbours so far of one task's rows: PAIR_ROWS x count */
} Task;

static void insert(uint32_t word, double base, size_t count, uint32_t *words, double *bases) {
    size_t at = count;
    for (; at > 0 && (base < bases[at - 1] || (base == bases[at - 1] && word < words[at - 1]));
         at--) {
        if (at == count) continue;
        bases[at] = bases[at - 1];
        words[at] = words[at - 1];
    }
    if (at == count) return;
    bases[at] = base;
    words[at] = word;
}

/* The key above which a pair cannot enter a list whose last has this Chernoff base. */
static double key_limit(const PairKey *key, double base) {
    return key->scale * (base - (1 - 1e-15)) * (1 + 1e-6);
}

static void visit(void *context, const RowTile *row) {
    const Task *task = context;
    const Search *search = task->search;
    const PairTable *table = row->table;
    const PairKey *key = &search->key;
    const size_t word = table->words[row->position], count = search->count;
    double *bases = task->bases + row->position % PAIR_ROWS * count;
    PairMask mask = {{0}};
    table->kernel->screen(table, row->tile, key, key_limit(key, bases[count - 1]), &mask);
    for (size_t i = 0; pair_mask_take(&mask, row->count, &i);) {
        double least_key = 0;
        for (size_t k = 0; k < table->order; k++)
            least_key += (double)key->weights[k] * row->tile->lower[k][i];
        const uint32_t other = table->words[row->first + i];
        if (other == word || least_key > key_limit(key, bases[count - 1])) continue;
        insert(other, distance_chernoff_base(table->code, (Pair){word, other}, search->r), count,
               search->neighbours + word * count, bases);
    }
}

static void find_task(void *context, size_t index, size_t thread) {
    (void)thread;
    const Search *search = context;
    Task task = {search, memory_reserve(PAIR_ROWS * search->count, sizeof(double))};
    for (size_t i = 0; i < PAIR_ROWS * search->count; i++) task.bases[i] = INFINITY;
    pair_rows_visit(search->table, index, false, search->workers, visit, &task);
    free(task.bases);
}

uint32_t *neighbours_find(const PairTable *table, double r, size_t count, const Workers *workers) {
    uint32_t *neighbours = memory_allocate(table->code->size * count, sizeof *neighbours);
    parallel_for(workers, pair_row_tasks(table), find_task,
                 &(Search){table, r, pair_key_at(table, r), count, workers, neighbours});
    return neighbours;
}
