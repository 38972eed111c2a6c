/* The distance spectrum: the distribution of the distances over all pairs of a code. */
#pragma once

#include "codes/measures/code_info.h"
#include "codes/measures/resolution.h"
#include "common/text.h"

/* Up to DISTANCE_MAX_SHELLS distances are listed singly. Beyond that they are binned in steps of
 * 0.005, which is as fine as a plot shows, and leaves few pairs too near an edge for single
 * precision. */
enum { DISTANCE_MAX_SHELLS = 1000, DISTANCE_BIN_STEPS = 5000 };

/* The unordered pairs up to a distance or equal to it, less those of the shells before. */
typedef struct {
    double distance;
    uint64_t pairs;
    double neighbours; /* the mean number that a word has in this shell and those before */
} Shell;

/* For each DistanceKind, shells of rising distance, none empty. The first is at the least distance.
 * The rest are at the code's own distances, to six decimals, if those are few and the pairs were
 * taken class by class, and otherwise at multiples of the bin. A zero gap makes the product 0. */
typedef struct {
    Shell shells[DISTANCE_KINDS][DISTANCE_MAX_SHELLS];
    size_t counts[DISTANCE_KINDS];
} DistanceSpectrum;

/* One pass over the pairs, with the counts that double precision gives. The words must be unitary,
 * and `info` theirs. Meaningless if the workers were stopped. */
void distance_spectrum_measure(const Code *code, const CodeInfo *info, const Workers *workers,
                               DistanceSpectrum *spectrum);

/* Appends a row for each shell, after the header if `csv` is empty. */
void distance_spectrum_append_csv(const DistanceSpectrum *spectrum, const char *name, Text *csv);
