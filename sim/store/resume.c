#include "sim/store/resume.h"

#include "codes/catalog/catalog.h"
#include "codes/families/source.h"
#include "common/c_locale.h"
#include "common/hash.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const unsigned CODE_ROLES = IN_CODE | IN_DESIGN,
                      RECORDED_ROLES =
                          AFFECTS_COUNTS | AFFECTS_PREDICTIONS | IN_CHANNEL | IN_CODE | IN_DESIGN;

/* The value as far as it bears on the counts or the code; empty if it does not. To be freed. */
static char *value_in_effect(const Curve *curve, const Setting *setting) {
    const Settings *settings = curve->settings;
    if (!settings_has_effect(settings, setting)) return string_copy("");
    if (strcmp(setting->name, "outer_code") == 0) {
        const OuterCode *outer = &curve->outer;
        if (!outer->sent_bits) return string_copy("");
        /* A file may move or change, so the matrix is compared. */
        return string_format("the matrix %016" PRIx64 " (K = %zu, E = %zu)",
                             outer_code_fingerprint(outer), outer->information_bits,
                             outer->sent_bits);
    }
    if (strcmp(setting->name, "estimator") == 0)
        return string_copy(estimator_name(curve->estimator));
    return settings_get(settings, setting);
}

/* A setting that is newer than the record was at its default. */
static const char *recorded_value(const CurveRecord *record, const Setting *setting) {
    const char *value = record->values[setting_index(setting)];
    return value ? value : setting->default_text ? setting->default_text : "";
}

/* A record without a release is from release 1 or 2, and only release 2 records `predictions`. */
static Release recorded_release(const CurveRecord *record) {
    if (record->release) return record->release;
    return record->values[setting_index(setting_find("predictions"))] ? RELEASE(2, 0, 0)
                                                                      : RELEASE(1, 0, 0);
}

/* Release 1 recorded auto as plain wherever it had no importance sampling. */
static bool is_release_1_auto(const Curve *curve, const CurveRecord *record,
                              const Setting *setting) {
    return strcmp(setting->name, "estimator") == 0 && curve->estimator == ESTIMATOR_AUTO &&
           !record->values[setting_index(setting_find("predictions"))] &&
           !setup_is_matched(&curve->experiment.setup) &&
           strcmp(recorded_value(record, setting), "plain") == 0;
}

static bool is_unchanged(const Curve *curve, const CurveRecord *record, const Setting *setting) {
    const uint64_t given = curve->code_plan.given_fingerprint;
    /* A code may be named in many ways, and a file may change, so the words are compared. */
    if (given && record->given_fingerprint &&
        strcmp(setting->name, code_plan_given_key(curve->settings)) == 0)
        return given == record->given_fingerprint;
    char *now = value_in_effect(curve, setting);
    const bool same = strcmp(now, recorded_value(record, setting)) == 0 ||
                      (!*now && !record->values[setting_index(setting)]) ||
                      is_release_1_auto(curve, record, setting);
    free(now);
    return same;
}

/* The first setting with one of these roles that differs. A new record has none to differ. */
static const Setting *find_change(const Curve *curve, const CurveRecord *record, unsigned roles) {
    if (!record->values[setting_index(setting_find("seed"))]) return NULL;
    for (size_t i = 0; setting_get(i); i++)
        if (setting_get(i)->roles & roles && !is_unchanged(curve, record, setting_get(i)))
            return setting_get(i);
    return NULL;
}

static bool has_work(const CurveRecord *record, bool or_predictions) {
    for (size_t i = 0; i < record->count; i++)
        if (point_tally(&record->points[i]).blocks > 0 ||
            (or_predictions && record->points[i].predicted))
            return true;
    return false;
}

bool resume_depends_on_code(const CurveRecord *record) { return has_work(record, true); }

static Status refuse(const Curve *curve, const char *key, Error *error) {
    error_append(error, ", so its saved counts no longer hold. Undo the change, rename the curve, "
                        "or start afresh with --overwrite");
    error_prefix(error, "cannot resume [code %s]", curve->id);
    place_prefix(settings_place(curve->settings, key), error);
    return STATUS_BAD_INPUT;
}

static Status refuse_change(const Curve *curve, const CurveRecord *record, const Setting *setting,
                            Error *error) {
    char *now = value_in_effect(curve, setting);
    const char *was = recorded_value(record, setting);
    const bool from_auto =
        strcmp(setting->name, "estimator") == 0 && curve->settings->estimator == ESTIMATOR_AUTO;
    if (strcmp(now, was) == 0)
        error_write(error, NULL, "the code in its %s has changed", setting->name);
    else
        error_write(error, NULL, "%s was %.300s and is now %.300s%s", setting->name,
                    *was ? was : "not set", *now ? now : "not set",
                    from_auto ? " (auto counts plainly for blocks and min_errors)" : "");
    free(now);
    return refuse(curve, setting->name, error);
}

bool resume_has_same_code_settings(const Curve *curve, const CurveRecord *record) {
    if (!record->fingerprint) return false;
    if (settings_ask_for_link(curve->settings) && find_change(curve, record, IN_CHANNEL))
        return false;
    if (curve->code_plan.designed || record->given_fingerprint)
        return !find_change(curve, record, CODE_ROLES);
    return !find_change(curve, record, IN_DESIGN) &&
           source_names_match(recorded_value(record, setting_find("source")),
                              curve->settings->source);
}

/* The channel is looked at first, since a change there can change the estimator in effect. */
static const Setting *find_invalidating_change(const Curve *curve, const CurveRecord *record) {
    const Setting *change = find_change(curve, record, IN_CHANNEL);
    if (!change) change = find_change(curve, record, AFFECTS_COUNTS);
    return change || !curve->code_plan.designed ? change : find_change(curve, record, CODE_ROLES);
}

/* Whether it is the record of the section's curve, or of one of its swept curves. */
static bool is_of_section(const CurveRecord *record, const char *name) {
    const size_t length = strlen(name);
    return strncmp(record->name, name, length) == 0 &&
           (!record->name[length] || strncmp(record->name + length, ", ", 2) == 0) &&
           record->values[setting_index(setting_find("seed"))];
}

static void pin_release(const CurveRecord *record, const CurveSection *section,
                        const Error *error) {
    Settings *settings = section->settings;
    const Release asked = release_read(settings->version), saved = recorded_release(record);
    if (asked && catalog_edition(asked) != catalog_edition(saved))
        error_note(error,
                   "[code %s] goes on with its saved run's catalogue, that of ustm %s, despite "
                   "version = %s",
                   section->name, release_write(saved).text, settings->version);
    c_snprintf(settings->version, sizeof settings->version, "%s", release_write(saved).text);
}

/* Records of curves that were left out may be of an older release, so the last one counts. */
static const CurveRecord *find_record_with_same_source(const Checkpoint *checkpoint,
                                                       const CurveSection *section) {
    const Setting *key = setting_find(code_plan_given_key(section->settings));
    for (size_t i = checkpoint->count; i-- > 0;) {
        const CurveRecord *record = &checkpoint->curves[i];
        if (is_of_section(record, section->name) &&
            source_names_match(recorded_value(record, key),
                               code_plan_given_name(section->settings)))
            return record;
    }
    return NULL;
}

void resume_pin_releases(const Checkpoint *checkpoint, Scenario *scenario, const Error *error) {
    for (size_t i = 0; i < scenario->count; i++) {
        const CurveSection *section = &scenario->curves[i];
        const char *name = code_plan_given_name(section->settings);
        if (!source_is_in_catalog(name) || source_release(name, 0)) continue;
        const CurveRecord *record = find_record_with_same_source(checkpoint, section);
        if (record) pin_release(record, section, error);
    }
}

static bool belongs_to_a_curve(const Study *study, const CurveRecord *record) {
    for (size_t i = 0; i < study->count; i++)
        if (strcmp(study->curves[i].id, record->name) == 0) return true;
    return false;
}

void resume_match_record(const Study *study, const Curve *curve, Checkpoint *checkpoint) {
    if (checkpoint_find_curve(checkpoint, curve->id)) return;
    for (size_t i = 0; i < checkpoint->count; i++) {
        CurveRecord *record = &checkpoint->curves[i];
        if (!is_of_section(record, curve->name) || belongs_to_a_curve(study, record) ||
            find_change(curve, record, AFFECTS_COUNTS | IN_CHANNEL | IN_DESIGN))
            continue;
        free(record->name);
        record->name = string_copy(curve->id);
        return;
    }
}

char *resume_search_name(const Curve *curve, const CurveRecord *record, const char *search) {
    uint64_t hash = hash_number(HASH_START, record->fingerprint, 8);
    for (size_t i = 0; setting_get(i); i++)
        if (setting_get(i)->roles & (AFFECTS_COUNTS | IN_CHANNEL) && record->values[i] &&
            *record->values[i] &&
            !(setting_get(i)->roles & NEW_SINCE_RELEASE_2 &&
              string_matches(setting_get(i)->default_text, record->values[i])))
            hash = hash_bytes(hash_bytes(hash, setting_name(i), strlen(setting_name(i))),
                              record->values[i], strlen(record->values[i]));
    return string_format("%s\t%s %016" PRIx64, curve->name, search, hash);
}

/* Releases 1 and 2 ignored mutual_information with the coherent receiver. */
static bool lacks_entropy(const Curve *curve, const Point *point) {
    const LinkSetup *setup = &curve->experiment.setup;
    return point->old && point_tally(point).blocks > 0 && setup->information &&
           receiver_get(setup->receiver)->knows_gains;
}

Status resume_points(Curve *curve, CurveRecord *record, Error *error) {
    const Setting *change = find_invalidating_change(curve, record);
    if (change && has_work(record, false)) return refuse_change(curve, record, change, error);
    if (change) checkpoint_drop_points(record);
    if (has_work(record, false) && record->kernel != curve->kernel)
        error_note(error,
                   "[code %s] was begun on the %s path and goes on with %s; near-ties may be "
                   "decided otherwise",
                   curve->id, kernel_name(record->kernel), kernel_name(curve->kernel));
    const bool repredict = find_change(curve, record, AFFECTS_PREDICTIONS);
    size_t dropped = 0;
    for (Point *point = curve->points; point < curve->points + curve->point_count; point++) {
        const Point *saved = checkpoint_find_point(record, point->snr_db);
        if (saved && (saved->estimator != ESTIMATOR_AUTO || saved->predicted)) *point = *saved;
        if (lacks_entropy(curve, point)) {
            *point = (Point){.snr_db = point->snr_db, .estimator = curve->estimator};
            dropped++;
        }
        if (repredict) point->predicted = false;
        if (curve->experiment.rule.blocks &&
            point->complete.blocks > curve->experiment.rule.blocks) {
            error_write(error, NULL, "blocks is now fewer than were run at %g dB", point->snr_db);
            return refuse(curve, "blocks", error);
        }
        point_resume(point, &curve->experiment.rule);
    }
    if (dropped > 0)
        error_note(error,
                   "[code %s] runs %zu of its points again: they were saved without their mutual "
                   "information",
                   curve->id, dropped);
    return STATUS_OK;
}

Status resume_check_code(const Curve *curve, const CurveRecord *record, Error *error) {
    if (!resume_depends_on_code(record) || record->fingerprint == code_fingerprint(&curve->code))
        return STATUS_OK;
    const Setting *change = find_change(curve, record, CODE_ROLES);
    if (change) return refuse_change(curve, record, change, error);
    const char *source = curve->settings->source;
    const Release saved = recorded_release(record);
    if (source_is_in_catalog(source) &&
        catalog_edition(saved) != catalog_edition(curve->code_plan.release))
        error_write(error, NULL, "its source was %.300s@%s, and is now another release's", source,
                    release_write(saved).text);
    else
        error_write(
            error, NULL,
            curve->code_plan.designed
                ? "its designed code is gone from codes/, and did not come out the same again"
                : "the code in its source has changed");
    return refuse(curve, "source", error);
}

void resume_record_settings(const Curve *curve, CurveRecord *record) {
    for (size_t i = 0; setting_get(i); i++) {
        if (!(setting_get(i)->roles & RECORDED_ROLES)) continue;
        free(record->values[i]);
        record->values[i] = value_in_effect(curve, setting_get(i));
    }
    record->kernel = curve->kernel;
    record->release = curve->code_plan.release;
    record->given_fingerprint = curve->code_plan.given_fingerprint;
}
