/* What a picture needs besides results.csv, as keys of ustm_plot: a scenario's [plot] section, the
 * look of its curves, and its published points. */
#pragma once

#include "sim/api/call.h"
#include "sim/scenario/scenario.h"

/* Appends a table with the columns key and value. */
void plot_keys_print(const Scenario *scenario, const Study *study, Text *csv);

/* The first sets the keys of the whole picture in scenario->shared. The second sets those of
 * scenario->curves, and makes the [data NAME] sections. */
Status plot_keys_read_shared(const ustm_settings *given, Scenario *scenario, Error *error);
Status plot_keys_read_sections(const ustm_settings *given, Scenario *scenario, Error *error);
