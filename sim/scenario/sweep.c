/* The combinations of swept values, as sim/scenario/settings.h declares them. */
#include "common/memory.h"
#include "sim/scenario/settings.h"

#include <math.h>
#include <stdlib.h>

const Sweep *sweep_of(const Settings *settings, const Setting *setting) {
    for (size_t i = 0; i < settings->sweep_count; i++)
        if (settings->sweeps[i].setting == setting_index(setting)) return &settings->sweeps[i];
    return NULL;
}

void sweep_put_value(Settings *settings, const Setting *setting, double value) {
    void *field = (char *)settings + setting->offset;
    if (setting->kind == VALUE_SIZE)
        *(size_t *)field = (size_t)value;
    else if (setting->kind == VALUE_CHOICE)
        *(unsigned *)field = (unsigned)value;
    else
        *(double *)field = value;
}

static const Sweep *sweep_in_effect(const Settings *settings, size_t index) {
    const Sweep *sweep = sweep_of(settings, setting_get(index));
    return sweep && settings_has_effect(settings, setting_get(index)) ? sweep : NULL;
}

/* Of the keys from this index on, whose values it may change. A swept choice can decide whether a
 * later key has an effect, as receiver does for window. */
static double count_combinations(Settings *settings, size_t index) {
    if (!setting_get(index)) return 1;
    const Sweep *sweep = sweep_in_effect(settings, index);
    if (!sweep || setting_get(index)->kind != VALUE_CHOICE)
        return (sweep ? (double)sweep->count : 1) * count_combinations(settings, index + 1);
    double count = 0;
    for (size_t i = 0; i < sweep->count; i++) {
        sweep_put_value(settings, setting_get(index), sweep->values[i]);
        count += count_combinations(settings, index + 1);
    }
    return count;
}

size_t sweep_combinations(const Settings *settings) {
    Settings *copy = memory_copy(settings, 1, sizeof *settings);
    const double count = count_combinations(copy, 0);
    free(copy);
    return count > UINT32_MAX ? SIZE_MAX : (size_t)count;
}

Settings *sweep_choose(const Settings *settings, size_t combination) {
    Settings *chosen = memory_copy(settings, 1, sizeof *settings);
    double skipped = (double)combination;
    for (size_t index = 0; setting_get(index); index++) {
        const Sweep *sweep = sweep_in_effect(chosen, index);
        for (size_t i = 0; sweep && i < sweep->count; i++) {
            sweep_put_value(chosen, setting_get(index), sweep->values[i]);
            const double count = count_combinations(chosen, index + 1);
            if (skipped < count) break;
            skipped -= count;
        }
    }
    chosen->sweep_count = 0;
    return chosen;
}

double sweep_value(const Settings *chosen, const Setting *setting) {
    const void *field = (const char *)chosen + setting->offset;
    if (!settings_has_effect(chosen, setting) ||
        !(setting->default_text || chosen->places[setting_index(setting)].source))
        return NAN;
    if (setting->kind == VALUE_CHOICE) return *(const unsigned *)field;
    return setting->kind == VALUE_SIZE ? (double)*(const size_t *)field : *(const double *)field;
}
