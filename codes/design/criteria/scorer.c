#include "codes/design/criteria/scorer.h"

#include "codes/measures/pairs.h"

#include <stdlib.h>
#include <string.h>

/* A fast path for the sum and the product in U(2), where a matrix is a phase times a unit
 * quaternion. With c the cosine between two words' phases and d the dot product of their
 * quaternions, the pair's squared sum is (1 - c d) / 2 and its squared product |c - d| / 2: six
 * multiplications. */

/* The work of one pair and of one product; see codes/design/core/budget.h. */
#define QUATERNION_PAIR_WORK 1.2
#define QUATERNION_PRODUCT_WORK 4.0

/* The matrix phase [a, b; -conj(b), conj(a)]. */
struct PhasedQuaternion {
    Complex phase, a, b;
};

static bool quaternion_applies(const Objective *objective) {
    return objective->antennas == 2 && objective->rows == 2 &&
           !criterion_needs_snr(objective->criterion);
}

/* After the nodes come the first layer's words again, one array for each of the six parts. */
static PhasedQuaternion *quaternion_allocate(const ProductGraph *graph) {
    return memory_allocate(graph->nodes + pairs_first_count(graph->symmetry, graph->size),
                           sizeof(PhasedQuaternion));
}

static PhasedQuaternion from_matrix(const Complex *m) {
    const Complex determinant = m[0] * m[3] - m[1] * m[2];
    const Complex halfway = creal(determinant) > 0 ? determinant + 1 : I * (1 - determinant);
    const Complex phase = halfway * (1 / sqrt(complex_power(halfway)));
    return (PhasedQuaternion){phase, conj(phase) * m[0], conj(phase) * m[1]};
}

static PhasedQuaternion multiply(const PhasedQuaternion *x, const PhasedQuaternion *y) {
    return (PhasedQuaternion){x->phase * y->phase, x->a * y->a - x->b * conj(y->b),
                              x->a * y->b + x->b * conj(y->a)};
}

typedef struct {
    double overlap, difference; /* the largest c d and the least |c - d| */
} Extremes;

ALWAYS_INLINE Extremes update_extremes(Extremes extremes, const double *word, const double *parts,
                                       size_t stride, size_t end, size_t step) {
    double overlap = extremes.overlap, difference = extremes.difference;
#pragma omp simd reduction(max : overlap) reduction(min : difference)
    for (size_t i = 0; i < end; i += step) {
        const double c = word[0] * parts[i] + word[1] * parts[stride + i];
        const double d = (word[2] * parts[2 * stride + i] + word[3] * parts[3 * stride + i]) +
                         (word[4] * parts[4 * stride + i] + word[5] * parts[5 * stride + i]);
        overlap = c * d > overlap ? c * d : overlap;
        difference = fabs(c - d) < difference ? fabs(c - d) : difference;
    }
    return (Extremes){overlap, difference};
}

EACH_INSTRUCTION_SET
static Extremes update_extremes_by_vector(Extremes extremes, const double *word,
                                          const double *parts, size_t stride, size_t end) {
    return update_extremes(extremes, word, parts, stride, end, 1);
}

/* The limits that every pair must meet for the score to reach `threshold`. A pair's product never
 * exceeds its sum, so with both terms the sum must be at least half. */
static Extremes limits_for(const Criterion *criterion, double threshold) {
    const double value = exp(threshold);
    const double sum = criterion->has_sum && criterion->has_product ? value / 2 : value;
    const double product = criterion->has_sum ? 0 : value;
    return (Extremes){1 - 2 * sum * sum, 2 * product * product};
}

/* As scorer_score. */
static double quaternion_score(const Objective *objective, const ProductGraph *graph,
                               const Complex *inputs, double threshold, PhasedQuaternion *workspace,
                               Budget *budget) {
    const size_t firsts = pairs_first_count(graph->symmetry, graph->size),
                 inner = graph->symmetry.inner_count;
    double *parts = (double *)(workspace + graph->nodes);
    for (size_t i = 0; i < graph->inputs; i++) workspace[i] = from_matrix(inputs + 4 * i);
    workspace[graph->inputs] = (PhasedQuaternion){1, 1, 0};
    const Extremes limits = limits_for(objective->criterion, threshold - 1e-12);
    Extremes extremes = {-1, 2};
    size_t ready = graph->inputs + 1, pairs = 0, second = 0;

    for (size_t inner_index = 0; second < graph->size;
         second++, inner_index = inner_index + 1 == inner ? 0 : inner_index + 1) {
        for (; ready <= graph->word_node[second]; ready++)
            workspace[ready] = multiply(&workspace[graph->products[ready].left],
                                        &workspace[graph->products[ready].right]);
        const double *word = (const double *)&workspace[graph->word_node[second]];
        const size_t end = size_min(second, firsts);
        if (inner_index == 0 && end >= 16) {
            extremes = update_extremes_by_vector(extremes, word, parts, firsts, end);
            pairs += end;
        } else {
            for (size_t i = 0; i < end; i += inner_index == 0 ? 1 : inner, pairs++)
                extremes = update_extremes(extremes, word, parts + i, firsts, 1, 1);
        }
        if (extremes.overlap > limits.overlap || extremes.difference < limits.difference) break;
        for (size_t k = 0; k < 6 && second < firsts; k++) parts[k * firsts + second] = word[k];
        if (pairs < 1 << 20) continue;
        budget->work += QUATERNION_PAIR_WORK * (double)pairs;
        pairs = 0;
        if (!budget_tick(budget, POLL_WORK)) break;
    }
    budget->work +=
        20 + (QUATERNION_PAIR_WORK * (double)pairs + QUATERNION_PRODUCT_WORK * (double)ready);
    if (second < graph->size) return -INFINITY;
    const double sum = objective->criterion->has_sum ? sqrt(fmax(1 - extremes.overlap, 0) / 2) : 0;
    const double product = objective->criterion->has_product ? sqrt(extremes.difference / 2) : 0;
    const double score = log(fmax(sum + product, 1e-8));
    return score >= threshold ? score : -INFINITY;
}

Scorer scorer_create(const Objective *objective, const SearchSpace *space, Budget *budget) {
    Scorer scorer = {objective, budget, space_graph(space, objective)};
    if (objective->link)
        scorer.moments =
            memory_reserve(scorer.graph.size * moments_entries(objective->link), sizeof(Complex));
    if (quaternion_applies(objective))
        scorer.quaternions = quaternion_allocate(&scorer.graph);
    else if (space->structure != STRUCTURE_FREE)
        scorer.nodes = product_graph_allocate_nodes(&scorer.graph);
    return scorer;
}

void scorer_destroy(Scorer *scorer) {
    product_graph_destroy(&scorer->graph);
    free(scorer->nodes);
    free(scorer->moments);
    free(scorer->quaternions);
}

static const Complex *word_of(const Scorer *scorer, const Complex *nodes, size_t index) {
    return nodes + product_graph_offset(&scorer->graph, scorer->graph.word_node[index]);
}

static const Complex *operand_of(const Scorer *scorer, const Complex *nodes, size_t index) {
    const LinkModel *link = scorer->objective->link;
    return link ? scorer->moments + index * moments_entries(link) : word_of(scorer, nodes, index);
}

static void find_moments(const Scorer *scorer, const Complex *nodes, size_t index) {
    const LinkModel *link = scorer->objective->link;
    if (!link) return;
    moments_of_word(link, word_of(scorer, nodes, index),
                    scorer->moments + index * moments_entries(link));
    scorer->budget->work += scorer->objective->moments_work;
}

/* Adds the pairs that end at `second` to the totals, and returns how many they are. */
static size_t add_pairs(const Scorer *scorer, const Complex *nodes, size_t second, double *totals) {
    const Objective *objective = scorer->objective;
    const ProductGraph *graph = &scorer->graph;
    const size_t end = size_min(second, pairs_first_count(graph->symmetry, graph->size));
    const size_t step = pairs_first_step(graph->symmetry, second);
    const Complex *operand = operand_of(scorer, nodes, second);
    size_t count = 0;
    for (size_t first = 0; first < end && budget_tick(scorer->budget, objective->pair_work);
         first += step, count++) {
        double merits[MAX_TERMS], multiplicity = 0;
        objective_merits(objective, operand_of(scorer, nodes, first), operand, merits);
        if (objective->criterion->adds_pairs)
            multiplicity =
                log((double)pairs_members(graph->symmetry, graph->size, (Pair){first, second})) /
                objective->unit;
        for (size_t t = 0; t < objective->terms; t++)
            totals[t] = objective_join(objective, totals[t], merits[t] - multiplicity);
    }
    return count;
}

double scorer_score(Scorer *scorer, const Complex *inputs, double threshold) {
    const Objective *objective = scorer->objective;
    const ProductGraph *graph = &scorer->graph;
    Budget *budget = scorer->budget;
    if (budget->abandoned) return -INFINITY;
    if (scorer->quaternions)
        return quaternion_score(objective, graph, inputs, threshold, scorer->quaternions, budget);

    const Complex *nodes = scorer->nodes ? scorer->nodes : inputs;
    size_t ready = graph->inputs + 1;
    if (scorer->nodes) {
        memcpy(scorer->nodes, inputs, product_graph_input_entries(graph) * sizeof *inputs);
        product_graph_evaluate(graph, graph->inputs, ready, scorer->nodes);
    }
    double totals[MAX_TERMS] = {0}, score = INFINITY;
    for (size_t t = 0; t < objective->terms; t++) totals[t] = INFINITY;
    find_moments(scorer, nodes, 0);
    for (size_t second = 1; second < graph->size; second++) {
        const size_t needed = size_max(ready, graph->word_node[second] + 1);
        product_graph_evaluate(graph, ready, needed, scorer->nodes);
        find_moments(scorer, nodes, second);
        const size_t pairs = add_pairs(scorer, nodes, second, totals);
        budget->work += (double)(needed - ready) * objective_word_work(objective) +
                        (double)pairs * objective->pair_work;
        ready = needed;
        score = objective_combine(objective, totals, NULL);
        if (!(score >= threshold) || !budget_tick(budget, objective_word_work(objective)))
            return -INFINITY;
    }
    return score;
}

double scorer_score_once(const Objective *objective, const SearchSpace *space,
                         const Complex *inputs, Budget *budget) {
    Scorer scorer = scorer_create(objective, space, budget);
    const double score = scorer_score(&scorer, inputs, -INFINITY);
    scorer_destroy(&scorer);
    return score;
}

double scorer_work(const Objective *objective, const SearchSpace *space) {
    const size_t size = shape_size(&space->shape);
    const double pairs = (double)pairs_count(space_symmetry(space, objective), size);
    if (quaternion_applies(objective))
        return QUATERNION_PAIR_WORK * pairs + 2 * QUATERNION_PRODUCT_WORK * (double)size;
    return objective->pair_work * pairs +
           (2 * objective_word_work(objective) + objective->moments_work) * (double)size;
}
