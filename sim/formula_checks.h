/* Whether a curve's settings suit a code with no list, or a receiver that needs a formula. */
#pragma once

#include "sim/scenario/settings.h"

/* Refuses whatever needs a list or a formula that the code lacks, with the key at fault. `code` is
 * NULL if it is still to be designed. */
Status formula_check_settings(const Settings *settings, const Code *code, Error *error);
