#include "common/matrix.h"

#include "common/bounds.h"

#include <math.h>

Complex complex_root_of_unity(size_t power, size_t order) {
    const size_t quarters = 4 * (power % order);
    const double angle = M_PI_2 * (double)(quarters % order) / (double)order;
    const double c = cos(angle), s = sin(angle);
    switch (quarters / order) {
    case 0: return complex_make(c, s);
    case 1: return complex_make(0 - s, c);
    case 2: return complex_make(-c, 0 - s);
    default: return complex_make(s, -c);
    }
}

void matrix_identity(size_t rows, size_t columns, Complex *result) {
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < columns; j++) result[i * columns + j] = i == j;
}

/* Gauss-Jordan elimination; a positive definite Hermitian part needs no pivoting. */
ALWAYS_INLINE void invert(size_t order, Complex *a) {
    for (size_t k = 0; k < order; k++) {
        const Complex pivot = conj(a[k * order + k]) * (1 / complex_power(a[k * order + k]));
        a[k * order + k] = 1;
        for (size_t j = 0; j < order; j++) a[k * order + j] *= pivot;
        for (size_t i = 0; i < order; i++) {
            if (i == k) continue;
            const Complex factor = a[i * order + k];
            a[i * order + k] = 0;
            for (size_t j = 0; j < order; j++) a[i * order + j] -= factor * a[k * order + j];
        }
    }
}

void matrix_invert(size_t order, Complex *a) { WITH_SMALL_CONSTANT(n, order, invert(n, a)); }

/* Sets `residual` to a^* a - I and returns its largest modulus. */
static double unitarity_residual(size_t rows, size_t columns, const Complex *a, Complex *residual) {
    matrix_overlap(rows, columns, a, a, residual);
    double largest = 0;
    for (size_t i = 0; i < columns; i++)
        for (size_t j = 0; j < columns; j++) {
            residual[i * columns + j] -= i == j;
            const double power = complex_power(residual[i * columns + j]);
            if (isnan(power)) return INFINITY;
            if (power > largest) largest = power;
        }
    return sqrt(largest);
}

double matrix_unitary_error(size_t rows, size_t columns, const Complex *a) {
    Complex residual[MAX_MATRIX_ENTRIES];
    return unitarity_residual(rows, columns, a, residual);
}

/* The Newton-Schulz iteration for the polar factor, which squares the error at each step. */
void matrix_make_unitary(size_t rows, size_t columns, Complex *a) {
    Complex residual[MAX_MATRIX_ENTRIES], change[MAX_BLOCK_LENGTH];
    for (int step = 0; step < 100; step++) {
        const double error = unitarity_residual(rows, columns, a, residual);
        if (error < 5e-16) return;
        for (size_t i = 0; i < rows; i++) {
            matrix_multiply(1, columns, columns, a + i * columns, residual, change);
            for (size_t j = 0; j < columns; j++) a[i * columns + j] -= 0.5 * change[j];
        }
        if (error < 1e-9) return;
    }
}

void matrix_orthonormalize(size_t rows, size_t columns, Complex *a, Complex *r) {
    for (size_t j = 0; j < columns; j++) {
        for (size_t k = 0; k < j; k++) {
            Complex projection = 0;
            for (size_t t = 0; t < rows; t++)
                projection += conj(a[t * columns + k]) * a[t * columns + j];
            for (size_t t = 0; t < rows; t++) a[t * columns + j] -= projection * a[t * columns + k];
            if (r) r[k * columns + j] = projection, r[j * columns + k] = 0;
        }
        double power = 0;
        for (size_t t = 0; t < rows; t++) power += complex_power(a[t * columns + j]);
        const double length = sqrt(power), scale = 1 / length;
        for (size_t t = 0; t < rows; t++) a[t * columns + j] *= scale;
        if (r) r[j * columns + j] = length;
    }
}

ALWAYS_INLINE double gram_determinant(size_t order, Complex *gram) {
    double determinant = 1;
    for (size_t k = 0; k < order; k++) {
        const double pivot = creal(gram[k * order + k]);
        if (pivot <= 0) return 0;
        determinant *= pivot;
        for (size_t i = k + 1; i < order; i++) {
            const Complex factor = gram[i * order + k] / pivot;
            for (size_t j = k + 1; j <= i; j++)
                gram[i * order + j] -= factor * conj(gram[j * order + k]);
        }
    }
    return determinant;
}

double matrix_gram_determinant(size_t order, Complex *gram) {
    double determinant = 0;
    WITH_SMALL_CONSTANT(n, order, determinant = gram_determinant(n, gram));
    return determinant;
}
