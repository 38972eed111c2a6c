#include "common/text.h"

#include "common/c_locale.h"
#include "common/memory.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static void reserve(Text *text, size_t extra) {
    if (text->data && text->length + extra < text->capacity) return;
    const size_t capacity = size_max(2 * text->capacity, text->length + extra + 64);
    text->data = memory_resize(text->data, capacity, 1);
    text->capacity = capacity;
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
    const int printed = c_vsnprintf(text->data + text->length, room, format, arguments);
    const size_t length = printed > 0 ? (size_t)printed : 0;
    if (length >= room) {
        reserve(text, length);
        c_vsnprintf(text->data + text->length, length + 1, format, again);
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

void text_release(void *text) { text_destroy(text); }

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
    while (ascii_is_space(*string)) string++;
    size_t length = strlen(string);
    while (length > 0 && ascii_is_space(string[length - 1])) string[--length] = '\0';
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

static bool same_letter(char a, char b) { return ascii_lower(a) == ascii_lower(b); }

bool string_matches(const char *a, const char *b) {
    while (*a && same_letter(*a, *b)) a++, b++;
    return !*a && !*b;
}

bool string_starts_with(const char *string, const char *prefix) {
    while (*prefix && same_letter(*string, *prefix)) string++, prefix++;
    return !*prefix;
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

static const char WORD_BREAKS[] = "_- ";

/* UNRELATED is more edits than any suggestion may need. No name has a word near LONGEST_WORD. */
enum { UNRELATED = 100, LONGEST_WORD = 32 };

static size_t differences(const char *a, const char *b, size_t length) {
    size_t count = 0;
    for (size_t i = 0; i < length; i++) count += !same_letter(a[i], b[i]);
    return count;
}

/* Levenshtein's distance, with a swap of two neighbours as one edit. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length) {
    size_t cost[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    for (size_t i = 0; i <= a_length; i++)
        for (size_t j = 0; j <= b_length; j++) {
            cost[i][j] = i + j;
            if (i == 0 || j == 0) continue;
            cost[i][j] = size_min(cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]),
                                  size_min(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                cost[i][j] = size_min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[a_length][b_length];
}

/* The typing errors that turn the word `right` into `typed`, or UNRELATED. The limits keep apart
 * the field's near neighbours: x and y, min and max, ber and ser, snr and sinr, seed and speed,
 * coherent and incoherent, precision and prediction, esn0 and ebn0. */
static size_t word_typos(const char *typed, size_t typed_length, const char *right, size_t length) {
    const size_t shorter = size_min(typed_length, length);
    if (shorter == 0 || size_max(typed_length, length) > LONGEST_WORD) return UNRELATED;
    const size_t edits = edit_distance(typed, typed_length, right, length);
    const bool swapped =
        typed_length == length && edits == 1 && differences(typed, right, length) == 2;
    const bool plural = typed_length == length + 1 && same_letter(typed[length], 's') &&
                        differences(typed, right, length) == 0;
    if (edits == 0 || swapped || plural) return edits;
    const size_t allowed =
        shorter >= 8 ? 2
                     : shorter >= 5 || (shorter == 4 && typed_length == length && typed[3] != '0');
    return same_letter(*typed, *right) && edits <= allowed ? edits : UNRELATED;
}

/* The same for a whole name, word by word. */
static size_t name_typos(const char *typed, const char *name) {
    size_t typos = 0;
    while (typos < UNRELATED && (*typed || *name)) {
        typed += strspn(typed, WORD_BREAKS);
        name += strspn(name, WORD_BREAKS);
        const size_t typed_length = strcspn(typed, WORD_BREAKS),
                     length = strcspn(name, WORD_BREAKS);
        typos += word_typos(typed, typed_length, name, length);
        typed += typed_length;
        name += length;
    }
    return typos;
}

/* The letters that `typed` lacks at the end of `name`, whatever the breaks between words; UNRELATED
 * unless it has the first three or more. */
static size_t missing_suffix_length(const char *typed, const char *name) {
    for (size_t matched = 0;; matched++, typed++, name++) {
        typed += strspn(typed, WORD_BREAKS);
        name += strspn(name, WORD_BREAKS);
        if (!*typed) return matched >= 3 ? strlen(name) : UNRELATED;
        if (!same_letter(*typed, *name)) return UNRELATED;
    }
}

bool names_suggest(NameList names, const char *wrong, Error *error) {
    const char *nearest = NULL;
    size_t least = UNRELATED;
    for (size_t i = 0; names(i); i++) {
        const size_t distance =
            size_min(name_typos(wrong, names(i)), missing_suffix_length(wrong, names(i)));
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
