#include "codes/files/npy.h"

#include "codes/files/array_read.h"
#include "common/c_locale.h"
#include "common/file.h"
#include "common/memory.h"
#include "common/text.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static const char MAGIC[] = "\x93NUMPY";
enum { MAGIC_LENGTH = sizeof MAGIC - 1, HEADER_ALIGNMENT = 64, LONGEST_HEADER = 1 << 20 };

static uint64_t read_bits(const unsigned char *bytes, size_t width, bool big_endian) {
    uint64_t bits = 0;
    if (width == sizeof bits && big_endian == (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__))
        memcpy(&bits, bytes, sizeof bits);
    else
        for (size_t i = 0; i < width; i++) bits = bits << 8 | bytes[big_endian ? i : width - 1 - i];
    return bits;
}

static double read_real(const NpyElements *elements, size_t index) {
    const unsigned char *data = (const unsigned char *)elements->data.data;
    const uint64_t bits =
        read_bits(data + index * elements->width, elements->width, elements->big_endian);
    const union {
        uint64_t bits;
        double real;
        int64_t integer;
    } wide = {bits};
    const union {
        uint32_t bits;
        float real;
        int32_t integer;
    } narrow = {(uint32_t)bits};
    if (elements->kind == 'i') return elements->width == 8 ? (double)wide.integer : narrow.integer;
    return elements->width == 8 ? wide.real : narrow.real;
}

static Complex read_element(const void *context, size_t offset) {
    const NpyElements *elements = context;
    if (elements->kind != 'c') return read_real(elements, offset);
    return complex_make(read_real(elements, 2 * offset), read_real(elements, 2 * offset + 1));
}

/* What follows `key` and its colon in the header's dictionary; empty if it is not there. */
static const char *value_of(const char *header, const char *key) {
    const char *at = strstr(header, key);
    at = at ? strchr(at, ':') : NULL;
    return at ? at + 1 + strspn(at + 1, " ") : "";
}

static bool read_type(const char *text, NpyElements *elements) {
    if (!text[0] || !text[1] || !text[2] || !strchr("'\"", text[0]) || !strchr("<>=", text[1]))
        return false;
    elements->big_endian = text[1] == '>';
    elements->kind = text[2];
    const size_t bytes = c_strtou64(text + 3, NULL);
    elements->width = elements->kind == 'c' ? bytes / 2 : bytes;
    return strchr("cfi", elements->kind) && bytes % 2 == 0 &&
           (elements->width == 4 || elements->width == 8);
}

static bool read_shape(const char *text, Array *array) {
    if (*text++ != '(') return false;
    for (text += strspn(text, " "); ascii_is_digit(*text); array->rank++) {
        char *end = NULL;
        const size_t length = c_strtou64(text, &end);
        if (array->rank < MAX_ARRAY_RANK) array->lengths[array->rank] = length;
        text = end + strspn(end, "L, "); /* Python 2 wrote 3L */
    }
    return *text == ')';
}

/* `type` is as the header has it: a list of fields, or in quotes a byte order and a letter. */
static Status refuse_type(const char *type, Error *error) {
    if (*type == '[')
        return error_refuse(error, "it holds records with named fields; save the field that has "
                                   "the words as an array of its own");
    switch (type[strspn(type, "'\"<>=|")]) {
    case 'O':
        return error_refuse(error,
                            "it holds a Python object, such as a dict or a list, and not an array "
                            "of numbers; save a dict with np.savez(path, **arrays), and a list of "
                            "words as np.stack(words)");
    case 'S':
    case 'U': return error_refuse(error, "it holds text, and not numbers");
    case 'M':
    case 'm': return error_refuse(error, "it holds dates or times, and not numbers");
    case 'V': return error_refuse(error, "it holds raw bytes, or a type that is not NumPy's own");
    default:
        return error_refuse(
            error, "cannot read elements of type %.*s; save the array with .astype(complex)",
            (int)size_min(strcspn(type, ","), 20), type);
    }
}

static Status parse_header(const char *header, NpyElements *elements, Array *array, Error *error) {
    const char *order = value_of(header, "fortran_order"), *type = value_of(header, "descr");
    array->column_major = string_starts_with(order, "True");
    if (!read_shape(value_of(header, "shape"), array) ||
        !(array->column_major || string_starts_with(order, "False")))
        return error_refuse(error, "the .npy header is damaged");
    elements->non_numeric = !read_type(type, elements);
    array->real = elements->kind != 'c';
    return elements->non_numeric ? refuse_type(type, error) : STATUS_OK;
}

/* Appends `count` bytes, or as many as there are. Memory grows only as they arrive. */
static Status read_bytes(const NpySource *source, size_t count, Text *bytes, Error *error) {
    char block[1 << 16];
    text_append_bytes(bytes, "", 0);
    while (count > 0) {
        const int64_t got =
            source->read(source->context, block, size_min(count, sizeof block), error);
        if (got <= 0) return got == 0 ? STATUS_OK : STATUS_BAD_INPUT;
        text_append_bytes(bytes, block, (size_t)got);
        count -= (size_t)got;
    }
    return STATUS_OK;
}

/* Leaves all that comes before the data in `bytes`; the dictionary begins at `start`. */
static Status read_header(const NpySource *source, Text *bytes, size_t *start, Error *error) {
    TRY(read_bytes(source, MAGIC_LENGTH + 2, bytes, error));
    if (strncmp(bytes->data, "PK\3\4", 4) == 0)
        return error_refuse(error, "it is a zip archive, as np.savez writes; end its name in .npz");
    if (bytes->length < MAGIC_LENGTH + 2 || memcmp(bytes->data, MAGIC, MAGIC_LENGTH) != 0)
        return error_refuse(error, "not a .npy file; write it with numpy.save");
    const unsigned version = (unsigned char)bytes->data[MAGIC_LENGTH];
    if (version < 1 || version > 3) return error_refuse(error, "unknown .npy version %u", version);
    const size_t width = version == 1 ? 2 : 4;
    *start = bytes->length + width;
    TRY(read_bytes(source, width, bytes, error));
    const size_t length =
        bytes->length < *start
            ? 0
            : read_bits((const unsigned char *)bytes->data + *start - width, width, false);
    if (length > LONGEST_HEADER)
        return error_refuse(error, "its header of %zu bytes is past the limit, %d", length,
                            LONGEST_HEADER);
    TRY(read_bytes(source, length, bytes, error));
    return bytes->length == *start + length
               ? STATUS_OK
               : error_refuse(error, "the file is cut short in its header");
}

static Status check_length(uint64_t held, size_t needed, Error *error) {
    if (held > needed)
        return error_refuse(error, "the file is too long: its shape needs only %zu bytes of data",
                            needed);
    if (held < needed)
        return error_refuse(
            error, "the file is cut short: its shape needs %zu bytes of data, and it has %" PRIu64,
            needed, held);
    return STATUS_OK;
}

Status npy_read(const NpySource *source, NpyElements *elements, Array *array, Error *error) {
    *array = (Array){.element = read_element, .context = elements};
    size_t start = 0;
    TRY(read_header(source, &elements->data, &start, error));
    TRY(parse_header(elements->data.data + start, elements, array, error));
    if (array_check(array, &(Error){0}) != STATUS_OK) return STATUS_OK;
    size_t needed = elements->width * (array->real ? 1 : 2);
    for (size_t a = 0; a < array->rank; a++) needed *= array->lengths[a];
    if (source->size) TRY(check_length(source->size - elements->data.length, needed, error));
    text_destroy(&elements->data);
    TRY(read_bytes(source, needed + 1, &elements->data,
                   error)); /* at the end, libzip checks the CRC */
    return check_length(elements->data.length, needed, error);
}

static int64_t read_file(void *file, void *bytes, size_t count, Error *error) {
    const size_t got = fread(bytes, 1, count, file);
    if (!ferror(file)) return (int64_t)got;
    error_write(error, NULL, "cannot read: %s", c_strerror(errno));
    return -1;
}

Status npy_load(const FileName *name, Code *code, Error *error) {
    FILE *file = fopen(name->path, "rb");
    if (!file) return error_refuse(error, "%s: cannot read: %s", name->path, c_strerror(errno));
    struct stat info;
    const bool regular = fstat(fileno(file), &info) == 0 && S_ISREG(info.st_mode);
    const NpySource source = {read_file, file, regular ? (uint64_t)info.st_size : 0};
    NpyElements elements = {0};
    Array array;
    Cleanup closing, emptying;
    memory_push_cleanup(&closing, file_release, file);
    memory_push_cleanup(&emptying, text_release, &elements.data);
    Status status = npy_read(&source, &elements, &array, error);
    if (status != STATUS_OK)
        error_prefix(error, "%s", name->path);
    else
        status = array_read(&array, name->axes, name->nonunitary, name->path, code, NULL, error);
    memory_pop_cleanup(&emptying);
    memory_pop_cleanup(&closing);
    text_destroy(&elements.data);
    fclose(file);
    return status;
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
