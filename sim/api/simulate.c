/* Studies, of codes in memory or of a scenario file. */
#include "codes/files/validate.h"
#include "common/file.h"
#include "sim/api/plot_keys.h"
#include "sim/store/results.h"
#include "sim/store/run_plots.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    ustm_results **results;
    size_t count;
    const ustm_code *const *codes;
    const ustm_settings *const *own;
    const char *scenario, *folder;

    ustm_code *converted; /* for each code, if it is unitary and unitary = no takes it */
    char **overrides, *paths[2];
    size_t override_count;
    Run run; /* without a folder, just its scenario, study and results */
    ustm_results *made;
} StudyJob;

static void release(void *context, bool succeeded) {
    StudyJob *job = context;
    run_close(&job->run);
    for (size_t i = 0; i < job->override_count; i++) free(job->overrides[i]);
    for (size_t i = 0; i < COUNT_OF(job->paths); i++) free(job->paths[i]);
    free(job->overrides);
    for (size_t i = 0; job->converted && i < job->count; i++) code_destroy(&job->converted[i].code);
    free(job->converted);
    results_hand_over(job->made, succeeded, job->results);
}

static Status tabulate(Call *call, StudyJob *job) {
    const Run *run = &job->run;
    text_destroy(&call->text);
    results_print(&run->results, &call->text);
    TRY(results_of_csv(&call->text, &job->made, call->error));
    text_destroy(&call->text);
    results_print_summary(&run->results, &call->text);
    TRY(results_of_csv(&call->text, &job->made->summary, call->error));
    text_destroy(&call->text);
    plot_keys_print(&run->scenario, &run->study, &call->text);
    return results_of_csv(&call->text, &job->made->plot_keys, call->error);
}

static Status run_in_memory(Call *call, StudyJob *job) {
    const Scenario *scenario = &job->run.scenario;
    Study *study = &job->run.study;
    TRY(study_plan(scenario->curves, scenario->count, scenario->folder, &call->workers, study,
                   call->error));
    TRY(study_run(study, NULL, NULL, call->error));
    job->run.results = results_create(study);
    for (const Curve *curve = study->curves; curve < study->curves + study->count; curve++)
        for (size_t i = 0; i < curve->point_count; i++) {
            if (workers_stopped(&call->workers)) return STATUS_INTERRUPTED;
            results_update(&job->run.results, curve, &curve->points[i]);
        }
    return tabulate(call, job);
}

#define CODE_KEYS "unitary", "subset", "labeling", "criterion", "design_snr_db"

static const AcceptedKeys SECTION_KEYS = {
    "a simulation", IN_SIMULATION | IN_CHANNEL | IN_CURVE_STYLE, {"name", CODE_KEYS}};
static const AcceptedKeys SHARED_KEYS = {
    "several codes at once", IN_SIMULATION | IN_CHANNEL, {CODE_KEYS}};

static Status read_section(const Call *call, const ustm_settings *own, Settings *settings) {
    *settings = *call->settings;
    if (own && (keys_value(own, "threads") || keys_value(own, "title")))
        return error_refuse(call->error,
                            "threads and title are for the whole call, and not for one code");
    if (own) TRY(keys_read(own, &SECTION_KEYS, 1, settings, call->error));
    return settings->snr_count + settings->ebn0_count > 0
               ? STATUS_OK
               : error_refuse(call->error, "a simulation needs snr_db or ebn0_db");
}

static Status add_section(const Call *call, StudyJob *job, size_t index) {
    Scenario *scenario = &job->run.scenario;
    const ustm_code *code = job->codes[index];
    TRY(call_require(call, code, "code"));
    const ustm_settings *own = job->own ? job->own[index] : NULL;
    const char *given = keys_value(own ? own : call->given, "name"),
               *name = given ? given : code->name;
    if (sections_find(scenario->curves, scenario->count, name))
        return error_refuse(call->error,
                            "two codes have the name \"%.80s\"; give each a name of its own", name);
    Settings *settings = sections_add(&scenario->curves, &scenario->count, name)->settings;
    const Status status = read_section(call, own, settings);
    if (status != STATUS_OK && own) error_prefix(call->error, "[code %s]", name);
    TRY(status);
    if (settings->unitary == ANSWER_NO && !code->code.nonunitary) {
        TRY(code_require_list(&code->code, "unitary = no", call->error));
        job->converted[index].code = code_copy(&code->code);
        TRY(nonunitary_normalize(&job->converted[index].code, code->name, NULL, call->error));
        code = &job->converted[index];
    }
    settings_give_code(settings, "source", code);
    return STATUS_OK;
}

static Status simulate(Call *call, void *context) {
    StudyJob *job = context;
    if (job->count < 1 || job->count > MAX_CURVES)
        return error_refuse(call->error, "%zu codes are outside the limits, 1 to %d", job->count,
                            MAX_CURVES);
    REQUIRE_GIVEN(call, job, codes);
    REQUIRE_GIVEN(call, job, results);
    job->converted = memory_allocate(job->count, sizeof *job->converted);
    job->run.scenario.folder = string_copy(".");
    job->run.scenario.shared = memory_copy(call->settings, 1, sizeof *call->settings);
    for (size_t i = 0; i < job->count; i++) TRY(add_section(call, job, i));
    return run_in_memory(call, job);
}

ustm_status ustm_simulate(const ustm_code *code, const ustm_settings *settings,
                          ustm_results **results) {
    return call_run(settings, &SECTION_KEYS, simulate, release, &(StudyJob){results, 1, &code});
}

ustm_status ustm_compare(size_t count, const ustm_code *const *codes,
                         const ustm_settings *const *own, const ustm_settings *settings,
                         ustm_results **results) {
    return call_run(settings, &SHARED_KEYS, simulate, release,
                    &(StudyJob){results, count, codes, own});
}

static Status list_overrides(const Call *call, StudyJob *job) {
    const ustm_settings *given = call->given;
    job->overrides = memory_allocate(given->count, sizeof *job->overrides);
    for (const KeyValue *at = given->keys; at && at < given->keys + given->count; at++) {
        const Setting *setting = setting_find(at->key);
        if (!setting && !strchr(at->key, '.')) continue;
        const char *section = !setting                         ? ""
                              : setting->roles & IN_SIMULATION ? "simulation."
                              : setting->roles & IN_CHANNEL    ? "channel."
                              : setting->roles & IN_PLOT       ? "plot."
                                                               : NULL;
        if (!section)
            return error_refuse(call->error, "%s needs its section, as in NAME.%s", at->key,
                                at->key);
        char *override = string_format("%s%s=%s", section, at->key, at->value);
        job->overrides[job->override_count++] = override;
    }
    return STATUS_OK;
}

static Status run_scenario(Call *call, void *context) {
    StudyJob *job = context;
    Error *error = call->error;
    Run *run = &job->run;
    REQUIRE_GIVEN(call, job, scenario);
    REQUIRE_GIVEN(call, job, results);
    TRY(list_overrides(call, job));
    const char *const *overrides = (const char *const *)job->overrides;
    const char *path = job->paths[0] = path_expand_home(job->scenario);
    const bool resume = call_yes_or_no(call, "resume", false),
               overwrite = call_yes_or_no(call, "overwrite", false);
    if (resume && overwrite)
        return error_refuse(error,
                            "resume keeps the saved work and overwrite starts afresh; give one");
    if (!job->folder) {
        if (resume || overwrite)
            return error_refuse(error, "resume and overwrite need a folder for the output");
        TRY(scenario_read(path, overrides, job->override_count, &run->scenario, error));
        return run_in_memory(call, job);
    }
    job->paths[1] = path_expand_home(job->folder);
    const RunRequest request = {path, job->paths[1], overrides, job->override_count,
                                resume      ? OPEN_RESUME
                                : overwrite ? OPEN_OVERWRITE
                                            : OPEN_FRESH};
    TRY(run_open(&request, &call->workers, run, error));
    TRY(run_plots_check(run, error));
    progress_add_steps(call->workers.progress, 1);
    TRY(run_execute(run, NULL, error));
    progress_step(call->workers.progress, "plotting");
    TRY(run_plots_make(run, call_yes_or_no(call, "plot", true), &call->text, error));
    return tabulate(call, job);
}

ustm_status ustm_run(const char *scenario, const char *folder, const ustm_settings *settings,
                     ustm_results **results) {
    static const AcceptedKeys KEYS = {"a scenario's run", 0, {"resume", "overwrite", "plot"}, true};
    return call_run(settings, &KEYS, run_scenario, release,
                    &(StudyJob){results, .scenario = scenario, .folder = folder});
}
