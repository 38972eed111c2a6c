#include "codes/design/criteria/scorer.h"

#include "codes/measures/pairs.h"

#include <stdlib.h>
#include <string.h>

Scorer scorer_create(const Objective *objective, const Form *form, Budget *budget) {
    Scorer scorer = {objective, budget, form_recipe(form, objective), NULL, NULL};
    if (quaternion_applies(objective))
        scorer.quaternions = quaternion_allocate(&scorer.graph);
    else if (form->structure != STRUCTURE_FREE)
        scorer.nodes = product_graph_allocate_nodes(&scorer.graph);
    return scorer;
}

void scorer_destroy(Scorer *scorer) {
    product_graph_destroy(&scorer->graph);
    free(scorer->nodes);
    free(scorer->quaternions);
}

/* Adds the pairs that end at `second` to the totals, and returns how many they are. */
static size_t add_pairs(const Scorer *scorer, const Complex *nodes, Geometry *geometry,
                        size_t second, double *totals) {
    const Objective *objective = scorer->objective;
    const ProductGraph *graph = &scorer->graph;
    const size_t end = size_min(second, pairs_first_count(graph->symmetry, graph->size));
    const size_t step = pairs_first_step(graph->symmetry, second);
    const Complex *word = nodes + product_graph_offset(graph, graph->word_node[second]);
    size_t count = 0;
    for (size_t first = 0; first < end && budget_lasts(scorer->budget, objective->pair_work);
         first += step, count++) {
        double merits[MAX_TERMS], multiplicity = 0;
        objective_merits(objective, geometry,
                         nodes + product_graph_offset(graph, graph->word_node[first]), word,
                         merits);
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
    Geometry geometry;
    objective_prepare(objective, &geometry);
    double totals[MAX_TERMS] = {0}, score = INFINITY;
    for (size_t t = 0; t < objective->terms; t++) totals[t] = INFINITY;
    for (size_t second = 1; second < graph->size; second++) {
        const size_t needed = size_max(ready, graph->word_node[second] + 1);
        product_graph_evaluate(graph, ready, needed, scorer->nodes);
        const size_t pairs = add_pairs(scorer, nodes, &geometry, second, totals);
        budget->work += (double)(needed - ready) * objective_word_work(objective) +
                        (double)pairs * objective->pair_work;
        ready = needed;
        score = objective_combine(objective, totals, NULL);
        if (!(score >= threshold) || !budget_lasts(budget, objective_word_work(objective)))
            return -INFINITY;
    }
    return score;
}

double scorer_score_once(const Objective *objective, const Form *form, const Complex *inputs,
                         Budget *budget) {
    Scorer scorer = scorer_create(objective, form, budget);
    const double score = scorer_score(&scorer, inputs, -INFINITY);
    scorer_destroy(&scorer);
    return score;
}

double scorer_work(const Objective *objective, const Form *form) {
    const size_t size = shape_size(&form->shape);
    const double pairs =
        (double)pairs_count(structure_symmetry(form->structure, &form->shape), size);
    if (quaternion_applies(objective))
        return QUATERNION_PAIR_WORK * pairs + 2 * QUATERNION_PRODUCT_WORK * (double)size;
    return objective->pair_work * pairs + 2 * objective_word_work(objective) * (double)size;
}
