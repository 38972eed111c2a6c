#include "sim/code_plan.h"

#include "codes/design/core/budget.h"
#include "codes/design/criteria/objective.h"
#include "codes/design/labeling.h"
#include "codes/design/subset.h"
#include "codes/families/family.h"
#include "codes/families/source.h"
#include "codes/files/validate.h"
#include "codes/measures/pair_table.h"
#include "decoder/receiver.h"
#include "sim/design_fit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *code_plan_given_key(const Settings *settings) {
    return settings_given(settings, "source") ? "source" : "start";
}

const char *code_plan_given_name(const Settings *settings) {
    return settings_given(settings, "source") ? settings->source : settings->start;
}

/* `version` may be any text, and a later ustm may have written it. */
static Release find_release(const Settings *settings, const Error *error) {
    const char *name = code_plan_given_name(settings);
    const Release written = release_read(settings->version), today = release_current();
    if (written && written <= today) return source_release(name, written);
    if (*settings->version && source_is_in_catalog(name) && !source_release(name, 0))
        error_note(error,
                   "version = %.100s is no release that this ustm knows, so %.100s has the words "
                   "that ustm %s gives it",
                   settings->version, name, release_write(today).text);
    return source_release(name, today);
}

bool code_plan_can_lend(const CodePlan *plan, const Settings *settings) {
    const Settings *own = plan->settings;
    return plan->given.size && own->code_in_memory == settings->code_in_memory &&
           own->unitary == settings->unitary &&
           strcmp(code_plan_given_name(own), code_plan_given_name(settings)) == 0 &&
           strcmp(own->version, settings->version) == 0;
}

/* Subsets, labels and designs are all made from the list. */
static Status refuse_list_keys(const CodePlan *plan, Error *error) {
    const Settings *settings = plan->settings;
    const char *key = plan->designed                          ? "start"
                      : settings->subset                      ? "subset"
                      : settings->labeling > LABELING_NATURAL ? "labeling"
                                                              : NULL;
    if (!key || code_require_list(&plan->given, key, error) == STATUS_OK) return STATUS_OK;
    error->key = key;
    return STATUS_BAD_INPUT;
}

static Status load(CodePlan *plan, CodePlan *lender, const char *folder, Error *error) {
    const Settings *settings = plan->settings;
    if (lender) lender->lent = true;
    plan->borrowed = lender || settings->code_in_memory;
    Status status = STATUS_OK;
    if (plan->borrowed) {
        plan->given = lender ? lender->given : *settings->code_in_memory;
    } else {
        char *source = source_in_release(code_plan_given_name(settings), plan->release);
        status = source_load(source, folder, settings->unitary == ANSWER_NO, &plan->given, error);
        free(source);
    }
    if (status != STATUS_OK) {
        error->key = code_plan_given_key(settings);
        return status;
    }
    if (code_plan_is_new(plan)) plan->given_fingerprint = code_fingerprint(&plan->given);
    return refuse_list_keys(plan, error);
}

/* A source's subset and labels may be chosen for an SNR, or for the link. */
static Status refuse_design_keys(const Settings *settings, Error *error) {
    const bool optimized = settings->labeling == LABELING_OPTIMIZED,
               for_link = settings_ask_for_link(settings) && (optimized || settings->subset);
    if (for_link && !settings->design.design_snr_count)
        return error_refuse_key(error, "criterion",
                                "criterion link needs design_snr_db, the SNR to design for");
    for (size_t i = 0; setting_get(i); i++) {
        const Setting *setting = setting_get(i);
        const bool is_used = strcmp(setting->name, "design_snr_db") == 0
                                 ? optimized || for_link
                                 : for_link && strcmp(setting->name, "criterion") == 0;
        if (setting_is_for_design_alone(setting) && settings->places[i].source && !is_used)
            return error_refuse_key(error, setting->name,
                                    "%s is a design key, but this code has a source; to improve "
                                    "that code, name it as start",
                                    setting->name);
    }
    return STATUS_OK;
}

/* Off a link both go by the gaps between words, which only unitary ones have. */
static Status refuse_unitary_keys(const Settings *settings, Error *error) {
    if (settings_ask_for_link(settings)) return STATUS_OK;
    if (settings->subset)
        return error_refuse_key(error, "subset",
                                "subset needs unitary words, and this code's are not; with "
                                "criterion = link it takes any");
    if (settings->labeling == LABELING_OPTIMIZED)
        return error_refuse_key(error, "labeling",
                                "labeling optimized needs unitary words, and this code's are not; "
                                "with criterion = link it takes any, as the others do");
    return STATUS_OK;
}

static void note_gray_by_symbol(const CodePlan *plan, const Error *error) {
    const Family *family = plan->designed ? NULL : family_find(plan->settings->source);
    if (plan->settings->labeling != LABELING_GRAY || !family ||
        (strcmp(family->name, "orthogonal") != 0 && strcmp(family->name, "alamouti") != 0))
        return;
    if (dimensions_bits(plan->whole))
        error_note(error,
                   "labeling gray runs over the words' numbers; alamouti:%.0f, with no labeling, "
                   "has the same words with Gray labels on each symbol",
                   sqrt((double)plan->whole.size));
}

Status code_plan_create_from(CodePlan *lender, const Settings *settings, const char *folder,
                             CodePlan *plan, Error *error) {
    *plan = (CodePlan){settings, !settings_given(settings, "source"), settings_design(settings),
                       .release = find_release(settings, error)};
    if (settings->sweep_count > 0)
        return error_refuse_key(error, setting_name(settings->sweeps[0].setting),
                                "one code takes one value; only a scenario sweeps");
    if (plan->designed) {
        if (settings_given(settings, "start")) TRY(load(plan, lender, folder, error));
        if (plan->given.nonunitary && !plan->request.nonunitary)
            return error_refuse_key(
                error, "start",
                "the designer needs unitary words, and those of %.200s are not; "
                "criterion = link with unitary = no takes any",
                settings->start);
        TRY(design_check(&plan->request, plan->given.size ? &plan->given : NULL, error));
        if (plan->request.design_snr_count &&
            !criterion_needs_snr(criterion_get(plan->request.criterion)) &&
            settings->labeling != LABELING_OPTIMIZED)
            error_note(error,
                       "design_snr_db has no effect on criterion %s; union designs for an SNR",
                       criterion_name(plan->request.criterion));
    } else {
        TRY(refuse_design_keys(settings, error));
        TRY(load(plan, lender, folder, error));
        if (plan->given.nonunitary) TRY(refuse_unitary_keys(settings, error));
    }
    plan->whole =
        plan->designed ? design_dimensions(&plan->request) : code_dimensions(&plan->given);
    TRY(design_fit_check(settings, plan->whole.antennas, error));
    plan->dimensions = plan->whole;
    plan->symmetry = plan->given.symmetry;
    if (settings->subset > plan->dimensions.size)
        return error_refuse_key(error, "subset",
                                "a subset of %zu is more than the code's %zu words",
                                settings->subset, plan->dimensions.size);
    if (settings->subset) plan->dimensions.size = settings->subset;
    if (plan->designed || settings->subset) plan->symmetry = (Symmetry){plan->dimensions.size, 1};
    if (settings->labeling >= LABELING_GRAY && plan->dimensions.size & (plan->dimensions.size - 1))
        return error_refuse_key(
            error, "labeling",
            "labeling %s needs a size that is a power of two, and %zu is not; set subset to %zu",
            labeling_name(settings->labeling), plan->dimensions.size,
            (size_t)1 << (size_t)log2((double)plan->dimensions.size));
    note_gray_by_symbol(plan, error);
    return STATUS_OK;
}

Status code_plan_create(const Settings *settings, const char *folder, CodePlan *plan,
                        Error *error) {
    TRY(code_plan_create_from(NULL, settings, folder, plan, error));
    design_fit_note_keys(plan, error);
    return STATUS_OK;
}

void code_plan_destroy(CodePlan *plan) {
    if (!plan->borrowed) code_destroy(&plan->given);
}

bool code_plan_changes_nothing(const CodePlan *plan) {
    return !code_plan_is_new(plan) && plan->settings->labeling == LABELING_OWN;
}

bool code_plan_is_new(const CodePlan *plan) {
    return plan->designed || plan->settings->subset ||
           plan->settings->labeling == LABELING_OPTIMIZED;
}

static double subset_and_label_seconds(const CodePlan *plan) {
    const double size = (double)plan->whole.size;
    const double pass =
        settings_ask_for_link(plan->settings)
            ? bhattacharyya_work(&plan->request, plan->whole) * size * size / WORK_PER_SECOND
            : pair_pass_seconds(plan->whole);
    double seconds = 0;
    if (plan->settings->subset) seconds += 8 * pass * (double)plan->dimensions.size / size;
    if (plan->settings->labeling == LABELING_OPTIMIZED)
        seconds += labeling_seconds(plan->dimensions);
    return seconds;
}

static Status label(const CodePlan *plan, double deadline, const Workers *workers, Code *code) {
    const DesignRequest *request = &plan->request;
    if (!code_is_listed(code)) return STATUS_OK; /* its own labels are the natural ones */
    switch (plan->settings->labeling) {
    case LABELING_OWN: return STATUS_OK;
    case LABELING_NATURAL: labels_set_natural(code); break;
    case LABELING_GRAY: labels_set_gray(code); break;
    case LABELING_COMPLEMENT: labels_set_complement(code); break;
    case LABELING_OPTIMIZED:
        progress_stage(workers->progress, "optimizing the labels");
        if (settings_ask_for_link(plan->settings))
            return labeling_optimize_for_link(code, request, deadline, workers);
        return labeling_optimize(
            code, request->receive_antennas,
            request->design_snr_count ? request->design_snr_db[request->design_snr_count / 2] : NAN,
            deadline, workers);
    }
    code_add_origin(code, "labeling = %s", labeling_name(plan->settings->labeling));
    return STATUS_OK;
}

static void note_other_version(const CodePlan *plan, const Error *error) {
    const Release written = release_read(plan->settings->version);
    if (code_plan_is_new(plan) && written && written != release_current())
        error_note(
            error,
            "the search for words or labels may not end where that of ustm %s did; to "
            "repeat its run, give its file in codes/ as the source, with no subset or labeling",
            release_write(written).text);
}

/* A code can be gigabytes, so it is copied only if another needs it as it is. */
static Code take_given(CodePlan *plan) {
    if (plan->borrowed || plan->lent) return code_copy(&plan->given);
    const Code code = plan->given;
    plan->given = (Code){0};
    return code;
}

/* Frees the room of the words that a subset left out. */
static void shrink(Code *code) {
    Code whole = *code;
    *code = code_copy(&whole);
    code_destroy(&whole);
}

Status code_plan_make(CodePlan *plan, Engine *engine, const Workers *workers, Code *code,
                      Error *error) {
    note_other_version(plan, error);
    DesignRequest request = plan->request;
    const double deadline =
        request.time_limit > 0 ? clock_seconds() + request.time_limit : INFINITY;
    request.time_limit -= fmin(request.time_limit / 2, subset_and_label_seconds(plan));
    *code = plan->designed ? (Code){0} : take_given(plan);
    if (plan->designed) progress_stage(workers->progress, "designing");
    Status status =
        plan->designed
            ? engine_design(engine, &request, plan->given.size ? &plan->given : NULL, code, error)
            : STATUS_OK;
    if (plan->designed) code->formula = (Formula){0};
    if (plan->designed && code->size > 0)
        validate_note_repeats(code, "the design", design_fit_sees_phase(plan), error);
    if (status == STATUS_OK && plan->dimensions.size < code->size) {
        progress_stage(workers->progress, "choosing the subset");
        status =
            settings_ask_for_link(plan->settings)
                ? subset_select_for_link(code, plan->dimensions.size, &request, deadline, workers)
                : subset_select(code, plan->dimensions.size, deadline, workers);
        if (status == STATUS_OK) shrink(code);
    }
    if (status == STATUS_INTERRUPTED) code->save_generators_only = true;
    if (status == STATUS_OK) return label(plan, deadline, workers, code);
    if (status == STATUS_INTERRUPTED && plan->designed && code->size > 0 &&
        (plan->dimensions.size < code->size || plan->settings->labeling != LABELING_OWN))
        error_note(error, "the code so far has all %zu words, with no subset or labeling applied",
                   code->size);
    return status;
}
