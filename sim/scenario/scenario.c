#include "sim/scenario/scenario.h"

#include "common/file.h"
#include "common/memory.h"
#include "common/text.h"
#include "sim/scenario/ini.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_FILE_BYTES = 16 << 20, MAX_NAME_BYTES = 80 };

typedef enum {
    SECTION_SIMULATION,
    SECTION_CHANNEL,
    SECTION_PLOT,
    SECTION_CODE,
    SECTION_DATA
} SectionKind;

enum { FIRST_DATA = SECTION_CODE + MAX_CURVES, SECTION_NUMBERS = FIRST_DATA + MAX_CURVES };

static const struct {
    const char *name;
    unsigned roles;
} SECTIONS[] = {
    [SECTION_SIMULATION] = {"simulation", IN_SIMULATION},
    [SECTION_CHANNEL] = {"channel", IN_CHANNEL},
    [SECTION_PLOT] = {"plot", IN_PLOT},
    [SECTION_CODE] = {"code NAME",
                      IN_SIMULATION | IN_CHANNEL | IN_CODE | IN_DESIGN | IN_CURVE_STYLE},
    [SECTION_DATA] = {"data NAME", IN_DATA | IN_CURVE_STYLE},
};

static const char *section_name(size_t index) {
    return index < COUNT_OF(SECTIONS) ? SECTIONS[index].name : NULL;
}

/* Sections are numbered as SectionKind, then curve by curve, and from FIRST_DATA on the data
 * sections. */
typedef struct {
    size_t section;
    const Setting *setting;
    const char *value;
    Place place;
} Assignment;

typedef struct {
    Scenario *scenario;
    size_t section_lines[SECTION_CODE]; /* the line of each shared section */
    Assignment *assignments;
    size_t count;
} Reader;

static SectionKind kind_of(size_t section) {
    return section >= FIRST_DATA ? SECTION_DATA : (SectionKind)size_min(section, SECTION_CODE);
}

static const char *kind_word(SectionKind kind) { return kind == SECTION_DATA ? "data" : "code"; }

/* The NAME of `code NAME` or `data NAME`, or NULL. */
static const char *name_in(const char *section, SectionKind kind, const char *separators) {
    const size_t length = strlen(kind_word(kind));
    if (!string_starts_with(section, kind_word(kind)) ||
        (section[length] && !strchr(separators, section[length])))
        return NULL;
    return section + length + strspn(section + length, separators);
}

CurveSection *sections_find(CurveSection *sections, size_t count, const char *name) {
    for (size_t i = 0; name && i < count; i++)
        if (string_matches(sections[i].name, name)) return &sections[i];
    return NULL;
}

CurveSection *sections_add(CurveSection **sections, size_t *count, const char *name) {
    *sections = memory_resize(*sections, *count + 1, sizeof **sections);
    CurveSection *section = &(*sections)[*count];
    *section = (CurveSection){string_copy(name), .settings = settings_create()};
    ++*count;
    return section;
}

static const CurveSection *find_named(const Scenario *scenario, SectionKind kind, const char *name,
                                      size_t *section) {
    const bool data = kind == SECTION_DATA;
    CurveSection *list = data ? scenario->data : scenario->curves;
    const CurveSection *found =
        sections_find(list, data ? scenario->data_count : scenario->count, name);
    if (found) *section = (data ? FIRST_DATA : SECTION_CODE) + (size_t)(found - list);
    return found;
}

static Status open_named(Scenario *scenario, SectionKind kind, const char *name, Place place,
                         size_t *section, Error *error) {
    const char *word = kind_word(kind);
    if (!*name)
        return error_refuse(error, "a %s section needs a name, as in [%s mine]", word, word);
    if (strlen(name) > MAX_NAME_BYTES)
        return error_refuse(error,
                            "the name is longer than the limit, %d bytes; a label may be longer",
                            MAX_NAME_BYTES);
    const CurveSection *earlier = find_named(scenario, kind, name, section);
    if (earlier)
        return error_refuse(error, "[%s %s] is given twice; the first is on line %zu", word, name,
                            earlier->place.line);
    const bool data = kind == SECTION_DATA;
    CurveSection **list = data ? &scenario->data : &scenario->curves;
    size_t *count = data ? &scenario->data_count : &scenario->count;
    if (*count == MAX_CURVES)
        return error_refuse(error, "more curves than the limit, %d", MAX_CURVES);
    *section = (data ? FIRST_DATA : SECTION_CODE) + *count;
    sections_add(list, count, name)->place = place;
    return STATUS_OK;
}

static Status open_section(Reader *reader, const char *title, Place place, size_t *section,
                           Error *error) {
    for (SectionKind kind = SECTION_CODE; kind <= SECTION_DATA; kind++) {
        const char *name = name_in(title, kind, " \t");
        if (name) return open_named(reader->scenario, kind, name, place, section, error);
    }
    if (!names_find(section_name, title, section) || *section >= SECTION_CODE) {
        const Status status = error_refuse(error, "unknown section [%.80s]", title);
        if (!names_suggest(section_name, title, error))
            error_append(
                error,
                "; the sections are [simulation], [channel], [code NAME], [data NAME] and [plot]");
        return status;
    }
    if (reader->section_lines[*section])
        return error_refuse(error, "[%s] is given twice; the first is on line %zu",
                            section_name(*section), reader->section_lines[*section]);
    reader->section_lines[*section] = place.line;
    return STATUS_OK;
}

static Status assign(Reader *reader, size_t section, const char *key, const char *value,
                     Place place, Error *error) {
    const unsigned roles = section == SIZE_MAX ? 0 : SECTIONS[kind_of(section)].roles;
    const Setting *setting = setting_find_for(key, roles);
    if (!setting) {
        const Status status = error_refuse(error, "unknown key \"%.80s\"", key);
        names_suggest(setting_name, key, error);
        return status;
    }
    size_t first_allowed = 0;
    while (!(SECTIONS[first_allowed].roles & setting->roles)) first_allowed++;
    if (!(roles & setting->roles))
        return error_refuse(error, "the key \"%s\" belongs in [%s]", setting->name,
                            section_name(first_allowed));
    for (size_t i = reader->count; i-- > 0 && reader->assignments[i].place.scope == place.scope;)
        if (reader->assignments[i].setting == setting)
            return error_refuse(error, "the key \"%s\" is given twice; the first is on line %zu",
                                setting->name, reader->assignments[i].place.line);
    reader->assignments[reader->count++] = (Assignment){section, setting, value, place};
    return STATUS_OK;
}

static Status read_lines(Reader *reader, const Ini *ini, Error *error) {
    size_t section = SIZE_MAX;
    for (size_t i = 0; i < ini->count; i++) {
        const IniLine *line = &ini->lines[i];
        const Place place = {reader->scenario->path, line->line, section};
        const Status status = line->section
                                  ? open_section(reader, line->section, place, &section, error)
                                  : assign(reader, section, line->key, line->value, place, error);
        if (status != STATUS_OK) place_prefix(place, error);
        TRY(status);
        if (line->key)
            setting_check_comment(reader->assignments[reader->count - 1].setting, line->comment,
                                  place, error);
    }
    return STATUS_OK;
}

/* A curve is `code NAME`, `code.NAME` or just NAME. A name may itself hold dots and equals signs,
 * so the key is the first run of letters that stands between a dot and an equals sign. */
static Status read_override(Reader *reader, const char *override, Place place, Error *error) {
    const char *dot = override, *equals = NULL;
    for (; (dot = strchr(dot, '.')); dot++) {
        for (equals = dot + 1;
             ascii_is_letter_or_digit(*equals) || strchr("_ ", *equals ? *equals : '.');)
            equals++;
        if (*equals == '=' && !ascii_is_digit(dot[1])) break;
    }
    if (!dot)
        return error_refuse(error, "write it as SECTION.KEY=VALUE, as in simulation.snr_db=0:2:20");
    char *copy = string_copy(override);
    copy[dot - override] = copy[equals - override] = '\0';
    const char *title = string_trim(copy);
    const Scenario *scenario = reader->scenario;
    size_t section = 0;
    bool found = names_find(section_name, title, &section) && section < SECTION_CODE;
    for (SectionKind kind = SECTION_CODE; kind <= SECTION_DATA && !found; kind++)
        found = find_named(scenario, kind, title, &section) ||
                find_named(scenario, kind, name_in(title, kind, " .:"), &section);
    const Status status =
        found ? assign(reader, section, string_trim(copy + (dot - override) + 1),
                       equals + 1 + strspn(equals + 1, " "), place, error)
              : error_refuse(error, "the scenario has no section or curve \"%.80s\"", title);
    free(copy);
    return status;
}

static Status apply(const Reader *reader, size_t first, size_t last, Settings *settings,
                    Error *error) {
    for (const Assignment *given = reader->assignments; given < reader->assignments + reader->count;
         given++)
        if (given->section >= first && given->section <= last)
            TRY(settings_set(settings, given->setting, given->value, given->place, error));
    return STATUS_OK;
}

static Status build(Reader *reader, const Ini *ini, const char *const *overrides, Error *error) {
    Scenario *scenario = reader->scenario;
    TRY(read_lines(reader, ini, error));
    for (size_t i = 0; i < scenario->flag_count; i++) {
        scenario->flags[i] = string_format("--set %.200s", overrides[i]);
        const Place place = {scenario->flags[i], 0, SECTION_NUMBERS + i};
        const Status status = read_override(reader, overrides[i], place, error);
        if (status != STATUS_OK) place_prefix(place, error);
        TRY(status);
    }
    TRY(apply(reader, 0, SECTION_CODE - 1, scenario->shared, error));
    if (scenario->shared->ebn0_count && !settings_given(scenario->shared, "x_axis"))
        scenario->shared->plot.x_axis = AXIS_EBN0;
    if (scenario->count == 0)
        return error_refuse(error, "%s: %s; a scenario needs at least one [code NAME] section",
                            scenario->path, ini->count ? "no curves" : "the file is empty");
    for (size_t i = 0; i < scenario->count; i++) {
        *scenario->curves[i].settings = *scenario->shared;
        TRY(apply(reader, SECTION_CODE + i, SECTION_CODE + i, scenario->curves[i].settings, error));
    }
    for (size_t i = 0; i < scenario->data_count; i++) {
        CurveSection *data = &scenario->data[i];
        TRY(apply(reader, FIRST_DATA + i, FIRST_DATA + i, data->settings, error));
        if (!*data->settings->data.file)
            return error_refuse(error, "%s:%zu: [data %s] needs a file", scenario->path,
                                data->place.line, data->name);
    }
    return STATUS_OK;
}

Status scenario_parse(const char *text, const char *path, const char *const *overrides,
                      size_t count, Scenario *scenario, Error *error) {
    *scenario = (Scenario){string_copy(path), path_folder(path), settings_create(),
                           .flags = memory_allocate(count, sizeof(char *)), .flag_count = count};
    Ini ini;
    Status status = ini_parse(text, path, &ini, error);
    Reader reader = {scenario,
                     .assignments = memory_allocate(ini.count + count, sizeof(Assignment))};
    if (status == STATUS_OK) status = build(&reader, &ini, overrides, error);
    free(reader.assignments);
    ini_destroy(&ini);
    return status;
}

Status scenario_read(const char *path, const char *const *overrides, size_t count,
                     Scenario *scenario, Error *error) {
    *scenario = (Scenario){0};
    Text text = {0};
    Status status = file_read_text(path, MAX_FILE_BYTES, &text, error);
    if (status == STATUS_OK)
        status = scenario_parse(text.data, path, overrides, count, scenario, error);
    text_destroy(&text);
    return status;
}

static void destroy_sections(CurveSection *sections, size_t count) {
    for (size_t i = 0; i < count; i++) {
        free(sections[i].name);
        free(sections[i].settings);
    }
    free(sections);
}

void scenario_destroy(Scenario *scenario) {
    destroy_sections(scenario->curves, scenario->count);
    destroy_sections(scenario->data, scenario->data_count);
    for (size_t i = 0; i < scenario->flag_count; i++) free(scenario->flags[i]);
    free(scenario->flags);
    free(scenario->shared);
    free(scenario->path);
    free(scenario->folder);
    *scenario = (Scenario){0};
}
