#include "sim/design_fit.h"

#include "sim/scenario/channel_keys.h"

#include <stdlib.h>

static Fading fading_of(const Settings *settings, size_t antennas) {
    const ChannelSettings channel = settings_channel(settings);
    return fading_describe(&channel, antennas, settings->receive_antennas);
}

static const Receiver *matched_receiver(void) {
    size_t index = 0;
    names_find(receiver_name, "matched", &index);
    return receiver_get(index);
}

Status design_fit_check(const Settings *settings, size_t antennas, Error *error) {
    if (!settings_ask_for_link(settings)) return STATUS_OK;
    TRY(channel_keys_check(settings, error));
    const Fading fading = fading_of(settings, antennas);
    const size_t blocks =
        settings->modulation == MODULATION_DIFFERENTIAL ? settings->frame_blocks : 1;
    if (matched_receiver()->check_channel(&fading, blocks, error) == STATUS_OK) return STATUS_OK;
    return error_refuse_key(
        error, "criterion",
        "criterion link designs for the matched receiver, and differential modulation has none "
        "with a direct path or transmit correlation; use modulation = block, or criterion = union");
}

bool design_fit_sees_phase(const CodePlan *plan) {
    const Receiver *receiver = settings_ask_for_link(plan->settings)
                                   ? matched_receiver()
                                   : receiver_get(plan->settings->receiver);
    const Fading fading = fading_of(plan->settings, plan->whole.antennas);
    return receiver_get(plan->settings->receiver)->knows_gains ||
           receiver_sees_rotations(receiver, &fading);
}

static bool assumes_another_channel(const CodePlan *plan) {
    const Fading fading = fading_of(plan->settings, plan->whole.antennas);
    return plan->designed && !settings_ask_for_link(plan->settings) &&
           !fading_is_iid_rayleigh(&fading);
}

static void note_channel(const CodePlan *plan, const char *place, const Error *error) {
    error_note(error,
               "%scriterion %s assumes uncorrelated Rayleigh block fading, and this channel is "
               "another; criterion = link designs for it",
               place, criterion_name(plan->request.criterion));
}

void design_fit_note_keys(const CodePlan *plan, const Error *error) {
    const Settings *settings = plan->settings;
    if (assumes_another_channel(plan)) note_channel(plan, "", error);
    for (size_t i = 0; setting_get(i); i++) {
        const Setting *setting = setting_get(i);
        const Place place = settings->places[i];
        if (!(setting->roles & IN_CHANNEL) || !place.source) continue;
        if (!plan->designed && !settings_ask_for_link(settings))
            error_note(error, "%s has no effect without criterion = link", setting->name);
        else if (!settings_has_effect(settings, setting))
            channel_keys_note_unread(setting, place, error);
    }
}

/* A section that sweeps its receivers means to compare them. */
static bool assumes_another_receiver(const Curve *curves, size_t count) {
    for (const Curve *curve = curves; curve < curves + count; curve++)
        if (settings_ask_for_link(curve->settings) && !setup_is_matched(&curve->experiment.setup))
            return !sweep_of(curve->section->settings, setting_find("receiver"));
    return false;
}

static void note_section(const Curve *curves, size_t count, const Error *error) {
    char *place = string_format("[code %s]: ", curves->name);
    size_t i = 0;
    while (i < count && !assumes_another_channel(&curves[i].code_plan)) i++;
    if (i < count) note_channel(&curves[i].code_plan, place, error);
    if (assumes_another_receiver(curves, count))
        error_note(error,
                   "%scriterion link designs for receiver = matched, and with receiver = %s the "
                   "code may be no better, or worse",
                   place, receiver_get(curves->settings->receiver)->name);
    free(place);
}

void design_fit_note_curves(const Curve *curves, size_t count, const Error *error) {
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && curves[end].section == curves[first].section) end++;
        note_section(curves + first, end - first, error);
    }
}
