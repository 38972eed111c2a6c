#include "common/encoding.h"
#include "tests/support/check.h"

#define BYTES(literal) literal, sizeof(literal) - 1

static Status normalize(const char *bytes, size_t length, Text *text, Error *error) {
    text_destroy(text);
    text_append_bytes(text, bytes, length);
    return encoding_normalize(text, "file", error);
}

TEST(every_encoding_gives_the_same_text) {
    static const struct {
        const char *bytes;
        size_t length;
    } CASES[] = {{BYTES("k \xC3\xA9\nz")},
                 {BYTES("\xEF\xBB\xBFk \xC3\xA9\r\nz")},
                 {BYTES("k\xC2\xA0\xC3\xA9\rz\x1A")},
                 {BYTES("k \xE9\r\nz")},
                 {BYTES("\xFF\xFEk\0 \0\xE9\0\r\0\n\0z\0")},
                 {BYTES("\xFE\xFF\0k\0 \0\xE9\0\n\0z")},
                 {BYTES("k\0 \0\xE9\0\n\0z\0")},
                 {BYTES("\0k\0 \0\xE9\0\n\0z")},
                 {BYTES("\xFF\xFE\0\0k\0\0\0 \0\0\0\xE9\0\0\0\n\0\0\0z\0\0\0")}};
    Text text = {0}, notes = {0};
    Error error = noting_error(&notes);
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        assert_ok(normalize(CASES[i].bytes, CASES[i].length, &text, &error));
        assert_string_equal(text.data, "k \xC3\xA9\nz");
    }
    assert_contains(notes.data, "Windows-1252");
    text_destroy(&text);
    text_destroy(&notes);
}

TEST(binary_data_is_refused_with_its_line) {
    Text text = {0};
    Error error = {0};
    assert_refused(normalize(BYTES("one\ntwo\0three"), &text, &error), "file:2: not text");
    assert_refused(normalize(BYTES("\xFF\xFEk\0z"), &text, &error), "UTF-16");
    text_destroy(&text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_encoding_gives_the_same_text),
        cmocka_unit_test(binary_data_is_refused_with_its_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
