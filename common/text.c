#include "common/text.h"

#include "common/memory.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static void reserve(Text *text, size_t extra) {
    if (text->data && text->length + extra < text->capacity) return;
    text->capacity = size_max(2 * text->capacity, text->length + extra + 64);
    text->data = memory_resize(text->data, text->capacity, 1);
}

void text_append_bytes(Text *text, const void *bytes, size_t length) {
    reserve(text, length);
    if (length > 0) memcpy(text->data + text->length, bytes, length);
    text->length += length;
    text->data[text->length] = '\0';
}

PRINTF_LIKE(2, 0) static void append_formatted(Text *text, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    reserve(text, 32);
    const size_t room = text->capacity - text->length;
    const int printed = vsnprintf(text->data + text->length, room, format, arguments);
    const size_t length = printed > 0 ? (size_t)printed : 0;
    if (length >= room) {
        reserve(text, length);
        vsnprintf(text->data + text->length, length + 1, format, again);
    }
    va_end(again);
    text->length += length;
}

void text_append(Text *text, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    append_formatted(text, format, arguments);
    va_end(arguments);
}

void text_destroy(Text *text) {
    free(text->data);
    *text = (Text){0};
}

char *string_copy(const char *string) { return memory_copy(string, strlen(string) + 1, 1); }

char *string_format(const char *format, ...) {
    Text text = {0};
    va_list arguments;
    va_start(arguments, format);
    append_formatted(&text, format, arguments);
    va_end(arguments);
    return text.data;
}

char *string_trim(char *string) {
    while (isspace((unsigned char)*string)) string++;
    size_t length = strlen(string);
    while (length > 0 && isspace((unsigned char)string[length - 1])) string[--length] = '\0';
    return string;
}

char *string_next_field(char **cursor, const char *separators) {
    char *field = *cursor;
    if (!field) return NULL;
    char *end = field + strcspn(field, separators);
    *cursor = *end ? end + 1 : NULL;
    *end = '\0';
    return field;
}

bool string_matches(const char *a, const char *b) { return strcasecmp(a, b) == 0; }

bool string_starts_with(const char *string, const char *prefix) {
    return strncasecmp(string, prefix, strlen(prefix)) == 0;
}

bool string_ends_with(const char *string, const char *suffix) {
    const size_t length = strlen(string), tail = strlen(suffix);
    return length >= tail && string_matches(string + length - tail, suffix);
}

size_t string_width(const char *string) {
    size_t width = 0;
    for (; *string; string++) width += ((unsigned char)*string & 0xC0) != 0x80;
    return width;
}

bool names_find(NameList names, const char *name, size_t *index) {
    for (size_t i = 0; names(i); i++)
        if (string_matches(names(i), name)) {
            *index = i;
            return true;
        }
    return false;
}

/* Levenshtein's distance. */
static size_t edit_distance(const char *a, const char *b) {
    enum { LONGEST = 64 };
    const size_t length = strlen(b);
    if (length >= LONGEST) return SIZE_MAX;
    size_t row[LONGEST] = {0};
    for (size_t j = 0; j <= length; j++) row[j] = j;
    for (; *a; a++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            const bool differ = tolower((unsigned char)*a) != tolower((unsigned char)b[j - 1]);
            const size_t cost = size_min(diagonal + differ, size_min(row[j], row[j - 1]) + 1);
            diagonal = row[j];
            row[j] = cost;
        }
    }
    return row[length];
}

bool names_suggest(NameList names, const char *wrong, Error *error) {
    const char *nearest = NULL;
    size_t least = strlen(wrong) / 3 + 2;
    for (size_t i = 0; names(i); i++) {
        size_t distance = edit_distance(wrong, names(i));
        if (strlen(wrong) >= 3 && string_starts_with(names(i), wrong))
            distance = size_min(distance, 2);
        if (distance < least) {
            least = distance;
            nearest = names(i);
        }
    }
    if (nearest) error_append(error, "; did you mean \"%s\"?", nearest);
    return nearest != NULL;
}

void names_join(NameList names, Text *text) {
    for (size_t i = 0; names(i); i++) text_append(text, "%s%s", i ? ", " : "", names(i));
}
