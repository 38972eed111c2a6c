#include "sim/store/scenario_file.h"

#include "codes/families/source.h"
#include "common/file.h"
#include "common/version.h"
#include "outer/outer_source.h"
#include "sim/scenario/ini.h"
#include "sim/store/folder.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static bool is_named(const Setting *setting, const char *name) {
    return strcmp(setting->name, name) == 0;
}

/* The setting's value, with defaults and paths resolved as the run used them. To be freed. */
static char *value_used(const Scenario *scenario, const Curve *curve, const Settings *settings,
                        const Setting *setting) {
    char *value = settings_get(settings, setting), *used = NULL;
    if (is_named(setting, "version")) used = string_copy(USTM_VERSION);
    if (is_named(setting, "kernel")) used = string_copy(kernel_name(curve->kernel));
    if (is_named(setting, "unitary") && curve->code_plan.dimensions.nonunitary)
        used = string_copy("no");
    if (is_named(setting, "label")) used = string_copy(curve->label);
    if (is_named(setting, "max_blocks") && !*value)
        used = string_format("%" PRIu64, settings == curve->section->settings
                                             ? curve->experiment.rule.block_limit
                                         : settings->blocks ? settings->blocks
                                                            : DEFAULT_MAX_BLOCKS);
    if ((is_named(setting, "source") || is_named(setting, "start")) && *value)
        used = source_is_in_catalog(value) ? source_in_release(value, curve->code_plan.release)
                                           : source_absolute(value, scenario->folder);
    if (is_named(setting, "outer_code")) used = outer_source_absolute(value, scenario->folder);
    if (!used) return value;
    free(value);
    return used;
}

/* A list of SNRs is long, and most curves only inherit it. */
static bool inherits_snrs(const Settings *own, const Settings *shared) {
    bool same = own->snr_count == shared->snr_count;
    for (size_t i = 0; same && i < own->snr_count; i++) same = own->snr_db[i] == shared->snr_db[i];
    return same;
}

static void print_shared(const Scenario *scenario, const Curve *first, const char *section,
                         unsigned role, Text *text) {
    text_append(text, "\n[%s]\n", section);
    for (size_t i = 0; setting_get(i); i++) {
        if (!(setting_get(i)->roles & role)) continue;
        char *value = value_used(scenario, first, scenario->shared, setting_get(i));
        if (*value) ini_append(text, setting_name(i), value);
        free(value);
    }
}

/* A design with a time_limit is not reproducible, so its saved code becomes the source. */
static void print_curve(const Scenario *scenario, char *const *shared, const Curve *curve,
                        Text *text) {
    const bool timed = curve->code_plan.designed && curve->code_plan.request.time_limit > 0 &&
                       curve->code.size > 0 && strcmp(curve->code_id, curve->name) == 0;
    text_append(text, "\n[code %s]\n", curve->name);
    if (timed) {
        char *name = folder_code_name(curve->name, "");
        ini_append(text, "source", name);
        free(name);
    }
    for (size_t i = 0; setting_get(i); i++) {
        const Setting *setting = setting_get(i);
        const bool inherited = setting->roles & (IN_SIMULATION | IN_CHANNEL);
        const bool unused = setting_is_for_design_alone(setting) && !curve->code_plan.designed &&
                            !curve->section->settings->places[i].source;
        if (setting->roles & (IN_PLOT | IN_DATA) || unused) continue;
        if (is_named(setting, "snr_db") &&
            inherits_snrs(curve->section->settings, scenario->shared))
            continue;
        char *value = value_used(scenario, curve, curve->section->settings, setting);
        if (*value && !(inherited && shared[i] && strcmp(value, shared[i]) == 0)) {
            if (timed && !inherited && setting->roles & IN_DESIGN) text_append(text, "; ");
            ini_append(text, setting->name, value);
        }
        free(value);
    }
}

static void print_data(const Scenario *scenario, const CurveSection *section, Text *text) {
    text_append(text, "\n[data %s]\n", section->name);
    for (size_t i = 0; setting_get(i); i++) {
        if (!section->settings->places[i].source) continue;
        char *value = settings_get(section->settings, setting_get(i));
        if (is_named(setting_get(i), "file")) {
            char *expanded = path_expand_home(value), *path = path_join(scenario->folder, expanded);
            free(value);
            value = path_absolute(path);
            free(expanded);
            free(path);
        }
        if (*value) ini_append(text, setting_name(i), value);
        free(value);
    }
}

void scenario_file_print(const Scenario *scenario, const Study *study, Text *text) {
    const Curve *curves = study->curves;
    text_append(text, "# Written by ustm. Running this scenario repeats the run.\n");
    print_shared(scenario, curves, "simulation", IN_SIMULATION, text);
    print_shared(scenario, curves, "channel", IN_CHANNEL, text);
    char *shared[MAX_SETTINGS] = {0};
    for (size_t i = 0; setting_get(i); i++)
        shared[i] = value_used(scenario, curves, scenario->shared, setting_get(i));
    for (size_t i = 0; i < study->count; i++)
        if (i == 0 || curves[i].section != curves[i - 1].section)
            print_curve(scenario, shared, &curves[i], text);
    for (size_t i = 0; i < scenario->data_count; i++)
        print_data(scenario, &scenario->data[i], text);
    for (size_t i = 0; i < MAX_SETTINGS; i++) free(shared[i]);
    print_shared(scenario, curves, "plot", IN_PLOT, text);
}
