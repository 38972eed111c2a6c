/* What the functions of ustm.h share: the handles' contents, and call_run, which gives each call
 * its settings, a guard for failed allocations, and the thread's last error. */
#pragma once

#include "common/csv.h"
#include "sim/api/ustm.h"
#include "sim/link/modem_cache.h"
#include "sim/study.h"

typedef struct {
    char *key, *value; /* in one allocation, that of `key` */
} KeyValue;

/* Keys are kept as text, since each call reads them into Settings of its own. */
struct ustm_settings {
    KeyValue *keys;
    size_t count;
    int (*progress)(void *context, const char *work, double done);
    void (*note)(void *context, const char *text);
    void *context;
    atomic_int *stop; /* a pointer, so that a call with const settings can set it */
};

struct ustm_code {
    Code code;
    char *name;
    ModemCache *cache; /* a pointer, so that a call with a const code can fill it */
    bool has_repeats;  /* for a noncoherent receiver; kept, so that decoding need not look */
};

/* The program's own CSV, read back, so that the numbers are the program's. */
struct ustm_results {
    CsvTable table;
    char *csv;
    ustm_results *summary, *plot_keys;
};

/* It sets *results first, so that the caller can destroy it whatever happens. */
Status results_of_csv(const Text *csv, ustm_results **results, Error *error);

/* Gives the results to the user if the call succeeded, and else destroys them and gives NULL. `to`
 * may be NULL. */
void results_hand_over(ustm_results *made, bool succeeded, ustm_results **to);

/* Which keys a function reads. */
typedef struct {
    const char *purpose; /* for messages, as "a design" */
    unsigned roles;      /* the table's keys of any of these roles */
    const char *keys[8]; /* and these, which may be the library's own */
    bool overrides;      /* every key of the table is left to the function, as text */
} AcceptedKeys;

typedef struct {
    const ustm_settings *given; /* never NULL */
    Settings *settings;         /* the given keys, parsed; call_run frees it */
    Workers workers;
    Error *error;
    Text text;      /* scratch, which call_run frees */
    bool cancelled; /* by the progress callback, which is then called no more */
} Call;

/* `release` runs afterwards, whatever happened, even if memory ran out. It may be NULL, and so may
 * `accepted` if the work needs no settings. */
ustm_status call_run(const ustm_settings *given, const AcceptedKeys *accepted,
                     Status (*work)(Call *call, void *job),
                     void (*release)(void *job, bool succeeded), void *job);

/* Parses the keys into `settings`. Those of a later `scope` replace the earlier ones' alternatives.
 */
Status keys_read(const ustm_settings *given, const AcceptedKeys *accepted, size_t scope,
                 Settings *settings, Error *error);

/* The value of a key, or NULL. */
const char *keys_value(const ustm_settings *given, const char *key);
const char *call_value(const Call *call, const char *key);

/* One of the library's own keys, whose value is yes or no. */
bool call_yes_or_no(const Call *call, const char *key, bool default_value);

/* Makes `source` or `start` stand for the code. */
void settings_give_code(Settings *settings, const char *key, const ustm_code *code);

/* Refuses a NULL pointer by its name. */
Status call_require(const Call *call, const void *pointer, const char *name);
#define REQUIRE_GIVEN(call, job, field) TRY(call_require(call, (job)->field, #field))
