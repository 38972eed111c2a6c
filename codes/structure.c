#include "codes/structure.h"

#include "common/bounds.h"
#include "common/c_locale.h"
#include "common/memory.h"
#include "common/number.h"
#include "common/text.h"

#include <stdlib.h>
#include <string.h>

static const Structure STRUCTURES[] = {
    [STRUCTURE_FREE] = {"free", 0, 0, {{0}}},
    [STRUCTURE_AKBL] = {"AkBl", 2, 2, {{AXIS_RUNNING_PRODUCT, 0, 1}, {AXIS_RUNNING_PRODUCT, 1, 1}}},
    [STRUCTURE_AKBLCM] = {"AkBlCm",
                          3,
                          3,
                          {{AXIS_RUNNING_PRODUCT, 0, 1},
                           {AXIS_RUNNING_PRODUCT, 1, 1},
                           {AXIS_RUNNING_PRODUCT, 2, 1}}},
    [STRUCTURE_AB] = {"AB", 2, 1, {{AXIS_RUNNING_PRODUCT, 0, 2}}},
    [STRUCTURE_ABC] = {"ABC", 3, 1, {{AXIS_RUNNING_PRODUCT, 0, 3}}},
    [STRUCTURE_AKBK] = {"AkBk", 2, 1, {{AXIS_JOINT_POWERS, 0, 2}}},
    [STRUCTURE_AKBKCK] = {"AkBkCk", 3, 1, {{AXIS_JOINT_POWERS, 0, 3}}},
    [STRUCTURE_CKXAB] = {"CkxAB",
                         3,
                         2,
                         {{AXIS_RUNNING_PRODUCT, 2, 1}, {AXIS_RUNNING_PRODUCT, 0, 2}}},
    [STRUCTURE_ABXCD] = {"ABxCD",
                         4,
                         2,
                         {{AXIS_RUNNING_PRODUCT, 0, 2}, {AXIS_RUNNING_PRODUCT, 2, 2}}},
    [STRUCTURE_AKB] = {"AkB", 1, 1, {{AXIS_RUNNING_PRODUCT, 0, 1}}},
    [STRUCTURE_CYCLIC] = {"cyclic", 1, 1, {{AXIS_RUNNING_PRODUCT, 0, 1}}},
};

const Structure *structure_get(StructureKind kind) { return &STRUCTURES[kind]; }

const char *structure_name(size_t index) {
    return index < COUNT_OF(STRUCTURES) ? STRUCTURES[index].name : NULL;
}

/* Distances are invariant under a unitary factor on the left, which shifts both words one period
 * along the first axis, and one on the right, which shifts both one step along a last axis of
 * powers. A step of A^k B^k is one of each; A^k B^k C^k has no such invariance. */
Symmetry structure_symmetry(StructureKind kind, const Shape *shape) {
    const Structure *structure = structure_get(kind);
    const size_t size = shape_size(shape);
    if (structure->axes == 0) return (Symmetry){size, 1};
    const Axis *first = &structure->axis[0], *last = &structure->axis[structure->axes - 1];
    if (first->kind == AXIS_JOINT_POWERS) return (Symmetry){first->count <= 2 ? 1 : size, 1};
    const size_t inner = last != first && last->count == 1 ? shape->lengths[shape->axes - 1] : 1;
    const size_t layer = size_min(size, first->count * (size / shape->lengths[0]));
    return (Symmetry){layer / inner, inner};
}

size_t shape_size(const Shape *shape) {
    size_t size = 1;
    for (size_t a = 0; a < shape->axes; a++) size *= shape->lengths[a];
    return size;
}

Status shape_read(const char *text, Shape *shape, Error *error) {
    char *copy = string_copy(text), *cursor = copy;
    Status status = STATUS_OK;
    *shape = (Shape){0};
    for (const char *part; status == STATUS_OK && (part = string_next_field(&cursor, "xX*"));)
        status = shape->axes < MAX_AXES
                     ? number_read_size(part, 1, MAX_WORDS, &shape->lengths[shape->axes++], error)
                     : error_refuse(error, "no structure has more than %d exponents", MAX_AXES);
    free(copy);
    if (status != STATUS_OK) error_append(error, "; a shape reads like 11x11");
    return status;
}

ShapeText shape_write(const Shape *shape) {
    ShapeText written = {{0}};
    for (size_t a = 0; a < shape->axes; a++) {
        const size_t used = strlen(written.text);
        c_snprintf(written.text + used, sizeof written.text - used, "%s%zu", a ? "x" : "",
                   shape->lengths[a]);
    }
    return written;
}
