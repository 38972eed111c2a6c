/* The stored best codes: the files of codes/catalog/, built into the program. Those that a later
 * release superseded are kept, so that a name can be given the words that it once had. */
#pragma once

#include "codes/catalog/release.h"
#include "codes/code.h"
#include "codes/measures/diversity.h"
#include "codes/measures/resolution.h"

typedef struct {
    DistanceKind kind;
    size_t antennas, rows, size;
    Diversity diversity; /* as recorded in the file */
    char name[48];       /* as `best-sum:2:16:4` */
} CatalogEntry;

/* The current release's entries, in order of kind, rows, antennas and size. */
size_t catalog_count(void);
CatalogEntry catalog_entry(size_t index);

/* Loads the stored code of catalog_entry(index). */
Status catalog_load_entry(size_t index, Code *code, Error *error);

/* Loads the best code of any size up to the largest stored for these antennas and rows: a stored
 * one, of either kind, or a larger one thinned, with a note. Its value is at least that of every
 * larger stored code, less 1e-6. Other sizes are refused, naming the largest and the command that
 * designs them. The words are those of `release`, or else of the first later one that had the name;
 * a note says if the current ones are better. */
Status catalog_load(DistanceKind kind, size_t antennas, size_t rows, size_t size, Release release,
                    Code *code, Error *error);

/* The last release up to this one that changed the catalogue, or 0. */
Release catalog_edition(Release release);

typedef struct {
    const char *name;
    Release release; /* the first with these words; supersedes earlier files of this name */
    const char *text;
} CatalogFile;

/* The files codes/catalog/RELEASE/NAME, by name and then release, ending in a zeroed row.
 * scripts/embed-catalog.sh writes the definition. */
extern const CatalogFile CATALOG_FILES[];
