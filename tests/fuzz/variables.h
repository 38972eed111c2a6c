/* MATLAB variables of any shape and nesting, spelled by a fuzzer's bytes. The bytes of a .mat file
 * are matio's to parse, but for their outline; what it makes of them is ours. */
#pragma once

#include "codes/code.h"
#include "codes/files/format.h"
#include "common/text.h"

/* Reads the variables that `bytes` spell: from memory, or through a file if the first byte is 0. */
Status variables_read(const Text *bytes, const FileName *name, Code *code, Error *error);
