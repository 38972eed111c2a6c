/* How wide this machine's fonts are, and which characters they lack: Cairo draws those as huge
 * black boxes. */
#pragma once

#include "common/text.h"
#include "common/workers.h"

/* Appends to `missing_glyphs`, once each and in UTF-8, the characters of `text` that no font has.
 * It asks fontconfig's fc-list, and finds none if that is not installed. */
void fonts_find_missing_glyphs(const char *text, const Workers *workers, Text *missing_glyphs);

/* About how wide these bytes are in Times. The first `markup` of them are LaTeX. */
double font_text_ems(const char *text, size_t length, size_t markup);

/* How much wider than Times the font is that fontconfig gives for this name. Any but Times and its
 * equals is taken to be as wide as DejaVu, which is the usual fallback and wider than most. */
double font_width(const char *font, const Workers *workers);

/* The same for a LaTeX document's font: Computer Modern at 8 points. */
#define LATEX_FONT_WIDTH 1.17
