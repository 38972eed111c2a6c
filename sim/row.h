/* A point as a row of results. */
#pragma once

#include "sim/curve.h"

/* A value that does not apply is NAN, NO_COUNT or the empty text. */
typedef struct {
    const char *code, *label, *estimator, *stop, *outer_code;
    double snr_db, ebn0_db;
    uint64_t receive_antennas, blocks, block_errors, bits, bit_errors;
    Estimate bler, ber;
    Prediction prediction;
    double mutual_information, bit_information, ml_lower_bound;
} Row;

/* It points into the curve. */
Row row_of(const Curve *curve, const Point *point);

typedef enum { COLUMN_TEXT, COLUMN_COUNT, COLUMN_REAL } ColumnKind;

typedef struct {
    const char *name;
    size_t offset; /* in a Row */
    ColumnKind kind;
    int digits; /* that a real is written with; 0 for as many as read back exactly */

    /* If set, the column comes after any swept keys, and only if some curve asks for it. */
    bool (*is_asked_by)(const Curve *curve);
} Column;

/* The columns of results.csv, in order. NULL from the first index past the end. */
const Column *column_get(size_t index);

/* The count that does not apply. */
#define NO_COUNT UINT64_MAX

static inline const void *row_cell(const Row *row, const Column *column) {
    return (const char *)row + column->offset;
}
