#include "sim/formula_checks.h"

#include <stdlib.h>
#include <string.h>

/* The first key whose value needs the list, or NULL. */
static const char *key_that_needs_list(const Settings *settings, const Formula *formula) {
    if (!(receiver_get(settings->receiver)->formulas >> formula->kind & 1)) return "receiver";
    if (settings->estimator == ESTIMATOR_IMPORTANCE || settings->estimator == ESTIMATOR_NONE)
        return "estimator";
    if (settings->predictions == PREDICTIONS_EXACT) return "predictions";
    if (settings->bit_information == ANSWER_YES) return "bit_information";
    return settings->mutual_information == ANSWER_YES ? "mutual_information" : NULL;
}

static Status refuse_without_list(const Settings *settings, const Code *code, const char *key,
                                  Error *error) {
    char *value = settings_get(settings, setting_find(key)),
         *what = string_format("%s = %s", key, value);
    Text receivers = {0};
    receivers_join_for_formula(code->formula.kind, &receivers);
    /* A list would not help a receiver that inverts other formulas. */
    const Status status =
        strcmp(key, "receiver") == 0 && receiver_needs_formula(receiver_get(settings->receiver))
            ? error_refuse(error, "%s does not decode this family", what)
            : code_require_list(code, what, error);
    error_append(error, "; receiver = %s counts its errors with no list", receivers.data);
    error->key = key;
    text_destroy(&receivers);
    free(what);
    free(value);
    return status;
}

static Status check_inverse(const Settings *settings, const Code *code, Error *error) {
    const Receiver *receiver = receiver_get(settings->receiver);
    if (!code || settings->subset || !(receiver->formulas >> code->formula.kind & 1))
        return error_refuse_key(
            error, "receiver",
            "receiver = %s inverts a formula, so the source must be the name of "
            "a cube-split, grass-lattice or exp-map code, with no subset",
            receiver->name);
    if (settings->receive_antennas < code->antennas)
        return error_refuse_key(error, "receive_antennas",
                                "receiver = %s finds the M = %zu leading singular vectors of a "
                                "block, so it needs at least %zu receive antennas",
                                receiver->name, code->antennas, code->antennas);
    if (!formula_is_invertible(&code->formula))
        error_note(error,
                   "warning: %.*s: with this %s the outermost words reach the edge of the map, so "
                   "its inverse may decode them wrongly even without noise",
                   (int)strcspn(code->origin, "\n"), code->origin,
                   code->formula.kind == FORMULA_EXP_MAP ? "g" : "alpha");
    return STATUS_OK;
}

Status formula_check_settings(const Settings *settings, const Code *code, Error *error) {
    const Receiver *receiver = receiver_get(settings->receiver);
    const char *key =
        code && !code_is_listed(code) ? key_that_needs_list(settings, &code->formula) : NULL;
    if (key) return refuse_without_list(settings, code, key, error);
    return receiver_needs_formula(receiver) ? check_inverse(settings, code, error) : STATUS_OK;
}
