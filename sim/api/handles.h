/* What the handles of ustm.h hold. */
#pragma once

#include "common/csv.h"
#include "sim/api/ustm.h"
#include "sim/study.h"

typedef struct {
    char *key, *value;
} Assigned;

/* Keys are kept as text, since each call reads them into Settings of its own. */
struct ustm_settings {
    Assigned *keys;
    size_t count;
    int (*progress)(void *context, const char *work, double done);
    void (*note)(void *context, const char *text);
    void *context;
    atomic_int *stop; /* apart, since a call with const settings sets it */
};

struct ustm_code {
    Code code;
    char *name;
    bool has_repeats; /* for a noncoherent receiver; kept, so that decoding need not look */
};

/* The program's own CSV, read back, so that the numbers are the program's. */
struct ustm_results {
    CsvTable table;
    ustm_results *summary;
};

/* It sets *results first, so that the caller can destroy it whatever happens. */
Status results_of_csv(const Text *csv, ustm_results **results, Error *error);

/* Gives the results to the user if the call succeeded, and else destroys them and gives NULL. `to`
 * may be NULL. */
void results_hand_over(ustm_results *made, bool succeeded, ustm_results **to);
