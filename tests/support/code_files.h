/* Assertions on what a code file is read as. */
#pragma once

#include "codes/families/source.h"
#include "codes/measures/diversity.h"
#include "tests/support/files.h"

static inline void assert_words(const Code *found, const Code *expected, double tolerance) {
    REQUIRE(found->antennas == expected->antennas && found->rows == expected->rows &&
            found->size == expected->size);
    for (size_t i = 0; i < found->size * code_entries(found); i++)
        assert_near(cabs(found->words[i] - expected->words[i]), 0, tolerance);
}

static inline void assert_reads_as(const char *path, const Code *expected, double tolerance,
                                   const char *note) {
    Text notes = {0};
    Error error = noting_error(&notes);
    Code code = {0};
    assert_ok(source_load(path, ".", false, &code, &error));
    assert_words(&code, expected, tolerance);
    assert_noted(&notes, note);
    code_destroy(&code);
    text_destroy(&notes);
}

static inline void assert_unreadable(const char *path, const char *cause) {
    Error error = {0};
    Code code = {0};
    assert_refused(source_load(path, ".", false, &code, &error), cause);
}

static inline const char *foreign(const char *name) {
    return in_checkout(format("tests/data/foreign/%s", name));
}

static inline void assert_diversity(const char *path, size_t size, double sum, double product) {
    Code code = code_named(path);
    const Diversity diversity = diversity_measure(&code, &ONE_THREAD);
    assert_int_equal(code.size, size);
    assert_near(diversity.sum, sum, 1e-6);
    assert_near(diversity.product, product, 1e-6);
    code_destroy(&code);
}
