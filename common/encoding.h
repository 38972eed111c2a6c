/* UTF-8: conversion to it, and its characters. */
#pragma once

#include "common/text.h"

#include <stdint.h>

/* Replaces UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or Windows-1252 (with a
 * note) by UTF-8 with LF line ends, plain spaces for no-break ones, and no other control character
 * than the tab. Refuses binary data. `name` is the file, for messages. */
Status encoding_normalize(Text *text, const char *name, Error *error);

/* The bytes of the UTF-8 character that starts here; 1 for a byte that starts none. */
size_t utf8_length(const char *text);

/* Whether this character, or each of a string's, is well-formed UTF-8 and none of U+007F, U+FFFE
 * and U+FFFF, which TeX or XML refuses. */
bool utf8_is_valid(const char *text);
bool utf8_all_valid(const char *text);

/* Whether the character that starts here is among `characters`. */
bool utf8_is_among(const char *text, const Text *characters);

/* The bytes in the first `count` characters. */
size_t utf8_prefix_bytes(const char *text, size_t count);

/* Of the character that starts here, which must have more than one byte. */
uint32_t utf8_code_point(const char *text);
