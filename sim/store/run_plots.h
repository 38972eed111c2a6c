/* A run's plots. */
#pragma once

#include "sim/store/run.h"

/* Refuses, before any work is done, what could not be drawn: a bad data file, an unknown `like`, an
 * empty range, or an x_axis that nothing sweeps. */
Status run_plots_check(const Run *run, Error *error);

/* Writes plot.gp and, if `draw`, has gnuplot draw it. A missing gnuplot is only a note. Appends the
 * pictures' paths to `drawn`, a line each, the main one last. Once the run is stopped, a large plot
 * is skipped. */
Status run_plots_make(const Run *run, bool draw, Text *drawn, Error *error);
