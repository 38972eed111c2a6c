#include "codes/design/core/moves.h"

#include "common/bounds.h"

#include <string.h>

void move_draw(Random *random, size_t rows, size_t columns, Complex *a) {
    for (size_t i = 0; i < rows * columns; i++) a[i] = random_gaussian(random);
    matrix_orthonormalize(rows, columns, a, NULL);
}

/* Gram-Schmidt keeps the 2 x 2 blocks quaternions. */
void move_draw_symplectic(Random *random, size_t order, Complex *a) {
    for (size_t i = 0; i < order; i += 2)
        for (size_t j = 0; j < order; j += 2) {
            Complex *block = a + i * order + j;
            block[0] = random_gaussian(random);
            block[1] = random_gaussian(random);
            block[order] = -conj(block[1]);
            block[order + 1] = conj(block[0]);
        }
    matrix_orthonormalize(order, order, a, NULL);
}

/* (I + S)^-1 (I - S) = 2 (I + S)^-1 - I */
static void draw_cayley(Random *random, size_t order, double deviation, Complex *u) {
    for (size_t i = 0; i < order; i++) {
        u[i * order + i] = complex_make(1, M_SQRT2 * deviation * creal(random_gaussian(random)));
        for (size_t j = 0; j < i; j++) {
            u[i * order + j] = deviation * random_gaussian(random);
            u[j * order + i] = -conj(u[i * order + j]);
        }
    }
    matrix_invert(order, u);
    for (size_t i = 0; i < order * order; i++) u[i] *= 2;
    for (size_t i = 0; i < order; i++) u[i * order + i] -= 1;
}

void move_step(Random *random, size_t rows, size_t columns, double deviation, Complex *a) {
    Complex u[MAX_MATRIX_ENTRIES], moved[MAX_MATRIX_ENTRIES];
    draw_cayley(random, rows, deviation, u);
    matrix_multiply(rows, rows, columns, u, a, moved);
    matrix_orthonormalize(rows, columns, moved, NULL);
    memcpy(a, moved, rows * columns * sizeof *a);
}

void move_eigenvectors(Random *random, size_t order, double deviation, Complex *a) {
    Complex u[MAX_MATRIX_ENTRIES];
    draw_cayley(random, order, deviation, u);
    move_conjugate(order, u, a);
    matrix_orthonormalize(order, order, a, NULL);
}

ALWAYS_INLINE void conjugate(size_t order, const Complex *basis, Complex *a) {
    Complex half[MAX_MATRIX_ENTRIES];
    matrix_multiply(order, order, order, basis, a, half);
    for (size_t i = 0; i < order; i++)
        for (size_t j = 0; j < order; j++) {
            Complex sum = 0;
            for (size_t k = 0; k < order; k++)
                sum += half[i * order + k] * conj(basis[j * order + k]);
            a[i * order + j] = sum;
        }
}

void move_conjugate(size_t order, const Complex *basis, Complex *a) {
    WITH_SMALL_CONSTANT(n, order, conjugate(n, basis, a));
}
