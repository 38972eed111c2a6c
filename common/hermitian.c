/* Householder's reduction and the implicit QL method, as in any textbook. GSL does the same, but
 * through BLAS calls and a workspace for each order, which dominate at order 4. */
#include "common/hermitian.h"

#include <math.h>

/* Clears row `last` but for its last two entries, by the reflection I - u u^* of the rows and
 * columns before it. Leaves u in that row, and returns the subdiagonal entry. */
static Complex householder_step(size_t order, Complex *a, size_t last) {
    Complex *u = a + last * order, w[MAX_HERMITIAN_ORDER];
    const Complex pivot = u[last - 1];
    double rest = 0;
    for (size_t j = 0; j + 1 < last; j++) rest += complex_power(u[j]);
    if (rest < 1e-290) {
        for (size_t j = 0; j < last; j++) u[j] = 0;
        return pivot;
    }
    const double modulus = sqrt(complex_power(pivot)), norm = sqrt(rest + modulus * modulus);
    const Complex subdiagonal = modulus > 1e-145 ? -norm / modulus * pivot : -norm;
    const double scale = 1 / sqrt(norm * (norm + modulus));
    u[last - 1] -= subdiagonal;
    for (size_t j = 0; j < last; j++) u[j] = scale * conj(u[j]);
    double projection = 0;
    for (size_t i = 0; i < last; i++) {
        w[i] = creal(a[i * order + i]) * u[i];
        for (size_t j = 0; j < i; j++) {
            w[i] += a[i * order + j] * u[j];
            w[j] += conj(a[i * order + j]) * u[i];
        }
    }
    for (size_t i = 0; i < last; i++) projection += creal(conj(u[i]) * w[i]) / 2;
    for (size_t i = 0; i < last; i++) {
        w[i] -= projection * u[i];
        for (size_t j = 0; j <= i; j++) a[i * order + j] -= u[i] * conj(w[j]) + w[i] * conj(u[j]);
    }
    return subdiagonal;
}

/* The basis in which the matrix is real and tridiagonal, a vector to a row. */
static void accumulate_basis(size_t order, const Complex *a, const Complex *phases,
                             Complex *vectors) {
    for (size_t i = 0; i < order; i++) {
        Complex *vector = vectors + i * order;
        for (size_t j = 0; j < order; j++) vector[j] = j == i ? phases[i] : 0;
        for (size_t last = i < 2 ? 2 : i + 1; last < order; last++) {
            const Complex *u = a + last * order;
            Complex projection = 0;
            for (size_t j = 0; j < last; j++) projection += conj(u[j]) * vector[j];
            for (size_t j = 0; j < last; j++) vector[j] -= projection * u[j];
        }
    }
}

/* One QL iteration with Wilkinson's shift, over the rows from `first` to `last`. */
static void ql_iteration(size_t order, size_t first, size_t last, double *diagonal,
                         double *subdiagonal, Complex *vectors) {
    const double ratio = (diagonal[first + 1] - diagonal[first]) / (2 * subdiagonal[first]);
    double g = diagonal[last] - diagonal[first] +
               subdiagonal[first] / (ratio + copysign(sqrt(ratio * ratio + 1), ratio));
    double s = 1, c = 1, correction = 0;
    for (size_t i = last; i-- > first;) {
        const double f = s * subdiagonal[i], b = c * subdiagonal[i], radius = sqrt(f * f + g * g);
        subdiagonal[i + 1] = radius;
        if (radius == 0) {
            diagonal[i + 1] -= correction;
            subdiagonal[last] = 0;
            return;
        }
        s = f / radius;
        c = g / radius;
        g = diagonal[i + 1] - correction;
        const double r = (diagonal[i] - g) * s + 2 * c * b;
        correction = s * r;
        diagonal[i + 1] = g + correction;
        g = c * r - b;
        for (size_t k = 0; vectors && k < order; k++) {
            const Complex x = vectors[i * order + k], y = vectors[(i + 1) * order + k];
            vectors[i * order + k] = c * x - s * y;
            vectors[(i + 1) * order + k] = s * x + c * y;
        }
    }
    diagonal[first] -= correction;
    subdiagonal[first] = g;
    subdiagonal[last] = 0;
}

void hermitian_eigen(size_t order, Complex *matrix, double *values, Complex *vectors) {
    enum { MOST_ITERATIONS = 60 };
    Complex phases[MAX_HERMITIAN_ORDER];
    double subdiagonal[MAX_HERMITIAN_ORDER], size = 0;
    if (order == 0) return;
    for (size_t last = order - 1; last > 0; last--)
        phases[last] = householder_step(order, matrix, last);
    phases[0] = 1;
    subdiagonal[order - 1] = 0;
    for (size_t i = 1; i < order; i++) {
        subdiagonal[i - 1] = sqrt(complex_power(phases[i]));
        phases[i] = phases[i - 1] *
                    (subdiagonal[i - 1] > 1e-145 ? phases[i] * (1 / subdiagonal[i - 1]) : 1);
    }
    for (size_t i = 0; i < order; i++) {
        values[i] = creal(matrix[i * order + i]);
        size += fabs(values[i]) + subdiagonal[i];
    }
    if (vectors) accumulate_basis(order, matrix, phases, vectors);
    for (size_t first = 0; first < order; first++)
        for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
            size_t last = first;
            while (last + 1 < order && fabs(subdiagonal[last]) > 2e-17 * size) last++;
            if (last == first) break;
            ql_iteration(order, first, last, values, subdiagonal, vectors);
        }
}
