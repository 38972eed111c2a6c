/* A method's plan: the strategies that it spends its budget on. A strategy is a kind of attempt in
 * one search space. */
#pragma once

#include "codes/code.h"
#include "codes/design/methods/attempt.h"

/* More than any plan has; further strategies would be left out. */
enum { MAX_STRATEGIES = 64 };

typedef struct {
    void (*attempt)(Attempt *attempt);
    SearchSpace space;
    double work;                 /* for each attempt */
    double share;                /* of the attempts, before any results are in */
    const StartKind *start_kind; /* as in Attempt */
} Strategy;

typedef struct {
    Strategy strategies[MAX_STRATEGIES];
    size_t count;
} Plan;

/* `total` is the work of the whole design. */
Plan plan_create(const DesignRequest *request, const Objective *objective, const Code *start,
                 double total);

/* Refuses a method that does not suit the request's structure or dimensions. */
Status plan_check(const DesignRequest *request, Error *error);

/* Bounds the strategies that one structure adds to a plan; set empirically. */
enum { MAX_SHAPES = 12 };

/* Up to MAX_SHAPES ways to make `size` on a structure's axes, none of length 1, the most even
 * first. */
size_t shapes_list(StructureKind structure, size_t size, Shape *shapes);
