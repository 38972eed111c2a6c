/* The files codes/catalog/RELEASE/NAME. The build writes the definition. */
#pragma once

#include "codes/catalog/release.h"

typedef struct {
    const char *name;
    Release release; /* that first had these words; it supersedes earlier files of its name */
    const char *text;
} CatalogFile;

/* In order of name and then of release. A zeroed row ends them. */
extern const CatalogFile CATALOG_FILES[];
