/* The shares and amounts of work were set empirically. Longer attempts go deeper, and shorter ones
 * try more starts; a divisor of the total keeps one strategy from taking it all. The shares are
 * only weights to begin with, which search.c shifts toward the strategies that do well. */
#include "codes/design/plan.h"

#include "codes/design/criteria/scorer.h"
#include "codes/design/methods/ascent.h"
#include "codes/design/methods/methods.h"
#include "codes/design/starts/start.h"
#include "common/memory.h"

static double unevenness(const Shape *shape) {
    double sum = 0;
    for (size_t a = 0; a < shape->axes; a++) sum += (double)shape->lengths[a];
    return sum;
}

static void insert_shape(const Shape *shape, Shape *shapes, size_t *count) {
    size_t place = *count < MAX_SHAPES ? (*count)++ : MAX_SHAPES;
    for (; place > 0 && unevenness(&shapes[place - 1]) > unevenness(shape); place--)
        if (place < MAX_SHAPES) shapes[place] = shapes[place - 1];
    if (place < MAX_SHAPES) shapes[place] = *shape;
}

/* Inverting every word reverses the axes and keeps the distances, so of two mirrored shapes of a
 * structure that is its own mirror only one is listed. */
size_t shapes_list(StructureKind structure, size_t size, Shape *shapes) {
    const size_t axes = structure_get(structure)->axes;
    size_t count = 0;
    if (axes <= 1) insert_shape(&(Shape){1, {size}}, shapes, &count);
    for (size_t last = 2; axes > 1 && last <= size / 2; last++) {
        if (size % last != 0) continue;
        const size_t rest = size / last;
        if (axes == 2 && (rest >= last || structure != STRUCTURE_AKBL))
            insert_shape(&(Shape){2, {rest, last}}, shapes, &count);
        for (size_t middle = 2; axes == 3 && rest / middle >= last; middle++)
            if (rest % middle == 0)
                insert_shape(&(Shape){3, {rest / middle, middle, last}}, shapes, &count);
    }
    return count;
}

/* About 20 ms, so that setting an attempt up is a small part of it. */
static const double MIN_WORK = 2e7;

typedef struct {
    Plan plan;
    const DesignRequest *request;
    const Objective *objective;
    const Code *start;
    double total;
} Planner;

static void add(Planner *planner, void (*attempt)(Attempt *), SearchSpace space, double wanted,
                double share) {
    const double work = fmin(fmax(wanted, MIN_WORK), planner->total / 4);
    if (planner->plan.count < MAX_STRATEGIES)
        planner->plan.strategies[planner->plan.count++] = (Strategy){attempt, space, work, share};
}

/* Adds a strategy for each row of the table of starts that serves the method and the objective.
 * Unless the budget `climbs`, only constructions serve. */
static void add_start_kinds(Planner *planner, SearchSpace space, double climb, bool climbs) {
    Plan *plan = &planner->plan;
    for (size_t i = 0; start_row(i) && plan->count < MAX_STRATEGIES; i++) {
        const StartRow *row = start_row(i);
        const double share =
            planner->request->method == METHOD_AUTO ? row->auto_share : row->gradient_share;
        if (share == 0 || !start_suits(row->kind, planner->objective)) continue;
        if (!climbs && !row->kind->constructed) continue;
        add(planner, attempt_gradient, space,
            row->budget_part > 0 ? row->budget_part * planner->total : climb, share);
        plan->strategies[plan->count - 1].start_kind = row->kind;
    }
}

/* The request's own search space: its shape, or the most even one. */
static SearchSpace requested_space(const Planner *planner) {
    const DesignRequest *request = planner->request;
    Shape shapes[MAX_SHAPES] = {{0}};
    shapes_list(request->structure, request->size, shapes);
    return (SearchSpace){request->structure, request->shape.axes ? request->shape : shapes[0]};
}

static double multistart_work(const Planner *planner, const SearchSpace *space) {
    return fmin(fmax(MIN_WORK, (planner->request->size > MANY_WORDS ? 6000 : 1500) *
                                   scorer_work(planner->objective, space)),
                planner->total / 24);
}

static void add_multistart(Planner *planner, SearchSpace space, double share) {
    const SearchSpace free_space = space_free(planner->request->size);
    const double free_work = ascent_work(planner->objective, &free_space),
                 work = multistart_work(planner, &space);
    if (planner->request->structure == STRUCTURE_FREE && free_work < planner->total / 30)
        add(planner, attempt_multistart_then_free, space, work + free_work, share);
    else if (shape_size(&space.shape) == planner->request->size)
        add(planner, attempt_multistart, space, work, share);
}

static void add_multistarts(Planner *planner, StructureKind structure, size_t size, size_t most,
                            double share) {
    Shape shapes[MAX_SHAPES];
    const size_t count = size_min(most, shapes_list(structure, size, shapes));
    for (size_t i = 0; i < count; i++)
        add_multistart(planner, (SearchSpace){structure, shapes[i]},
                       i == 0 ? share : share / (double)count);
}

static void plan_auto_free(Planner *planner) {
    const Objective *objective = planner->objective;
    const size_t size = objective->size;
    const SearchSpace space = space_free(size);
    const bool square = objective->rows == objective->antennas;
    /* Without barriers, a free climb beats the structures wherever it can be afforded. */
    const bool barriers = square && objective->criterion->has_product;
    const double climb = ascent_work(objective, &space),
                 structures = barriers || climb > planner->total ? 1 : 0.2;
    if (climb < 4 * planner->total) {
        add(planner, attempt_gradient, space, climb, 2);
        add_start_kinds(planner, space, climb, true);
        add(planner, attempt_hop, space, climb, 3);
    } else if (scorer_work(objective, &space) < planner->total / 2) {
        add_start_kinds(planner, space, climb, false);
    }
    if (planner->start && planner->start->generators)
        add_multistart(planner, (SearchSpace){planner->start->structure, planner->start->shape}, 1);
    if (!square) {
        add_multistarts(planner, STRUCTURE_AKB, size, 1, structures);
        return;
    }
    add_multistarts(planner, STRUCTURE_AKBK, size, 1, 2 * structures);
    add_multistarts(planner, STRUCTURE_AKBL, size, barriers ? MAX_SHAPES : 2, structures);
    add_multistarts(planner, STRUCTURE_AKBLCM, size, 2, structures);
    add_multistarts(planner, STRUCTURE_CYCLIC, size, 1, 0.2 * structures);
    if (barriers && size < MAX_WORDS)
        add_multistarts(planner, STRUCTURE_AKBK, size + 1, 1, structures);
}

/* A link leaves a structure no symmetry to save work by, so the words move freely from the first.
 * Where the budget is short of one climb, the hops carry on the best so far. */
static void plan_link(Planner *planner) {
    const SearchSpace space = space_free(planner->objective->size);
    const double climb = ascent_work(planner->objective, &space);
    add(planner, attempt_gradient, space, climb, 2);
    add(planner, attempt_hop, space, climb, 3);
}

static void plan_auto(Planner *planner) {
    const DesignRequest *request = planner->request;
    if (request->structure == STRUCTURE_FREE && planner->objective->link)
        plan_link(planner);
    else if (request->structure == STRUCTURE_FREE)
        plan_auto_free(planner);
    else if (request->shape.axes)
        add_multistart(planner, requested_space(planner), 1);
    else
        add_multistarts(planner, request->structure, request->size, MAX_SHAPES, 1);
    const SearchSpace space = requested_space(planner);
    if (space.structure != STRUCTURE_FREE)
        add(planner, attempt_anneal, space, multistart_work(planner, &space), 0.3);
    const double climb = ascent_work(planner->objective, &space);
    if (space.structure != STRUCTURE_FREE && space.structure != STRUCTURE_CYCLIC &&
        climb < planner->total / 30)
        add(planner, attempt_gradient, space, climb, 1.5);
    if (request->structure == STRUCTURE_AKBKCK)
        add_multistarts(planner, STRUCTURE_AKBK, request->size, 1, 1); /* C = I */
}

/* Moves of one word need time in proportion to the words and to their degrees of freedom. */
static double word_moves_work(const Objective *objective) {
    const double size = (double)objective->size;
    return 2000 * size * (double)(objective->rows * objective->antennas) *
           (100 + size * objective->pair_work);
}

static void plan_anneal(Planner *planner) {
    const SearchSpace space = requested_space(planner);
    add(planner, attempt_anneal, space,
        space.structure == STRUCTURE_FREE ? word_moves_work(planner->objective)
                                          : 4 * multistart_work(planner, &space),
        1);
}

static void plan_genetic(Planner *planner) {
    add(planner, attempt_genetic, requested_space(planner), word_moves_work(planner->objective), 1);
}

static void plan_grid(Planner *planner) {
    add(planner, attempt_grid, requested_space(planner), MIN_WORK, 1);
}

static void plan_gradient(Planner *planner) {
    const SearchSpace space = requested_space(planner);
    const double climb = ascent_work(planner->objective, &space);
    add(planner, attempt_gradient, space, climb, 1);
    if (space.structure != STRUCTURE_FREE) return;
    if (!planner->start && !planner->objective->link) add_start_kinds(planner, space, climb, true);
    /* Hops and chains take over as the budget grows. */
    add(planner, attempt_hop, space, climb, 2);
    if (!planner->start && planner->total > 300 * climb)
        add(planner, attempt_hop_chain, space, 60 * climb, 20);
}

static const char *anneal_refusal(const DesignRequest *request) {
    return request->nonunitary ? "moves one word at a time, and so cannot keep the mean power "
                                 "that unitary = no needs; try auto"
                               : NULL;
}

static const char *genetic_refusal(const DesignRequest *request) {
    return request->structure == STRUCTURE_FREE
               ? anneal_refusal(request)
               : "replaces single words, so it needs structure free";
}

static const char *grid_refusal(const DesignRequest *request) {
    if (request->transmit_antennas != 2 || request->block_length)
        return "covers U(2) only, so it needs a square code with 2 transmit antennas; try anneal "
               "or auto";
    return request->structure != STRUCTURE_FREE
               ? NULL
               : "runs over generators, so it needs a structure, such as AkBl";
}

static const char *gradient_refusal(const DesignRequest *request) {
    return request->structure != STRUCTURE_CYCLIC
               ? NULL
               : "cannot move the whole-number exponents of a cyclic code; try auto";
}

static const struct {
    const char *name;
    void (*plan)(Planner *planner);
    const char *(*refusal)(const DesignRequest *request); /* why it cannot be used, or NULL */
} METHODS[] = {
    [METHOD_AUTO] = {"auto", plan_auto, NULL},
    [METHOD_ANNEAL] = {"anneal", plan_anneal, anneal_refusal},
    [METHOD_GENETIC] = {"genetic", plan_genetic, genetic_refusal},
    [METHOD_GRID] = {"grid", plan_grid, grid_refusal},
    [METHOD_GRADIENT] = {"gradient", plan_gradient, gradient_refusal},
};

const char *method_name(size_t index) {
    return index < COUNT_OF(METHODS) ? METHODS[index].name : NULL;
}

Status plan_check(const DesignRequest *request, Error *error) {
    const char *refusal =
        METHODS[request->method].refusal ? METHODS[request->method].refusal(request) : NULL;
    return refusal ? error_refuse_key(error, "method", "method %s %s",
                                      METHODS[request->method].name, refusal)
                   : STATUS_OK;
}

Plan plan_create(const DesignRequest *request, const Objective *objective, const Code *start,
                 double total) {
    Planner planner = {.request = request, .objective = objective, .start = start, .total = total};
    METHODS[request->method].plan(&planner);
    return planner.plan;
}
