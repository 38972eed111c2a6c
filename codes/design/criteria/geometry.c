#include "codes/design/criteria/geometry.h"

ALWAYS_INLINE void measure(size_t order, Geometry *g, bool trace_only) {
    const bool square = g->rows == order;
    if (square)
        for (size_t i = 0; i < order * order; i++) g->cross[i] = 0.5 * (g->first[i] - g->second[i]);
    else
        matrix_overlap(g->rows, order, g->first, g->second, g->cross);
    double power = 0;
    for (size_t i = 0; i < order * order; i++) power += complex_power(g->cross[i]);
    g->trace = square ? power : power < (double)order ? (double)order - power : 0;
    if (trace_only) return;
    for (size_t i = 0; i < order; i++)
        for (size_t j = 0; j <= i; j++) {
            Complex sum = 0;
            for (size_t k = 0; k < order; k++)
                sum += conj(g->cross[k * order + i]) * g->cross[k * order + j];
            if (!square) sum = (i == j) - sum;
            g->gram[j * order + i] = conj(sum);
            g->gram[i * order + j] = sum;
        }
    if (order != 2) return;
    const double determinant = creal(g->gram[0]) * creal(g->gram[3]) - complex_power(g->gram[2]);
    g->determinant = determinant > 0 ? determinant : 0;
}

void geometry_measure(Geometry *geometry, size_t antennas, size_t rows, const Complex *first,
                      const Complex *second, bool trace_only) {
    geometry->antennas = antennas;
    geometry->rows = rows;
    geometry->first = first;
    geometry->second = second;
    WITH_SMALL_CONSTANT(order, geometry->antennas, measure(order, geometry, trace_only));
}

static void shifted(const Geometry *geometry, double shift, double scale, Complex *result) {
    const size_t order = geometry->antennas;
    for (size_t i = 0; i < order * order; i++) result[i] = scale * geometry->gram[i];
    for (size_t i = 0; i < order; i++) result[i * order + i] += shift;
}

double geometry_determinant(const Geometry *geometry, double shift, double scale) {
    if (geometry->antennas == 1) return shift + scale * geometry->trace;
    if (geometry->antennas == 2)
        return shift * shift + scale * (shift * geometry->trace + scale * geometry->determinant);
    Complex matrix[MAX_GRAM_ENTRIES];
    shifted(geometry, shift, scale, matrix);
    return matrix_gram_determinant(geometry->antennas, matrix) + 1e-300;
}

void geometry_add_gradient(const Geometry *geometry, double shift, double scale, double weight,
                           Complex *gradient) {
    const size_t order = geometry->antennas;
    if (order == 2) {
        const double factor = weight * scale / geometry_determinant(geometry, shift, scale);
        gradient[0] += factor * (shift + scale * creal(geometry->gram[3]));
        gradient[1] -= factor * scale * geometry->gram[1];
        gradient[2] -= factor * scale * geometry->gram[2];
        gradient[3] += factor * (shift + scale * creal(geometry->gram[0]));
        return;
    }
    Complex inverse[MAX_GRAM_ENTRIES];
    shifted(geometry, shift, scale, inverse);
    matrix_invert(order, inverse);
    for (size_t i = 0; i < order * order; i++) gradient[i] += weight * scale * inverse[i];
}

/* With K = cross S: a square pair's gradients are K and -K; a general pair's, -2 second K^* and -2
 * first K. */
ALWAYS_INLINE void backpropagate(size_t order, const Geometry *g, double of_trace,
                                 const Complex *of_gram, Complex *first_gradient,
                                 Complex *second_gradient) {
    Complex k[MAX_GRAM_ENTRIES];
    if (of_gram) matrix_multiply(order, order, order, g->cross, of_gram, k);
    for (size_t i = 0; i < order * order; i++)
        k[i] = of_gram ? k[i] + of_trace * g->cross[i] : of_trace * g->cross[i];
    if (g->rows == order) {
        for (size_t i = 0; i < order * order; i++) {
            first_gradient[i] += k[i];
            second_gradient[i] -= k[i];
        }
        return;
    }
    for (size_t t = 0; t < g->rows; t++)
        for (size_t j = 0; j < order; j++) {
            Complex for_first = 0, for_second = 0;
            for (size_t m = 0; m < order; m++) {
                for_first += g->second[t * order + m] * conj(k[j * order + m]);
                for_second += g->first[t * order + m] * k[m * order + j];
            }
            first_gradient[t * order + j] -= 2 * for_first;
            second_gradient[t * order + j] -= 2 * for_second;
        }
}

void geometry_backpropagate(const Geometry *geometry, double of_trace, const Complex *of_gram,
                            Complex *first_gradient, Complex *second_gradient) {
    WITH_SMALL_CONSTANT(
        order, geometry->antennas,
        backpropagate(order, geometry, of_trace, of_gram, first_gradient, second_gradient));
}
