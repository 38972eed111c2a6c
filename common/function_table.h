/* A smooth function of x >= 1, as polynomials on segments that widen in proportion to x. Functions
 * that vary as a power or a logarithm of x come out right to about twelve digits. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum { TABLE_TERMS = 8, TABLE_SEGMENT_BITS = 4 }; /* 16 segments in each octave */

typedef struct {
    double *coefficients; /* TABLE_TERMS for each segment, in powers of a variable from -1 to 1 */
    double largest;
} FunctionTable;

/* Tabulates `function` from 1 to `largest`, and calls it at rising arguments. Release with
 * free(coefficients). */
FunctionTable function_table_create(double (*function)(void *context, double x), void *context,
                                    double largest);

/* An x outside the table's range stands for the nearer end, and NAN for the upper one. */
static inline double function_table_at(const FunctionTable *table, double x) {
    enum { FRACTION_BITS = 52 - TABLE_SEGMENT_BITS };
    const uint64_t one = UINT64_C(1023) << 52, segment_width = UINT64_C(1) << FRACTION_BITS;
    x = x < table->largest ? x : table->largest;
    x = x > 1 ? x : 1;
    uint64_t bits = 0;
    memcpy(&bits, &x, sizeof bits);
    const double *c = table->coefficients + ((bits - one) >> FRACTION_BITS) * TABLE_TERMS;
    const double u = (double)(int64_t)(bits % segment_width) * (2 / (double)segment_width) - 1,
                 square = u * u;
    return (c[0] + c[1] * u) + square * (c[2] + c[3] * u) +
           square * square * ((c[4] + c[5] * u) + square * (c[6] + c[7] * u));
}
