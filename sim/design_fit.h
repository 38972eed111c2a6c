/* Whether a code's criterion fits the link that the code will run on. */
#pragma once

#include "sim/curve.h"

/* Refuses criterion = link on a link that it cannot describe. The code has `antennas` columns. */
Status design_fit_check(const Settings *settings, size_t antennas, Error *error);

/* Whether the receiver that a design is for can tell apart words of the same X X^*. */
bool design_fit_sees_phase(const CodePlan *plan);

/* For a code that is made by itself: notes the channel keys that will have no effect on it. */
void design_fit_note_keys(const CodePlan *plan, const Error *error);

/* Notes, once for each section, a design for another channel or receiver than its curve's. */
void design_fit_note_curves(const Curve *curves, size_t count, const Error *error);
