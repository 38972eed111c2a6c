/* What a column's heading, or any other text above a table, says that the numbers are. */
#pragma once

#include "plots/settings.h"

/* From the least sure to the surest. */
typedef enum {
    MATCH_MENTION, /* "Simulated BER" */
    MATCH_SYNONYM, /* nothing but another word for it, and a unit: "FER", "Es/N0 [dB]" */
    MATCH_START,   /* its own name comes first: "BLER, N = 2" */
    MATCH_NAME,    /* nothing but its own name, and a unit: "bler", "SNR (dB)" */
} HeadingMatch;

enum { SAYS_SNR = 1U << AXIS_SNR, SAYS_EBN0 = 1U << AXIS_EBN0, SAYS_EITHER = SAYS_SNR | SAYS_EBN0 };

typedef struct {
    unsigned axes, measures; /* a bit for each XAxis, and for each Quantity, that it names */
    HeadingMatch match;
    bool linear, percent; /* it gives that unit */
} HeadingMeaning;

/* Letter case and punctuation play no part, but to tell where a word ends. */
HeadingMeaning heading_read(const char *text);

/* Whether the heading is this name, but for letter case, punctuation and a final "dB". */
bool heading_is(const char *heading, const char *name);
