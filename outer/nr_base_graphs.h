/* The two base graphs of 5G's LDPC code. */
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { NR_LIFTING_SETS = 8 };

/* It stands for an identity matrix, shifted cyclically by the amount for the lifting size's set. */
typedef struct {
    uint8_t row, column;
    uint16_t shifts[NR_LIFTING_SETS];
} NrEntry;

typedef struct {
    size_t rows, information_columns; /* and one parity column for each row */
    size_t count;
    const NrEntry *entries; /* by row, and then by column */
} NrBaseGraph;

/* Graph 1 or 2. */
const NrBaseGraph *nr_base_graph(unsigned number);
