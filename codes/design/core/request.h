/* What a user asks of the designer. */
#pragma once

#include "channel/fading.h"
#include "codes/code.h"

typedef enum {
    CRITERION_SUM,
    CRITERION_PRODUCT,
    CRITERION_SUM_AND_PRODUCT,
    CRITERION_CHERNOFF,
    CRITERION_EXACT,
    CRITERION_UNION,
    CRITERION_LINK,
} CriterionKind;

const char *criterion_name(size_t index); /* a NameList */

typedef enum {
    METHOD_AUTO,
    METHOD_ANNEAL,
    METHOD_GENETIC,
    METHOD_GRID,
    METHOD_GRADIENT
} MethodKind;

const char *method_name(size_t index); /* a NameList */

typedef enum { BUILT_IN_STARTS_NO, BUILT_IN_STARTS_YES } BuiltInStarts;

enum { MAX_DESIGN_SNRS = 64 };

/* Plain data. Each field is the design key of its name; a size that was not given is 0. */
typedef struct {
    size_t transmit_antennas, size, block_length;
    CriterionKind criterion;
    double design_snr_db[MAX_DESIGN_SNRS];
    size_t design_snr_count;
    size_t receive_antennas;
    StructureKind structure;
    Shape shape;
    MethodKind method;
    uint64_t seed;
    double effort;
    double time_limit; /* 0 to count effort instead */
    BuiltInStarts built_in_starts;
    ChannelSettings channel; /* only criterion link reads it */
    bool nonunitary;         /* unitary = no */
} DesignRequest;

/* The rows of a word. */
static inline size_t design_rows(const DesignRequest *request) {
    return request->block_length ? request->block_length : request->transmit_antennas;
}

static inline Dimensions design_dimensions(const DesignRequest *request) {
    return (Dimensions){request->transmit_antennas, design_rows(request), request->size,
                        request->nonunitary};
}
