/* A scenario file, read into the settings of each curve. */
#pragma once

#include "sim/scenario/settings.h"

typedef struct {
    char *path, *folder;
    Settings *shared; /* [simulation], [channel] and [plot] */
    CurveSection *curves;
    size_t count;
    CurveSection *data; /* the [data NAME] sections */
    size_t data_count;
    char **flags; /* each `--set ...`, which places point to */
    size_t flag_count;
} Scenario;

/* `overrides` are SECTION.KEY=VALUE. It checks each value, but not how they fit together. The
 * caller destroys the scenario, whatever the status. */
Status scenario_read(const char *path, const char *const *overrides, size_t count,
                     Scenario *scenario, Error *error);

/* The same, for text that is already normalised. */
Status scenario_parse(const char *text, const char *path, const char *const *overrides,
                      size_t count, Scenario *scenario, Error *error);

void scenario_destroy(Scenario *scenario);

/* For a scenario that is built in memory. The first ignores letter case, and may give NULL. The
 * second appends a section with every default. */
CurveSection *sections_find(CurveSection *sections, size_t count, const char *name);
CurveSection *sections_add(CurveSection **sections, size_t *count, const char *name);
