/* Matrices for the tests and the benchmark of outer codes, and the decoder that defines ustm's. */
#pragma once

#include "common/random.h"
#include "common/text.h"
#include "outer/sum_product.h"

/* WiMAX's code of 576 bits and rate 1/2. */
ParityMatrix wimax_matrix(void);

/* Each column has `weight` ones, in rows drawn uniformly. */
ParityMatrix random_matrix(size_t rows, size_t columns, size_t weight, Random *random);

/* With lists padded by zeros, as the format asks. */
void alist_print(const ParityMatrix *matrix, Text *text);

/* Log-likelihood ratios for the zero word, sent as BPSK through noise alone. */
void noisy_zero_word(const OuterCode *code, double ebn0_db, Random *random, double *llrs);

/* What sum_product_push takes for a log-likelihood ratio. */
float message_of_llr(double llr, MessageDomain domain);

/* Layered sum-product on log-likelihood ratios, in double precision and with no limit on any. */
Decoded plain_sum_product(const OuterCode *code, const double *llrs, size_t max_iterations);
