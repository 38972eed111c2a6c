/* Messages and the progress line, on standard error. */
#pragma once

#include "codes/design/design.h"

/* One line, after "ustm: ". */
void terminal_say(const char *format, ...) PRINTF_LIKE(1, 2);

/* On a terminal, a line with a bar that rewrites itself. Elsewhere, a plain line now and then.
 * `done` is from 0 to 1; `seconds_left` may be NAN. */
void terminal_progress(double done, double seconds_left, const char *format, ...) PRINTF_LIKE(3, 4);

/* The same, for a design that began at that time on the clock. */
void terminal_design_progress(const char *name, CriterionKind criterion,
                              const DesignProgress *progress, double began);

/* Takes the progress line away, before anything else is printed. */
void terminal_clear(void);

/* Prints UTF-8 text on standard output, padded to `width` columns. */
void terminal_print_padded(const char *text, size_t width);
