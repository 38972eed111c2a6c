/* Random words and Gaussians for a batch. */
#pragma once

#include "channel/stream.h"
#include "common/batch_kernel.h"

/* One use of the stream takes this many counters, which give each lane two words. */
enum { STREAM_STEP = BATCH_LANES / 2 };

/* Counter number j gives lanes 2j and 2j + 1: its first two words in `first`, the others in
 * `second`. This makes `count` vectors of each, at most GROUP, from vector number `from`. Each word
 * sits in a 64-bit lane whose high half is ignored, which spares all shuffling within the rounds.
 */
ALWAYS_INLINE void stream_vectors(const Stream *stream, size_t from, size_t count, Words *first,
                                  Words *second) {
    const Wide zero = {0};
    Wide ramp = zero, a[GROUP], b[GROUP], c[GROUP], d[GROUP];
    for (size_t i = 0; i < WIDE_LANES; i++) ramp[i] = i;
    UNROLLED
    for (size_t v = 0; v < count; v++) {
        a[v] = ramp + (stream->position + (from + v) * WIDE_LANES);
        b[v] = zero + (stream->position >> 32);
        c[v] = zero + stream->batch;
        d[v] = zero + (stream->batch >> 32);
    }
    UNROLLED
    for (size_t round = 0; round < PHILOX_ROUNDS; round++) {
        UNROLLED
        for (size_t v = 0; v < count; v++) {
            const Wide of_a = wide_multiply(a[v], zero + PHILOX_MULTIPLIER_0),
                       of_c = wide_multiply(c[v], zero + PHILOX_MULTIPLIER_1);
            a[v] = of_c >> 32 ^ b[v] ^ stream->key->rounds[round][0];
            c[v] = of_a >> 32 ^ d[v] ^ stream->key->rounds[round][1];
            b[v] = of_c;
            d[v] = of_a;
        }
    }
    UNROLLED
    for (size_t v = 0; v < count; v++) {
        first[v] = wide_interleave(a[v], b[v]);
        second[v] = wide_interleave(c[v], d[v]);
    }
}

static inline void stream_words(Stream *stream, WordLanes *first, WordLanes *second) {
    for (size_t v = 0; v < COUNT_OF(first->vector); v += GROUP)
        stream_vectors(stream, v, GROUP, first->vector + v, second->vector + v);
    stream->position += STREAM_STEP;
}

/* A whole number below `count` for each lane. */
static inline void stream_below(Stream *stream, size_t count, WordLanes *numbers) {
    enum { HALF = COUNT_OF(numbers->vector) / 2 };
    for (size_t v = 0; v < HALF; v += 2)
        stream_vectors(stream, v, 2, numbers->vector + v, numbers->vector + HALF + v);
    stream->position += STREAM_STEP;
    const Wide counts = (Wide){0} + count;
    for (size_t v = 0; v < COUNT_OF(numbers->vector); v++) {
        const Wide words = (Wide)numbers->vector[v];
        numbers->vector[v] = wide_interleave(wide_multiply(words, counts) >> 32,
                                             wide_multiply(words >> 32, counts) >> 32);
    }
}

ALWAYS_INLINE Floats polynomial(Floats x, const float *coefficients, size_t count) {
    Floats sum = coefficients[count - 1] - (Floats){0};
    UNROLLED
    for (size_t k = count - 1; k > 0; k--) sum = sum * x + coefficients[k - 1];
    return sum;
}

/* -log(u), for u = (word + 1/2) / 2^32. Both ends keep all 32 bits: u near 0 is the noise's tail,
 * which reaches 6.76 deviations, and u near 1 is a deep fade. So u - 1 is formed from the signed
 * word, and never by rounding u. */
ALWAYS_INLINE Floats exponential_from(Words word) {
    static const float OVER_F[] = {
        -0.999999968F, 0.500003751F,  -0.33334606F, 0.24968907F, -0.199133479F,
        0.172782061F,  -0.161262479F, 0.0989535074F}; /* -log(1 + f) / f, a Chebyshev fit */
    enum { ROOT_HALF = 0x3F3504F3, ONE = 0x3F800000 };
    const Floats offset =
        __builtin_convertvector((Ints)word, Floats) * 0x1p-32F + 0x1p-33F; /* u, or u - 1 */
    const Floats above = (Floats)((Ints)word >> 31 & ONE);
    const Ints exponent = ((Ints)(offset + above) - ROOT_HALF) >> 23;
    const Floats scale = (Floats)(ONE - (Ints)((Words)exponent << 23));
    const Floats f = offset * scale + (above * scale - 1);
    return f * polynomial(f, OVER_F, COUNT_OF(OVER_F)) -
           __builtin_convertvector(exponent, Floats) * (float)M_LN2;
}

/* Box and Muller's CN(0, 1), times `deviation`. The angle's top bit is the radius's sign, and its
 * other bits span half a turn. */
ALWAYS_INLINE void gaussian_from(Words size, Words angle, float deviation, Floats *re, Floats *im) {
    static const float SINE[] = {1.57079632F, -0.64596376F, 0.0796899183F, -0.00467414384F,
                                 0.000151671704F}; /* sin(pi x / 2) / x, in x^2 */
    static const float COSINE[] = {0.999999953F, -1.2336982F, 0.253650674F, -0.0208105152F,
                                   0.000858134467F};
    const Floats radius =
        (Floats)((Words)(deviation * floats_sqrt(exponential_from(size))) ^ (angle & 0x80000000U));
    const Floats x = __builtin_convertvector((Ints)(angle << 1), Floats) * 0x1p-31F;
    *re = radius * polynomial(x * x, COSINE, COUNT_OF(COSINE));
    *im = radius * x * polynomial(x * x, SINE, COUNT_OF(SINE));
}

ALWAYS_INLINE void lanes_store_floats(Lanes *lanes, size_t index, Floats values) {
#ifdef KERNEL_DOUBLE
    for (size_t i = 0; i < FLOAT_LANES; i++) lanes->lane[index * FLOAT_LANES + i] = values[i];
#else
    lanes->vector[index] = values;
#endif
}

/* Independent CN(0, deviation^2): each real part has half that variance. */
static inline void stream_gaussians(Stream *stream, double deviation, Entry *entries,
                                    size_t count) {
    Stream local = *stream;
    for (Entry *entry = entries; entry < entries + count; entry++, local.position += STREAM_STEP)
        for (size_t from = 0; from < BATCH_LANES / FLOAT_LANES; from += GROUP) {
            Words sizes[GROUP], angles[GROUP];
            stream_vectors(&local, from, GROUP, sizes, angles);
            UNROLLED
            for (size_t v = 0; v < GROUP; v++) {
                Floats re, im;
                gaussian_from(sizes[v], angles[v], (float)deviation, &re, &im);
                lanes_store_floats(&entry->re, from + v, re);
                lanes_store_floats(&entry->im, from + v, im);
            }
        }
    *stream = local;
}
