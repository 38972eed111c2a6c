#include "sim/scenario/settings.h"

#include "common/c_locale.h"
#include "common/memory.h"
#include "common/number.h"
#include "common/text.h"
#include "outer/outer_source.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

void place_prefix(Place place, Error *error) {
    if (place.source && place.line)
        error_prefix(error, "%s:%zu", place.source, place.line);
    else if (place.source)
        error_prefix(error, "%s", place.source);
}

static Status read_name(const Setting *setting, const char *text, size_t *index, Error *error) {
    const char *meant = setting->synonym ? setting->synonym(text) : NULL;
    if (names_find(setting->names, meant ? meant : text, index)) return STATUS_OK;
    Text names = {0};
    names_join(setting->names, &names);
    const Status status = error_refuse(error, "\"%.80s\" is not one of %s", text, names.data);
    names_suggest(setting->names, text, error);
    text_destroy(&names);
    return status;
}

static Status read_set(const Setting *setting, char *text, unsigned *set, Error *error) {
    *set = 0;
    for (const char *name; (name = string_next_field(&text, ", \t"));) {
        size_t index = 0;
        if (!*name) continue;
        TRY(read_name(setting, name, &index, error));
        *set |= 1U << index;
    }
    return *set ? STATUS_OK : error_refuse(error, "the list is empty");
}

static Status read_list(const Setting *setting, const char *text, double *values, Error *error) {
    const size_t capacity = (size_t)setting->max;
    size_t *count = (size_t *)(values + capacity);
    const bool snrs = setting->kind == VALUE_SNRS;
    TRY(number_read_list(text, values, capacity, count, error));
    for (size_t i = 0; i < *count; i++) {
        if (snrs) values[i] = round(values[i] * 1e9) / 1e9 + 0.0;
        if (snrs && (values[i] < MIN_SNR_DB || values[i] > MAX_SNR_DB))
            return error_refuse(error, "%g dB is outside the limits, %d to %d dB", values[i],
                                MIN_SNR_DB, MAX_SNR_DB);
        if (!snrs && !(values[i] >= 1e-299 && values[i] < 1))
            return error_refuse(error, "%g is not an error rate, from 1e-299 to below 1",
                                values[i]);
        for (size_t j = 0; j < i; j++)
            if (values[j] == values[i])
                return error_refuse(error, "%g%s is given twice", values[i], snrs ? " dB" : "");
    }
    return STATUS_OK;
}

static Status read_value(const Setting *setting, char *text, void *field, Error *error) {
    const uint64_t max = setting->max >= 0x1p64 ? UINT64_MAX : (uint64_t)setting->max;
    size_t index = 0;
    switch (setting->kind) {
    case VALUE_TEXT:
        if (strlen(text) >= MAX_TEXT)
            return error_refuse(error, "longer than the limit, %d bytes", MAX_TEXT - 1);
        for (char *c = text; *c; c++)
            if ((unsigned char)*c < ' ') *c = ' ';
        if (setting->check) TRY(setting->check(text, error));
        memcpy(field, text, strlen(text) + 1);
        return STATUS_OK;
    case VALUE_SIZE: return number_read_size(text, (size_t)setting->min, max, field, error);
    case VALUE_COUNT: return number_read_count(text, (uint64_t)setting->min, max, field, error);
    case VALUE_REAL:
        TRY(number_read_real(text, field, error));
        if (*(double *)field >= setting->min && *(double *)field <= setting->max) return STATUS_OK;
        return error_refuse(error, "%.80s is outside the limits, %g to %g", text, setting->min,
                            setting->max);
    case VALUE_SNRS:
    case VALUE_RATES: return read_list(setting, text, field, error);
    case VALUE_CHOICE:
        if (strchr(text, ','))
            return error_refuse(error, "\"%.80s\" is a list, and this key takes one value", text);
        TRY(read_name(setting, text, &index, error));
        *(unsigned *)field = (unsigned)index;
        return STATUS_OK;
    case VALUE_SET: return read_set(setting, text, field, error);
    case VALUE_SHAPE: return shape_read(text, field, error);
    }
    return STATUS_OK;
}

/* A whole number has no decimals, so its commas always separate values; but `1,024` and `16 384`
 * may be thousands. */
static Status read_whole_numbers(const Setting *setting, const char *text, Sweep *sweep,
                                 Error *error) {
    const size_t digits = strspn(text, "0123456789");
    if (digits >= 1 && digits <= 3 && strchr(", ", text[digits]) && strlen(text) == digits + 4 &&
        strspn(text + digits + 1, "0123456789") == 3) {
        char *joined = string_format("%.*s%s", (int)digits, text, text + digits + 1);
        double value = 0;
        const bool fits =
            number_read_real(joined, &value, error) == STATUS_OK && value <= setting->max;
        free(joined);
        if (fits)
            return error_refuse(error, "\"%s\" is ambiguous; write %g, or the list %.*s, %s", text,
                                value, (int)digits, text, text + digits + 1);
    }
    char *spaced = string_copy(text);
    for (char *c = spaced; (c = strchr(c, ','));) *c = ' ';
    const Status status = number_read_list(spaced, sweep->values, MAX_CURVES, &sweep->count, error);
    free(spaced);
    return status;
}

static Status read_names(const Setting *setting, char *text, Sweep *sweep, Error *error) {
    sweep->count = 0;
    for (const char *name;
         sweep->count < MAX_CURVES && (name = string_next_field(&text, ", \t"));) {
        size_t index = 0;
        if (!*name) continue;
        TRY(read_name(setting, name, &index, error));
        sweep->values[sweep->count++] = (double)index;
    }
    return sweep->count ? STATUS_OK : error_refuse(error, "the list is empty");
}

static Status read_numbers(const Setting *setting, const char *text, Sweep *sweep, Error *error) {
    const bool whole = setting->kind == VALUE_SIZE;
    TRY(whole ? read_whole_numbers(setting, text, sweep, error)
              : number_read_list(text, sweep->values, MAX_CURVES, &sweep->count, error));
    for (size_t i = 0; i < sweep->count; i++) {
        const double value = sweep->values[i];
        if (whole && value != floor(value))
            return error_refuse(error, "%g is not a whole number", value);
        if (value < setting->min || value > setting->max)
            return error_refuse(error, "%g is outside the limits, %g to %g", value, setting->min,
                                setting->max);
    }
    return STATUS_OK;
}

NumberText sweep_write(const Setting *setting, double value) {
    NumberText written = {""};
    if (isnan(value)) return written;
    if (setting->kind != VALUE_CHOICE) return number_write(value);
    c_snprintf(written.text, sizeof written.text, "%s", setting->names((size_t)value));
    return written;
}

static Status sweep_read(const Setting *setting, char *text, Sweep *sweep, Error *error) {
    sweep->setting = setting_index(setting);
    TRY(setting->kind == VALUE_CHOICE ? read_names(setting, text, sweep, error)
                                      : read_numbers(setting, text, sweep, error));
    for (size_t i = 0; i < sweep->count; i++)
        for (size_t j = 0; j < i; j++)
            if (sweep->values[j] == sweep->values[i])
                return error_refuse(error, "%s is given twice",
                                    sweep_write(setting, sweep->values[i]).text);
    return STATUS_OK;
}

/* Replaces the key's sweep; a NULL `sweep` removes it. */
static void sweep_put(Settings *settings, const Setting *setting, const Sweep *sweep) {
    const Sweep *old = sweep_of(settings, setting);
    if (old)
        memmove(settings->sweeps + (old - settings->sweeps),
                &settings->sweeps[--settings->sweep_count], sizeof *old);
    if (!sweep) return;
    sweep_put_value(settings, setting, sweep->values[0]);
    if (sweep->count > 1) settings->sweeps[settings->sweep_count++] = *sweep;
}

/* For a value written with a unit: says whether to drop the unit or to convert the value. */
static void advise_on_unit(const Setting *setting, const char *text, Error *error) {
    char *unit = NULL;
    const double number = c_strtod(text, &unit);
    if (unit == text) return;
    unit += strspn(unit, " \t");
    if (string_ends_with(setting->name, "_db") && string_ends_with(text, "dB"))
        error_append(error, "; %s is in dB already, so leave out the unit", setting->name);
    else if (setting->offset == offsetof(Settings, channel.k_factor) && string_matches(unit, "dB"))
        error_append(error,
                     "; k_factor is a linear ratio, so write k_factor_db = %g, or k_factor = %.6g",
                     number, pow(10, number / 10));
    else if (setting->offset == offsetof(Settings, channel.doppler) && string_ends_with(unit, "Hz"))
        error_append(error,
                     "; doppler is the shift in Hz times the duration of one row in seconds");
}

/* In a value that is not text, a comment needs no space before it. But 1;2;3 is taken for a
 * mistyped list, so that it is refused. */
static size_t length_before_comment(const char *text) {
    for (const char *c = text; (c = strpbrk(c, ";#")); c++) {
        const char *after = c + 1 + strspn(c + 1, " +-.");
        if (*c == '#' || !ascii_is_digit(*after)) return (size_t)(c - text);
    }
    return strlen(text);
}

void setting_check_comment(const Setting *setting, const char *comment, Place place,
                           const Error *error) {
    if (*comment != ';' || setting->kind == VALUE_TEXT ||
        (setting->kind == VALUE_CHOICE && !(setting->roles & SWEEPS)))
        return;
    char *first = string_format("%.*s", (int)strcspn(comment + 1, ";#"), comment + 1);
    char *scratch = memory_allocate(1, sizeof(Settings));
    Error note = {0};
    if (read_value(setting, string_trim(first), scratch + setting->offset, &note) == STATUS_OK) {
        const bool list = setting->kind == VALUE_SNRS || setting->kind == VALUE_RATES ||
                          setting->kind == VALUE_SET || setting->roles & SWEEPS;
        error_write(&note, NULL, "\"%.80s\" was read as a comment; %s %s", comment, setting->name,
                    list ? "takes commas between its values" : "takes one value");
        place_prefix(place, &note);
        error_note(error, "%s", note.message);
    }
    free(scratch);
    free(first);
}

/* A key unsets the others of its group that it inherits. Two in one scope are refused. */
static Status replace_alternatives(Settings *settings, const Setting *setting, Place place,
                                   Error *error) {
    const unsigned group = setting->roles & (GROUP_GOAL | GROUP_SNR | GROUP_K_FACTOR);
    for (size_t i = 0; group && setting_get(i); i++) {
        const Setting *other = setting_get(i);
        if (other == setting || !(other->roles & group)) continue;
        if (settings->places[i].source && settings->places[i].scope == place.scope)
            return error_refuse(error, "%s is also given, and %s", other->name,
                                group == GROUP_GOAL
                                    ? "a point has one goal; for a cap use max_blocks"
                                    : "says the same in another way; give one");
        settings->places[i] = (Place){0};
        sweep_put(settings, other, NULL);
        char *field = (char *)settings + other->offset;
        if (other->kind == VALUE_SNRS)
            *(size_t *)((double *)field + (size_t)other->max) = 0;
        else
            memset(field, 0, other->kind == VALUE_REAL ? sizeof(double) : sizeof(uint64_t));
    }
    return STATUS_OK;
}

static Status read_value_or_sweep(Settings *settings, const Setting *setting, char *text,
                                  Error *error) {
    Sweep sweep;
    const bool list = setting->roles & SWEEPS && strpbrk(text, ",:[ \t"); /* or a range */
    TRY(list ? sweep_read(setting, text, &sweep, error)
             : read_value(setting, text, (char *)settings + setting->offset, error));
    sweep_put(settings, setting, list ? &sweep : NULL);
    return STATUS_OK;
}

Status settings_set(Settings *settings, const Setting *setting, const char *value, Place place,
                    Error *error) {
    const bool verbatim = setting->kind == VALUE_TEXT;
    const size_t length = verbatim ? strlen(value) : length_before_comment(value);
    char *copy = string_format("%.*s", (int)length, value),
         *text = verbatim ? copy : string_trim(copy);
    setting_check_comment(setting, value + length, place, error);
    Status status = read_value_or_sweep(settings, setting, text, error);
    if (status != STATUS_OK) advise_on_unit(setting, text, error);
    free(copy);
    if (status == STATUS_OK) status = replace_alternatives(settings, setting, place, error);
    if (status == STATUS_OK) {
        settings->places[setting_index(setting)] = place;
        return STATUS_OK;
    }
    if (place.line) error_prefix(error, "%s", setting->name);
    place_prefix(place, error);
    return status;
}

Settings *settings_create(void) {
    Settings *settings = memory_allocate(1, sizeof *settings);
    settings->plot.x_min = settings->plot.x_max = NAN;
    Error ignored = {0};
    for (size_t i = 0; setting_get(i); i++)
        if (setting_get(i)->default_text)
            settings_set(settings, setting_get(i), setting_get(i)->default_text, (Place){0},
                         &ignored);
    return settings;
}

static void write_list(const double *values, size_t count, Text *text) {
    for (size_t i = 0; i < count; i++)
        text_append(text, "%s%s", i ? ", " : "", number_write(values[i]).text);
}

static void write_value(const Setting *setting, const void *field, Text *text) {
    const double *reals = field;
    switch (setting->kind) {
    case VALUE_TEXT: text_append(text, "%s", (const char *)field); break;
    case VALUE_SIZE: text_append(text, "%zu", *(const size_t *)field); break;
    case VALUE_COUNT: text_append(text, "%" PRIu64, *(const uint64_t *)field); break;
    case VALUE_REAL: text_append(text, "%s", number_write(*reals).text); break;
    case VALUE_SNRS:
    case VALUE_RATES:
        write_list(reals, *(const size_t *)(reals + (size_t)setting->max), text);
        break;
    case VALUE_CHOICE: text_append(text, "%s", setting->names(*(const unsigned *)field)); break;
    case VALUE_SET:
        for (size_t i = 0; setting->names(i); i++)
            if (*(const unsigned *)field >> i & 1)
                text_append(text, "%s%s", text->length ? ", " : "", setting->names(i));
        break;
    case VALUE_SHAPE: text_append(text, "%s", shape_write(field).text); break;
    }
}

char *settings_get(const Settings *settings, const Setting *setting) {
    Text text = {0};
    text_append_bytes(&text, "", 0);
    const bool replaced =
        setting->offset == offsetof(Settings, precision) && settings->precision == 0;
    const Sweep *sweep = sweep_of(settings, setting);
    for (size_t i = 0; sweep && i < sweep->count; i++)
        text_append(&text, "%s%s", i ? ", " : "", sweep_write(setting, sweep->values[i]).text);
    if (!sweep &&
        (settings->places[setting_index(setting)].source || (setting->default_text && !replaced)))
        write_value(setting, (const char *)settings + setting->offset, &text);
    return text.data;
}

Place settings_place(const Settings *settings, const char *name) {
    const Setting *setting = name ? setting_find(name) : NULL;
    return setting ? settings->places[setting_index(setting)] : (Place){0};
}

DesignRequest settings_design(const Settings *settings) {
    DesignRequest request = settings->design;
    request.receive_antennas = settings->receive_antennas;
    request.seed = settings->seed;
    request.channel = settings_channel(settings);
    request.nonunitary = settings->unitary == ANSWER_NO;
    return request;
}

bool settings_has_effect(const Settings *settings, const Setting *setting) {
    if (setting->offset == offsetof(Settings, frame_blocks))
        return settings->modulation == MODULATION_DIFFERENTIAL;
    if (setting->offset == offsetof(Settings, window))
        return receiver_get(settings->receiver)->has_window;
    if (setting->offset == offsetof(Settings, iterations))
        return !outer_source_is_none(settings->outer_code);
    return !(setting->roles & IN_CHANNEL) ||
           channel_model_reads(channel_model_get(settings->channel.fading),
                               setting_channel_key(setting));
}

ChannelSettings settings_channel(const Settings *settings) {
    ChannelSettings channel = settings->channel;
    if (settings_given(settings, "k_factor_db"))
        channel.k_factor = pow(10, channel.k_factor_db / 10);
    for (size_t i = 0; setting_get(i); i++) {
        const Setting *setting = setting_get(i);
        if (setting->roles & IN_CHANNEL && !settings_has_effect(settings, setting))
            *(double *)((char *)&channel + (setting->offset - offsetof(Settings, channel))) = 0;
    }
    return channel;
}
