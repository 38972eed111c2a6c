/* Growing strings, and the small operations on text that the readers share. None depends on the
 * locale. */
#pragma once

#include "common/error.h"

#include <stdbool.h>
#include <stddef.h>

/* Classes and cases of ASCII characters. Those of <ctype.h> change with the locale. */
static inline bool ascii_is_digit(char c) { return c >= '0' && c <= '9'; }
static inline bool ascii_is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
static inline int ascii_lower(char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; }
static inline bool ascii_is_letter(char c) {
    return ascii_lower(c) >= 'a' && ascii_lower(c) <= 'z';
}
static inline bool ascii_is_letter_or_digit(char c) {
    return ascii_is_letter(c) || ascii_is_digit(c);
}

/* Any bytes, with a terminator after them. Zero it before use. */
typedef struct {
    char *data; /* NULL until something is appended */
    size_t length, capacity;
} Text;

void text_append_bytes(Text *text, const void *bytes, size_t length);
void text_append(Text *text, const char *format, ...) PRINTF_LIKE(2, 3);
void text_destroy(Text *text);
void text_release(void *text); /* the same, with the type that a Cleanup takes */

/* The contents; never NULL. */
static inline const char *text_string(const Text *text) { return text->data ? text->data : ""; }

/* New strings, to be freed. */
char *string_copy(const char *string) __attribute__((returns_nonnull));
char *string_format(const char *format, ...) PRINTF_LIKE(1, 2) __attribute__((returns_nonnull));

/* Cuts white space from both ends, in place. */
char *string_trim(char *string);

/* Ends the field at `*cursor` at the first of `separators`, moves the cursor past it and returns
 * the field. Returns NULL after the last field. */
char *string_next_field(char **cursor, const char *separators);

/* These three ignore the case of ASCII letters. */
bool string_matches(const char *a, const char *b);
bool string_starts_with(const char *string, const char *prefix);
bool string_ends_with(const char *string, const char *suffix);

/* The columns that UTF-8 text takes on a terminal, at one for each character. */
size_t string_width(const char *string);

/* Lists the names in a table: the name at `index`, or NULL from the first index past the end. */
typedef const char *(*NameList)(size_t index);

/* Ignores letter case. Returns whether the name is listed, and only then sets `index`. */
bool names_find(NameList names, const char *name, size_t *index);

/* Appends `; did you mean "NAME"?` to the message if `wrong` is a name misspelt or cut short, and
 * returns whether it did. A name that merely looks alike is not offered: it may be another
 * quantity. */
bool names_suggest(NameList names, const char *wrong, Error *error);

/* Appends the names, separated by commas. */
void names_join(NameList names, Text *text);
