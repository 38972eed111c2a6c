#include "sim/store/run.h"

#include "codes/files/format.h"
#include "common/clock.h"
#include "common/file.h"
#include "sim/store/resume.h"
#include "sim/store/scenario_file.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Saves are at least this far apart, and take at most a twentieth of the time. */
static const double SECONDS_AFTER_POINT = 0.05, SECONDS_WITHIN_POINT = 2, WORK_PER_SAVE = 20;

static CurveRecord *record_of(Run *run, const Curve *curve) {
    return checkpoint_find_or_add_curve(&run->checkpoint, curve->id);
}

static Status record_code(Run *run, const Curve *curve, Error *error) {
    TRY(resume_check_code(curve, record_of(run, curve), error));
    record_of(run, curve)->fingerprint = code_fingerprint(&curve->code);
    run->checkpoint_saved = false;
    return STATUS_OK;
}

/* Whether the words of `part` occur in `whole`, in the same order. */
static bool is_subsequence(const Code *part, const Code *whole) {
    if (part->rows != whole->rows || part->antennas != whole->antennas) return false;
    size_t found = 0;
    for (size_t l = 0; l < whole->size && found < part->size; l++) {
        bool same = true;
        for (size_t i = 0; same && i < code_entries(part); i++)
            same = complex_power(code_word(part, found)[i] - code_word(whole, l)[i]) < 1e-20;
        found += same;
    }
    return found == part->size;
}

/* A checkpoint of format 1 does not know its source's words, so the saved code must show that it
 * derives from the current source: it has all of them, or it is a subset of as many. */
static bool is_derived_from(const Code *saved, const Code *source) {
    char *step = string_format("subset = %zu, of %zu words", saved->size, source->size);
    const bool sized =
        saved->size == source->size || (saved->origin && strstr(saved->origin, step));
    free(step);
    return sized && is_subsequence(saved, source);
}

/* Leaves the curve's code zeroed unless codes/ has the code with the record's fingerprint. */
static void read_saved_code(const Run *run, Curve *curve, const CurveRecord *record,
                            const char *stem) {
    char *name = folder_code_name(stem, ""), *path = path_join(run->folder.path, name);
    Error ignored = {0};
    if (format_read(path, false, &curve->code, &ignored) == STATUS_OK &&
        (code_fingerprint(&curve->code) != record->fingerprint ||
         !(curve->code_plan.designed || record->given_fingerprint ||
           is_derived_from(&curve->code, &curve->code_plan.given))))
        code_destroy(&curve->code);
    /* A file holds no formula, and new labels leave it true. */
    if (curve->code.size && !curve->code_plan.designed &&
        curve->code.size == curve->code_plan.given.size)
        curve->code.formula = curve->code_plan.given.formula;
    free(name);
    free(path);
}

/* A plain source is already loaded. A design, subset or labelling is read back from codes/,
 * since another version's search may end elsewhere. If that fails and there is saved work, a
 * subset and labels are chosen again now, to see whether the code is the same. */
static Status find_code(Run *run, Curve *curve, Error *error) {
    CurveRecord *record = record_of(run, curve);
    CodePlan *plan = &curve->code_plan;
    const bool is_new = code_plan_is_new(plan),
               same_settings = resume_has_same_code_settings(curve, record);
    curve_borrow_code(curve, run->study.curves, run->study.count);
    const char *const stems[] = {curve->code_id, curve->name}; /* now, and before it was swept */
    for (size_t i = 0; i < COUNT_OF(stems) && is_new && same_settings && !curve->code.size; i++)
        read_saved_code(run, curve, record, stems[i]);
    if (!curve->code.size && !plan->designed && (!is_new || resume_depends_on_code(record))) {
        TRY(code_plan_make(plan, NULL, &run->study.workers, &curve->code, error));
        run->remade[curve - run->study.curves] = is_new;
    }
    if (curve->code.size) return record_code(run, curve, error);
    if (!same_settings) record->fingerprint = 0;
    return STATUS_OK;
}

/* Brings the point's line of the checkpoint and its row of the results up to date. */
static void record_point(void *context, const Curve *curve, const Point *point) {
    Run *run = context;
    checkpoint_put(record_of(run, curve), point);
    results_update(&run->results, curve, point);
    run->checkpoint_saved = run->results_saved = false;
}

static Status resume_curve(Run *run, Curve *curve, Error *error) {
    if (workers_stopped(&run->study.workers)) return STATUS_INTERRUPTED;
    resume_match_record(&run->study, curve, &run->checkpoint);
    TRY(resume_points(curve, record_of(run, curve), error));
    TRY(find_code(run, curve, error));
    resume_record_settings(curve, record_of(run, curve));
    for (size_t i = 0; i < curve->point_count; i++) record_point(run, curve, &curve->points[i]);
    return STATUS_OK;
}

static bool is_resuming(const RunRequest *request) {
    char *path = path_join(request->folder, CHECKPOINT_FILE);
    const bool resuming = request->mode == OPEN_RESUME && file_exists(path);
    free(path);
    return resuming;
}

static Status open_folder(const RunRequest *request, Run *run, Error *error) {
    return folder_open(request->folder, request->mode, &run->folder, &run->checkpoint, error);
}

Status run_open(const RunRequest *request, const Workers *workers, Run *run, Error *error) {
    *run = (Run){0};
    Scenario *scenario = &run->scenario;
    Study *study = &run->study;
    TRY(scenario_read(request->scenario, request->overrides, request->override_count, scenario,
                      error));
    /* A checkpoint bears on the plan. Without one, a refused plan must leave no folder behind. */
    const bool resuming = is_resuming(request);
    if (resuming) TRY(open_folder(request, run, error));
    resume_pin_releases(&run->checkpoint, scenario, error);
    TRY(study_plan(scenario->curves, scenario->count, scenario->folder, workers, study, error));
    if (!resuming) TRY(open_folder(request, run, error));
    run->results = results_create(study);
    for (size_t i = 0; i < study->count; i++) TRY(resume_curve(run, &study->curves[i], error));
    return STATUS_OK;
}

void run_close(Run *run) {
    results_destroy(&run->results);
    study_destroy(&run->study);
    checkpoint_destroy(&run->checkpoint);
    folder_close(&run->folder);
    scenario_destroy(&run->scenario);
}

static Status save_checkpoint(Run *run, bool finished, Error *error) {
    if (run->checkpoint_saved && run->checkpoint.finished == finished) return STATUS_OK;
    run->checkpoint.finished = finished;
    const Status status = folder_write_checkpoint(&run->folder, &run->checkpoint, error);
    run->checkpoint_saved = status == STATUS_OK;
    return status;
}

static Status save_table(const Run *run, const char *name,
                         void (*print)(const Results *results, Text *csv), Error *error) {
    Text csv = {0};
    print(&run->results, &csv);
    const Status status = folder_write(&run->folder, name, &csv, error);
    text_destroy(&csv);
    return status;
}

static Status save_results(Run *run, Error *error) {
    if (!run->results_saved) TRY(save_table(run, RESULTS_FILE, results_print, error));
    run->results_saved = true;
    return STATUS_OK;
}

/* After a stop request the final save follows at once, so this one is skipped. */
static Status save_progress(Run *run, Error *error) {
    const double began = clock_seconds();
    if (!workers_stopped(&run->study.workers)) TRY(save_checkpoint(run, false, error));
    if (!workers_stopped(&run->study.workers)) TRY(save_results(run, error));
    const double now = clock_seconds(), pause = WORK_PER_SAVE * (now - began);
    run->next_point_save = now + fmax(SECONDS_AFTER_POINT, pause);
    run->next_timed_save = now + fmax(SECONDS_WITHIN_POINT, pause);
    return STATUS_OK;
}

/* An unfinished checkpoint is written before the tables and a finished one after them, so that a
 * kill in between leaves a run that can be resumed. */
static Status save_final(Run *run, bool finished, Error *error) {
    if (!finished) TRY(save_checkpoint(run, false, error));
    TRY(save_results(run, error));
    TRY(save_table(run, SUMMARY_FILE, results_print_summary, error));
    return finished ? save_checkpoint(run, true, error) : STATUS_OK;
}

static Status save_scenario(const Run *run, Error *error) {
    Text text = {0};
    scenario_file_print(&run->scenario, &run->study, &text);
    const Status status = folder_write(&run->folder, SCENARIO_FILE, &text, error);
    text_destroy(&text);
    return status;
}

/* An interrupted design is saved under another name: a resumed run must get the code that an
 * unbroken one would have. scenario.ini changes only with a design that has a time_limit, whose
 * saved code replaces it there. */
static Status on_code_made(void *context, const Curve *curve, bool interrupted, Error *error) {
    Run *run = context;
    if (!interrupted) TRY(record_code(run, curve, error));
    if (curve->code_borrowed) return STATUS_OK;
    char *name = folder_code_name(curve->code_id, interrupted ? "-interrupted" : "");
    const bool written = folder_write_code(&run->folder, name, &curve->code, error) == STATUS_OK;
    if (written && interrupted)
        error_note(error, "the best code so far is in %s/%s; --resume designs it afresh",
                   run->folder.path, name);
    free(name);
    if (!written || interrupted) return written ? STATUS_OK : STATUS_FAILED;
    const bool timed = curve->code_plan.designed && curve->code_plan.request.time_limit > 0;
    if (timed) TRY(save_scenario(run, error));
    return timed || clock_seconds() >= run->next_point_save ? save_progress(run, error) : STATUS_OK;
}

static Status on_point_advanced(void *context, const Curve *curve, const Point *point,
                                Error *error) {
    Run *run = context;
    const double due = point->stop == STOP_UNFINISHED ? run->next_timed_save : run->next_point_save;
    if (clock_seconds() < due) return STATUS_OK;
    record_point(run, curve, point);
    return save_progress(run, error);
}

static CurveRecord *search_record(Run *run, const Curve *curve, const char *search) {
    char *name = resume_search_name(curve, record_of(run, curve), search);
    CurveRecord *record = checkpoint_find_or_add_curve(&run->checkpoint, name);
    free(name);
    return record;
}

static void load_probe(void *context, const Curve *curve, const char *search, Point *point) {
    const Point *saved =
        checkpoint_find_point(search_record(context, curve, search), point->snr_db);
    if (saved) *point = *saved;
}

static Status store_probe(void *context, const Curve *curve, const char *search, const Point *point,
                          Error *error) {
    Run *run = context;
    checkpoint_put(search_record(run, curve, search), point);
    run->checkpoint_saved = false;
    return clock_seconds() >= run->next_timed_save ? save_progress(run, error) : STATUS_OK;
}

Status run_execute(Run *run, const StudyObserver *observer, Error *error) {
    if (run->folder.replacing) TRY(folder_archive_run(&run->folder, error));
    TRY(save_progress(run, error));
    for (size_t i = 0; i < run->study.count; i++)
        if (run->remade[i]) TRY(on_code_made(run, &run->study.curves[i], false, error));
    TRY(save_scenario(run, error));
    const StudyStore store = {
        on_code_made, on_point_advanced, record_point, run, {load_probe, store_probe, run}};
    const Status status = study_run(&run->study, observer, &store, error);
    if (status == STATUS_OK || status == STATUS_INTERRUPTED) {
        TRY(save_final(run, status == STATUS_OK, error));
    } else if (status == STATUS_FAILED) {
        Error ignored = {.note = error->note, .note_context = error->note_context};
        save_final(run, false, &ignored);
    }
    return status;
}
