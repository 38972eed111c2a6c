/* Predictions from each word's Pareto front of rivals. */
#include "codes/measures/distance.h"
#include "codes/measures/pair_table.h"
#include "codes/measures/pairwise.h"
#include "codes/measures/prediction.h"
#include "common/parallel.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Coefficients within this relative difference count as equal, which keeps ties out of the front.
 */
static const double TIE = 1e-12;

typedef struct {
    const PairTable *table;
    const Workers *workers;
    PairList *lists; /* by task; a pair's tag is its row there */
    size_t receive_antennas;
    double r;
    Prediction *parts; /* by task */
} Pass;

/* The Pareto front of each of one task's rows. Its first rival sets the limits for screening. */
typedef struct {
    PairList fronts[PAIR_ROWS];
    PairKey keys[MAX_TRANSMIT_ANTENNAS];
} Fronts;

static bool dominates(const double *near, const double *far, size_t order) {
    for (size_t k = 0; k < order; k++)
        if (near[k] * (1 - TIE) > far[k]) return false;
    return true;
}

static bool is_dominated(const PairList *front, const double *coefficients) {
    for (size_t i = 0; i < front->count; i++)
        if (dominates(front->coefficients + i * front->order, coefficients, front->order))
            return true;
    return false;
}

/* Roughly the fraction of random pairs that have a smaller sum or product, and so would pass a
 * screen by this rival. Near 0 each follows a power law, whose exponent the dimensions give. */
static double pass_fraction(const Code *code, const double *coefficients, size_t order) {
    const double m = (double)order, spare = (double)code->rows - m;
    const bool square = code_is_square(code);
    const double gap = square ? 0.5 : spare / (double)code->rows;
    return pow(coefficients[0] / (m * gap), square ? m * m / 2 : m * spare) +
           pow(coefficients[order - 1] / pow(gap / 2, m), square ? 0.5 : fmax(1, spare - m + 1));
}

static void add_to_front(const Code *code, PairList *front, const double *coefficients) {
    const size_t order = front->order, bytes = order * sizeof(double);
    size_t kept = 0, best = 0;
    for (size_t i = 0; i < front->count; i++)
        if (!dominates(coefficients, front->coefficients + i * order, order))
            memmove(front->coefficients + kept++ * order, front->coefficients + i * order, bytes);
    front->count = kept;
    pair_list_add(front, coefficients, 0);
    double *all = front->coefficients, first[MAX_TRANSMIT_ANTENNAS], least = INFINITY;
    for (size_t i = 0; i < front->count; i++) {
        const double fraction = pass_fraction(code, all + i * order, order);
        if (fraction < least) least = fraction, best = i;
    }
    memcpy(first, all, bytes);
    memmove(all, all + best * order, bytes);
    memcpy(all + best * order, first, bytes);
}

static void visit(void *context, const RowTile *row) {
    Fronts *fronts = context;
    const PairTable *table = row->table;
    PairList *front = &fronts->fronts[row->position % PAIR_ROWS];
    PairMask mask = {{0}};
    for (size_t k = 0; k < table->order; k++)
        table->kernel->screen(table, row->tile, &fronts->keys[k],
                              front->count ? front->coefficients[k] : INFINITY, &mask);
    for (size_t i = 0; pair_mask_take(&mask, row->count, &i);) {
        double coefficients[MAX_TRANSMIT_ANTENNAS] = {0};
        for (size_t k = 0; k < table->order; k++) coefficients[k] = row->tile->lower[k][i];
        if (row->first + i == row->position || is_dominated(front, coefficients)) continue;
        distance_polynomial(table->code,
                            (Pair){table->words[row->position], table->words[row->first + i]},
                            coefficients);
        if (!is_dominated(front, coefficients)) add_to_front(table->code, front, coefficients);
    }
}

static void find_task(void *context, size_t task, size_t thread) {
    (void)thread;
    const Pass *pass = context;
    const size_t order = pass->table->order;
    Fronts fronts;
    for (size_t row = 0; row < PAIR_ROWS; row++) fronts.fronts[row] = (PairList){.order = order};
    for (size_t k = 0; k < order; k++) fronts.keys[k] = pair_key_of(k);
    pair_rows_visit(pass->table, task, false, pass->workers, visit, &fronts);
    pass->lists[task].order = order;
    for (uint32_t row = 0; row < PAIR_ROWS; row++) {
        for (size_t i = 0; i < fronts.fronts[row].count; i++)
            pair_list_add(&pass->lists[task], fronts.fronts[row].coefficients + i * order, row);
        pair_list_destroy(&fronts.fronts[row]);
    }
}

static void evaluate_task(void *context, size_t task, size_t thread) {
    (void)thread;
    const Pass *pass = context;
    const PairList *list = &pass->lists[task];
    Prediction part = {0};
    double likeliest[PAIR_ROWS] = {0}, chernoff[PAIRWISE_BATCH], exact[PAIRWISE_BATCH];
    for (size_t first = 0; first < list->count; first += PAIRWISE_BATCH) {
        const size_t count = pair_list_evaluate(list, first, pass->receive_antennas, pass->r,
                                                PAIRWISE_POLYNOMIALS, chernoff, exact);
        for (size_t i = 0; i < count; i++) {
            likeliest[list->tags[first + i]] = fmax(likeliest[list->tags[first + i]], exact[i]);
            part.diversity_function = fmax(part.diversity_function, chernoff[i]);
        }
    }
    for (size_t row = 0; row < PAIR_ROWS; row++) {
        part.exact_diversity_function = fmax(part.exact_diversity_function, likeliest[row]);
        part.lower_bound += likeliest[row];
    }
    pass->parts[task] = part;
}

void rivals_predict(const PairTable *table, size_t receive_antennas, const double *factors,
                    size_t count, const Workers *workers, Prediction *predictions) {
    const size_t tasks = pair_row_tasks(table);
    Pass pass = {table,
                 workers,
                 memory_allocate(tasks, sizeof(PairList)),
                 receive_antennas,
                 0,
                 memory_allocate(tasks, sizeof(Prediction))};
    parallel_for(workers, tasks, find_task, &pass);
    for (size_t s = 0; s < count && !workers_stopped(workers); s++) {
        pass.r = factors[s];
        parallel_for(workers, tasks, evaluate_task, &pass);
        Prediction *all = &predictions[s];
        *all = (Prediction){0};
        for (const Prediction *part = pass.parts; part < pass.parts + tasks; part++) {
            all->diversity_function = fmax(all->diversity_function, part->diversity_function);
            all->exact_diversity_function =
                fmax(all->exact_diversity_function, part->exact_diversity_function);
            all->lower_bound += part->lower_bound / (double)table->code->size;
        }
    }
    for (size_t task = 0; task < tasks; task++) pair_list_destroy(&pass.lists[task]);
    free(pass.lists);
    free(pass.parts);
}
