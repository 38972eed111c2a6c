/* Codes made from a few generators: Section 3.5 of Han and Rosenthal's paper, the general form
 * A^k B of its Section 4.5, and cyclic codes. */
#pragma once

#include "common/error.h"

#include <stddef.h>

enum { MAX_AXES = 3, MAX_GENERATORS = 4 };

typedef enum {
    STRUCTURE_FREE,
    STRUCTURE_AKBL,
    STRUCTURE_AKBLCM,
    STRUCTURE_AB,
    STRUCTURE_ABC,
    STRUCTURE_AKBK,
    STRUCTURE_AKBKCK,
    STRUCTURE_CKXAB,
    STRUCTURE_ABXCD,
    STRUCTURE_AKB,
    STRUCTURE_CYCLIC, /* one diagonal generator */
} StructureKind;

/* How many values each exponent takes. Words are numbered with the last axis running fastest. */
typedef struct {
    size_t axes;
    size_t lengths[MAX_AXES];
} Shape;

/* Shifts of the word index that preserve distances. Write the index as (outer * middle_count +
 * middle) * inner_count + inner. Two words keep their distance when the same amount is added to
 * both outer, or to both inner, coordinates. A *layer* is the words of one outer coordinate; the
 * last may be incomplete only if inner_count is 1. {L, 1} means no symmetry. */
typedef struct {
    size_t middle_count, inner_count;
} Symmetry;

/* One axis of a structure: the sequence of factors that it contributes to the words. */
typedef struct {
    enum {
        AXIS_RUNNING_PRODUCT, /* I, A, AB, ABA, ...; with one generator, its powers */
        AXIS_JOINT_POWERS,    /* I, AB, A^2 B^2, ... */
    } kind;
    size_t first, count; /* its generators; A is 0 */
} Axis;

/* A word is the product of one factor from each axis, cut to its first M columns. */
typedef struct {
    const char *name;
    size_t generators, axes;
    Axis axis[MAX_AXES];
} Structure;

const Structure *structure_get(StructureKind kind);
const char *structure_name(size_t index); /* a NameList */

Symmetry structure_symmetry(StructureKind kind, const Shape *shape);

size_t shape_size(const Shape *shape);

/* Shapes are read and written as `11x11`. */
Status shape_read(const char *text, Shape *shape, Error *error);

typedef struct {
    char text[64];
} ShapeText;

ShapeText shape_write(const Shape *shape);
