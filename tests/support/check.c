#include "tests/support/check.h"

#include "codes/design/core/moves.h"
#include "codes/families/source.h"

#include <stdio.h>

const Workers ONE_THREAD = {.threads = 1}, TWO_THREADS = {.threads = 2};

void check_fail(const char *file, int line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fprintf(stderr, "\n");
    _fail(file, line);
    abort();
}

void check_near(const char *file, int line, const char *what, double found, double expected,
                double tolerance) {
    if (!(fabs(found - expected) <= tolerance))
        check_fail(file, line, "%s is %.12g, not %.12g within %.3g", what, found, expected,
                   tolerance);
}

static void keep_note(void *notes, const char *text) { text_append(notes, "%s\n", text); }

Error noting_error(Text *notes) {
    text_append_bytes(notes, "", 0);
    return (Error){.note = keep_note, .note_context = notes};
}

Code code_named(const char *source) {
    Code code = {0};
    Error error = {0};
    assert_ok(source_load(source, ".", false, &code, &error));
    return code;
}

Code code_at_random(size_t antennas, size_t rows, size_t size, uint64_t seed) {
    Code code = code_create(antennas, rows, size);
    Random random = random_create(seed, 0);
    for (size_t l = 0; l < size; l++) {
        move_draw(&random, rows, antennas, code_word(&code, l));
        matrix_make_unitary(rows, antennas, code_word(&code, l));
        const size_t other = random_below(&random, l + 1);
        code.labels[l] = code.labels[other];
        code.labels[other] = (uint32_t)l;
    }
    return code;
}

uint32_t *labels_invert(const Code *code) {
    uint32_t *words = memory_allocate(code->size, sizeof *words);
    for (uint32_t l = 0; l < code->size; l++) words[code->labels[l]] = l;
    return words;
}

void assert_noted(const Text *notes, const char *note) {
    if (note)
        assert_contains(notes->data, note);
    else
        assert_string_equal(notes->data, "");
}
