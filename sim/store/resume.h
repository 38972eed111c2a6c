/* Resuming: compares a curve's settings with its record in the checkpoint, and restores points. */
#pragma once

#include "sim/scenario/scenario.h"
#include "sim/store/checkpoint.h"
#include "sim/study.h"

/* Before the curves are planned: a section that names a code of the catalogue, as its records did,
 * takes their release as its `version`. */
void resume_pin_releases(const Checkpoint *checkpoint, Scenario *scenario, const Error *error);

/* A record is named by its curve's id, which changes when a key starts or stops being swept. If the
 * curve has none, it takes over its section's record with the same settings, if there is one. */
void resume_match_record(const Study *study, const Curve *curve, Checkpoint *checkpoint);

/* The name of the record that holds the points of one search for a target. It includes a hash of
 * the code and settings in the curve's own `record`. To be freed. */
char *resume_search_name(const Curve *curve, const CurveRecord *record, const char *search);

/* Restores the record's points, and applies the current stop rule to them. Refuses, naming the
 * setting, if its counts were made with other settings. */
Status resume_points(Curve *curve, CurveRecord *record, Error *error);

/* Whether the record has counts or predictions, which hold only for its code. */
bool resume_depends_on_code(const CurveRecord *record);

/* Whether the record's code was made with the current settings, and from the current source or
 * start. A record of format 1 knows only the name of that. */
bool resume_has_same_code_settings(const Curve *curve, const CurveRecord *record);

/* Once the curve has its code, refuses it if the record's work was done with another. */
Status resume_check_code(const Curve *curve, const CurveRecord *record, Error *error);

/* Writes the current settings, source and code path into the record. */
void resume_record_settings(const Curve *curve, CurveRecord *record);
