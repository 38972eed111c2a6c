#include "codes/design/built_in.h"

#include "codes/catalog/catalog.h"
#include "codes/catalog/thin.h"
#include "codes/design/criteria/objective.h"
#include "codes/design/criteria/scorer.h"
#include "codes/families/family.h"
#include "common/c_locale.h"

#include <stdlib.h>
#include <string.h>

/* A code more than this many times the requested size loses its structure when thinned. */
enum { MAX_SIZE_RATIO = 4 };

/* Half of the default effort. Families have members of every size, so those that take more work
 * than this to score are left out. */
static const double MAX_FAMILY_WORK = 3e9;

/* Choosing may take half of a time limit and this much more, so that a short limit still gets the
 * built-in codes of ordinary sizes. */
static const double GRACE_SECONDS = 0.4;

typedef struct {
    const DesignRequest *request;
    Objective objective;
    const Workers *workers;
    double deadline;
    Budget budget;
    BuiltIn best;
} Chooser;

static bool is_wanted(const DesignRequest *request) {
    return request->method == METHOD_AUTO && request->built_in_starts == BUILT_IN_STARTS_YES;
}

static bool should_halt(void *context) {
    const Chooser *chooser = context;
    return time_is_up(chooser->workers, chooser->deadline);
}

static bool fits(const DesignRequest *request, Dimensions has) {
    return has.antennas == request->transmit_antennas && has.rows == design_rows(request) &&
           !has.nonunitary && has.size >= request->size &&
           has.size <= MAX_SIZE_RATIO * request->size;
}

/* A structure is kept by shortening the ranges of its exponents. A cyclic code's cannot be. */
static bool cut_to_shape(const DesignRequest *request, Code *code) {
    if (code->structure != request->structure) return false;
    Shape shape = request->shape.axes ? request->shape : code->shape;
    if (shape.axes == 1) shape.lengths[0] = request->size;
    if (shape_size(&shape) != request->size) return false;
    for (size_t a = 0; a < shape.axes; a++)
        if (shape.lengths[a] > code->shape.lengths[a]) return false;
    if (code->size == request->size) return true;
    if (code->structure == STRUCTURE_CYCLIC) return false;
    const Code cut =
        code_generate(code->structure, &shape, code->antennas, code->rows, code->generators);
    code_destroy(code);
    *code = cut;
    return true;
}

static bool cut_to_size(const DesignRequest *request, Code *code) {
    if (!fits(request, code_dimensions(code))) return false;
    if (request->structure != STRUCTURE_FREE) return cut_to_shape(request, code);
    const bool by_sum =
        request->criterion == CRITERION_SUM || code_block_length(code) < 2 * code->antennas;
    thin_code(code, by_sum ? BY_SUM : BY_PRODUCT, request->size);
    return true;
}

/* Zeroed if there is no such code. */
static Code load(const BuiltIn *which) {
    Code code = {0};
    Error ignored = {0};
    const Family *family = family_find(which->name);
    if (which->entry != SIZE_MAX)
        catalog_load_entry(which->entry, &code, &ignored);
    else if (family)
        family_build(family, which->name, &code, &ignored);
    return code;
}

/* Returns whether the code exists. Of two that differ by rounding error, the first stays. */
static bool consider(Chooser *chooser, const char *name, size_t entry) {
    if (should_halt(chooser) || objective_meets_bound(&chooser->objective, chooser->best.score))
        return true;
    BuiltIn option = {.entry = entry, .score = -INFINITY};
    c_snprintf(option.name, sizeof option.name, "%s", name);
    Code code = load(&option);
    const bool exists = code.size > 0;
    if (exists && cut_to_size(chooser->request, &code)) {
        const SearchSpace space =
            code.generators ? (SearchSpace){code.structure, code.shape} : space_free(code.size);
        Scorer scorer = scorer_create(&chooser->objective, &space, &chooser->budget);
        option.score = scorer_score(&scorer, code.generators ? code.generators : code.words,
                                    chooser->best.score);
        scorer_destroy(&scorer);
    }
    if (option.score > chooser->best.score + 1e-10) chooser->best = option;
    code_destroy(&code);
    return exists;
}

static void consider_best(Chooser *chooser, const char *kind) {
    const DesignRequest *request = chooser->request;
    char name[sizeof chooser->best.name];
    const int length = c_snprintf(name, sizeof name, "best-%s:%zu:%zu", kind,
                                  request->transmit_antennas, request->size);
    if (request->block_length)
        c_snprintf(name + length, sizeof name - (size_t)length, ":%zu", request->block_length);
    consider(chooser, name, SIZE_MAX);
}

static void consider_stored(Chooser *chooser) {
    const DesignRequest *request = chooser->request;
    const Criterion *criterion = chooser->objective.criterion;
    /* For the sum or the product alone, the catalogue has made the choice. */
    const bool chosen =
        request->structure == STRUCTURE_FREE && criterion->has_sum != criterion->has_product;
    if (request->structure == STRUCTURE_FREE) {
        if (!chosen || criterion->has_sum) consider_best(chooser, "sum");
        if (!chosen || criterion->has_product) consider_best(chooser, "product");
    }
    for (size_t i = 0; !chosen && i < catalog_count(); i++) {
        const CatalogEntry entry = catalog_entry(i);
        if (fits(request, (Dimensions){entry.antennas, entry.rows, entry.size}))
            consider(chooser, entry.name, i);
    }
    for (size_t i = 0; family_name(i); i++)
        if (family_get(i)->build_fixed) consider(chooser, family_name(i), SIZE_MAX);
}

/* Considers the first member whose parameter is at least `min_parameter`. No family here skips more
 * than five values in a row. */
static void consider_member(Chooser *chooser, const char *stem, double min_parameter) {
    char name[sizeof chooser->best.name];
    for (size_t step = 0; step < 6; step++) {
        c_snprintf(name, sizeof name, "%s:%zu", stem, (size_t)fmax(1, ceil(min_parameter)) + step);
        if (consider(chooser, name, SIZE_MAX)) return;
    }
}

/* A member has `cells` times 4^(B symbols) words. */
static void consider_bits(Chooser *chooser, const char *stem, double cells, double symbols) {
    const double size = (double)chooser->request->size;
    const double bits = fmax(1, ceil(log2(size / cells) / (2 * symbols)));
    if (cells * exp2(2 * symbols * bits) <= MAX_SIZE_RATIO * size)
        consider_member(chooser, stem, bits);
}

/* The families in which the size determines the member. Choosing a list of exponents would itself
 * be a search. */
static void consider_families(Chooser *chooser) {
    const size_t m = chooser->objective.antennas, t = chooser->objective.rows;
    const double size = (double)chooser->request->size;
    char stem[32];
    if (t > m) {
        c_snprintf(stem, sizeof stem, "isotropic:%zu:%zu", t, m);
        consider(chooser, stem, SIZE_MAX);
        c_snprintf(stem, sizeof stem, "exp-map:%zu:%zu", t, m);
        consider_bits(chooser, stem, 1, (double)(m * (t - m)));
        c_snprintf(stem, sizeof stem, "cube-split:%zu", t);
        if (m == 1) consider_bits(chooser, stem, (double)t, (double)(t - 1));
        return;
    }
    if (m == 1) consider_member(chooser, "dpsk", size);
    c_snprintf(stem, sizeof stem, "adsm:%zu", m);
    if (m > 1) consider_member(chooser, stem, exp2(ceil(log2(size / (double)m))));
    if (m != 2) return;
    consider_member(chooser, "group-j", size / 120);
    consider_member(chooser, "group-f", size / 16);
    consider_member(chooser, "group-e", size / 8);
    consider_member(chooser, "orthogonal", sqrt(size));
    consider_member(chooser, "quaternion", size);
}

static double free_score_work(const Objective *objective) {
    const SearchSpace space = space_free(objective->size);
    return scorer_work(objective, &space);
}

Status built_in_choose(const DesignRequest *request, const Workers *workers, BuiltIn *choice,
                       Error *error) {
    *choice = (BuiltIn){.score = -INFINITY};
    if (!is_wanted(request)) return STATUS_OK;
    Team *team = workers->team;
    if (!team || team->rank == 0) {
        const double began = clock_seconds(), limit = request->time_limit;
        Chooser chooser = {request, criterion_objective(request), workers,
                           limit > 0 ? began + limit / 2 + GRACE_SECONDS : INFINITY,
                           .best = *choice};
        chooser.budget = (Budget){.poll = should_halt, .context = &chooser};
        consider_stored(&chooser);
        if (free_score_work(&chooser.objective) <= MAX_FAMILY_WORK) consider_families(&chooser);
        if (should_halt(&chooser) && !workers_stopped(workers))
            error_note(error, "the time limit was too short to try every built-in code");
        *choice = chooser.best;
        choice->seconds = clock_seconds() - began;
    }
    return team ? team->broadcast(team, choice, sizeof *choice, error) : STATUS_OK;
}

Code built_in_make(const DesignRequest *request, const BuiltIn *choice) {
    Code code = load(choice);
    const bool thinned = code.size > request->size;
    cut_to_size(request, &code);
    free(code.origin);
    code.origin = NULL;
    const Objective objective = criterion_objective(request);
    code_add_origin(&code, "start: the built-in code %s%s, with %s = %.8g", choice->name,
                    thinned ? ", thinned" : "", objective.criterion->name,
                    objective_value(&objective, choice->score));
    return code;
}
