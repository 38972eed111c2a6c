#include "sim/store/run_series.h"

#include "common/file.h"
#include "common/memory.h"
#include "plots/data_file.h"

#include <stdlib.h>
#include <string.h>

static size_t first_curve_named(const Study *study, const char *name) {
    size_t i = 0;
    while (i < study->count && strcmp(study->curves[i].name, name) != 0) i++;
    return i;
}

/* Whether both take the same source, whatever their labels, or have made the same code. */
static bool have_one_code(const Curve *a, const Curve *b, uint64_t print_a, uint64_t print_b) {
    return (*a->settings->source && strcmp(a->settings->source, b->settings->source) == 0 &&
            a->settings->subset == b->settings->subset) ||
           (print_a && print_a == print_b);
}

/* For the first curve of each section, the first curve of the study that has its code. To be freed.
 */
static size_t *find_first_users(const Study *study) {
    size_t *firsts = memory_allocate(study->count, sizeof *firsts);
    uint64_t *prints = memory_allocate(study->count, sizeof *prints);
    for (size_t i = 0; i < study->count; i++) {
        const Curve *curve = &study->curves[i];
        if (i > 0 && curve->section == curve[-1].section) continue;
        if (curve->code.size && !workers_stopped(&study->workers))
            prints[i] = code_fingerprint(&curve->code);
        size_t j = 0;
        while (j < i && !have_one_code(curve, &study->curves[j], prints[i], prints[j])) j++;
        firsts[i] = j;
    }
    free(prints);
    return firsts;
}

Status run_series_add_results(const Run *run, SeriesList *list, Error *error) {
    const Study *study = &run->study;
    list->by_ebn0 = true;
    for (size_t i = 0; i < study->count; i++)
        list->by_ebn0 &= study->curves[i].settings->ebn0_count > 0;
    Text csv = {0};
    results_print(&run->results, 0, study->count, &csv);
    const Status status =
        series_add(list, csv.data, RESULTS_FILE, run->scenario.shared->plot.x_axis, error);
    text_destroy(&csv);
    TRY(status);
    size_t *firsts = find_first_users(study);
    for (Series *series = list->series; series < list->series + list->count; series++) {
        const size_t i = first_curve_named(study, series->name);
        if (i == study->count) continue;
        series->look = plot_resolve_look(&study->curves[i].settings->look);
        series->code = string_copy(study->curves[firsts[i]].name);
    }
    free(firsts);
    return STATUS_OK;
}

/* Sections' names are the same in any letter case. */
static Status find_like(const Scenario *scenario, const Settings *settings, const char **name,
                        Error *error) {
    *name = NULL;
    if (!*settings->data.like) return STATUS_OK;
    for (size_t i = 0; i < scenario->count; i++)
        if (string_matches(scenario->curves[i].name, settings->data.like))
            *name = scenario->curves[i].name;
    if (*name) return STATUS_OK;
    error_write(error, NULL, "like: there is no [code %s]; the curves are", settings->data.like);
    for (size_t i = 0; i < scenario->count; i++)
        error_append(error, "%s %s", i ? "," : "", scenario->curves[i].name);
    place_prefix(settings_place(settings, "like"), error);
    return STATUS_BAD_INPUT;
}

static Status add_section(const Scenario *scenario, const CurveSection *section, SeriesList *list,
                          Error *error) {
    const Settings *settings = section->settings;
    const char *like = NULL;
    TRY(find_like(scenario, settings, &like, error));
    const DataRequest request =
        data_request(section->name, settings->label, &settings->data,
                     settings_given(settings, "measure"), &scenario->shared->plot);
    const size_t first = list->count;
    char *home = path_expand_home(settings->data.file), *path = path_join(scenario->folder, home);
    const Status status = data_file_read(path, &request, list, error);
    free(home);
    free(path);
    if (status != STATUS_OK) {
        place_prefix(settings_place(settings, "file"), error);
        return status;
    }
    for (Series *series = list->series + first; series < list->series + list->count; series++) {
        series->look = plot_resolve_look(&settings->look);
        series->code = like ? string_copy(like) : NULL;
    }
    return STATUS_OK;
}

Status run_series_add_data(const Run *run, SeriesList *list, Error *error) {
    for (size_t i = 0; i < run->scenario.data_count; i++)
        TRY(add_section(&run->scenario, &run->scenario.data[i], list, error));
    return STATUS_OK;
}
