/* Our own text format. docs/formats.md describes it. */
#pragma once

#include "codes/code.h"
#include "codes/files/format.h"
#include "common/text.h"

enum { USTM_FORMAT = 2 }; /* the latest */

/* The caller destroys `code`, whatever the status. */
Status ustm_load(const FileName *name, Code *code, Error *error);
Status ustm_parse(const Text *contents, const FileName *name, Code *code, Error *error);

/* Reads back bit for bit. */
void ustm_print(const Code *code, Text *contents);
