/* How wide this machine's fonts are, and which characters they lack: Cairo draws those as huge
 * black boxes. */
#pragma once

#include "common/text.h"
#include "common/workers.h"

/* Appends to `lacking`, once each and in UTF-8, the characters of `text` that no font has. It asks
 * fontconfig's fc-list, and finds none if that is not installed. */
void fonts_find_lacking(const char *text, const Workers *workers, Text *lacking);

/* The bytes of the UTF-8 character that starts here; 1 for a byte that starts none. */
size_t character_length(const char *text);

/* Whether this character, or each of a string's, is well-formed UTF-8 and none of U+007F, U+FFFE
 * and U+FFFF, which TeX or XML refuses. */
bool character_is_valid(const char *text);
bool characters_are_valid(const char *text);

/* Whether the character that starts here is among `characters`. */
bool character_is_among(const char *text, const Text *characters);

/* The bytes in the first `count` characters. */
size_t characters_bytes(const char *text, size_t count);

/* About how wide these bytes are in Times. The first `markup` of them are LaTeX. */
double font_text_ems(const char *text, size_t length, size_t markup);

/* How much wider than Times the font is that fontconfig gives for this name. Any but Times and its
 * equals is taken to be as wide as DejaVu, which is the usual fallback and wider than most. */
double font_width(const char *font, const Workers *workers);

/* The same for a LaTeX document's font: Computer Modern at 8 points. */
#define LATEX_FONT_WIDTH 1.17
