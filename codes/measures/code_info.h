/* The figures of a code that `info --csv` prints. */
#pragma once

#include "codes/measures/diversity.h"
#include "common/text.h"

typedef enum {
    INFO_TRANSMIT_ANTENNAS,
    INFO_BLOCK_LENGTH,
    INFO_SIZE,
    INFO_RATE, /* differential for a square code, as in Han and Rosenthal's tables */
    INFO_DIVERSITY_SUM,
    INFO_DIVERSITY_PRODUCT,
    INFO_DIVERSITY_SUM_BOUND,
    INFO_DIVERSITY_ORDER, /* this and the next two are those of NearestPairs */
    INFO_SUM_NEIGHBOURS,
    INFO_PRODUCT_NEIGHBOURS,
} InfoColumn;

enum { INFO_BRIEF_COLUMNS = INFO_DIVERSITY_ORDER, INFO_COLUMNS = INFO_PRODUCT_NEIGHBOURS + 1 };

/* Indexed by InfoColumn. NAN where undefined, as are all diversities if the words are not unitary.
 */
typedef struct {
    double values[INFO_COLUMNS];
} CodeInfo;

const char *code_info_name(size_t column); /* a NameList */

/* One pass over the pairs. Meaningless if the workers were stopped. */
CodeInfo code_info_measure(const Code *code, const Workers *workers);

/* Only the first INFO_BRIEF_COLUMNS, which need no words. */
CodeInfo code_info_brief(Dimensions dimensions, Diversity diversity);

/* The most power that any word's signal matrix has, as multiples of the mean. */
typedef struct {
    double row;     /* in one row, over all the antennas */
    double antenna; /* in one entry */
} PeakPower;

/* For a general code. */
PeakPower code_peak_power(const Code *code);

/* A line of CSV with the name and the first `columns` values, or with a NULL `info` the header. */
void code_info_append_csv(const char *name, const CodeInfo *info, size_t columns, Text *csv);
