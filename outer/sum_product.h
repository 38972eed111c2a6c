/* The outer decoder: layered sum-product, which takes the checks in order and stops once they all
 * hold. outer/check_kernel.h has the arithmetic.
 *
 * Several codewords are decoded side by side, and one that ends gives its lane to the next. So they
 * end out of order, but no codeword's outcome depends on the others. */
#pragma once

#include "common/cpu.h"
#include "common/workers.h"
#include "outer/outer_code.h"

/* How a message says how much likelier 0 is than 1. */
typedef enum {
    /* P(0) / P(1). No message is beyond 2^MAX_RATIO_EXPONENT or its inverse, though a bit's total
     * may be. That costs nothing if the channel's ratios are true, as none so sure is ever wrong.
     */
    DOMAIN_RATIOS,
    /* Its logarithm, in double precision and with no limit, which takes longer. Ratios that are too
     * sure need it: clamped, the wrong ones would be as sure as the right ones. So do those too
     * near 1 for a float. */
    DOMAIN_LOGARITHMS
} MessageDomain;

enum { MESSAGE_DOMAINS = DOMAIN_LOGARITHMS + 1, MAX_RATIO_EXPONENT = 60 };

/* The message that says nothing, as of a punctured bit. */
static inline float domain_tie(MessageDomain domain) { return domain == DOMAIN_RATIOS ? 1 : 0; }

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
SumProduct *sum_product_create(const OuterCode *code, size_t max_iterations, MessageDomain domain,
                               KernelKind path);
void sum_product_destroy(SumProduct *decoder);

/* Starts on a codeword, after working on the earlier ones until a lane is free; those that end go
 * to the sink. channel[column * stride] is the channel's message. If the workers are stopped, this
 * drops every codeword and returns false. */
bool sum_product_push(SumProduct *decoder, const float *channel, size_t stride, uint64_t tag,
                      const Workers *workers, DecodedSink sink);

/* Works until every codeword has ended, likewise. */
bool sum_product_flush(SumProduct *decoder, const Workers *workers, DecodedSink sink);
