/* A fast eigensolver for small Hermitian matrices, which allocates nothing. */
#pragma once

#include "common/matrix.h"

enum { MAX_HERMITIAN_ORDER = 128 };

/* Reads the lower triangle of `matrix`, order x order, and overwrites it. Row i of `vectors`,
 * unless that is NULL, becomes the eigenvector of values[i]. They come in no particular order. */
void hermitian_eigen(size_t order, Complex *matrix, double *values, Complex *vectors);
