/* The way into the library: a guard for memory, the settings, and the thread's last error. */
#pragma once

#include "sim/api/handles.h"

/* Which keys a function reads. */
typedef struct {
    const char *work;    /* for messages, as "a design" */
    unsigned roles;      /* the table's keys of any of these roles */
    const char *keys[8]; /* and these, which may be the library's own */
    bool overrides;      /* every key of the table is left to the function, as text */
} Reads;

typedef struct {
    const ustm_settings *given; /* never NULL */
    Settings *settings;
    Workers workers;
    Error *error;
    bool cancelled; /* by the progress callback, which is then called no more */
} Call;

/* `release` runs afterwards, whatever happened, even if memory ran out. It may be NULL, and so may
 * `reads` if the work needs no settings. */
ustm_status call_run(const ustm_settings *given, const Reads *reads,
                     Status (*work)(Call *call, void *job),
                     void (*release)(void *job, bool succeeded), void *job);

/* The value of a key, or NULL. */
const char *call_value(const Call *call, const char *key);

/* One of the library's own keys, whose value is yes or no. */
bool call_answer(const Call *call, const char *key, bool usual);

/* Makes `source` or `start` stand for the code. */
void call_hold(const Call *call, const char *key, const ustm_code *code);

/* Refuses a NULL pointer by its name. */
Status call_require(const Call *call, const void *pointer, const char *name);
#define REQUIRE_GIVEN(call, job, field) TRY(call_require(call, (job)->field, #field))
