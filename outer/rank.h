/* The rank of a sparse matrix over GF(2). */
#pragma once

#include "common/workers.h"
#include "outer/parity_matrix.h"

/* The rank of columns `first` up to `end`. Sets `basis`, a flag for each of the matrix's columns,
 * at as many independent ones among them, and clears the rest. Meaningless if the workers were
 * stopped. */
size_t rank_of_columns(const ParityMatrix *matrix, size_t first, size_t end, const Workers *workers,
                       bool *basis);
