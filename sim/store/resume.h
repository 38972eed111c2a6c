/* Between a curve and its record in the checkpoint. */
#pragma once

#include "sim/scenario/scenario.h"
#include "sim/store/checkpoint.h"
#include "sim/study.h"

/* Before the curves are planned: a section that names a code of the catalogue, as its records did,
 * takes their release as its `version`. */
void resume_pin_releases(const Checkpoint *checkpoint, Scenario *scenario, const Error *error);

/* A record is named by its curve's id, which changes when a key starts or stops being swept. If the
 * curve has none, it takes over its section's record with the same settings, if there is one. */
void resume_follow_sweep(const Study *study, const Curve *curve, Checkpoint *checkpoint);

/* The name of the record that holds the points of one search for a target. It stands for the
 * curve's code and settings too, as its own `record` has them. To be freed. */
char *resume_search_name(const Curve *curve, const CurveRecord *record, const char *search);

/* Takes up the record's points, as far as today's stop rule allows. Refuses, naming the setting, if
 * its counts were made with other settings. */
Status resume_points(Curve *curve, CurveRecord *record, Error *error);

/* Whether the record has counts or predictions, which hold only for its code. */
bool resume_depends_on_code(const CurveRecord *record);

/* Whether the record's code was made with today's settings, and from today's source or start. A
 * record of format 1 knows only the name of that. */
bool resume_has_same_recipe(const Curve *curve, const CurveRecord *record);

/* The same refusal as above, once the curve has its code. */
Status resume_check_code(const Curve *curve, const CurveRecord *record, Error *error);

/* Writes today's settings, source and code path into the record. */
void resume_record_settings(const Curve *curve, CurveRecord *record);
