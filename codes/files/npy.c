#include "codes/files/npy.h"

#include "codes/files/array.h"
#include "common/memory.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const char MAGIC[] = "\x93NUMPY";
enum { MAGIC_LENGTH = sizeof MAGIC - 1, HEADER_ALIGNMENT = 64 };

typedef struct {
    const unsigned char *data;
    char kind;    /* NumPy's letter: c, f or i */
    size_t width; /* bytes in one real number */
    bool big_endian;
} Elements;

static uint64_t read_bits(const unsigned char *bytes, size_t width, bool big_endian) {
    uint64_t bits = 0;
    for (size_t i = 0; i < width; i++) bits = bits << 8 | bytes[big_endian ? i : width - 1 - i];
    return bits;
}

static double read_real(const Elements *elements, size_t index) {
    const uint64_t bits =
        read_bits(elements->data + index * elements->width, elements->width, elements->big_endian);
    const union {
        uint64_t bits;
        double real;
        int64_t whole;
    } wide = {bits};
    const union {
        uint32_t bits;
        float real;
        int32_t whole;
    } narrow = {(uint32_t)bits};
    if (elements->kind == 'i') return elements->width == 8 ? (double)wide.whole : narrow.whole;
    return elements->width == 8 ? wide.real : narrow.real;
}

static Complex read_element(const void *context, size_t offset) {
    const Elements *elements = context;
    if (elements->kind != 'c') return read_real(elements, offset);
    return complex_make(read_real(elements, 2 * offset), read_real(elements, 2 * offset + 1));
}

/* What follows `key` and its colon in the header's dictionary; empty if it is not there. */
static const char *value_of(const char *header, const char *key) {
    const char *at = strstr(header, key);
    at = at ? strchr(at, ':') : NULL;
    return at ? at + 1 + strspn(at + 1, " ") : "";
}

static bool read_type(const char *text, Elements *elements) {
    if (!text[0] || !text[1] || !text[2] || !strchr("'\"", text[0]) || !strchr("<>=", text[1]))
        return false;
    elements->big_endian = text[1] == '>';
    elements->kind = text[2];
    const size_t bytes = strtoul(text + 3, NULL, 10);
    elements->width = elements->kind == 'c' ? bytes / 2 : bytes;
    return strchr("cfi", elements->kind) && (elements->width == 4 || elements->width == 8);
}

static bool read_shape(const char *text, Array *array) {
    if (*text++ != '(') return false;
    for (text += strspn(text, " "); isdigit((unsigned char)*text); array->rank++) {
        char *end = NULL;
        const size_t length = strtoull(text, &end, 10);
        if (array->rank < MAX_ARRAY_RANK) array->lengths[array->rank] = length;
        text = end + strspn(end, "L, "); /* Python 2 wrote 3L */
    }
    return *text == ')';
}

static Status read_header(const char *header, const char *path, Elements *elements, Array *array,
                          Error *error) {
    const char *order = value_of(header, "fortran_order"), *type = value_of(header, "descr");
    array->column_major = string_starts_with(order, "True");
    if (!read_shape(value_of(header, "shape"), array) ||
        !(array->column_major || string_starts_with(order, "False")))
        return error_refuse(error, "%s: the .npy header is damaged", path);
    if (!read_type(type, elements))
        return error_refuse(
            error, "%s: cannot read elements of type %.*s; save the array with .astype(complex)",
            path, (int)size_min(strcspn(type, ","), 20), type);
    return array_check(array, path, error);
}

Status npy_parse(const Text *contents, const char *path, Code *code, Error *error) {
    const unsigned char *bytes = (const unsigned char *)text_string(contents);
    if (contents->length < MAGIC_LENGTH + 6 || memcmp(bytes, MAGIC, MAGIC_LENGTH) != 0)
        return error_refuse(error, "%s: not a .npy file; write it with numpy.save", path);
    const unsigned version = bytes[MAGIC_LENGTH];
    if (version < 1 || version > 3)
        return error_refuse(error, "%s: unknown .npy version %u", path, version);
    const size_t width = version == 1 ? 2 : 4, start = MAGIC_LENGTH + 2 + width;
    const size_t length = read_bits(bytes + MAGIC_LENGTH + 2, width, false);
    if (length > contents->length - start)
        return error_refuse(error, "%s: the file is cut short in its header", path);

    Text header = {0};
    text_append_bytes(&header, bytes + start, length);
    Elements elements = {.data = bytes + start + length};
    Array array = {.element = read_element, .context = &elements};
    const Status status = read_header(header.data, path, &elements, &array, error);
    text_destroy(&header);
    TRY(status);
    size_t needed = elements.width * (elements.kind == 'c' ? 2 : 1);
    for (size_t a = 0; a < array.rank; a++) needed *= array.lengths[a];
    const size_t held = contents->length - start - length;
    if (held != needed)
        return error_refuse(error,
                            "%s: the file is %s: its shape needs %zu bytes of data, and it has %zu",
                            path, held < needed ? "cut short" : "too long", needed, held);
    return array_to_code(&array, path, code, error);
}

void npy_print(const Code *code, Text *contents) {
    Text header = {0};
    text_append(&header, "{'descr': '%cc16', 'fortran_order': False, 'shape': (%zu, %zu, %zu), }",
                __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? '>' : '<', code->size, code->rows,
                code->antennas);
    while ((MAGIC_LENGTH + 4 + header.length + 1) % HEADER_ALIGNMENT != 0)
        text_append(&header, " ");
    text_append(&header, "\n");
    const unsigned char version_and_length[] = {1, 0, header.length & 0xFF,
                                                (header.length >> 8) & 0xFF};
    text_append_bytes(contents, MAGIC, MAGIC_LENGTH);
    text_append_bytes(contents, version_and_length, sizeof version_and_length);
    text_append_bytes(contents, header.data, header.length);
    text_append_bytes(contents, code->words, code->size * code_entries(code) * sizeof *code->words);
    text_destroy(&header);
}
