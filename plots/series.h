/* Result tables, read for drawing. */
#pragma once

#include "common/workers.h"
#include "plots/settings.h"

/* An empty cell is NAN. */
typedef struct {
    double x;      /* NAN if the swept key has no effect on the curve */
    double errors; /* block errors */
    bool weighted; /* by importance sampling */
    struct {
        double value, low, high;
    } of[QUANTITIES];
} SeriesRow;

/* One curve of one table, in order of x. */
typedef struct {
    char *name, *label, *file;
    char *like;     /* the section whose colour these published points take, or NULL */
    char *part;     /* which of the curves of a file of points it is, or NULL */
    char *receiver; /* if the table has that column; else NULL */
    bool published; /* other people's points */
    bool coded;     /* it has an outer code, so its blocks are codewords */
    CurveStyle look;
    double keys[X_AXES]; /* the values that its rows have in common; NAN for x and the unused */
    SeriesRow *rows;
    size_t count;
} Series;

/* Zero it before use. */
typedef struct {
    Series *series;
    size_t count;
    bool by_ebn0;           /* the tables are known to have been run at given values of Eb/N0 */
    const Workers *workers; /* if set, reading is interrupted when they are stopped */
} SeriesList;

/* Adds the curves of one results.csv, which plots/sheet.h reads: one for each name and each
 * combination of the swept keys. Against a swept key there is also one for each SNR, or for each
 * Eb/N0 if that has the fewer or the rounder values. */
Status series_add_results(SeriesList *list, const char *csv, const char *path, XAxis axis,
                          Error *error);
void series_destroy(SeriesList *list);

/* For a reader of another kind of file. An empty label stands for the name. */
Series *series_create(SeriesList *list, const char *name, const char *label, const char *path);
SeriesRow series_empty_row(void);
void series_insert(Series *series, const SeriesRow *row);

/* A curve's label, then the values that tell it from the others, and its file if another file uses
 * the same label and the entry stands for one file. */
void series_append_legend(const SeriesList *list, size_t index, Text *legend);

/* Published points that each have a `like`, and the same label, marker and measure, share a legend
 * entry. Returns the first series of that entry, and how many it stands for. */
typedef struct {
    size_t first, count;
} SharedEntry;

SharedEntry series_shared_entry(const SeriesList *list, size_t index);

bool series_share_receiver(const Series *a, const Series *b);

/* Those of the set that the series has something to show for. */
unsigned series_quantities(const Series *series, unsigned among);

/* Whether a rate rests on enough errors for a line to pass through it. */
bool series_row_is_reliable(const SeriesRow *row, Quantity quantity);

/* Whether the row has something to show on the quantity's axis. A rate of 0 is shown by the upper
 * limit of its interval. */
bool series_row_shows(const SeriesRow *row, Quantity quantity);

/* Notes each of the quantities, a bit for each, that no curve has, and the curves that a picture
 * of the BER alone leaves out. */
void series_note_missing(const SeriesList *list, unsigned quantities, const Error *error);
