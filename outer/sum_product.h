/* The outer decoder: layered sum-product, which takes the checks in order and stops once they all
 * hold. outer/sum_product_build.c has the arithmetic.
 *
 * Several codewords are decoded side by side, and one that ends gives its lane to the next. So they
 * end out of order, but no codeword's outcome depends on the others. */
#pragma once

#include "common/cpu.h"
#include "common/workers.h"
#include "outer/outer_code.h"

/* No check's message is surer than 2^this, a log-likelihood ratio of 41.6; tanh(x / 2) rounds to 1
 * at 38 in double precision. A bit's total has no limit. */
enum { MAX_RATIO_EXPONENT = 60 };

/* The decisions on one codeword's information bits. */
typedef struct {
    uint64_t tag;
    size_t ones;
    size_t ties; /* bits whose two values are as likely, to within rounding */
    size_t iterations;
} Decoded;

typedef struct {
    void (*receive)(void *context, const Decoded *decoded);
    void *context;
} DecodedSink;

typedef struct SumProduct SumProduct;

/* One thread's decoder, on a path other than KERNEL_AUTO. Keeps a pointer to the code. */
SumProduct *sum_product_create(const OuterCode *code, size_t max_iterations, KernelKind path);
void sum_product_destroy(SumProduct *decoder);

/* Starts on a codeword, after working on the earlier ones until a lane is free; those that end go
 * to the sink. ratios[column * stride] is the channel's P(0) / P(1), from 2^-MAX_RATIO_EXPONENT to
 * its inverse, and 1 for a punctured bit. If the workers are interrupted, this drops every codeword
 * and returns false. */
bool sum_product_push(SumProduct *decoder, const float *ratios, size_t stride, uint64_t tag,
                      const Workers *workers, DecodedSink sink);

/* Works until every codeword has ended, likewise. A deadline does not stop either function: the
 * codewords dropped would be the slow ones, which are the wrong ones. */
bool sum_product_flush(SumProduct *decoder, const Workers *workers, DecodedSink sink);
