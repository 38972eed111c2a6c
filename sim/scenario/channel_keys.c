#include "sim/scenario/channel_keys.h"

static bool is_given(const Settings *settings, const char *key) {
    for (size_t i = 0; setting_get(i); i++)
        if (settings->places[i].source && string_matches(setting_channel_key(setting_get(i)), key))
            return true;
    return false;
}

Status channel_keys_check(const Settings *settings, Error *error) {
    const ChannelModel *model = channel_model_get(settings->channel.fading);
    for (size_t i = 0; i < MAX_MODEL_KEYS && model->required_keys[i]; i++)
        if (!is_given(settings, model->required_keys[i]))
            return error_refuse_key(error, "fading", "fading = %s needs %s", model->name,
                                    model->required_keys[i]);
    return STATUS_OK;
}

bool channel_keys_note_unread(const Setting *setting, Place place, const Error *error) {
    for (size_t model = 0; channel_model_name(model); model++) {
        if (!channel_model_reads(channel_model_get(model), setting_channel_key(setting))) continue;
        error_note(error, "%s: %s has no effect without fading = %s", place.source, setting->name,
                   channel_model_name(model));
        return true;
    }
    return false;
}
