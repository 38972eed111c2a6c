/* A run's plots. */
#pragma once

#include "sim/run.h"

/* Writes plot.gp and, if `draw`, has gnuplot draw it. A missing gnuplot is only a note. Appends the
 * pictures' paths to `drawn`, a line each, the main one last. */
Status drawing_make(const Run *run, bool draw, Text *drawn, Error *error);
