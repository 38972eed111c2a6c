/* The settings handle. */
#include "common/number.h"
#include "sim/api/call.h"

#include <stdlib.h>
#include <string.h>

/* These keys are not in the table of settings. They stand for the program's flags, and for a
 * section's name. */
enum { KEY_THREADS, KEY_NAME };

static const char *library_key(size_t index) {
    static const char *const KEYS[] = {"threads", "name", "resume", "overwrite", "plot"};
    return index < COUNT_OF(KEYS) ? KEYS[index] : NULL;
}

static Status check_library_key(size_t index, const char *value, Error *error) {
    if (index == KEY_THREADS) return number_read_size(value, 1, MAX_THREADS, &(size_t){0}, error);
    if (index == KEY_NAME) return *value ? STATUS_OK : error_refuse(error, "it is empty");
    return string_matches(value, "yes") || string_matches(value, "no")
               ? STATUS_OK
               : error_refuse(error, "\"%.80s\" is not yes or no", value);
}

/* SECTION.KEY is left to the scenario that it is for. */
static Status check(Call *call, const char *key, const char *value) {
    Error *error = call->error;
    size_t index = 0;
    if (strchr(key, '.')) return STATUS_OK;
    if (names_find(library_key, key, &index)) {
        const Status status = value ? check_library_key(index, value, error) : STATUS_OK;
        if (status != STATUS_OK) error_prefix(error, "%s", library_key(index));
        return status;
    }
    const Setting *setting = setting_find(key);
    if (!setting) {
        const Status status = error_refuse(error, "unknown key \"%.80s\"", key);
        if (!names_suggest(setting_name, key, error)) names_suggest(library_key, key, error);
        return status;
    }
    call->settings = settings_create();
    return value ? settings_set(call->settings, setting, value, (Place){setting->name}, error)
                 : STATUS_OK;
}

typedef struct {
    ustm_settings *settings;
    const char *key, *value;
} SetJob;

/* A failed allocation leaves the settings as they were, and leaks nothing. */
static Status set(Call *call, void *context) {
    const SetJob *job = context;
    REQUIRE_GIVEN(call, job, settings);
    REQUIRE_GIVEN(call, job, key);
    TRY(check(call, job->key, job->value));
    ustm_settings *settings = job->settings;
    settings->keys = memory_resize(settings->keys, settings->count + 1, sizeof(KeyValue));
    char *pair = job->value ? string_format("%s=%s", job->key, job->value) : NULL;
    size_t i = 0;
    while (i < settings->count && !string_matches(settings->keys[i].key, job->key)) i++;
    if (i < settings->count) {
        free(settings->keys[i].key);
        settings->keys[i] = settings->keys[--settings->count];
    }
    if (!pair) return STATUS_OK;
    pair[strlen(job->key)] = '\0';
    settings->keys[settings->count++] = (KeyValue){pair, pair + strlen(job->key) + 1};
    return STATUS_OK;
}

ustm_status ustm_settings_set(ustm_settings *settings, const char *key, const char *value) {
    return call_run(NULL, NULL, set, NULL, &(SetJob){settings, key, value});
}

/* One allocation holds the handle and its stop flag. */
static Status create(Call *call, void *job) {
    TRY(call_require(call, job, "settings"));
    ustm_settings **settings = job;
    *settings = NULL;
    *settings = memory_allocate(1, sizeof **settings + sizeof(atomic_int));
    (*settings)->stop = (atomic_int *)(*settings + 1);
    return STATUS_OK;
}

ustm_status ustm_settings_create(ustm_settings **settings) {
    return call_run(NULL, NULL, create, NULL, settings);
}

void ustm_settings_destroy(ustm_settings *settings) {
    if (!settings) return;
    for (size_t i = 0; i < settings->count; i++) free(settings->keys[i].key);
    free(settings->keys);
    free(settings);
}

void ustm_settings_observe(ustm_settings *settings,
                           int (*progress)(void *context, const char *work, double done),
                           void (*note)(void *context, const char *text), void *context) {
    settings->progress = progress;
    settings->note = note;
    settings->context = context;
}

void ustm_cancel(ustm_settings *settings) { atomic_store(settings->stop, 1); }
