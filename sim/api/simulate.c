/* Studies, of one code or of a scenario file. */
#include "codes/files/validate.h"
#include "common/file.h"
#include "sim/api/call.h"
#include "sim/store/results.h"
#include "sim/store/run_plots.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    ustm_results **results;
    const ustm_code *code;
    const char *scenario, *folder;

    ustm_code converted; /* a unitary code, as unitary = no takes it */
    CurveSection section;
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
    free(job->section.name);
    code_destroy(&job->converted.code);
    results_hand_over(job->made, succeeded, job->results);
}

static Status tabulate(Call *call, StudyJob *job) {
    const Run *run = &job->run;
    text_destroy(&call->text);
    results_print(&run->results, &call->text);
    TRY(results_of_csv(&call->text, &job->made, call->error));
    text_destroy(&call->text);
    results_print_summary(&run->results, &call->text);
    return results_of_csv(&call->text, &job->made->summary, call->error);
}

static Status run_in_memory(Call *call, const CurveSection *sections, size_t count,
                            const char *folder, StudyJob *job) {
    Study *study = &job->run.study;
    TRY(study_plan(sections, count, folder, &call->workers, study, call->error));
    TRY(study_run(study, NULL, NULL, call->error));
    job->run.results = results_create(study);
    for (const Curve *curve = study->curves; curve < study->curves + study->count; curve++)
        for (size_t i = 0; i < curve->point_count; i++) {
            if (workers_stopped(&call->workers)) return STATUS_INTERRUPTED;
            results_update(&job->run.results, curve, &curve->points[i]);
        }
    return tabulate(call, job);
}

static Status simulate(Call *call, void *context) {
    StudyJob *job = context;
    REQUIRE_GIVEN(call, job, code);
    REQUIRE_GIVEN(call, job, results);
    if (call->settings->snr_count + call->settings->ebn0_count == 0)
        return error_refuse(call->error, "a simulation needs snr_db or ebn0_db");
    const bool convert = call->settings->unitary == ANSWER_NO && !job->code->code.nonunitary;
    if (convert) {
        job->converted.code = code_copy(&job->code->code);
        TRY(nonunitary_normalize(&job->converted.code, job->code->name, NULL, call->error));
    }
    call_give_code(call, "source", convert ? &job->converted : job->code);
    const char *name = call_value(call, "name");
    job->section =
        (CurveSection){string_copy(name ? name : job->code->name), .settings = call->settings};
    return run_in_memory(call, &job->section, 1, ".", job);
}

ustm_status ustm_simulate(const ustm_code *code, const ustm_settings *settings,
                          ustm_results **results) {
    static const AcceptedKeys KEYS = {
        "a simulation",
        IN_SIMULATION | IN_CHANNEL,
        {"name", "label", "unitary", "subset", "labeling", "criterion", "design_snr_db"}};
    return call_run(settings, &KEYS, simulate, release, &(StudyJob){results, code});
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
        return run_in_memory(call, run->scenario.curves, run->scenario.count, run->scenario.folder,
                             job);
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
