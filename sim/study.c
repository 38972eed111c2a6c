#include "sim/study.h"

#include "codes/files/validate.h"
#include "sim/curve_predictions.h"
#include "sim/design_fit.h"
#include "sim/estimate/warnings.h"
#include "sim/old_points.h"
#include "sim/scenario/channel_keys.h"
#include "sim/section_notes.h"

#include <stdlib.h>
#include <string.h>

/* A run's scenario.ini states every default, which must earn no note. */
static bool is_changed(const Settings *settings, const Setting *setting) {
    if (!settings_given(settings, setting->name)) return false;
    if (setting->offset != offsetof(Settings, iterations)) return true;
    char *value = settings_get(settings, setting);
    const bool changed = strcmp(value, setting->default_text) != 0;
    free(value);
    return changed;
}

static void note_if_no_effect(const Study *study, const Setting *setting, const Error *error) {
    Place given = {0};
    for (const Curve *curve = study->curves; curve < study->curves + study->count; curve++) {
        if (settings_has_effect(curve->settings, setting)) return;
        if (is_changed(curve->settings, setting))
            given = settings_place(curve->settings, setting->name);
    }
    if (given.source && channel_keys_note_unread(setting, given, error)) return;
    if (given.source && setting->offset == offsetof(Settings, window))
        error_note(error,
                   "%s: window has no effect without a receiver with memory, such as feedback",
                   given.source);
    else if (given.source && setting->offset == offsetof(Settings, iterations))
        error_note(error, "%s: iterations has no effect without an outer_code", given.source);
    else if (given.source && sweep_of(study->curves->section->settings, setting))
        error_note(error, "%s: %s has no effect without modulation = differential", given.source,
                   setting->name);
}

/* Each note is given once, for the first curve that earns it. */
static void note_windows(const Study *study, const Error *error) {
    const double slow_search = 1e9; /* sequences in a window: a minute's work, if all are tried */
    const Curve *shortened = NULL, *slow = NULL;
    for (size_t i = study->count; i-- > 0;) {
        const Curve *curve = &study->curves[i];
        const LinkSetup *setup = &curve->experiment.setup;
        if (setup->window && setup->window < curve->settings->window) shortened = curve;
        if (receiver_get(setup->receiver)->searches_tree && curve->settings->max_seconds == 0 &&
            pow((double)curve->experiment.dimensions.size, (double)setup->window - 1) > slow_search)
            slow = curve;
    }
    if (shortened)
        error_note(error,
                   "[code %s]: a frame has only %zu blocks, with its reference, and so has the "
                   "window; raise frame_blocks",
                   shortened->id, shortened->experiment.setup.window);
    if (slow)
        error_note(
            error,
            "[code %s]: at a low SNR or in a deep fade, the search of a window this long can "
            "take hours; give max_seconds to cap each point",
            slow->id);
}

/* Gains of rank r tell only r of a row's M symbols apart, and the sphere decoder tries all values
 * of the rest. A correlation of 1 leaves rank one, unless there is a direct path. */
static void note_slow_rows(const Study *study, const Error *error) {
    const size_t slow_bits = 20; /* of a row's paths: a minute's work for a thousand blocks */
    for (const Curve *curve = study->curves; curve < study->curves + study->count; curve++) {
        const Formula *formula = &curve->code_plan.given.formula;
        const Fading *fading = &curve->experiment.setup.fading;
        const bool rank_one = fading->direct == 0 &&
                              fmax(fading->transmit_correlation, fading->receive_correlation) == 1;
        const size_t rank =
            size_min(formula->antennas, rank_one ? 1 : curve->settings->receive_antennas);
        const size_t bits = 2 * (formula->antennas - rank) * formula->level_bits;
        if (formula->kind != FORMULA_PILOT_QAM || bits < slow_bits ||
            curve->settings->max_seconds > 0)
            continue;
        error_note(error,
                   "[code %s]: the gains have rank %zu, below M = %zu, so the search of each row "
                   "tries some 2^%zu paths and can take hours; give max_seconds to cap each point",
                   curve->id, rank, formula->antennas, bits);
        return;
    }
}

/* The results always have a column for receive_antennas. */
static bool needs_column(const Study *study, const Setting *setting) {
    for (const Curve *curve = study->curves; curve < study->curves + study->count; curve++)
        if (sweep_of(curve->section->settings, setting) &&
            settings_has_effect(curve->settings, setting))
            return setting->offset != offsetof(Settings, receive_antennas);
    return false;
}

static Status count_curves(const CurveSection *sections, size_t count, size_t *total,
                           Error *error) {
    for (size_t i = 0; i < count; i++) {
        *total += size_min(sweep_combinations(sections[i].settings), MAX_CURVES + 1);
        if (*total <= MAX_CURVES) continue;
        error_write(error, NULL,
                    "[code %s]: with every combination of swept values, there are more curves than "
                    "the limit, %d",
                    sections[i].name, MAX_CURVES);
        place_prefix(sections[i].place, error);
        return STATUS_BAD_INPUT;
    }
    return STATUS_OK;
}

static bool sees_rotations(const Curve *curve) {
    return receiver_sees_rotations(receiver_get(curve->settings->receiver),
                                   &curve->experiment.setup.fading);
}

/* The search sorts the words, so it is not repeated for the section's later curves. */
static void note_repeats(const Curve *curve, size_t combination, const Error *error) {
    if (curve->code_plan.designed) return;
    for (const Curve *other = curve - combination; other < curve; other++)
        if (sees_rotations(other) == sees_rotations(curve)) return;
    validate_note_repeats(&curve->code_plan.given,
                          curve->settings->code_in_memory ? curve->name : curve->settings->source,
                          sees_rotations(curve), error);
}

static Status plan_curve(Study *study, const CurveSection *section, size_t combination,
                         const char *folder, Error *error) {
    const Curve *curve = &study->curves[study->count++];
    TRY(curve_plan(study->curves, study->count - 1, section, combination, folder, &study->workers,
                   error));
    note_repeats(curve, combination, error);
    for (const Curve *other = study->curves; other < curve; other++)
        if (other->section != section &&
            (!strcmp(other->id, curve->id) || !strcmp(other->code_id, curve->code_id)))
            return error_refuse(
                error, "[code %s] has the name of a swept curve of another section; rename it",
                strlen(other->name) > strlen(curve->name) ? other->name : curve->name);
    return STATUS_OK;
}

static Status plan_section(Study *study, const CurveSection *section, const char *folder,
                           Error *error) {
    SectionNotes notes = {.hearer = error};
    Error planning = {.note = error->note ? section_notes_pass : NULL, .note_context = &notes};
    Status status = STATUS_OK;
    for (size_t i = 0; status == STATUS_OK && i < sweep_combinations(section->settings); i++) {
        notes.curve = &study->curves[study->count];
        status = plan_curve(study, section, i, folder, &planning);
    }
    text_destroy(&notes.given);
    if (status != STATUS_OK) error_write(error, planning.key, "%s", planning.message);
    return status;
}

Status study_plan(const CurveSection *sections, size_t count, const char *folder,
                  const Workers *workers, Study *study, Error *error) {
    *study = (Study){.workers = *workers};
    size_t total = 0;
    TRY(count_curves(sections, count, &total, error));
    study->engine = engine_create(workers);
    study->curves = memory_allocate(total, sizeof *study->curves);
    for (size_t i = 0; i < count; i++) TRY(plan_section(study, &sections[i], folder, error));
    design_fit_note_curves(study->curves, study->count, error);
    for (size_t i = 0; setting_get(i); i++) {
        note_if_no_effect(study, setting_get(i), error);
        if (needs_column(study, setting_get(i)))
            study->swept[study->swept_count++] = setting_get(i);
    }
    note_windows(study, error);
    note_slow_rows(study, error);
    return STATUS_OK;
}

void study_destroy(Study *study) {
    engine_destroy(study->engine);
    for (size_t i = 0; i < study->count; i++) curve_destroy(&study->curves[i]);
    free(study->curves);
    *study = (Study){0};
}

/* The curve and point being run, and who is told of them. */
typedef struct {
    const Study *study;
    const StudyObserver *observer;
    const StudyStore *store;
    Curve *curve;
    Point *point;
    const Curve *loaded; /* in the engine */
} StudyCursor;

static void store_final_point(const StudyCursor *at, const Point *point) {
    if (at->store) at->store->point_final(at->store->context, at->curve, point);
}

static Status make_code(const StudyCursor *at, Error *error) {
    Curve *curve = at->curve;
    const bool designed = curve->code_plan.designed, is_new = code_plan_is_new(&curve->code_plan);
    progress_step(at->study->workers.progress, "%s", curve->id);
    const bool borrowed = curve_borrow_code(curve, at->study->curves, at->study->count);
    Status status = borrowed ? STATUS_OK
                             : code_plan_make(&curve->code_plan, at->study->engine,
                                              &at->study->workers, &curve->code, error);
    const bool partial = status == STATUS_INTERRUPTED && designed && curve->code.size > 0;
    if (at->store && is_new && (status == STATUS_OK || partial)) {
        const Status stored = at->store->code_made(at->store->context, curve, partial, error);
        if (stored != STATUS_OK) status = stored;
    }
    if (status != STATUS_OK && !borrowed) code_destroy(&curve->code);
    return status;
}

static Status store_running_point(void *context, Error *error) {
    const StudyCursor *at = context;
    return at->store ? at->store->point_advanced(at->store->context, at->curve, at->point, error)
                     : STATUS_OK;
}

static Status run_point(StudyCursor *at, Error *error) {
    TRY(store_running_point(at, error));
    if (workers_stopped(&at->study->workers)) return STATUS_INTERRUPTED;
    const Status status = estimator_run(at->study->engine, &at->curve->experiment, at->point,
                                        &(SaveCallback){store_running_point, at}, error);
    store_final_point(at, at->point);
    return status;
}

/* The points as they are run: as given, but under stop_below from the lowest SNR up. */
static void order_points(const Curve *curve, size_t count, Point **order) {
    for (size_t i = 0; i < count; i++) {
        size_t slot = i;
        for (; curve->settings->stop_below > 0 && slot > 0 &&
               order[slot - 1]->snr_db > curve->points[i].snr_db;
             slot--)
            order[slot] = order[slot - 1];
        order[slot] = &curve->points[i];
    }
}

static Status load_engine(StudyCursor *at, Error *error) {
    const Curve *curve = at->curve;
    if (at->loaded == curve) return STATUS_OK;
    at->loaded = curve;
    return engine_load(at->study->engine, &curve->code, &curve->outer, &curve->experiment.setup,
                       curve->kernel, error);
}

static Status run_points(StudyCursor *at, Error *error) {
    const Curve *curve = at->curve;
    const double stop_below = curve->settings->stop_below;
    Point *order[MAX_SNRS];
    const size_t count = curve->point_count;
    order_points(curve, count, order);
    bool skipping = false;
    for (size_t i = 0; i < count; i++) {
        if (workers_stopped(&at->study->workers)) return STATUS_INTERRUPTED;
        at->point = order[i];
        progress_step(at->study->workers.progress, "%s at %g dB", curve->id, at->point->snr_db);
        const bool lost_in_rounding =
            rounding_hides_energies(&curve->experiment.rounding, at->point->snr_db);
        if (lost_in_rounding) at->point->prediction = PREDICTION_UNKNOWN;
        if (skipping || lost_in_rounding) {
            at->point->stop = STOP_SKIPPED;
            store_final_point(at, at->point);
        } else if (at->point->stop == STOP_UNFINISHED) {
            TRY(load_engine(at, error));
            TRY(run_point(at, error));
        }
        if (at->observer) at->observer->finished(at->observer->context, curve, at->point);
        warnings_check_point(&curve->experiment, at->point, error);
        skipping = skipping || (stop_below > 0 && point_tally(at->point).blocks > 0 &&
                                point_bler(at->point).high < stop_below);
    }
    return STATUS_OK;
}

/* Under max_seconds the diversity stays unknown if it takes over half a second. */
static void measure_diversity(const StudyCursor *at) {
    Curve *curve = at->curve;
    progress_step(at->study->workers.progress, "%s, measuring its diversity", curve->id);
    const Curve *first = at->study->curves; /* with this code */
    while (strcmp(first->code_id, curve->code_id) != 0) first++;
    const Workers workers = workers_within(&at->study->workers,
                                           curve->experiment.rule.max_seconds > 0 ? 0.5 : INFINITY);
    const Diversity diversity =
        first < curve ? first->diversity : diversity_measure(&curve->code, &workers);
    if (!workers_stopped(&workers)) curve->diversity = diversity;
}

static void note_if_forced_to_count(const Curve *curve, const Error *error) {
    const Experiment *experiment = &curve->experiment;
    if (curve->estimator == ESTIMATOR_PLAIN || curve->estimator == ESTIMATOR_NONE) return;
    if (!pair_bound_exists(&experiment->setup))
        error_note(error,
                   "[code %s] counts its errors plainly: importance sampling has no bound over the "
                   "previous block when the gains move and have a direct path or a transmit "
                   "correlation of 1",
                   curve->id);
    else if (curve->estimator == ESTIMATOR_AUTO && estimator_has_too_many_pairs(experiment))
        error_note(
            error,
            "[code %s] counts its errors plainly: on this link importance sampling needs about "
            "%.0f seconds of one core for each SNR, to bound every pair; estimator = importance "
            "spends them",
            curve->id,
            proposal_tuning_seconds(experiment->dimensions, experiment->symmetry,
                                    &experiment->setup));
}

static Status run_curve(StudyCursor *at, Error *error) {
    Curve *curve = at->curve;
    Experiment *experiment = &curve->experiment;
    const Workers *workers = &at->study->workers;
    progress_step(workers->progress, "%s", curve->id);
    curve_bind_code(curve, &curve->code);
    old_points_review(curve, error);
    if (curve_lacks_predictions(curve)) {
        progress_stage(workers->progress, "predicting");
        TRY(curve_predict(curve, workers, error));
        for (size_t i = 0; i < curve->point_count; i++) store_final_point(at, &curve->points[i]);
    }
    progress_stage(workers->progress, "setting up");
    experiment->rounding = rounding_measure(&curve->code, &experiment->setup, workers);
    note_if_forced_to_count(curve, error);
    TRY(run_points(at, error));
    if (curve_count_targets(curve) > 0) {
        TRY(load_engine(at, error));
        TRY(curve_find_targets(curve, at->study->engine, at->store ? &at->store->probes : NULL,
                               error));
    }
    measure_diversity(at);
    return workers_stopped(workers) ? STATUS_INTERRUPTED : STATUS_OK;
}

/* Making the code if need be; predictions and set-up; the points; the targets; the diversity. */
static size_t count_steps(const Curve *curve) {
    return (curve->code.size ? 0U : 1U) + 1 + curve->point_count + curve_count_targets(curve) + 1;
}

Status study_run(Study *study, const StudyObserver *observer, const StudyStore *store,
                 Error *error) {
    StudyCursor at = {study, observer, store, NULL, NULL, NULL};
    Curve *const end = study->curves + study->count;
    for (const Curve *curve = study->curves; curve < end; curve++)
        progress_add_steps(study->workers.progress, count_steps(curve));
    for (at.curve = study->curves; at.curve < end; at.curve++) {
        if (at.curve->code.size) continue;
        if (workers_stopped(&study->workers)) return STATUS_INTERRUPTED;
        TRY(make_code(&at, error));
    }
    for (at.curve = study->curves; at.curve < end; at.curve++) TRY(run_curve(&at, error));
    return STATUS_OK;
}
