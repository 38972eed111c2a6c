/* cmocka, and the assertions that numbers need. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "codes/code.h"
#include "common/memory.h"
#include "common/text.h"
#include "common/workers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define TEST(name) static void name(void **state __attribute__((unused)))

/* cmocka's own failure does not return either, but the static analyser cannot tell. */
_Noreturn void check_fail(const char *file, int line, const char *format, ...) PRINTF_LIKE(3, 4);

#define CHECK(condition, ...) ((condition) ? (void)0 : check_fail(__FILE__, __LINE__, __VA_ARGS__))
#define REQUIRE(condition) CHECK(condition, "%s", #condition)

void check_near(const char *file, int line, const char *what, double found, double expected,
                double tolerance);

#define assert_near(found, expected, tolerance)                                                    \
    check_near(__FILE__, __LINE__, #found, found, expected, tolerance)

#define assert_contains(text, part) CHECK(strstr(text, part), "\"%s\" is not in:\n%s", part, text)

/* Both expect an Error named `error`. */
#define assert_ok(call) CHECK((call) == STATUS_OK, "%s", error.message)
#define assert_refused(call, part)                                                                 \
    (REQUIRE((call) == STATUS_BAD_INPUT), assert_contains(error.message, part))

extern const Workers ONE_THREAD, TWO_THREADS;

/* An Error whose notes collect in `notes`. */
Error noting_error(Text *notes);

/* The notes contain this text or, if it is NULL, are empty. */
void assert_noted(const Text *notes, const char *note);

/* A CODE that must load. */
Code code_named(const char *source);

/* Uniformly random words, with random labels. */
Code code_at_random(size_t antennas, size_t rows, size_t size, uint64_t seed);

/* The word that carries each label, to be freed. */
uint32_t *labels_invert(const Code *code);
