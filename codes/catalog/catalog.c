#include "codes/catalog/catalog.h"

#include "codes/catalog/thin.h"
#include "codes/files/ustm.h"
#include "common/c_locale.h"
#include "common/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *const CRITERIA[] = {"sum", "product"};

/* Values this close are equal but for the six decimals that words are stored to. */
static const double ROUNDING = 1e-6;

/* Release 1 had only the stored codes, each under its own name. */
static const Release FIRST_TO_THIN = RELEASE(2, 0, 0);

/* Whether `release` had the file, and had not superseded it. */
static bool is_in_release(const CatalogFile *file, Release release) {
    const CatalogFile *next = file + 1;
    return file->release <= release &&
           !(next->name && next->release <= release && strcmp(next->name, file->name) == 0);
}

Release catalog_edition(Release release) {
    Release edition = 0;
    for (const CatalogFile *file = CATALOG_FILES; file->name; file++)
        if (file->release <= release && file->release > edition) edition = file->release;
    return edition;
}

/* The first release after this one that changed the catalogue, or 0. */
static Release next_edition(Release release) {
    Release next = 0;
    for (const CatalogFile *file = CATALOG_FILES; file->name; file++)
        if (file->release > release && (!next || file->release < next)) next = file->release;
    return next;
}

size_t catalog_count(void) {
    const Release today = release_current();
    size_t count = 0;
    for (const CatalogFile *file = CATALOG_FILES; file->name; file++)
        count += is_in_release(file, today);
    return count;
}

static const CatalogFile *file_at(size_t index) {
    const Release today = release_current();
    const CatalogFile *file = CATALOG_FILES;
    while (!is_in_release(file, today) || index-- > 0) file++;
    return file;
}

/* The number after `key` in a stored file's header, or 0. */
static double header_value(const char *file, const char *key) {
    const char *at = strstr(file, key);
    return at ? c_strtod(at + strlen(key), NULL) : 0;
}

static void write_name(CatalogEntry *entry) {
    const int length = c_snprintf(entry->name, sizeof entry->name, "best-%s:%zu:%zu",
                                  CRITERIA[entry->kind], entry->antennas, entry->size);
    if (entry->rows != entry->antennas)
        c_snprintf(entry->name + length, sizeof entry->name - (size_t)length, ":%zu", entry->rows);
}

static CatalogEntry describe(const CatalogFile *file) {
    char header[1024];
    c_snprintf(header, sizeof header, "%.*s", (int)sizeof header - 1, file->text);
    CatalogEntry entry = {
        .kind = strstr(header, "# best: sum") ? BY_SUM : BY_PRODUCT,
        .antennas = (size_t)header_value(header, "# transmit_antennas:"),
        .rows = (size_t)header_value(header, "# block_length:"),
        .size = (size_t)header_value(header, "# size:"),
        .diversity = {header_value(header, "# diversity_sum:"),
                      header_value(header, "# diversity_product:")},
    };
    if (!entry.rows) entry.rows = entry.antennas;
    write_name(&entry);
    return entry;
}

CatalogEntry catalog_entry(size_t index) { return describe(file_at(index)); }

static Status load_file(const CatalogFile *file, Code *code, Error *error) {
    const CatalogEntry entry = describe(file);
    Text contents = {0};
    text_append_bytes(&contents, file->text, strlen(file->text));
    Error parse_error = {0}; /* large codes are stored rounded, and correcting that needs no note */
    const Status status =
        ustm_parse(&contents, &(FileName){.path = entry.name}, code, &parse_error);
    text_destroy(&contents);
    return status == STATUS_OK ? STATUS_OK : error_fail(error, "%s", parse_error.message);
}

Status catalog_load_entry(size_t index, Code *code, Error *error) {
    return load_file(file_at(index), code, error);
}

typedef struct {
    DistanceKind kind;
    size_t antennas, rows, size;
    Release release;
} Query;

/* The file that answers a query, or NULL, and the value of the words that are kept of it. */
typedef struct {
    const CatalogFile *file;
    double value;
} Choice;

/* Describes the file if it is in the query's release, with its antennas and rows. */
static bool has_dimensions(const CatalogFile *file, const Query *query, CatalogEntry *entry) {
    if (!is_in_release(file, query->release)) return false;
    *entry = describe(file);
    return entry->antennas == query->antennas && entry->rows == query->rows;
}

static bool can_supply(const CatalogFile *file, const Query *query, CatalogEntry *entry) {
    if (!has_dimensions(file, query, entry)) return false;
    return query->release < FIRST_TO_THIN ? entry->size == query->size && entry->kind == query->kind
                                          : entry->size >= query->size;
}

static Status refuse_size(const Query *query, Error *error) {
    CatalogEntry largest = {0}, entry;
    for (const CatalogFile *file = CATALOG_FILES; file->name; file++)
        if (has_dimensions(file, query, &entry) && entry.size > largest.size) largest = entry;
    const bool square = query->rows == query->antennas;
    const Status status =
        largest.size
            ? error_refuse(error, "the catalogue's largest code of this kind is best-%s%s",
                           CRITERIA[query->kind], strchr(largest.name, ':'))
            : error_refuse(error,
                           "the catalogue has no %s; `ustm codes --catalogue` lists its codes",
                           square ? "square codes for this M" : "codes for this M and T");
    error_append(error, ". To design it:\n  ustm design --transmit-antennas %zu --size %zu",
                 query->antennas, query->size);
    if (!square) error_append(error, " --block-length %zu", query->rows);
    error_append(error, " --criterion %s -o code.ustm", CRITERIA[query->kind]);
    return status;
}

/* Among the files with enough words, that of the highest recorded value. Ties within rounding go to
 * the exact size, and then to the same kind. */
static Choice find_highest(const Query *query) {
    Choice best = {0};
    double highest = -INFINITY;
    CatalogEntry entry;
    for (const CatalogFile *file = CATALOG_FILES; file->name; file++) {
        if (!can_supply(file, query, &entry)) continue;
        const double tie_break = entry.size > query->size ? 0 : entry.kind == query->kind ? 1 : 0.5;
        const double value = query->kind == BY_SUM ? entry.diversity.sum : entry.diversity.product;
        if (value + tie_break * ROUNDING > highest) best = (Choice){file, value};
        highest = fmax(highest, value + tie_break * ROUNDING);
    }
    return best;
}

/* Thinning can raise a value, so if the highest is a larger code, every larger code is thinned and
 * compared. */
static Status choose(const Query *query, Choice *best, Error *error) {
    *best = find_highest(query);
    if (!best->file || describe(best->file).size == query->size) return STATUS_OK;
    size_t *chosen = memory_allocate(query->size, sizeof *chosen);
    Status status = STATUS_OK;
    CatalogEntry entry;
    for (const CatalogFile *file = CATALOG_FILES; file->name && status == STATUS_OK; file++) {
        if (!can_supply(file, query, &entry) || !thin_is_quick(entry.size, query->size)) continue;
        Code code = {0};
        status = load_file(file, &code, error);
        const double thinned =
            status == STATUS_OK ? thin_choose(&code, query->kind, query->size, best->value, chosen)
                                : 0;
        if (thinned > best->value) *best = (Choice){file, thinned};
        code_destroy(&code);
    }
    free(chosen);
    return status;
}

static bool is_stored(const Query *query) {
    CatalogEntry entry;
    for (const CatalogFile *file = CATALOG_FILES; file->name; file++)
        if (has_dimensions(file, query, &entry) && entry.size == query->size) return true;
    return false;
}

static Status note_if_superseded(const Query *query, double value, Error *error) {
    if (!next_edition(query->release)) return STATUS_OK;
    Query today = *query;
    today.release = catalog_edition(release_current());
    Choice best;
    TRY(choose(&today, &best, error));
    CatalogEntry asked = {query->kind, query->antennas, query->rows, query->size};
    write_name(&asked);
    if (best.value > value + ROUNDING)
        error_note(error,
                   "%s has the words that ustm %s gave it; there is now a better code, %s@%s",
                   asked.name, release_write(query->release).text, asked.name,
                   release_write(today.release).text);
    return STATUS_OK;
}

Status catalog_load(DistanceKind kind, size_t antennas, size_t rows, size_t size, Release release,
                    Code *code, Error *error) {
    Query query = {kind, antennas, rows, size, release};
    while (!find_highest(&query).file && next_edition(query.release))
        query.release = next_edition(query.release);
    Choice best;
    TRY(choose(&query, &best, error));
    if (!best.file) return refuse_size(&query, error);
    TRY(note_if_superseded(&query, best.value, error));
    TRY(load_file(best.file, code, error));
    if (code->size == size) return STATUS_OK;
    const CatalogEntry parent = describe(best.file);
    error_note(error, "the best %s of %zu words is thinned from the stored %s%s", CRITERIA[kind],
               size, parent.name,
               is_stored(&query) ? ", which beats the stored code of that size"
                                 : "; `ustm design` may find a better code");
    thin_code(code, kind, size);
    return STATUS_OK;
}
