/* Messages and the progress line, on standard error. */
#pragma once

#include "common/progress.h"

/* One line, after "ustm: ". */
void terminal_say(const char *format, ...) PRINTF_LIKE(1, 2);

/* On a terminal it shows as a line with a bar that rewrites itself, and elsewhere as a plain line
 * now and then. */
Progress terminal_progress(void);

/* Takes the progress line away, before anything else is printed. */
void terminal_clear(void);

/* Prints UTF-8 text on standard output, padded to `width` columns. */
void terminal_print_padded(const char *text, size_t width);
