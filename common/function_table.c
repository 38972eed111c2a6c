#include "common/function_table.h"

#include "common/memory.h"

#include <math.h>

enum { SEGMENTS = 1 << TABLE_SEGMENT_BITS };

/* Turns values at the nodes into their polynomial's coefficients, through Newton's form. */
static void interpolate(const double *nodes, double *c) {
    for (size_t order = 1; order < TABLE_TERMS; order++)
        for (size_t i = TABLE_TERMS - 1; i >= order; i--)
            c[i] = (c[i] - c[i - 1]) / (nodes[i] - nodes[i - order]);
    for (size_t k = TABLE_TERMS - 1; k-- > 0;)
        for (size_t i = k; i + 1 < TABLE_TERMS; i++) c[i] -= nodes[k] * c[i + 1];
}

FunctionTable function_table_create(double (*function)(void *context, double x), void *context,
                                    double largest) {
    const size_t segments = SEGMENTS * (size_t)(ilogb(largest) + 1);
    const FunctionTable table = {memory_allocate(segments * TABLE_TERMS, sizeof(double)), largest};
    double chebyshev_nodes[TABLE_TERMS];
    for (size_t i = 0; i < TABLE_TERMS; i++)
        chebyshev_nodes[i] = -cos(M_PI * ((double)i + 0.5) / TABLE_TERMS);
    for (size_t segment = 0; segment < segments; segment++) {
        double *c = table.coefficients + segment * TABLE_TERMS;
        for (size_t i = 0; i < TABLE_TERMS; i++) {
            const double place = (double)(segment % SEGMENTS) + (1 + chebyshev_nodes[i]) / 2;
            c[i] = function(context, ldexp(1 + place / SEGMENTS, (int)(segment / SEGMENTS)));
        }
        interpolate(chebyshev_nodes, c);
    }
    return table;
}
