/* A Hermitian matrix is kept as its lower triangle, row by row. */
#include "codes/design/criteria/bhattacharyya.h"

#include <string.h>

enum { MAX_SIGNAL_ENTRIES = MAX_BLOCK_LENGTH * MAX_TRANSMIT_ANTENNAS };

ALWAYS_INLINE size_t at(size_t row, size_t column) { return row * (row + 1) / 2 + column; }

/* Where the moments' second and third parts begin. */
static size_t scatter_offset(const LinkModel *model) { return model->rows * model->antennas; }

static size_t determinant_offset(const LinkModel *model) {
    return scatter_offset(model) + at(model->rows, 0);
}

/* A = L D L^*, with a unit diagonal in L. */
typedef struct {
    Complex lower[MAX_TRIANGLE_ENTRIES];
    double reciprocals[MAX_BLOCK_LENGTH]; /* of D */
    double determinant, log_rest;         /* det A = determinant exp(log_rest) */
} Cholesky;

/* Of A = I + scale (first + second). No pivot of it is below 1, but for rounding. */
ALWAYS_INLINE void factor(size_t rows, double scale, const Complex *first, const Complex *second,
                          Cholesky *result) {
    Complex scaled[MAX_BLOCK_LENGTH]; /* a row of L D */
    result->determinant = 1;
    result->log_rest = 0;
    for (size_t i = 0; i < rows; i++) {
        double pivot = 1 + scale * (creal(first[at(i, i)]) + creal(second[at(i, i)]));
        for (size_t j = 0; j < i; j++) {
            Complex sum = scale * (first[at(i, j)] + second[at(i, j)]);
            for (size_t k = 0; k < j; k++) sum -= scaled[k] * conj(result->lower[at(j, k)]);
            scaled[j] = sum;
            result->lower[at(i, j)] = sum * result->reciprocals[j];
            pivot -= complex_power(sum) * result->reciprocals[j];
        }
        if (pivot < 1) pivot = 1;
        result->reciprocals[i] = 1 / pivot;
        result->determinant *= pivot;
        if (result->determinant < 1e200) continue;
        result->log_rest += log(result->determinant);
        result->determinant = 1;
    }
}

static double log_determinant(const Cholesky *cholesky) {
    return log(cholesky->determinant) + cholesky->log_rest;
}

/* x = L^-1 x, for rows x columns. */
ALWAYS_INLINE void solve_lower(size_t rows, size_t columns, const Cholesky *cholesky, Complex *x) {
    for (size_t i = 1; i < rows; i++)
        for (size_t m = 0; m < columns; m++)
            for (size_t k = 0; k < i; k++)
                x[i * columns + m] -= cholesky->lower[at(i, k)] * x[k * columns + m];
}

/* x = L^-* D^-1 x, which completes A^-1 x. */
ALWAYS_INLINE void solve_upper(size_t rows, size_t columns, const Cholesky *cholesky, Complex *x) {
    for (size_t i = rows; i-- > 0;)
        for (size_t m = 0; m < columns; m++) {
            Complex sum = x[i * columns + m] * cholesky->reciprocals[i];
            for (size_t k = i + 1; k < rows; k++)
                sum -= conj(cholesky->lower[at(k, i)]) * x[k * columns + m];
            x[i * columns + m] = sum;
        }
}

/* Adds `weight` times A^-1 to `sum`, and leaves L^-1 in the place of L. */
ALWAYS_INLINE void add_inverse(size_t rows, Cholesky *cholesky, double weight, Complex *sum) {
    Complex *lower = cholesky->lower;
    for (size_t i = 0; i < rows; i++) {
        for (size_t j = 0; j < i; j++) {
            Complex entry = lower[at(i, j)];
            for (size_t k = j + 1; k < i; k++) entry += lower[at(i, k)] * lower[at(k, j)];
            lower[at(i, j)] = -entry;
        }
        const double scale = weight * cholesky->reciprocals[i];
        for (size_t j = 0; j < i; j++) {
            const Complex entry = scale * lower[at(i, j)];
            for (size_t k = 0; k <= j; k++) sum[at(j, k)] += conj(entry) * lower[at(i, k)];
            sum[at(i, j)] += entry;
        }
        sum[at(i, i)] += scale;
    }
}

/* Whether two words can differ in the group's covariance. */
static bool has_scatter(const AntennaGroup *group) { return group->count * group->scattered > 0; }

/* A square word's rows are the last M of its signal matrix. */
static size_t word_offset(const LinkModel *model) {
    return model->square ? model->antennas * model->antennas : 0;
}

static double word_scale(const LinkModel *model) { return model->square ? M_SQRT1_2 : 1; }

void moments_of_word(const LinkModel *model, const Complex *word, Complex *moments) {
    const size_t rows = model->rows, order = model->antennas, offset = word_offset(model);
    Complex *signal = moments, *scatter = moments + scatter_offset(model),
            correlated[MAX_TRANSMIT_ANTENNAS];
    for (size_t i = 0; i < rows * order; i++)
        signal[i] = word_scale(model) * (i < offset ? i % (order + 1) == 0 : word[i - offset]);
    for (size_t i = 0; i < rows; i++) {
        matrix_multiply(1, order, order, signal + i * order, model->transmit_correlation,
                        correlated);
        for (size_t j = 0; j <= i; j++) {
            Complex sum = 0;
            for (size_t m = 0; m < order; m++) sum += correlated[m] * conj(signal[j * order + m]);
            scatter[at(i, j)] = model->time_correlation[i - j] * sum;
        }
    }
    for (size_t snr = 0; snr < model->snr_count; snr++) {
        double sum = 0;
        for (const AntennaGroup *g = model->groups; g < model->groups + model->group_count; g++) {
            if (!has_scatter(g)) continue;
            Cholesky cholesky;
            factor(rows, model->powers[snr] * g->scattered / 2, scatter, scatter, &cholesky);
            sum += g->count * log_determinant(&cholesky);
        }
        moments[determinant_offset(model) + snr] = sum;
    }
}

/* A gradient G in J o (X R X^*) is 2 (G o J) X R in X. */
void moments_backpropagate(const LinkModel *model, const Complex *moments, Complex *gradient,
                           Complex *word_gradient) {
    const size_t rows = model->rows, order = model->antennas, offset = word_offset(model);
    const Complex *scatter = moments + scatter_offset(model);
    Complex *of_scatter = gradient + scatter_offset(model), correlated[MAX_SIGNAL_ENTRIES];
    for (size_t snr = 0; snr < model->snr_count; snr++)
        for (const AntennaGroup *g = model->groups; g < model->groups + model->group_count; g++) {
            const double weight = creal(gradient[determinant_offset(model) + snr]),
                         scale = model->powers[snr] * g->scattered;
            if (!has_scatter(g) || weight == 0) continue;
            Cholesky cholesky;
            factor(rows, scale / 2, scatter, scatter, &cholesky);
            add_inverse(rows, &cholesky, weight * g->count * scale, of_scatter);
        }
    matrix_multiply(rows, order, order, moments, model->transmit_correlation, correlated);
    for (size_t i = offset / order; i < rows; i++)
        for (size_t m = 0; m < order; m++) {
            Complex sum = 0;
            for (size_t j = 0; j < rows; j++)
                sum += (j <= i ? model->time_correlation[i - j] * of_scatter[at(i, j)]
                               : model->time_correlation[j - i] * conj(of_scatter[at(j, i)])) *
                       correlated[j * order + m];
            word_gradient[i * order + m - offset] +=
                word_scale(model) * (gradient[i * order + m] + 2 * sum);
        }
}

/* L^-1 (X - X') */
ALWAYS_INLINE void whiten_difference(size_t rows, size_t order, const Cholesky *cholesky,
                                     const Complex *first, const Complex *second, Complex *result) {
    for (size_t i = 0; i < rows; i++)
        for (size_t m = i * order; m < (i + 1) * order; m++) result[m] = first[m] - second[m];
    solve_lower(rows, order, cholesky, result);
}

ALWAYS_INLINE double distance(size_t rows, const LinkModel *model, size_t snr, const Complex *first,
                              const Complex *second) {
    const size_t order = model->antennas, scatter = scatter_offset(model),
                 own = determinant_offset(model) + snr;
    const double power = model->powers[snr];
    double of_covariances = 0, of_means = 0;
    for (const AntennaGroup *g = model->groups; g < model->groups + model->group_count; g++) {
        Cholesky cholesky;
        factor(rows, power * g->scattered / 2, first + scatter, second + scatter, &cholesky);
        if (has_scatter(g)) of_covariances += g->count * log_determinant(&cholesky);
        if (!g->has_direct) continue;
        Complex whitened[MAX_SIGNAL_ENTRIES], row[MAX_TRANSMIT_ANTENNAS];
        whiten_difference(rows, order, &cholesky, first, second, whitened);
        for (size_t i = 0; i < rows; i++) {
            matrix_multiply(1, order, order, whitened + i * order, g->direct, row);
            for (size_t m = 0; m < order; m++)
                of_means += cholesky.reciprocals[i] * creal(row[m] * conj(whitened[i * order + m]));
        }
    }
    return of_covariances - (creal(first[own]) + creal(second[own])) / 2 + power * of_means / 4;
}

double bhattacharyya_distance(const LinkModel *model, size_t snr, const Complex *first,
                              const Complex *second) {
    double result = 0;
    WITH_SMALL_CONSTANT(rows, model->rows, result = distance(rows, model, snr, first, second));
    return result;
}

/* With V = A^-1 (X - X') and the group's direct path D, the means' term has the gradient a V D / 2
 * in X, and -a V D V^* / 4 in A. */
ALWAYS_INLINE void add_gradients(size_t rows, const LinkModel *model, size_t snr,
                                 const Complex *first, const Complex *second, double weight,
                                 Complex *first_gradient, Complex *second_gradient) {
    const size_t order = model->antennas, scatter = scatter_offset(model),
                 own = determinant_offset(model) + snr;
    const double power = model->powers[snr];
    Complex of_scatter[MAX_TRIANGLE_ENTRIES];
    memset(of_scatter, 0, at(rows, 0) * sizeof *of_scatter);
    for (const AntennaGroup *g = model->groups; g < model->groups + model->group_count; g++) {
        const double scale = power * g->scattered / 2;
        Cholesky cholesky;
        factor(rows, scale, first + scatter, second + scatter, &cholesky);
        if (g->has_direct) {
            Complex solved[MAX_SIGNAL_ENTRIES], row[MAX_TRANSMIT_ANTENNAS];
            whiten_difference(rows, order, &cholesky, first, second, solved);
            solve_upper(rows, order, &cholesky, solved);
            for (size_t i = 0; i < rows; i++) {
                matrix_multiply(1, order, order, solved + i * order, g->direct, row);
                for (size_t m = 0; m < order; m++) {
                    const Complex entry = weight * power / 2 * row[m];
                    first_gradient[i * order + m] += entry;
                    second_gradient[i * order + m] -= entry;
                    for (size_t j = 0; j <= i; j++)
                        of_scatter[at(i, j)] -= scale / 2 * entry * conj(solved[j * order + m]);
                }
            }
        }
        if (has_scatter(g)) add_inverse(rows, &cholesky, weight * g->count * scale, of_scatter);
    }
    for (size_t i = 0; i < at(rows, 0); i++) {
        first_gradient[scatter + i] += of_scatter[i];
        second_gradient[scatter + i] += of_scatter[i];
    }
    first_gradient[own] -= weight / 2;
    second_gradient[own] -= weight / 2;
}

void bhattacharyya_add_gradients(const LinkModel *model, size_t snr, const Complex *first,
                                 const Complex *second, double weight, Complex *first_gradient,
                                 Complex *second_gradient) {
    WITH_SMALL_CONSTANT(
        rows, model->rows,
        add_gradients(rows, model, snr, first, second, weight, first_gradient, second_gradient));
}

double bhattacharyya_work(const DesignRequest *request, Dimensions dimensions) {
    const double rows = (double)dimensions_block_length(dimensions),
                 order = (double)dimensions.antennas;
    const bool direct = fading_describe(&request->channel, 1, 1).direct > 0;
    const double group = 10 + rows * rows * (1 + 0.2 * rows) +
                         (direct ? rows * order * (2 + 0.5 * rows + order) : 0);
    return (double)request->design_snr_count *
           (5 + group * (double)link_model_most_groups(request));
}
