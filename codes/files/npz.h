/* NumPy's .npz files, which are zip archives of .npy files, through libzip. */
#pragma once

#include "codes/code.h"
#include "codes/files/file_name.h"

/* Reads the named array or else the one code, as codes/files/workspace.h says. The caller destroys
 * `code`, whatever the status. */
Status npz_load(const FileName *name, Code *code, Error *error);
