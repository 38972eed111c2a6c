#include "codes/measures/resolution.h"

#include "common/bounds.h"

static const double ZERO_GAP = 1e-10;

double resolution_tie_limit(DistanceKind kind, size_t antennas, size_t step) {
    const double distance = ((double)(step + EQUAL_STEPS) + 0.5) / DISTANCE_STEPS;
    return kind == BY_SUM ? (double)antennas * distance * distance
                          : pow(distance, 2 * (double)antennas);
}

/* By Sylvester's law of inertia, as many as the positive pivots of an elimination. */
static size_t positive_eigenvalues(size_t order, Complex *matrix) {
    size_t left[MAX_TRANSMIT_ANTENNAS], positive = 0;
    for (size_t i = 0; i < order; i++) left[i] = i;
    for (size_t count = order; count-- > 0;) {
        size_t best = 0;
        for (size_t i = 1; i <= count; i++)
            if (fabs(creal(matrix[left[i] * (order + 1)])) >
                fabs(creal(matrix[left[best] * (order + 1)])))
                best = i;
        const size_t k = left[best];
        left[best] = left[count];
        const double pivot = creal(matrix[k * (order + 1)]);
        if (pivot == 0) break;
        positive += pivot > 0;
        for (size_t i = 0; i < count; i++) {
            const Complex factor = matrix[left[i] * order + k] * (1 / pivot);
            for (size_t j = 0; j < count; j++)
                matrix[left[i] * order + left[j]] -= factor * matrix[k * order + left[j]];
        }
    }
    return positive;
}

size_t resolution_count_gaps(const Code *code, Pair pair) {
    const size_t order = code->antennas;
    Complex gram[MAX_GRAM_ENTRIES];
    distance_gram(code, pair, gram);
    for (size_t m = 0; m < order; m++) gram[m * (order + 1)] -= ZERO_GAP;
    return positive_eigenvalues(order, gram);
}

size_t resolution_rank(const Code *code, Pair pair, GapTotals totals) {
    const size_t order = code->antennas;
    if (totals.sum <= ZERO_GAP) return 0;
    /* The other gaps' product is greatest when they are equal. */
    double zero_gap_limit = ZERO_GAP;
    for (size_t m = 1; m < order; m++) zero_gap_limit *= totals.sum / (double)(order - 1);
    if (totals.product > zero_gap_limit) return order;
    if (order == 2 && totals.product == 0) return 1;
    return resolution_count_gaps(code, pair);
}
