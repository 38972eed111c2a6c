#include "codes/design/criteria/quaternion.h"

#include "codes/measures/pairs.h"

/* After the nodes come the first layer's words again, one array for each of the six parts. */
PhasedQuaternion *quaternion_allocate(const ProductGraph *graph) {
    return memory_allocate(graph->nodes + pairs_first_count(graph->symmetry, graph->size),
                           sizeof(PhasedQuaternion));
}

static PhasedQuaternion from_matrix(const Complex *m) {
    const Complex determinant = m[0] * m[3] - m[1] * m[2];
    const Complex halfway = creal(determinant) > 0 ? determinant + 1 : I * (1 - determinant);
    const Complex phase = halfway * (1 / sqrt(complex_power(halfway)));
    return (PhasedQuaternion){phase, conj(phase) * m[0], conj(phase) * m[1]};
}

static PhasedQuaternion multiply(const PhasedQuaternion *x, const PhasedQuaternion *y) {
    return (PhasedQuaternion){x->phase * y->phase, x->a * y->a - x->b * conj(y->b),
                              x->a * y->b + x->b * conj(y->a)};
}

typedef struct {
    double overlap, gap; /* the largest c d and the least |c - d| */
} Nearest;

ALWAYS_INLINE Nearest nearer(Nearest nearest, const double *word, const double *parts,
                             size_t stride, size_t end, size_t step) {
    double overlap = nearest.overlap, gap = nearest.gap;
#pragma omp simd reduction(max : overlap) reduction(min : gap)
    for (size_t i = 0; i < end; i += step) {
        const double c = word[0] * parts[i] + word[1] * parts[stride + i];
        const double d = (word[2] * parts[2 * stride + i] + word[3] * parts[3 * stride + i]) +
                         (word[4] * parts[4 * stride + i] + word[5] * parts[5 * stride + i]);
        overlap = c * d > overlap ? c * d : overlap;
        gap = fabs(c - d) < gap ? fabs(c - d) : gap;
    }
    return (Nearest){overlap, gap};
}

EACH_INSTRUCTION_SET
static Nearest nearer_of_many(Nearest nearest, const double *word, const double *parts,
                              size_t stride, size_t end) {
    return nearer(nearest, word, parts, stride, end, 1);
}

/* The limits that every pair must meet for the score to reach `threshold`. A pair's product never
 * exceeds its sum, so with both terms the sum must be at least half. */
static Nearest limits_for(const Criterion *criterion, double threshold) {
    const double value = exp(threshold);
    const double sum = criterion->has_sum && criterion->has_product ? value / 2 : value;
    const double product = criterion->has_sum ? 0 : value;
    return (Nearest){1 - 2 * sum * sum, 2 * product * product};
}

double quaternion_score(const Objective *objective, const ProductGraph *graph,
                        const Complex *inputs, double threshold, PhasedQuaternion *workspace,
                        Budget *budget) {
    const size_t firsts = pairs_first_count(graph->symmetry, graph->size),
                 inner = graph->symmetry.inner_count;
    double *parts = (double *)(workspace + graph->nodes);
    for (size_t i = 0; i < graph->inputs; i++) workspace[i] = from_matrix(inputs + 4 * i);
    workspace[graph->inputs] = (PhasedQuaternion){1, 1, 0};
    const Nearest limits = limits_for(objective->criterion, threshold - 1e-12);
    Nearest nearest = {-1, 2};
    size_t ready = graph->inputs + 1, pairs = 0, second = 0;

    for (size_t place = 0; second < graph->size;
         second++, place = place + 1 == inner ? 0 : place + 1) {
        for (; ready <= graph->word_node[second]; ready++)
            workspace[ready] = multiply(&workspace[graph->products[ready].left],
                                        &workspace[graph->products[ready].right]);
        const double *word = (const double *)&workspace[graph->word_node[second]];
        const size_t end = size_min(second, firsts);
        if (place == 0 && end >= 16) {
            nearest = nearer_of_many(nearest, word, parts, firsts, end);
            pairs += end;
        } else {
            for (size_t i = 0; i < end; i += place == 0 ? 1 : inner, pairs++)
                nearest = nearer(nearest, word, parts + i, firsts, 1, 1);
        }
        if (nearest.overlap > limits.overlap || nearest.gap < limits.gap) break;
        for (size_t k = 0; k < 6 && second < firsts; k++) parts[k * firsts + second] = word[k];
        if (pairs < 1 << 20) continue;
        budget->work += QUATERNION_PAIR_WORK * (double)pairs;
        pairs = 0;
        if (!budget_lasts(budget, POLL_WORK)) break;
    }
    budget->work +=
        20 + (QUATERNION_PAIR_WORK * (double)pairs + QUATERNION_PRODUCT_WORK * (double)ready);
    if (second < graph->size) return -INFINITY;
    const double sum = objective->criterion->has_sum ? sqrt(fmax(1 - nearest.overlap, 0) / 2) : 0;
    const double product = objective->criterion->has_product ? sqrt(nearest.gap / 2) : 0;
    const double score = log(fmax(sum + product, 1e-8));
    return score >= threshold ? score : -INFINITY;
}
