/* A CODE as users write it: a name or a path. */
#pragma once

#include "codes/catalog/release.h"
#include "codes/code.h"

/* Builds a named code or reads a file. A path is taken from `folder`, or from the home folder after
 * ~. With `nonunitary`, any matrices are accepted, as a general code that is not unitary. Some
 * names and .ustm files give such a code either way. */
Status source_load(const char *source, const char *folder, bool nonunitary, Code *code,
                   Error *error);

/* `source` with any path made absolute. To be freed. */
char *source_absolute(const char *source, const char *folder);

/* Whether it names a code of the catalogue, whose words depend on the release. */
bool source_is_in_catalog(const char *source);

/* The release after such a name's @, or else `fallback`. */
Release source_release(const char *source, Release fallback);

/* The CODE that stands today for what `source` did in that release. To be freed. */
char *source_in_release(const char *source, Release release);

/* Whether they are one built-in name, but for a release, or files of one name in any folders. */
bool source_names_match(const char *first, const char *second);
