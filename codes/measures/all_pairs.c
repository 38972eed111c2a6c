/* Exact predictions, from one pair of each symmetry class. */
#include "codes/measures/pairwise.h"
#include "codes/measures/prediction.h"
#include "common/parallel.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

/* What a pass has found at one SNR. The threads share it: a maximum does not depend on order. */
typedef struct {
    double r;
    double *row_sums;          /* by first word; each row belongs to one thread */
    _Atomic double chernoff;   /* the largest */
    _Atomic double *likeliest; /* for each word, the largest P(l, l') */
    _Atomic double floor;      /* no entry of `likeliest` is below this */
    _Atomic size_t updates;    /* of `likeliest`, since the floor was found */
} SnrTotals;

typedef struct {
    const Code *code;
    const Workers *workers;
    size_t receive_antennas, count;
    SnrTotals at[SNRS_PER_PASS];
} Pass;

/* Finding the floor takes L steps, so it is done once in L updates. */
static void update_floor(SnrTotals *totals, size_t size, size_t updates) {
    if (updates == 0 || atomic_fetch_add(&totals->updates, updates) + updates < size) return;
    totals->updates = 0;
    double least = INFINITY;
    for (size_t l = 0; l < size; l++) least = fmin(least, totals->likeliest[l]);
    totals->floor = least;
}

static void add_batch(const Pass *pass, const GapBatch *batch, const Pair *pairs,
                      const size_t *members, SnrTotals *totals) {
    const Code *code = pass->code;
    double chernoff[PAIRWISE_BATCH], exact[PAIRWISE_BATCH], sum = 0, largest = 0;
    pairwise_probabilities(batch, PAIRWISE_GAPS, pass->receive_antennas, totals->r, chernoff,
                           exact);
    const double floor = totals->floor;
    size_t updates = 0;
    for (size_t i = 0; i < batch->count; i++) {
        sum += (double)members[i] * exact[i];
        if (chernoff[i] > largest) largest = chernoff[i];
        /* Skip a class whose probability is below every word's current maximum. */
        if (exact[i] <= floor) continue;
        for (size_t k = 0; k < members[i]; k++, updates++) {
            const Pair member = pairs_member(code->symmetry, pairs[i], k);
            atomic_raise(&totals->likeliest[member.first], exact[i]);
            atomic_raise(&totals->likeliest[member.second], exact[i]);
        }
    }
    totals->row_sums[pairs[0].first] += sum;
    atomic_raise(&totals->chernoff, largest);
    update_floor(totals, code->size, updates);
}

static void add_row(void *context, size_t first, size_t thread) {
    (void)thread;
    Pass *pass = context;
    const Code *code = pass->code;
    GapBatch batch;
    batch.antennas = code->antennas;
    Pair pairs[PAIRWISE_BATCH], pair = {first, first};
    size_t members[PAIRWISE_BATCH] = {0};
    for (bool more = true; more && !workers_stopped(pass->workers);) {
        batch.count = 0;
        while (batch.count < PAIRWISE_BATCH &&
               (more = pairs_next(code->symmetry, code->size, &pair))) {
            members[batch.count] = pairs_members(code->symmetry, code->size, pair);
            pairs[batch.count] = pair;
            gap_batch_add(&batch, code, pair);
        }
        for (size_t s = 0; s < pass->count && batch.count > 0; s++)
            add_batch(pass, &batch, pairs, members, &pass->at[s]);
    }
}

static Prediction summarize(const SnrTotals *totals, size_t size) {
    Prediction p = {.diversity_function = totals->chernoff};
    for (size_t l = 0; l < size; l++) {
        p.exact_diversity_function = fmax(p.exact_diversity_function, totals->likeliest[l]);
        p.lower_bound += totals->likeliest[l] / (double)size;
        p.union_bound += 2 * totals->row_sums[l] / (double)size;
    }
    return p;
}

void all_pairs_predict(const Code *code, size_t receive_antennas, const double *factors,
                       size_t count, const Workers *workers, Prediction *predictions) {
    const size_t size = code->size;
    for (size_t done = 0; done < count && !workers_stopped(workers); done += SNRS_PER_PASS) {
        Pass pass = {code, workers, receive_antennas, size_min(SNRS_PER_PASS, count - done)};
        double *memory = memory_allocate(2 * pass.count * size, sizeof *memory);
        for (size_t s = 0; s < pass.count; s++) {
            pass.at[s].r = factors[done + s];
            pass.at[s].row_sums = memory + 2 * s * size;
            pass.at[s].likeliest = (_Atomic double *)(memory + (2 * s + 1) * size);
        }
        parallel_for(workers, pairs_first_count(code->symmetry, size), add_row, &pass);
        for (size_t s = 0; s < pass.count; s++)
            predictions[done + s] = summarize(&pass.at[s], size);
        free(memory);
    }
}
