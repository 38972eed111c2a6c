/* Which vector instructions this processor has, and which of them to use. */
#pragma once

#include "common/error.h"

#include <stdbool.h>
#include <stddef.h>

#define ALWAYS_INLINE static inline __attribute__((always_inline))

/* Runs `statement` with `name` equal to `value`, and known to the compiler if it is 2, 3 or 4, so
 * that the loops of an ALWAYS_INLINE function unroll for the usual sizes. */
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are a name and a statement
#define WITH_SMALL_CONSTANT(name, value, statement)                                                \
    switch (value) {                                                                               \
    case 2: {                                                                                      \
        const size_t name = 2;                                                                     \
        statement;                                                                                 \
    } break;                                                                                       \
    case 3: {                                                                                      \
        const size_t name = 3;                                                                     \
        statement;                                                                                 \
    } break;                                                                                       \
    case 4: {                                                                                      \
        const size_t name = 4;                                                                     \
        statement;                                                                                 \
    } break;                                                                                       \
    default: {                                                                                     \
        const size_t name = value;                                                                 \
        statement;                                                                                 \
    }                                                                                              \
    }
// NOLINTEND(bugprone-macro-parentheses)

/* For plain loops that the compiler vectorises. Outside the link's kernel nothing is contracted or
 * reordered, so every version gives the same bits. */
#if defined(__x86_64__) && defined(__linux__) && !defined(__clang__)
#define EACH_INSTRUCTION_SET __attribute__((target_clones("default", "avx2", "avx512f")))
#else
#define EACH_INSTRUCTION_SET
#endif

/* The items in a batch: a multiple of the lanes of every vector, and the same on every instruction
 * set, so that all draw the same random numbers and add up their results in the same order. To
 * change it would change every seeded result. */
enum { BATCH_LANES = 64 };

typedef enum { KERNEL_AUTO, KERNEL_PORTABLE, KERNEL_AVX2, KERNEL_AVX512 } KernelKind;

const char *kernel_name(size_t index); /* a NameList */

bool cpu_supports(KernelKind kind);

/* Whether the compiler and assembler are new enough to know both kinds of VNNI, x86's dot products
 * of bytes. */
#if defined(__x86_64__) && (__GNUC__ >= 11 || (defined(__clang__) && __clang_major__ >= 13))
#define BYTE_DOTS_COMPILE 1
#else
#define BYTE_DOTS_COMPILE 0
#endif

/* Whether this path has an instruction for dot products of bytes: AVX-512 VNNI or AVX-VNNI. */
bool cpu_has_byte_dots(KernelKind kind);

/* The code path that USTM_KERNEL forces, which is refused if the processor lacks it; else `wanted`,
 * or with a note the best there is. Never KERNEL_AUTO. */
Status cpu_choose_kernel(KernelKind wanted, KernelKind *chosen, Error *error);
