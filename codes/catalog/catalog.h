/* The stored best codes: the files of codes/catalog/, built into the program. Those that a later
 * release superseded are kept, so that a name can be given the words that it once had. */
#pragma once

#include "codes/catalog/release.h"
#include "codes/code.h"
#include "codes/measures/diversity.h"

typedef enum { CATALOG_BEST_SUM, CATALOG_BEST_PRODUCT } CatalogKind;

typedef struct {
    CatalogKind kind;
    size_t antennas, rows, size;
    Diversity diversity; /* as recorded in the file */
    char name[48];       /* as `best-sum:2:16:4` */
} CatalogEntry;

/* Today's entries, in order of kind, rows, antennas and size. */
size_t catalog_count(void);
CatalogEntry catalog_entry(size_t index);

/* The stored code itself. */
Status catalog_load_entry(size_t index, Code *code, Error *error);

/* The best code of any size up to the largest stored for these antennas and rows: a stored one, of
 * either kind, or a larger one thinned, with a note. Its value is within 1e-6 of every larger
 * stored code's, or above. Refuses other sizes, with the largest and the command that designs them.
 * It gives the words that `release` gave, or else the first later one that had the name, and notes
 * if today's are better. */
Status catalog_load(CatalogKind kind, size_t antennas, size_t rows, size_t size, Release release,
                    Code *code, Error *error);

/* The last release up to this one that changed the catalogue, or 0. */
Release catalog_edition(Release release);

/* The files codes/catalog/RELEASE/NAME. The build writes the definition. */
typedef struct {
    const char *name;
    Release release; /* that first had these words; it supersedes earlier files of its name */
    const char *text;
} CatalogFile;

/* In order of name and then of release. A zeroed row ends them. */
extern const CatalogFile CATALOG_FILES[];
