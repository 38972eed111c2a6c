/* The eigenvalues and eigenvectors of the correlation matrix r^|i - j|, for 0 < r <= 1. */
#pragma once

#include <stddef.h>

/* Writes `order` eigenvalues, descending, of which none is mere rounding. Unless it is NULL,
 * `vectors` is order x order, and gets an orthonormal eigenvector in each column. */
void correlation_diagonalize(double r, size_t order, double *values, double *vectors);
