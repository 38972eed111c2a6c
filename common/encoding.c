#include "common/encoding.h"

#include "common/memory.h"

#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static bool convert(Text *text, const char *encoding) {
    size_t unread = text->length, room = 3 * text->length;
    Text converted = {.data = memory_allocate(room + 1, 1), .capacity = room + 1};
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        text_destroy(&converted);
        return false;
    }
    char *in = text->data, *out = converted.data;
    const bool valid = iconv(converter, &in, &unread, &out, &room) != (size_t)-1;
    iconv_close(converter);
    converted.length = (size_t)(out - converted.data);
    text_destroy(valid ? text : &converted);
    if (valid) *text = converted;
    return valid;
}

/* Without a byte-order mark, the zero bytes of the first ASCII character show UTF-16 or UTF-32. */
static const char *wide_encoding(const Text *text) {
    if (text->length < 2) return NULL;
    const unsigned char *b = (const unsigned char *)text->data;
    const bool little = (b[0] == 0xFF && b[1] == 0xFE) || (b[0] != 0 && b[1] == 0);
    if (text->length >= 4 && little && b[2] == 0 && b[3] == 0) return "UTF-32LE";
    if (b[0] == 0 && b[1] == 0) return "UTF-32BE";
    if (little) return "UTF-16LE";
    return (b[0] == 0xFE && b[1] == 0xFF) || b[0] == 0 ? "UTF-16BE" : NULL;
}

static Status normalize_characters(Text *text, const char *name, Error *error) {
    char *data = text->data;
    size_t kept = 0, line = 1;
    for (size_t i = 0; i < text->length; i++) {
        char c = data[i];
        if (strncmp(data + i, "\xEF\xBB\xBF", 3) == 0) {
            i += 2;
            continue;
        }
        if (c == '\x1A' && i + 1 == text->length) break; /* the end mark of DOS */
        if (c == '\r' && data[i + 1] == '\n') continue;
        if (c == '\r') c = '\n';
        if (c == '\f') c = ' ';
        if (c == '\xC2' && data[i + 1] == '\xA0') {
            c = ' ';
            i++;
        }
        if ((unsigned char)c < ' ' && c != '\n' && c != '\t')
            return error_refuse(error, "%s:%zu: not text: it holds the control character 0x%02X",
                                name, line, (unsigned)c);
        line += c == '\n';
        data[kept++] = c;
    }
    data[kept] = '\0';
    text->length = kept;
    return STATUS_OK;
}

Status encoding_normalize(Text *text, const char *name, Error *error) {
    text_append_bytes(text, "", 0);
    const char *wide = wide_encoding(text);
    if (wide && !convert(text, wide))
        return error_refuse(error, "%s: not text, or damaged %s", name, wide);
    const bool unicode = wide || convert(text, "UTF-8");
    if (!unicode && !convert(text, "CP1252"))
        return error_refuse(error, "%s: not text in a known encoding; save it as UTF-8", name);
    TRY(normalize_characters(text, name, error));
    if (!unicode)
        error_note(error,
                   "%s is not UTF-8 and was read as Windows-1252; if its accents come out "
                   "wrong, save it as UTF-8",
                   name);
    return STATUS_OK;
}

size_t utf8_length(const char *text) {
    const unsigned char lead = (unsigned char)*text;
    const size_t length = lead < 0xC2 || lead > 0xF4 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    for (size_t i = 1; i < length; i++)
        if (((unsigned char)text[i] & 0xC0) != 0x80) return 1;
    return length;
}

bool utf8_is_among(const char *text, const Text *characters) {
    return utf8_length(text) > 1 &&
           memmem(text_string(characters), characters->length, text, utf8_length(text));
}

uint32_t utf8_code_point(const char *text) {
    const size_t length = utf8_length(text);
    uint32_t point = (unsigned char)*text & 0x7FU >> length;
    for (size_t i = 1; i < length; i++) point = point << 6 | ((unsigned char)text[i] & 0x3F);
    return point;
}

bool utf8_is_valid(const char *text) {
    static const uint32_t LEAST[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    const size_t length = utf8_length(text);
    if (length == 1) return (unsigned char)*text < 0x7F;
    const uint32_t point = utf8_code_point(text);
    return point >= LEAST[length] && point <= 0x10FFFF && (point < 0xD800 || point > 0xDFFF) &&
           point != 0xFFFE && point != 0xFFFF;
}

bool utf8_all_valid(const char *text) {
    while (*text && utf8_is_valid(text)) text += utf8_length(text);
    return !*text;
}

size_t utf8_prefix_bytes(const char *text, size_t count) {
    size_t length = 0;
    for (; text[length] && count > 0; count--) length += utf8_length(text + length);
    return length;
}
