/* The thin layer between the link's stages and the instruction set. Each *_kernel.h file is written
 * once over it, and compiled for every instruction set, with Real as float and, under
 * KERNEL_DOUBLE, as double. */
#pragma once

#include "common/cpu.h"

#include <math.h>
#include <stdint.h>

#if defined(__AVX512F__)
#define VECTOR_BYTES 64
#define VECTOR_PATH KERNEL_AVX512
#define NATIVE(operation) _mm512_##operation
#elif defined(__AVX2__)
#define VECTOR_BYTES 32
#define VECTOR_PATH KERNEL_AVX2
#define NATIVE(operation) _mm256_##operation
#else
#define VECTOR_BYTES 16
#define VECTOR_PATH KERNEL_PORTABLE
#ifdef __SSE2__
#define NATIVE(operation) _mm_##operation
#endif
#endif

#ifdef NATIVE
#include <immintrin.h>
#endif

#ifdef KERNEL_DOUBLE
typedef double Real;
typedef int64_t RealSized;
typedef uint64_t RealBits;
#else
typedef float Real;
typedef int32_t RealSized;
typedef uint32_t RealBits;
#endif

#define VECTOR_OF(type) type __attribute__((vector_size(VECTOR_BYTES), may_alias))
typedef VECTOR_OF(Real) Vector;
typedef VECTOR_OF(RealSized) Indices; /* one for each lane of a Vector */
typedef VECTOR_OF(float) Floats;
typedef VECTOR_OF(int32_t) Ints;
typedef VECTOR_OF(uint32_t) Uints;
typedef VECTOR_OF(uint64_t) Wide;

enum {
    VECTOR_LANES = VECTOR_BYTES / sizeof(Real),
    FLOAT_LANES = VECTOR_BYTES / sizeof(float),
    WIDE_LANES = FLOAT_LANES / 2
};

/* Unrolls the next loop, of a constant count, so that its arrays live in registers. Instrumented
 * builds define UNROLLED away, since they would take minutes to compile. They keep ALWAYS_UNROLLED,
 * which is for the few loops in which they would otherwise spend most of their run. */
#define ALWAYS_UNROLLED _Pragma("GCC unroll 16")
#ifndef UNROLLED
#define UNROLLED ALWAYS_UNROLLED
#define UNROLLED_BY_4 _Pragma("GCC unroll 4")
#define UNROLLED_BY_8 _Pragma("GCC unroll 8")
#else
#define UNROLLED_BY_4
#define UNROLLED_BY_8
#endif

/* For a stage that is compiled by itself: it is large and has several callers, or needs every
 * register. */
#define NEVER_INLINE static __attribute__((noinline, unused))

ALWAYS_INLINE Vector vector_of(Real value) { return value - (Vector){0}; }

/* Makes the compiler load a value once, and not again for each instruction that uses it. */
ALWAYS_INLINE Vector vector_in_register(Vector value) {
#ifdef NATIVE
    __asm__("" : "+v"(value));
#endif
    return value;
}

/* The 64-bit products of the lanes' low halves. */
ALWAYS_INLINE Wide wide_multiply(Wide a, Wide b) {
#ifdef NATIVE
    typedef VECTOR_OF(long long) Native;
    return (Wide)NATIVE(mul_epu32)((Native)a, (Native)b);
#else
    return (a & UINT32_MAX) * (b & UINT32_MAX);
#endif
}

/* The low halves of a and b, interleaved. */
ALWAYS_INLINE Uints wide_interleave(Wide a, Wide b) { return (Uints)((a & UINT32_MAX) | b << 32); }

ALWAYS_INLINE Floats floats_sqrt(Floats x) {
#ifdef NATIVE
    return NATIVE(sqrt_ps)(x);
#else
    for (int i = 0; i < FLOAT_LANES; i++) x[i] = sqrtf(x[i]);
    return x;
#endif
}

ALWAYS_INLINE Vector vector_sqrt(Vector x) {
    for (int i = 0; i < VECTOR_LANES; i++) x[i] = (Real)sqrt(x[i]);
    return x;
}

ALWAYS_INLINE Vector vector_max(Vector a, Vector b) {
#if defined(NATIVE) && defined(KERNEL_DOUBLE)
    return NATIVE(max_pd)(a, b);
#elif defined(NATIVE)
    return NATIVE(max_ps)(a, b);
#else
    const Indices first = a > b;
    return (Vector)(((Indices)a & first) | ((Indices)b & ~first));
#endif
}

ALWAYS_INLINE Vector vector_min(Vector a, Vector b) {
#if defined(NATIVE) && defined(KERNEL_DOUBLE)
    return NATIVE(min_pd)(a, b);
#elif defined(NATIVE)
    return NATIVE(min_ps)(a, b);
#else
    return -vector_max(-a, -b);
#endif
}

/* Lane by lane, a > b ? yes : no. */
ALWAYS_INLINE Indices indices_if_greater(Vector a, Vector b, Indices yes, Indices no) {
#if VECTOR_BYTES == 64 && defined(KERNEL_DOUBLE)
    return (Indices)_mm512_mask_mov_pd((Vector)no, _mm512_cmp_pd_mask(a, b, _CMP_GT_OQ),
                                       (Vector)yes);
#elif VECTOR_BYTES == 64
    return (Indices)_mm512_mask_mov_ps((Vector)no, _mm512_cmp_ps_mask(a, b, _CMP_GT_OQ),
                                       (Vector)yes);
#elif VECTOR_BYTES == 32 && !defined(KERNEL_DOUBLE)
    return (Indices)_mm256_blendv_ps((Vector)no, (Vector)yes, (Vector)(a > b));
#else
    const Indices greater = a > b;
    return (yes & greater) | (no & ~greater);
#endif
}

/* exp(x) for x <= 0, to nine digits in double precision and five in single. To avoid denormals it
 * has a floor, of 5e-296 and 4e-31. */
ALWAYS_INLINE Vector vector_exp(Vector x) {
    enum {
        MANTISSA = sizeof(Real) == 8 ? 52 : 23,
        LOWEST = sizeof(Real) == 8 ? -680 : -70,
        DEGREE = sizeof(Real) == 8 ? 8 : 5
    };
    static const double FACTORIALS[] = {1, 1, 2, 6, 24, 120, 720, 5040, 40320};
    typedef VECTOR_OF(RealBits) Bits;
    const Real rounder = (Real)(1.5 * (double)(INT64_C(1) << MANTISSA));
    x = vector_max(x, vector_of(LOWEST));
    const Vector doublings = x * (Real)M_LOG2E + rounder,
                 rest = x - (doublings - rounder) * (Real)M_LN2;
    Vector sum = vector_of((Real)(1 / FACTORIALS[DEGREE]));
    UNROLLED
    for (int k = DEGREE - 1; k >= 0; k--) sum = sum * rest + (Real)(1 / FACTORIALS[k]);
    return (Vector)((Bits)sum + ((Bits)doublings << MANTISSA));
}

/* parts[k][lane] = table[offsets[lane] + k], for k below 4. Loading four at a time and transposing
 * is several times faster than the gather instructions. */
ALWAYS_INLINE void vector_gather4(const Real *table, const uint32_t *offsets, Vector *parts) {
#if defined(NATIVE) && !defined(KERNEL_DOUBLE)
    Vector rows[4];
    UNROLLED
    for (int k = 0; k < 4; k++) {
        const __m128 first = _mm_loadu_ps(table + offsets[k]);
#if VECTOR_BYTES == 64
        rows[k] = _mm512_insertf32x4(_mm512_castps128_ps512(first),
                                     _mm_loadu_ps(table + offsets[4 + k]), 1);
        rows[k] = _mm512_insertf32x4(rows[k], _mm_loadu_ps(table + offsets[8 + k]), 2);
        rows[k] = _mm512_insertf32x4(rows[k], _mm_loadu_ps(table + offsets[12 + k]), 3);
#elif VECTOR_BYTES == 32
        rows[k] = _mm256_insertf128_ps(_mm256_castps128_ps256(first),
                                       _mm_loadu_ps(table + offsets[4 + k]), 1);
#else
        rows[k] = first;
#endif
    }
    const Vector low01 = NATIVE(unpacklo_ps)(rows[0], rows[1]),
                 low23 = NATIVE(unpacklo_ps)(rows[2], rows[3]);
    const Vector high01 = NATIVE(unpackhi_ps)(rows[0], rows[1]),
                 high23 = NATIVE(unpackhi_ps)(rows[2], rows[3]);
    parts[0] = NATIVE(shuffle_ps)(low01, low23, 0x44);
    parts[1] = NATIVE(shuffle_ps)(low01, low23, 0xEE);
    parts[2] = NATIVE(shuffle_ps)(high01, high23, 0x44);
    parts[3] = NATIVE(shuffle_ps)(high01, high23, 0xEE);
#else
    UNROLLED
    for (size_t k = 0; k < 4; k++) {
        Vector part = {0};
        UNROLLED
        for (int lane = 0; lane < VECTOR_LANES; lane++) part[lane] = table[offsets[lane] + k];
        parts[k] = part;
    }
#endif
}

/* a b + c. With AVX2 and AVX-512 it is fused whatever the compiler prefers, so that two loops which
 * add the same products in the same order give the same bits. */
ALWAYS_INLINE Vector vector_multiply_add(Vector a, Vector b, Vector c) {
#if VECTOR_BYTES > 16 && defined(KERNEL_DOUBLE)
    return NATIVE(fmadd_pd)(a, b, c);
#elif VECTOR_BYTES > 16
    return NATIVE(fmadd_ps)(a, b, c);
#else
    return a * b + c;
#endif
}

/* The largest of the lanes. */
ALWAYS_INLINE Real vector_largest(Vector x) {
#if VECTOR_BYTES == 64 && defined(KERNEL_DOUBLE)
    return _mm512_reduce_max_pd(x);
#elif VECTOR_BYTES == 64
    return _mm512_reduce_max_ps(x);
#elif VECTOR_BYTES == 32 && defined(KERNEL_DOUBLE)
    x = vector_max(x, _mm256_permute2f128_pd(x, x, 1));
    return vector_max(x, _mm256_permute_pd(x, 5))[0];
#elif VECTOR_BYTES == 32
    x = vector_max(x, _mm256_permute2f128_ps(x, x, 1));
    x = vector_max(x, _mm256_permute_ps(x, 0x4E));
    return vector_max(x, _mm256_permute_ps(x, 0xB1))[0];
#else
    Real largest = x[0];
    for (int i = 1; i < VECTOR_LANES; i++) largest = x[i] > largest ? x[i] : largest;
    return largest;
#endif
}

/* A bit for each lane in which a equals b. */
ALWAYS_INLINE uint32_t vector_equal_bits(Vector a, Vector b) {
#if VECTOR_BYTES == 64 && defined(KERNEL_DOUBLE)
    return _mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ);
#elif VECTOR_BYTES == 64
    return _mm512_cmp_ps_mask(a, b, _CMP_EQ_OQ);
#elif defined(NATIVE) && defined(KERNEL_DOUBLE)
    return (uint32_t)NATIVE(movemask_pd)((Vector)(a == b));
#elif defined(NATIVE)
    return (uint32_t)NATIVE(movemask_ps)((Vector)(a == b));
#else
    uint32_t bits = 0;
    for (int i = 0; i < VECTOR_LANES; i++) bits |= (uint32_t)(a[i] == b[i]) << i;
    return bits;
#endif
}

/* A bit for each lane in which a is greater than b. */
ALWAYS_INLINE uint32_t ints_greater_bits(Ints a, Ints b) {
#if VECTOR_BYTES == 64
    return _mm512_cmpgt_epi32_mask((__m512i)a, (__m512i)b);
#elif defined(NATIVE)
    return (uint32_t)NATIVE(movemask_ps)((Floats)(a > b));
#else
    uint32_t bits = 0;
    for (int i = 0; i < FLOAT_LANES; i++) bits |= (uint32_t)(a[i] > b[i]) << i;
    return bits;
#endif
}

ALWAYS_INLINE Ints ints_max(Ints a, Ints b) {
#if VECTOR_BYTES > 16
    typedef VECTOR_OF(long long) Native;
    return (Ints)NATIVE(max_epi32)((Native)a, (Native)b);
#else
    const Ints first = a > b;
    return (a & first) | (b & ~first);
#endif
}

ALWAYS_INLINE Ints ints_min(Ints a, Ints b) {
#if VECTOR_BYTES > 16
    typedef VECTOR_OF(long long) Native;
    return (Ints)NATIVE(min_epi32)((Native)a, (Native)b);
#else
    const Ints first = a < b;
    return (a & first) | (b & ~first);
#endif
}

/* Lane by lane, `sum` plus the dot product of a's four unsigned bytes with b's four signed ones.
 * Unless VECTOR_PATH is portable, this needs cpu_has_byte_dots(VECTOR_PATH). It is in assembly so
 * that one build serves processors with and without the instruction. */
ALWAYS_INLINE Ints ints_add_byte_dots(Ints sum, Uints a, Uints b) {
#if VECTOR_BYTES == 64 && BYTE_DOTS_COMPILE
    __asm__("vpdpbusd %2, %1, %0" : "+v"(sum) : "v"(a), "v"(b));
#elif VECTOR_BYTES == 32 && BYTE_DOTS_COMPILE
    __asm__("%{vex%} vpdpbusd %2, %1, %0" : "+x"(sum) : "x"(a), "x"(b));
#else
    for (int shift = 0; shift < 32; shift += 8)
        sum += (Ints)(a << shift >> 24) * ((Ints)(b << shift) >> 24);
#endif
    return sum;
}
