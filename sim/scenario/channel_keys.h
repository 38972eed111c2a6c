/* Checks of the [channel] keys against the model that `fading` names. */
#pragma once

#include "sim/scenario/settings.h"

/* Refuses settings that lack a key which the model needs. */
Status channel_keys_check(const Settings *settings, Error *error);

/* Notes that a key, given at `place`, needs another model. Returns false, with no note, if it is
 * not a key of any model. */
bool channel_keys_note_unread(const Setting *setting, Place place, const Error *error);
