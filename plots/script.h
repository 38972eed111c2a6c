/* From a figure to a gnuplot script that stands alone. */
#pragma once

#include "plots/figure.h"

/* Appends commands that draw STEM.png and so on, in gnuplot's working folder. `stem` is not users'
 * text; the title and the legends may be anything. */
void script_append(const Figure *figure, const char *title, const char *stem, unsigned formats,
                   Text *script);
