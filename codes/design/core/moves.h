/* Random unitary matrices, and random steps between them. */
#pragma once

#include "common/random.h"

/* Uniform over the matrices with orthonormal columns. */
void move_draw(Random *random, size_t rows, size_t columns, Complex *a);

/* Uniform over the quaternionic unitary matrices of an even order: SU(2), Sp(2), ... */
void move_draw_symplectic(Random *random, size_t order, Complex *a);

/* a = U a, where U is the Cayley transform of a Gaussian skew-Hermitian matrix whose entries have
 * the given deviation. The chart is centred on `a`, so an eigenvalue of -1 is no obstacle. */
void move_step(Random *random, size_t rows, size_t columns, double deviation, Complex *a);

/* a = U a U^*, for the same U: the eigenvalues stay. */
void move_eigenvectors(Random *random, size_t order, double deviation, Complex *a);

/* a = basis a basis^* */
void move_conjugate(size_t order, const Complex *basis, Complex *a);

/* The work of any one of these. */
static inline double move_work(size_t rows) {
    return 30 + (double)(rows * rows) * (12 + 2 * (double)rows);
}
