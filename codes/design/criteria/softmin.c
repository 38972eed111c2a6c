#include "codes/design/criteria/softmin.h"

#include "codes/measures/pairs.h"

#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>
#include <string.h>

/* A pair whose weight is below exp(-25), about 1e-11, of the worst pair's is given none. */
static const double NEGLIGIBLE = 25;

/* The most merits in a list, over all terms. Weighing them cannot be halted, and with twice as many
 * it takes about 0.2 s. */
enum { MAX_MERITS = 1 << 23 };

static uint64_t all_pairs(const SearchSpace *space) {
    return pairs_count(structure_symmetry(space->structure, &space->shape),
                       shape_size(&space->shape));
}

/* The length of the list. At a peak about one pair is at the minimum for each degree of freedom.
 * The list has 5 times that, or 32 times for a sum over pairs, and at least 4096: a longer one
 * costs more in each step, and a shorter one goes stale sooner. These were set empirically. If that
 * is half of all pairs or more, all are listed. */
static size_t listed_pairs(const Objective *objective, const SearchSpace *space) {
    const size_t dimension = code_manifold_dimension(objective->antennas, objective->rows);
    const size_t words = space->structure == STRUCTURE_FREE ? objective->size : 1;
    const size_t enough = size_min(MAX_MERITS / objective->terms,
                                   size_max(4096, (objective->criterion->adds_pairs ? 32 : 5) *
                                                      size_max(dimension, 4) * words));
    return all_pairs(space) <= 2 * enough ? all_pairs(space) : enough;
}

/* The work outside the pairs: making the words, the chain rule through them, and L-BFGS itself. */
static double overhead(const Objective *objective, const SearchSpace *space) {
    const double entries = (double)(objective->rows * objective->antennas),
                 size = (double)shape_size(&space->shape);
    if (space->structure == STRUCTURE_FREE)
        return 500 + size * entries * (45 + 2 * (double)objective->antennas);
    return 1000 + 6 * size * entries * (2 + (double)objective->rows);
}

double softmin_work(const Objective *objective, const SearchSpace *space) {
    return overhead(objective, space) +
           2 * objective->pair_work * (double)listed_pairs(objective, space);
}

double softmin_refresh_work(const Objective *objective, const SearchSpace *space) {
    return objective->pair_work * (double)all_pairs(space);
}

Softmin softmin_create(const Objective *objective, const SearchSpace *space, Budget *budget) {
    Softmin softmin = {
        .objective = *objective, .budget = budget, .graph = space_graph(space, objective)};
    const ProductGraph *graph = &softmin.graph;
    softmin.entries = product_graph_input_entries(graph);
    softmin.nodes = product_graph_allocate_nodes(graph);
    softmin.gradients = product_graph_allocate_nodes(graph);
    softmin.triangles = memory_resize(
        NULL, graph->inputs * graph->input_columns * graph->input_columns, sizeof(Complex));
    softmin.pair_capacity = listed_pairs(objective, space);
    softmin.lists_all = softmin.pair_capacity == all_pairs(space);
    softmin.pairs = memory_resize(NULL, 2 * softmin.pair_capacity, sizeof *softmin.pairs);
    softmin.merits = memory_resize(NULL, softmin.pair_capacity * size_max(4, objective->terms),
                                   sizeof *softmin.merits);
    softmin.fixed_work = overhead(objective, space);
    return softmin;
}

void softmin_destroy(Softmin *softmin) {
    product_graph_destroy(&softmin->graph);
    free(softmin->nodes);
    free(softmin->gradients);
    free(softmin->triangles);
    free(softmin->pairs);
    free(softmin->merits);
}

static bool tick_word(const Softmin *softmin) {
    return budget_tick(softmin->budget, objective_word_work(&softmin->objective));
}

static bool tick_pair(const Softmin *softmin) {
    return budget_tick(softmin->budget, softmin->objective.pair_work);
}

/* `result` may be `variables`. */
static void orthonormalize(const Softmin *softmin, const Complex *variables, Complex *result) {
    const ProductGraph *graph = &softmin->graph;
    const size_t columns = graph->input_columns, entries = graph->rows * columns;
    for (size_t i = 0; i < graph->inputs && tick_word(softmin); i++) {
        memmove(result + i * entries, variables + i * entries, entries * sizeof *result);
        matrix_orthonormalize(graph->rows, columns, result + i * entries,
                              softmin->triangles + i * columns * columns);
    }
}

void softmin_project(const Softmin *softmin, Complex *variables) {
    orthonormalize(softmin, variables, variables);
}

static void make_words(Softmin *softmin, const Complex *variables) {
    const ProductGraph *graph = &softmin->graph;
    orthonormalize(softmin, variables, softmin->nodes);
    for (size_t node = graph->inputs; node < graph->nodes && tick_word(softmin); node++)
        product_graph_evaluate(graph, node, node + 1, softmin->nodes);
}

static void pair_merits(const Softmin *softmin, const ListedPair *pair, double *merits) {
    objective_merits(&softmin->objective,
                     softmin->nodes + product_graph_offset(&softmin->graph, pair->first),
                     softmin->nodes + product_graph_offset(&softmin->graph, pair->second), merits);
}

/* Cuts the list, whose keys are in `merits`, to its capacity. Returns the highest key kept. */
static double keep_nearest(Softmin *softmin) {
    double *keys = softmin->merits, *scratch = keys + 2 * softmin->pair_capacity;
    memcpy(scratch, keys, softmin->pair_count * sizeof *keys);
    const double cut =
        gsl_stats_select(scratch, 1, softmin->pair_count, softmin->pair_capacity - 1);
    size_t ties = softmin->pair_capacity, kept = 0;
    for (size_t i = 0; i < softmin->pair_count; i++) ties -= keys[i] < cut;
    for (size_t i = 0; i < softmin->pair_count; i++) {
        if (keys[i] > cut || (keys[i] == cut && ties == 0)) continue;
        ties -= keys[i] == cut;
        keys[kept] = keys[i];
        softmin->pairs[kept++] = softmin->pairs[i];
    }
    softmin->pair_count = kept;
    return cut;
}

/* How far a pair is from the worst merit of the last refresh, in its nearest term. */
static double slack(const Softmin *softmin, const double *merits, double *worst) {
    double least = INFINITY;
    for (size_t t = 0; t < softmin->objective.terms; t++) {
        if (merits[t] < worst[t]) worst[t] = merits[t];
        if (merits[t] - softmin->worst[t] < least) least = merits[t] - softmin->worst[t];
    }
    return least;
}

static bool list_pairs(Softmin *softmin) {
    const ProductGraph *graph = &softmin->graph;
    double cut = INFINITY, merits[MAX_TERMS] = {0}, worst[MAX_TERMS] = {0};
    for (size_t t = 0; t < softmin->objective.terms; t++) worst[t] = INFINITY;
    softmin->pair_count = 0;
    for (size_t first = 0; first < pairs_first_count(graph->symmetry, graph->size); first++) {
        for (Pair pair = {first, first}; pairs_next(graph->symmetry, graph->size, &pair);) {
            if (!tick_pair(softmin)) return false;
            ListedPair *listed = &softmin->pairs[softmin->pair_count];
            *listed = (ListedPair){graph->word_node[first], graph->word_node[pair.second], 1};
            pair_merits(softmin, listed, merits);
            if (!((softmin->merits[softmin->pair_count] = slack(softmin, merits, worst)) < cut))
                continue;
            if (softmin->objective.criterion->adds_pairs)
                listed->members = (double)pairs_members(graph->symmetry, graph->size, pair);
            if (++softmin->pair_count == 2 * softmin->pair_capacity) cut = keep_nearest(softmin);
        }
        softmin->budget->work += softmin->objective.pair_work *
                                 (double)pairs_starting_at(graph->symmetry, graph->size, first);
        if (budget_halted(softmin->budget)) return false;
    }
    if (softmin->pair_count > softmin->pair_capacity) keep_nearest(softmin);
    memcpy(softmin->worst, worst, softmin->objective.terms * sizeof *worst);
    return true;
}

bool softmin_refresh(Softmin *softmin, const Complex *variables) {
    const bool first_refresh = softmin->pair_count == 0;
    if (softmin->lists_all && !first_refresh) return true;
    make_words(softmin, variables);
    if (first_refresh && !softmin->lists_all && softmin->objective.terms > 1 &&
        !list_pairs(softmin))
        return false;
    return list_pairs(softmin);
}

/* Replaces the merits by their derivatives of the score, and returns the score. */
static double weigh_pairs(Softmin *softmin) {
    const Objective *objective = &softmin->objective;
    const size_t terms = objective->terms, count = softmin->pair_count;
    const double sharpness =
        objective->criterion->adds_pairs ? objective->unit : softmin->sharpness;
    double totals[MAX_TERMS] = {0}, means[MAX_TERMS] = {0}, masses[MAX_TERMS] = {0},
           derivatives[MAX_TERMS] = {0};
    for (size_t t = 0; t < terms; t++) {
        double *merits = softmin->merits + t, least = INFINITY;
        for (size_t i = 0; i < count; i++)
            least = merits[i * terms] < least ? merits[i * terms] : least;
        for (size_t i = 0; i < count; i++) {
            const double merit = merits[i * terms], behind = sharpness * (merit - least);
            merits[i * terms] = behind < NEGLIGIBLE ? softmin->pairs[i].members * exp(-behind) : 0;
            masses[t] += merits[i * terms];
            means[t] += merits[i * terms] * merit;
        }
        totals[t] = least - log(masses[t]) / sharpness;
        means[t] /= masses[t];
    }
    softmin->upper_estimate = objective_combine(objective, means, NULL);
    const double score = objective_combine(objective, totals, derivatives);
    for (size_t t = 0; t < terms; t++)
        for (size_t i = 0; i < count; i++)
            softmin->merits[i * terms + t] *= derivatives[t] / masses[t];
    return score;
}

/* Back through X = Q R: the gradient in X is (S - Q H) R^-*, where H is the Hermitian matrix that
 * has the upper triangle of Q^* S. */
static void backpropagate_qr(size_t rows, size_t columns, const Complex *q, const Complex *r,
                             const Complex *gradient, Complex *result) {
    Complex h[MAX_MATRIX_ENTRIES];
    matrix_overlap(rows, columns, q, gradient, h);
    for (size_t i = 0; i < columns; i++) {
        h[i * columns + i] = creal(h[i * columns + i]);
        for (size_t j = 0; j < i; j++) h[i * columns + j] = conj(h[j * columns + i]);
    }
    matrix_multiply(rows, columns, columns, q, h, result);
    for (size_t t = 0; t < rows; t++)
        for (size_t j = columns; j-- > 0;) {
            Complex entry = gradient[t * columns + j] - result[t * columns + j];
            for (size_t k = j + 1; k < columns; k++)
                entry -= result[t * columns + k] * conj(r[j * columns + k]);
            result[t * columns + j] = entry * (1 / creal(r[j * columns + j]));
        }
}

static void clear_gradients(const Softmin *softmin) {
    enum { SPAN = 1 << 16 };
    const size_t end = product_graph_offset(&softmin->graph, softmin->graph.nodes);
    for (size_t at = 0; at < end; at += SPAN) {
        const size_t count = size_min(SPAN, end - at);
        if (!budget_tick(softmin->budget, (double)count)) return;
        memset(softmin->gradients + at, 0, count * sizeof *softmin->gradients);
    }
}

double softmin_evaluate(Softmin *softmin, const Complex *variables, Complex *gradient) {
    const Objective *objective = &softmin->objective;
    const ProductGraph *graph = &softmin->graph;
    const size_t terms = objective->terms, columns = graph->input_columns;
    make_words(softmin, variables);
    for (size_t i = 0; i < softmin->pair_count && tick_pair(softmin); i++)
        pair_merits(softmin, &softmin->pairs[i], softmin->merits + i * terms);
    if (softmin->budget->abandoned) return -INFINITY;
    const double score = weigh_pairs(softmin);

    clear_gradients(softmin);
    size_t active = 0;
    for (size_t i = 0; i < softmin->pair_count; i++) {
        const double *weights = softmin->merits + i * terms;
        double weight = 0;
        for (size_t t = 0; t < terms; t++) weight += weights[t];
        if (!(weight > 1e-13)) continue;
        if (!tick_pair(softmin)) break;
        const size_t first = product_graph_offset(graph, softmin->pairs[i].first),
                     second = product_graph_offset(graph, softmin->pairs[i].second);
        objective_add_gradients(objective, softmin->nodes + first, softmin->nodes + second, weights,
                                softmin->gradients + first, softmin->gradients + second);
        active++;
    }
    for (size_t node = graph->nodes - 1; node > graph->inputs && tick_word(softmin); node--)
        product_graph_backpropagate(graph, node, softmin->nodes, softmin->gradients);
    for (size_t i = 0; i < graph->inputs && tick_word(softmin); i++) {
        const size_t at = product_graph_offset(graph, i);
        backpropagate_qr(graph->rows, columns, softmin->nodes + at,
                         softmin->triangles + i * columns * columns, softmin->gradients + at,
                         gradient + at);
    }
    softmin->budget->work +=
        softmin->fixed_work +
        objective->pair_work * ((double)softmin->pair_count + 2.5 * (double)active);
    return softmin->budget->abandoned ? -INFINITY : score;
}
