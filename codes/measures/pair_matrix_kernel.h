/* Linear algebra on pairs of words, one pair in each vector lane. */
#pragma once

#include "common/bounds.h"
#include "common/complex_kernel.h"

#include <string.h>

ALWAYS_INLINE Floats load(const float *from) {
    Floats value;
    memcpy(&value, from, sizeof value);
    return value;
}

/* One word of each of a tile's pairs: successive words, or with a step of 0 one word in every lane.
 */
typedef struct {
    const float *numbers;
    size_t stride, step;
} Operand;

ALWAYS_INLINE Floats plane_of(Operand side, size_t plane) {
    return load(side.numbers + plane * side.stride);
}

ALWAYS_INLINE ComplexLanes entry_of(Operand side, size_t entry) {
    return (ComplexLanes){plane_of(side, 2 * entry), plane_of(side, 2 * entry + 1)};
}

#define EACH(index, end) UNROLLED_BY_4 for (size_t index = 0; (index) < (end); (index)++)

/* The lower triangle of the matrix whose eigenvalues are the gaps. `rows` is 0 for a square code.
 */
ALWAYS_INLINE void find_gram(size_t order, size_t rows, Operand a, Operand b, ComplexLanes *gram) {
    ComplexLanes cross[MAX_GRAM_ENTRIES];
    EACH(i, order) EACH(j, order) {
        ComplexLanes sum = rows ? overlap(entry_of(a, i), entry_of(b, j))
                                : minus(entry_of(a, i * order + j), entry_of(b, i * order + j));
        for (size_t t = 1; t < rows; t++)
            sum = plus(sum, overlap(entry_of(a, t * order + i), entry_of(b, t * order + j)));
        cross[i * order + j] = sum;
    }
    EACH(i, order) EACH(j, i + 1) {
        ComplexLanes sum = overlap(cross[i], cross[j]);
        EACH(t, order - 1)
        sum = plus(sum, overlap(cross[(t + 1) * order + i], cross[(t + 1) * order + j]));
        gram[i * order + j] = rows ? (ComplexLanes){(i == j ? 1.0F : 0.0F) - sum.re, -sum.im} : sum;
    }
}

/* The Householder reflection that clears row `last` up to its subdiagonal entry. Returns that
 * entry's squared modulus. Adding 1e-18 avoids dividing by zero on a row of zeros. */
ALWAYS_INLINE Floats reflect(size_t order, size_t last, ComplexLanes *gram) {
    if (last == 1) return power_of(gram[order]);
    ComplexLanes u[MAX_TRANSMIT_ANTENNAS], w[MAX_TRANSMIT_ANTENNAS];
    Floats subdiagonal = {0};
    EACH(j, last) u[j] = (ComplexLanes){gram[last * order + j].re, -gram[last * order + j].im};
    u[last - 1].re += 1e-18F;
    EACH(j, last) subdiagonal += power_of(u[j]);
    const Floats norm = floats_sqrt(subdiagonal), modulus = floats_sqrt(power_of(u[last - 1])),
                 inverse = 1 / (subdiagonal + norm * modulus);
    u[last - 1] = scaled(u[last - 1], 1 + norm / modulus);
    EACH(i, last) {
        w[i] = scaled(u[i], gram[i * order + i].re);
        EACH(j, i) {
            w[i] = plus(w[i], times(gram[i * order + j], u[j]));
            w[j] = plus(w[j], overlap(gram[i * order + j], u[i]));
        }
    }
    Floats along = {0};
    EACH(i, last) along += overlap(u[i], w[i]).re;
    along = along * inverse * 0.5F;
    EACH(i, last) {
        w[i] = scaled(minus(w[i], scaled(u[i], along)), inverse);
        EACH(j, i + 1)
        gram[i * order + j] =
            minus(gram[i * order + j], plus(overlap(w[j], u[i]), overlap(u[j], w[i])));
    }
    return subdiagonal;
}

/* The coefficients of det(I + r G) for tridiagonal G, by the three-term recurrence from the last
 * row up. `subdiagonals` holds the squared moduli of the subdiagonal, by row. */
ALWAYS_INLINE void find_polynomial(size_t order, const ComplexLanes *gram,
                                   const Floats *subdiagonals, Floats *polynomial) {
    Floats before[MAX_TRANSMIT_ANTENNAS + 1];
    polynomial[0] = before[0] = vector_of(1);
    EACH(done, order) {
        const size_t last = order - 1 - done;
        const Floats diagonal = gram[last * order + last].re;
        EACH(i, done + 1) {
            const size_t k = done + 1 - i;
            Floats next = diagonal;
            if (k > 1) next = diagonal * polynomial[k - 1] - subdiagonals[last + 1] * before[k - 2];
            if (k <= done) next += before[k] = polynomial[k];
            polynomial[k] = next;
        }
    }
}

/* Of rows `row` and `row + 1`, and columns i and j. */
ALWAYS_INLINE ComplexLanes minor_of(size_t order, const ComplexLanes *d, size_t row, size_t i,
                                    size_t j) {
    const ComplexLanes *upper = d + row * order, *lower = upper + order;
    return minus(times(upper[i], lower[j]), times(upper[j], lower[i]));
}

/* By Laplace's expansion, for orders 2 to 4. The columns' order gives each term its sign. */
ALWAYS_INLINE ComplexLanes determinant_of(size_t order, const ComplexLanes *d) {
    if (order == 2) return minor_of(2, d, 0, 0, 1);
    ComplexLanes sum = {{0}, {0}};
    EACH(k, 3) {
        const size_t i = (k + 1) % 3, j = (k + 2) % 3;
        if (order == 3) {
            sum = plus(sum, times(d[k], minor_of(3, d, 1, i, j)));
            continue;
        }
        sum = plus(sum, times(minor_of(4, d, 0, k, 3), minor_of(4, d, 2, i, j)));
        sum = plus(sum, times(minor_of(4, d, 2, k, 3), minor_of(4, d, 0, i, j)));
    }
    return sum;
}
