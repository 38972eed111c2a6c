/* A run's plots. */
#pragma once

#include "plots/series.h"
#include "sim/store/run.h"

/* Refuses, before any work is done, what could not be drawn: a bad data file, an unknown `like`, an
 * empty range, or an x_axis that nothing sweeps. */
Status run_plots_check(const Run *run, Error *error);

/* Writes plot.gp and, if `draw`, has gnuplot draw it. A missing gnuplot is only a note. Appends the
 * pictures' paths to `drawn`, a line each, the main one last. Once the run is stopped, a large plot
 * is skipped. */
Status run_plots_make(const Run *run, bool draw, Text *drawn, Error *error);

/* The rest serves a picture that is drawn later, with no run. */

/* Whether every curve was run at given values of Eb/N0. */
bool run_plots_by_ebn0(const Study *study);

/* Adds the points of the [data NAME] sections. */
Status run_plots_add_data(const Scenario *scenario, SeriesList *list, Error *error);
