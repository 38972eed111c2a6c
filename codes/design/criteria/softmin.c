#include "codes/design/criteria/softmin.h"

#include "codes/design/criteria/words.h"
#include "codes/measures/pairs.h"

#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>
#include <string.h>

/* A pair whose weight is below exp(-25), about 1e-11, of the worst pair's is given none. */
static const double NEGLIGIBLE = 25;

/* The most merits in a list, over all terms. Weighing them cannot be halted, and with twice as many
 * it takes about 0.2 s. */
enum { MAX_MERITS = 1 << 23 };

static uint64_t all_pairs(const Objective *objective, const SearchSpace *space) {
    return pairs_count(space_symmetry(space, objective), shape_size(&space->shape));
}

/* The length of the list. At a peak about one pair is at the minimum for each degree of freedom.
 * The list has 5 times that, or 32 times for a sum over pairs, and at least 4096: a longer one
 * costs more in each step, and a shorter one goes stale sooner. These were set empirically. If that
 * is half of all pairs or more, all are listed. */
static size_t listed_pairs(const Objective *objective, const SearchSpace *space) {
    const size_t dimension = objective_word_dimension(objective);
    const size_t words =
        space->structure == STRUCTURE_FREE || objective->breaks_symmetry ? objective->size : 1;
    const size_t enough = size_min(MAX_MERITS / objective->terms,
                                   size_max(4096, (objective->criterion->adds_pairs ? 32 : 5) *
                                                      size_max(dimension, 4) * words));
    const uint64_t all = all_pairs(objective, space);
    return all <= 2 * enough ? all : enough;
}

/* The work outside the pairs: making the words, the chain rule through them, and L-BFGS itself. */
static double overhead(const Objective *objective, const SearchSpace *space) {
    const double entries = (double)(objective->rows * objective->antennas),
                 size = (double)shape_size(&space->shape),
                 moments = 3 * size * objective->moments_work;
    if (space->structure == STRUCTURE_FREE)
        return moments + 500 + size * entries * (45 + 2 * (double)objective->antennas);
    return moments + 1000 + 6 * size * entries * (2 + (double)objective->rows);
}

double softmin_work(const Objective *objective, const SearchSpace *space) {
    return overhead(objective, space) +
           2 * objective->pair_work * (double)listed_pairs(objective, space);
}

double softmin_refresh_work(const Objective *objective, const SearchSpace *space) {
    return objective->pair_work * (double)all_pairs(objective, space);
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
    softmin.lists_all = softmin.pair_capacity == all_pairs(objective, space);
    softmin.pairs = memory_resize(NULL, 2 * softmin.pair_capacity, sizeof *softmin.pairs);
    softmin.merits = memory_resize(NULL, softmin.pair_capacity * size_max(4, objective->terms),
                                   sizeof *softmin.merits);
    if (objective->link) {
        const size_t entries = graph->size * moments_entries(objective->link);
        softmin.moments = memory_reserve(entries, sizeof(Complex));
        softmin.moment_gradients = memory_reserve(entries, sizeof(Complex));
    }
    softmin.fixed_work = overhead(objective, space);
    return softmin;
}

void softmin_destroy(Softmin *softmin) {
    product_graph_destroy(&softmin->graph);
    free(softmin->nodes);
    free(softmin->gradients);
    free(softmin->triangles);
    free(softmin->moments);
    free(softmin->moment_gradients);
    free(softmin->pairs);
    free(softmin->merits);
}

static bool tick_word(const Softmin *softmin) {
    return budget_tick(softmin->budget,
                       objective_word_work(&softmin->objective) + softmin->objective.moments_work);
}

static bool tick_pair(const Softmin *softmin) {
    return budget_tick(softmin->budget, softmin->objective.pair_work);
}

/* `result` may be `variables`. */
static void project(Softmin *softmin, const Complex *variables, Complex *result) {
    if (softmin->objective.nonunitary) {
        memmove(result, variables, softmin->entries * sizeof *result);
        softmin->normalizer = words_normalize(&softmin->objective, result);
        return;
    }
    const ProductGraph *graph = &softmin->graph;
    const size_t columns = graph->input_columns, entries = graph->rows * columns;
    for (size_t i = 0; i < graph->inputs && tick_word(softmin); i++) {
        memmove(result + i * entries, variables + i * entries, entries * sizeof *result);
        matrix_orthonormalize(graph->rows, columns, result + i * entries,
                              softmin->triangles + i * columns * columns);
    }
}

void softmin_project(Softmin *softmin, Complex *variables) {
    project(softmin, variables, variables);
}

static size_t word_offset(const Softmin *softmin, size_t word) {
    return product_graph_offset(&softmin->graph, softmin->graph.word_node[word]);
}

/* Where a word's operand lies, among the moments or else the nodes; its gradient lies likewise. */
static size_t operand_offset(const Softmin *softmin, size_t word) {
    const LinkModel *link = softmin->objective.link;
    return link ? word * moments_entries(link) : word_offset(softmin, word);
}

static const Complex *operand_of(const Softmin *softmin, size_t word) {
    return (softmin->moments ? softmin->moments : softmin->nodes) + operand_offset(softmin, word);
}

static Complex *operand_gradient(const Softmin *softmin, size_t word) {
    return (softmin->moments ? softmin->moment_gradients : softmin->gradients) +
           operand_offset(softmin, word);
}

static void make_words(Softmin *softmin, const Complex *variables) {
    const ProductGraph *graph = &softmin->graph;
    project(softmin, variables, softmin->nodes);
    for (size_t node = graph->inputs; node < graph->nodes && tick_word(softmin); node++)
        product_graph_evaluate(graph, node, node + 1, softmin->nodes);
    for (size_t l = 0; softmin->moments && l < graph->size && tick_word(softmin); l++)
        moments_of_word(softmin->objective.link, softmin->nodes + word_offset(softmin, l),
                        softmin->moments + operand_offset(softmin, l));
}

static void pair_merits(const Softmin *softmin, const ListedPair *pair, double *merits) {
    objective_merits(&softmin->objective, operand_of(softmin, pair->first),
                     operand_of(softmin, pair->second), merits);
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
            *listed = (ListedPair){(uint32_t)first, (uint32_t)pair.second, 1};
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

double softmin_sharpness(const Softmin *softmin) {
    const Objective *objective = &softmin->objective;
    if (objective->link) return fmin(softmin->sharpness, objective->unit);
    return objective->criterion->adds_pairs ? objective->unit : softmin->sharpness;
}

/* Replaces the merits by their derivatives of the score, and returns the score. */
static double weigh_pairs(Softmin *softmin) {
    const Objective *objective = &softmin->objective;
    const size_t terms = objective->terms, count = softmin->pair_count;
    const double sharpness = softmin_sharpness(softmin);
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

/* Back through W = c X, where c keeps the total power: a move along W itself changes nothing. */
static void backpropagate_normalizer(const Softmin *softmin, Complex *result) {
    double along = 0;
    for (size_t i = 0; i < softmin->entries; i++)
        along += creal(conj(softmin->nodes[i]) * softmin->gradients[i]);
    along /= (double)(softmin->graph.size * softmin->graph.antennas);
    for (size_t i = 0; i < softmin->entries; i++)
        result[i] = softmin->normalizer * (softmin->gradients[i] - along * softmin->nodes[i]);
}

/* From the operands' gradients to the variables'. */
static void backpropagate(const Softmin *softmin, Complex *gradient) {
    const ProductGraph *graph = &softmin->graph;
    const size_t columns = graph->input_columns;
    for (size_t l = 0; softmin->moments && l < graph->size && tick_word(softmin); l++)
        moments_backpropagate(softmin->objective.link, operand_of(softmin, l),
                              operand_gradient(softmin, l),
                              softmin->gradients + word_offset(softmin, l));
    if (softmin->objective.nonunitary) {
        if (!softmin->budget->abandoned) backpropagate_normalizer(softmin, gradient);
        return;
    }
    for (size_t node = graph->nodes - 1; node > graph->inputs && tick_word(softmin); node--)
        product_graph_backpropagate(graph, node, softmin->nodes, softmin->gradients);
    for (size_t i = 0; i < graph->inputs && tick_word(softmin); i++) {
        const size_t at = product_graph_offset(graph, i);
        backpropagate_qr(graph->rows, columns, softmin->nodes + at,
                         softmin->triangles + i * columns * columns, softmin->gradients + at,
                         gradient + at);
    }
}

static void clear(const Softmin *softmin, Complex *gradients, size_t end) {
    enum { SPAN = 1 << 16 };
    for (size_t at = 0; at < end; at += SPAN) {
        const size_t count = size_min(SPAN, end - at);
        if (!budget_tick(softmin->budget, (double)count)) return;
        memset(gradients + at, 0, count * sizeof *gradients);
    }
}

double softmin_evaluate(Softmin *softmin, const Complex *variables, Complex *gradient) {
    const Objective *objective = &softmin->objective;
    const ProductGraph *graph = &softmin->graph;
    const size_t terms = objective->terms;
    make_words(softmin, variables);
    for (size_t i = 0; i < softmin->pair_count && tick_pair(softmin); i++)
        pair_merits(softmin, &softmin->pairs[i], softmin->merits + i * terms);
    if (softmin->budget->abandoned) return -INFINITY;
    const double score = weigh_pairs(softmin);

    clear(softmin, softmin->gradients, product_graph_offset(graph, graph->nodes));
    if (softmin->moments)
        clear(softmin, softmin->moment_gradients, operand_offset(softmin, graph->size));
    size_t active = 0;
    for (size_t i = 0; i < softmin->pair_count; i++) {
        const double *weights = softmin->merits + i * terms;
        double weight = 0;
        for (size_t t = 0; t < terms; t++) weight += weights[t];
        if (!(weight > 1e-13)) continue;
        if (!tick_pair(softmin)) break;
        const size_t first = softmin->pairs[i].first, second = softmin->pairs[i].second;
        objective_add_gradients(objective, operand_of(softmin, first), operand_of(softmin, second),
                                weights, operand_gradient(softmin, first),
                                operand_gradient(softmin, second));
        active++;
    }
    backpropagate(softmin, gradient);
    softmin->budget->work +=
        softmin->fixed_work +
        objective->pair_work * ((double)softmin->pair_count + 2.5 * (double)active);
    return softmin->budget->abandoned ? -INFINITY : score;
}
