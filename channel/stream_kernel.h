/* Random integers and Gaussians for a batch. */
#pragma once

#include "channel/stream.h"
#include "common/batch_kernel.h"

/* One draw takes this many counters, which give each lane two 32-bit integers. */
enum { STREAM_STEP = BATCH_LANES / 2 };

enum { INTERLEAVED = 4 }; /* vectors of counters: enough to hide the multiplier's latency */

/* Counter number j gives lanes 2j and 2j + 1: its first two outputs in `first`, the others in
 * `second`. This makes `count` vectors of each, at most INTERLEAVED, from vector number `from`.
 * Each integer sits in a 64-bit lane whose high half is ignored, which avoids all shuffles within
 * the rounds. */
ALWAYS_INLINE void stream_vectors(const Stream *stream, size_t from, size_t count, Uints *first,
                                  Uints *second) {
    const Wide zero = {0};
    Wide ramp = zero, a[INTERLEAVED], b[INTERLEAVED], c[INTERLEAVED], d[INTERLEAVED];
    for (size_t i = 0; i < WIDE_LANES; i++) ramp[i] = i;
    ALWAYS_UNROLLED
    for (size_t v = 0; v < count; v++) {
        a[v] = ramp + (stream->position + (from + v) * WIDE_LANES);
        b[v] = zero + (stream->position >> 32);
        c[v] = zero + stream->batch;
        d[v] = zero + (stream->batch >> 32);
    }
    UNROLLED
    for (size_t round = 0; round < PHILOX_ROUNDS; round++) {
        ALWAYS_UNROLLED
        for (size_t v = 0; v < count; v++) {
            const Wide of_a = wide_multiply(a[v], zero + PHILOX_MULTIPLIER_0),
                       of_c = wide_multiply(c[v], zero + PHILOX_MULTIPLIER_1);
            a[v] = of_c >> 32 ^ b[v] ^ stream->key->rounds[round][0];
            c[v] = of_a >> 32 ^ d[v] ^ stream->key->rounds[round][1];
            b[v] = of_c;
            d[v] = of_a;
        }
    }
    ALWAYS_UNROLLED
    for (size_t v = 0; v < count; v++) {
        first[v] = wide_interleave(a[v], b[v]);
        second[v] = wide_interleave(c[v], d[v]);
    }
}

/* Two uniform 32-bit integers for each lane. */
ALWAYS_INLINE void stream_uints(Stream *stream, UintLanes *first, UintLanes *second) {
    for (size_t v = 0; v < COUNT_OF(first->vector); v += INTERLEAVED)
        stream_vectors(stream, v, INTERLEAVED, first->vector + v, second->vector + v);
    stream->position += STREAM_STEP;
}

/* A uniform integer below `count` for each lane. */
static inline void stream_below(Stream *stream, size_t count, UintLanes *numbers) {
    enum { HALF = COUNT_OF(numbers->vector) / 2 };
    for (size_t v = 0; v < HALF; v += 2)
        stream_vectors(stream, v, 2, numbers->vector + v, numbers->vector + HALF + v);
    stream->position += STREAM_STEP;
    const Wide counts = (Wide){0} + count;
    for (size_t v = 0; v < COUNT_OF(numbers->vector); v++) {
        const Wide uints = (Wide)numbers->vector[v];
        numbers->vector[v] = wide_interleave(wide_multiply(uints, counts) >> 32,
                                             wide_multiply(uints >> 32, counts) >> 32);
    }
}

ALWAYS_INLINE void evaluate_polynomial(const Floats *x, const float *coefficients, size_t count,
                                       Floats *sums) {
    EACH_VECTOR sums[v] = coefficients[count - 1] - (Floats){0};
    ALWAYS_UNROLLED
    for (size_t k = count - 1; k > 0; k--) {
        EACH_VECTOR sums[v] = sums[v] * x[v] + coefficients[k - 1];
    }
}

/* -log(u), for u = (integer + 1/2) / 2^32. Both ends keep all 32 bits: u near 0 is the noise's
 * tail, which reaches 6.76 standard deviations, and u near 1 is a deep fade. So u - 1 is formed
 * from the signed integer, and never by rounding u. */
ALWAYS_INLINE void exponentials_from_uints(const Uints *uints, Floats *result) {
    /* -log(1 + f) / f, a Chebyshev fit */
    static const float OVER_F[] = {-0.999999968F, 0.500003751F, -0.33334606F,  0.24968907F,
                                   -0.199133479F, 0.172782061F, -0.161262479F, 0.0989535074F};
    enum { ROOT_HALF = 0x3F3504F3, ONE = 0x3F800000 };
    /* u = offset + above = (1 + f) / scale */
    Floats offset[GROUP], above[GROUP], scale[GROUP], f[GROUP];
    Ints exponent[GROUP];
    EACH_VECTOR offset[v] = __builtin_convertvector((Ints)uints[v], Floats) * 0x1p-32F + 0x1p-33F;
    EACH_VECTOR above[v] = (Floats)((Ints)uints[v] >> 31 & ONE);
    EACH_VECTOR exponent[v] = ((Ints)(offset[v] + above[v]) - ROOT_HALF) & (int32_t)0xFF800000;
    EACH_VECTOR scale[v] = (Floats)(ONE - exponent[v]);
    EACH_VECTOR f[v] = offset[v] * scale[v] + (above[v] * scale[v] - 1);
    evaluate_polynomial(f, OVER_F, COUNT_OF(OVER_F), result);
    EACH_VECTOR result[v] =
        f[v] * result[v] - __builtin_convertvector(exponent[v], Floats) * (float)(0x1p-23 * M_LN2);
}

/* CN(0, 1) by the Box-Muller transform, times `deviation`. The angle's top bit is the radius's
 * sign, and its other bits span pi radians. */
ALWAYS_INLINE void gaussians_from(const Uints *radii, const Uints *angles, float deviation,
                                  Floats *re, Floats *im) {
    /* sin(pi x / 2) / x and cos(pi x / 2), in powers of x^2 */
    static const float SINE[] = {1.57079632F, -0.64596376F, 0.0796899183F, -0.00467414384F,
                                 0.000151671704F};
    static const float COSINE[] = {0.999999953F, -1.2336982F, 0.253650674F, -0.0208105152F,
                                   0.000858134467F};
    Floats radius[GROUP], x[GROUP], square[GROUP];
    exponentials_from_uints(radii, radius);
    EACH_VECTOR radius[v] = floats_sqrt(radius[v]);
    EACH_VECTOR x[v] = __builtin_convertvector((Ints)(angles[v] << 1), Floats) * 0x1p-31F;
    EACH_VECTOR square[v] = x[v] * x[v];
    evaluate_polynomial(square, COSINE, COUNT_OF(COSINE), re);
    evaluate_polynomial(square, SINE, COUNT_OF(SINE), im);
    EACH_VECTOR radius[v] = (Floats)((Uints)(deviation * radius[v]) ^ (angles[v] & 0x80000000U));
    EACH_VECTOR re[v] *= radius[v];
    EACH_VECTOR im[v] = im[v] * x[v] * radius[v];
}

ALWAYS_INLINE void lanes_store_floats(Lanes *lanes, size_t index, Floats values) {
#ifdef KERNEL_DOUBLE
    for (size_t i = 0; i < FLOAT_LANES; i++) lanes->lane[index * FLOAT_LANES + i] = values[i];
#else
    lanes->vector[index] = values;
#endif
}

/* Independent CN(0, deviation^2): each real part has half that variance. The integers for a few
 * entries are drawn first and turned into Gaussians after, because the processor overlaps the
 * iterations of a short loop better than those of a long one. */
NEVER_INLINE void stream_gaussians(Stream *stream, double deviation, Entry *entries, size_t count) {
    enum { AT_ONCE = 8 };
    UintLanes radii[AT_ONCE], angles[AT_ONCE];
    for (size_t first = 0; first < count; first += AT_ONCE) {
        const size_t drawn = size_min(AT_ONCE, count - first);
        Stream local = *stream;
        for (size_t i = 0; i < drawn; i++) stream_uints(&local, &radii[i], &angles[i]);
        *stream = local;
        for (size_t i = 0; i < drawn; i++)
            for (size_t from = 0; from < BATCH_LANES / FLOAT_LANES; from += GROUP) {
                Floats re[GROUP], im[GROUP];
                gaussians_from(radii[i].vector + from, angles[i].vector + from, (float)deviation,
                               re, im);
                EACH_VECTOR lanes_store_floats(&entries[first + i].re, from + v, re[v]);
                EACH_VECTOR lanes_store_floats(&entries[first + i].im, from + v, im[v]);
            }
    }
}
