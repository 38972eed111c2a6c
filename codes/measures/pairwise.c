#include "codes/measures/pairwise.h"

#include "common/cpu.h"
#include "common/memory.h"

#include <math.h>
#include <stdlib.h>

/* Near u = 0 the integrand is a Gaussian of variance 1 / (2 order + 1). */
double pairwise_step(size_t antennas, size_t receive_antennas, double r, double largest_gap) {
    const double order =
        (double)(antennas * receive_antennas) * r * largest_gap / (1 + r * largest_gap);
    return fmin(0.25, 0.75 / sqrt(2 * order + 1));
}

void gap_batch_add(GapBatch *batch, const Code *code, Pair pair) {
    double gaps[MAX_TRANSMIT_ANTENNAS];
    distance_gaps(code, pair, gaps);
    for (size_t m = 0; m < code->antennas; m++) batch->gaps[m][batch->count] = gaps[m];
    batch->count++;
}

/* prod_m (1 + s g_m)^(-N) for each pair. */
ALWAYS_INLINE void integrand(const GapBatch *batch, PairwiseInput input, size_t receive_antennas,
                             double s, double *restrict values) {
    const size_t count = batch->count;
    double base[PAIRWISE_BATCH];
    for (size_t i = 0; i < count; i++) base[i] = values[i] = 1;
    if (input == PAIRWISE_GAPS) {
        for (size_t m = 0; m < batch->antennas; m++)
            for (size_t i = 0; i < count; i++) base[i] *= 1 + s * batch->gaps[m][i];
    } else {
        for (size_t i = 0; i < count; i++) base[i] = batch->gaps[batch->antennas - 1][i];
        for (size_t m = batch->antennas - 1; m-- > 0;)
            for (size_t i = 0; i < count; i++) base[i] = base[i] * s + batch->gaps[m][i];
        for (size_t i = 0; i < count; i++) base[i] = base[i] * s + 1;
    }
    for (size_t i = 0; i < count; i++) base[i] = 1 / base[i];
    for (size_t power = receive_antennas; power > 0; power >>= 1) {
        if (power & 1)
            for (size_t i = 0; i < count; i++) values[i] *= base[i];
        if (power > 1)
            for (size_t i = 0; i < count; i++) base[i] *= base[i];
    }
}

EACH_INSTRUCTION_SET
void pairwise_probabilities(const GapBatch *batch, PairwiseInput input, size_t receive_antennas,
                            double r, double *chernoff, double *exact) {
    const size_t count = batch->count;
    double largest = 0, terms[PAIRWISE_BATCH];
    for (size_t m = 0; m < (input == PAIRWISE_GAPS ? batch->antennas : 1); m++) {
#pragma omp simd reduction(max : largest)
        for (size_t i = 0; i < count; i++)
            largest = batch->gaps[m][i] > largest ? batch->gaps[m][i] : largest;
    }
    const bool coarse = input == PAIRWISE_COARSE_POLYNOMIALS;
    const double tolerance = coarse ? 1e-5 : PAIRWISE_TOLERANCE;
    const double step = (coarse ? 1.75 : 1) *
                        pairwise_step(batch->antennas, receive_antennas, r, largest),
                 growth = exp(step);
    integrand(batch, input, receive_antennas, r, terms);
    for (size_t i = 0; i < count; i++) exact[i] = chernoff[i] = terms[i] / 2;
    double exponential = 1;
    for (long unconverged = 1; unconverged;) {
        exponential *= growth;
        const double cosh_u = (exponential + 1 / exponential) / 2, weight = 1 / cosh_u;
        integrand(batch, input, receive_antennas, r * cosh_u * cosh_u, terms);
        unconverged = 0;
        for (size_t i = 0; i < count; i++) {
            exact[i] += weight * terms[i];
            unconverged += weight * terms[i] > tolerance * exact[i];
        }
    }
    for (size_t i = 0; i < count; i++) exact[i] *= step / M_PI;
}

void pair_list_add(PairList *list, const double *coefficients, uint32_t tag) {
    if (list->count == list->capacity) {
        list->capacity += list->capacity / 2 + PAIRWISE_BATCH;
        list->coefficients =
            memory_resize(list->coefficients, list->capacity * list->order, sizeof(double));
        list->tags = memory_resize(list->tags, list->capacity, sizeof *list->tags);
    }
    for (size_t k = 0; k < list->order; k++)
        list->coefficients[list->count * list->order + k] = coefficients[k];
    list->tags[list->count++] = tag;
}

void pair_list_destroy(PairList *list) {
    free(list->coefficients);
    free(list->tags);
    *list = (PairList){.order = list->order};
}

size_t pair_list_evaluate(const PairList *list, size_t first, size_t receive_antennas, double r,
                          PairwiseInput input, double *chernoff, double *exact) {
    if (list->order == 0) return 0;
    GapBatch batch;
    batch.antennas = list->order;
    batch.count = size_min(PAIRWISE_BATCH, list->count - first);
    for (size_t i = 0; i < batch.count; i++)
        for (size_t k = 0; k < list->order; k++)
            batch.gaps[k][i] = list->coefficients[(first + i) * list->order + k];
    pairwise_probabilities(&batch, input, receive_antennas, r, chernoff, exact);
    return batch.count;
}
