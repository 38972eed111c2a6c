/* What every gnuplot script needs: a terminal for each format, and users' text quoted. */
#pragma once

#include "common/workers.h"
#include "plots/settings.h"

/* What the script prints in place of drawing a picture that this gnuplot cannot. */
#define SCRIPT_LACKS_CAIRO "this gnuplot was built without cairo, so it draws only SVG"

/* STEM.tex holds only a figure's text. It includes the rest from STEM and this ending. */
#define TEX_GRAPHICS "-tex.pdf"

/* The commands between these two draw STEM.png, or the like, in gnuplot's working folder. They find
 * the size for `ps` in the variable `marker`, and must define no datablock. `stem` has only
 * letters, digits, - and _. Text is enhanced, but in the tex format, where it is LaTeX. */
void terminal_open(Text *script, const Page *page, PictureFormat format, const char *stem);
void terminal_close(Text *script, PictureFormat format, const char *stem);

/* Appends a gnuplot string that holds these bytes and runs nothing. Follow it with `noenhanced`. A
 * character among `missing_glyphs`, which may be NULL, and one that XML needs escaped go through
 * functions that terminal_open defines. An invalid character becomes ?. */
void terminal_append_string(Text *script, const char *text, size_t length,
                            const Text *missing_glyphs);

/* Whether that string calls those functions, and so must follow each terminal_open. */
bool terminal_string_varies(const char *text, const Text *missing_glyphs);

/* Notes the characters of a user's text that are invalid, or that these formats (a bit for each)
 * have no font for. Returns the second kind, to be destroyed. */
Text terminal_check_text(const char *text, unsigned formats, const Workers *workers,
                         const Error *error);

/* As #rrggbb. The colours repeat after PALETTE_SIZE. */
enum { PALETTE_SIZE = 12 };
const char *palette_color(size_t index);

/* A value for `dt`. The first is solid, and they repeat after DASH_PATTERNS. */
enum { DASH_PATTERNS = 6 };
const char *palette_dashes(size_t index);
