/* An outer code: a binary linear code, given by its parity checks, and the order in which its bits
 * are sent. It has no encoder, since sim/link/coded_link_kernel.h needs none. */
#pragma once

#include "common/error.h"
#include "outer/parity_matrix.h"

/* The first bounds the bits of a codeword, the bits sent and the checks. */
enum { MAX_OUTER_BITS = 131072, MAX_OUTER_ONES = 2097152, MAX_OUTER_ITERATIONS = 10000 };

/* It is zeroed if there is no outer code. */
typedef struct {
    ParityMatrix matrix;
    size_t information_bits; /* K */
    uint32_t *information;   /* their columns, rising */
    size_t sent_bits;        /* E */
    uint32_t *sent; /* the column of each; a punctured column has none, a repeated one several */
} OuterCode;

/* Takes over the matrix. The two lists are allocated, and are the caller's to fill in. */
OuterCode outer_code_create(ParityMatrix matrix, size_t information_bits, size_t sent_bits);

/* Leaves it zeroed. */
void outer_code_destroy(OuterCode *code);

/* Shuffles the bits sent, by a pseudo-random permutation that depends only on their number. Every
 * seed's results depend on it. */
void outer_code_interleave(OuterCode *code);

/* The information bits of which sum-product learns nothing at any SNR: they are punctured, and each
 * of their checks has another bit of that kind. */
size_t outer_code_unrecoverable_bits(const OuterCode *code);

/* A hash of everything that bears on results. */
uint64_t outer_code_fingerprint(const OuterCode *code);
