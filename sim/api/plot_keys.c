#include "sim/api/plot_keys.h"

#include "common/file.h"
#include "sim/store/run_plots.h"

#include <stdlib.h>
#include <string.h>

static void print_key(const char *kind, const char *name, const char *key, const char *value,
                      Text *csv) {
    char *whole = string_format("%s%s.%s", kind, name, key);
    csv_append_text(csv, whole);
    text_append(csv, ",");
    csv_append_text(csv, value);
    text_append(csv, "\n");
    free(whole);
}

static void print_setting(const char *kind, const char *name, const Settings *settings,
                          const Setting *setting, Text *csv) {
    char *value = settings_get(settings, setting);
    print_key(kind, name, setting->name, value, csv);
    free(value);
}

/* A path's ending chooses the format, and a data file's path is printed apart. */
static void print_given(const char *kind, const char *name, const Settings *settings,
                        unsigned roles, Text *csv) {
    for (size_t i = 0; setting_get(i); i++)
        if (setting_get(i)->roles & roles && settings->places[i].source &&
            strcmp(setting_name(i), "formats") != 0 && strcmp(setting_name(i), "file") != 0)
            print_setting(kind, name, settings, setting_get(i), csv);
}

static void print_data(const Scenario *scenario, const CurveSection *section, Text *csv) {
    char *home = path_expand_home(section->settings->data.file),
         *joined = path_join(scenario->folder, home), *path = path_absolute(joined);
    print_key("data ", section->name, "file", path, csv);
    print_given("data ", section->name, section->settings, IN_DATA | IN_CURVE_STYLE, csv);
    free(home);
    free(joined);
    free(path);
}

void plot_keys_print(const Scenario *scenario, const Study *study, Text *csv) {
    const Settings *shared = scenario->shared;
    text_append(csv, "key,value\n");
    if (*shared->title) print_key("simulation", "", "title", shared->title, csv);
    if (run_plots_by_ebn0(study))
        print_setting("simulation", "", study->curves->settings, setting_find("ebn0_db"), csv);
    if (!settings_given(shared, "x_axis") && shared->ebn0_count)
        print_key("plot", "", "x_axis", x_axis_name(AXIS_EBN0), csv);
    print_given("plot", "", shared, IN_PLOT, csv);
    for (size_t i = 0; i < scenario->count; i++)
        print_given("code ", scenario->curves[i].name, scenario->curves[i].settings, IN_CURVE_STYLE,
                    csv);
    for (size_t i = 0; i < scenario->data_count; i++) print_data(scenario, &scenario->data[i], csv);
}

/* KEY of SECTION.KEY, or all of a key with no section. */
static const char *key_of(const char *whole) {
    const char *dot = strrchr(whole, '.');
    return dot ? dot + 1 : whole;
}

static bool is_shared(const char *whole) {
    const char *key = key_of(whole);
    return key == whole || (string_starts_with(whole, "plot.") && key == strchr(whole, '.') + 1) ||
           (string_starts_with(whole, "simulation.") && key == strchr(whole, '.') + 1);
}

/* `also` is a key that is taken whatever its roles. */
static Status set(Settings *settings, const KeyValue *given, unsigned roles, const char *also,
                  const char *purpose, Error *error) {
    const char *key = key_of(given->key);
    const Setting *setting = setting_find_for(key, roles);
    if (!setting) {
        const Status status = error_refuse(error, "unknown key \"%.80s\"", key);
        names_suggest(setting_name, key, error);
        return status;
    }
    if (!(setting->roles & roles) && !string_matches(key, also))
        return error_refuse(error, "%s is not a key of %s", setting->name, purpose);
    return settings_set(settings, setting, given->value, (Place){given->key}, error);
}

Status plot_keys_read_shared(const ustm_settings *given, Scenario *scenario, Error *error) {
    Settings *shared = scenario->shared;
    for (const KeyValue *at = given->keys; at && at < given->keys + given->count; at++) {
        if (!is_shared(at->key) || string_matches(at->key, "threads")) continue;
        const bool by_ebn0 = string_matches(at->key, "simulation.ebn0_db");
        TRY(set(shared, at, IN_PLOT, by_ebn0 ? "ebn0_db" : "title", "a picture", error));
    }
    if (*shared->title && shared->plot.style == STYLE_PAPER &&
        !string_matches(settings_place(shared, "title").source, "simulation.title"))
        error_note(error, "a figure for a paper has a caption, so the title is left out");
    return plot_check_settings(&shared->plot, error);
}

static Status set_in_section(Scenario *scenario, const char *title, const KeyValue *given,
                             Error *error) {
    const char *name = string_starts_with(title, "code ") ? title + strlen("code ") : title;
    CurveSection *section = sections_find(scenario->curves, scenario->count, name);
    if (!section) section = sections_find(scenario->curves, scenario->count, title);
    if (section) return set(section->settings, given, IN_CURVE_STYLE, "", "a curve's look", error);
    const bool is_data = string_starts_with(title, "data ");
    name = is_data ? title + strlen("data ") : title;
    section = sections_find(scenario->data, scenario->data_count, name);
    if (!section && !is_data)
        return error_refuse(error, "%.200s: the results have no curve \"%.80s\"", given->key, name);
    if (!section) section = sections_add(&scenario->data, &scenario->data_count, name);
    return set(section->settings, given, IN_DATA | IN_CURVE_STYLE, "", "published points", error);
}

Status plot_keys_read_sections(const ustm_settings *given, Scenario *scenario, Error *error) {
    for (const KeyValue *at = given->keys; at && at < given->keys + given->count; at++) {
        if (is_shared(at->key)) continue;
        char *title = string_format("%.*s", (int)(key_of(at->key) - at->key - 1), at->key);
        const Status status = set_in_section(scenario, title, at, error);
        free(title);
        TRY(status);
    }
    for (size_t i = 0; i < scenario->data_count; i++)
        if (!*scenario->data[i].settings->data.file)
            return error_refuse(error, "[data %s] needs a file", scenario->data[i].name);
    return STATUS_OK;
}
