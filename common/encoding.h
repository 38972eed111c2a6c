/* Text as people save it, turned into the one form that the readers know. */
#pragma once

#include "common/text.h"

/* Replaces UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or Windows-1252 (with a
 * note) by UTF-8 with LF line ends, plain spaces for no-break ones, and no other control character
 * than the tab. Refuses binary data. `name` is the file, for messages. */
Status encoding_normalize(Text *text, const char *name, Error *error);
