#include "sim/api/call.h"

#include "common/c_locale.h"
#include "common/cores.h"
#include "common/number.h"
#include "common/version.h"

#include <stdlib.h>
#include <string.h>

_Static_assert((int)USTM_OK == STATUS_OK && (int)USTM_FAILED == STATUS_FAILED &&
                   (int)USTM_BAD_INPUT == STATUS_BAD_INPUT &&
                   (int)USTM_CANCELLED == STATUS_INTERRUPTED,
               "a Status is a ustm_status");

static _Thread_local char last_error[ERROR_CAPACITY];

const char *ustm_error(void) { return last_error; }
const char *ustm_version(void) { return USTM_VERSION; }

const char *keys_value(const ustm_settings *given, const char *key) {
    for (size_t i = 0; i < given->count; i++)
        if (string_matches(given->keys[i].key, key)) return given->keys[i].value;
    return NULL;
}

const char *call_value(const Call *call, const char *key) { return keys_value(call->given, key); }

bool call_yes_or_no(const Call *call, const char *key, bool default_value) {
    return call_value(call, key) ? string_matches(call_value(call, key), "yes") : default_value;
}

static void report_progress(void *context, const ProgressReport *report) {
    Call *call = context;
    const ustm_settings *given = call->given;
    if (call->cancelled || !given->progress(given->context, report->work, report->done)) return;
    call->cancelled = true;
    atomic_store(given->stop, 1);
}

void settings_give_code(Settings *settings, const char *key, const ustm_code *code) {
    settings->code_in_memory = &code->code;
    settings->places[setting_index(setting_find(key))] = (Place){key};
}

Status call_require(const Call *call, const void *pointer, const char *name) {
    return pointer ? STATUS_OK : error_refuse(call->error, "%s is NULL", name);
}

static bool is_accepted(const AcceptedKeys *accepted, const char *key) {
    const Setting *setting = setting_find(key);
    for (size_t i = 0; i < COUNT_OF(accepted->keys) && accepted->keys[i]; i++)
        if (string_matches(accepted->keys[i], key)) return true;
    if (accepted->overrides && (setting || strchr(key, '.'))) return true;
    return string_matches(key, "threads") ||
           (setting && setting->roles & accepted->roles && strcmp(setting->name, "source") != 0);
}

Status keys_read(const ustm_settings *given, const AcceptedKeys *accepted, size_t scope,
                 Settings *settings, Error *error) {
    for (size_t i = 0; i < given->count; i++) {
        const KeyValue *pair = &given->keys[i];
        if (!is_accepted(accepted, pair->key))
            return error_refuse(error, "%s is not a key of %s", pair->key, accepted->purpose);
        const Setting *setting = setting_find(pair->key);
        if (setting && !accepted->overrides)
            TRY(settings_set(settings, setting, pair->value, (Place){setting->name, 0, scope},
                             error));
    }
    return STATUS_OK;
}

typedef struct {
    Call call;
    const AcceptedKeys *accepted;
    Status (*work)(Call *call, void *job);
    void *job;
} GuardedCall;

static Status run_guarded(void *context, Error *error) {
    GuardedCall *guarded = context;
    Call *call = &guarded->call;
    if (!guarded->accepted) return guarded->work(call, guarded->job);
    call->settings = settings_create();
    TRY(keys_read(call->given, guarded->accepted, 0, call->settings, error));
    size_t threads = 0;
    if (call_value(call, "threads"))
        TRY(number_read_size(call_value(call, "threads"), 1, MAX_THREADS, &threads, error));
    call->workers.threads = threads ? (int)threads : cores_default_threads(1);
    return workers_stopped(&call->workers) ? STATUS_INTERRUPTED : guarded->work(call, guarded->job);
}

ustm_status call_run(const ustm_settings *given, const AcceptedKeys *accepted,
                     Status (*work)(Call *call, void *job),
                     void (*release)(void *job, bool succeeded), void *job) {
    static const ustm_settings DEFAULTS = {0};
    if (!given) given = &DEFAULTS;
    Error error = {.note = given->note, .note_context = given->context};
    GuardedCall guarded = {
        {given, NULL, {.threads = 1, .stop = given->stop}, &error}, accepted, work, job};
    Progress progress = progress_create(report_progress, &guarded.call);
    if (given->progress) guarded.call.workers.progress = &progress;
    Status status = memory_guard(run_guarded, &guarded, &error);
    if (status == STATUS_OK && guarded.call.cancelled) status = STATUS_INTERRUPTED;
    if (status == STATUS_OK && given->progress && *progress.work)
        given->progress(given->context, progress.work, 1);
    if (release) release(job, status == STATUS_OK);
    free(guarded.call.settings);
    text_destroy(&guarded.call.text);
    if (given->stop) atomic_store(given->stop, 0);
    if (status != STATUS_OK)
        c_snprintf(last_error, sizeof last_error, "%s",
                   status == STATUS_INTERRUPTED ? "cancelled" : error.message);
    return (ustm_status)status;
}
