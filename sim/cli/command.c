#include "sim/cli/command.h"

#include "common/file.h"
#include "common/memory.h"
#include "common/number.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name, *value, *help;
} FLAG_TABLE[FLAGS] = {
    [FLAG_OUTPUT] = {"--output", "PATH", "where to write; -o for short"},
    [FLAG_THREADS] = {"--threads", "N", "how many threads; all cores by default"},
    [FLAG_SET] = {"--set", "SECTION.KEY=VALUE",
                  "change a setting of the scenario; SECTION may be a curve's name"},
    [FLAG_RESUME] = {"--resume", NULL, "go on from the folder's checkpoint, if it has one"},
    [FLAG_OVERWRITE] = {"--overwrite", NULL,
                        "replace an unfinished run, or files that are not ustm's"},
    [FLAG_NO_PLOT] = {"--no-plot", NULL, "write the gnuplot script, but do not run it"},
    [FLAG_QUIET] = {"--quiet", NULL, "print only notes and errors"},
    [FLAG_DATA] = {"--data", "FILE",
                   "also draw published points: a table with x and an error rate"},
    [FLAG_SPECTRUM] = {"--spectrum", "FILE",
                       "write how the pairs' distances are spread, as .csv or a picture"},
    [FLAG_NEIGHBOURS] = {"--neighbours", NULL,
                         "add the diversity order and nearest neighbours to --csv"},
    [FLAG_CATALOGUE] = {"--catalogue", NULL, "also list the stored codes, as --csv always does"},
    [FLAG_CSV] = {"--csv", NULL, "print CSV, at full precision"},
};

static const char *flag_name(size_t index) { return index < FLAGS ? FLAG_TABLE[index].name : NULL; }

static void replace_all(char *text, char from, char to) {
    while ((text = strchr(text, from))) *text = to;
}

static char *flag_of(const Setting *setting) {
    char *flag = string_format("--%s", setting->name);
    replace_all(flag, '_', '-');
    return flag;
}

/* One command's flags, without their dashes. A NameList has no context to carry them in. */
static char *candidates[FLAGS + MAX_SETTINGS + 1];

static const char *candidate_name(size_t index) { return candidates[index]; }

static bool suggest_flag(const Command *command, const char *flag, Error *error) {
    size_t count = 0;
    for (size_t i = 0; i < FLAGS; i++)
        if (command->flags >> i & 1) candidates[count++] = string_copy(flag_name(i) + 2);
    for (size_t i = 0; setting_get(i); i++) {
        if (!(setting_get(i)->roles & command->setting_roles)) continue;
        candidates[count] = string_copy(setting_name(i));
        replace_all(candidates[count++], '_', '-');
    }
    candidates[count] = NULL;
    Error hint = {0};
    const bool found = names_suggest(candidate_name, flag + strspn(flag, "-"), &hint);
    if (found) error_append(error, "; did you mean \"--%s", strchr(hint.message, '"') + 1);
    while (count > 0) free(candidates[--count]);
    return found;
}

/* Another command's flag is no misspelling, so nothing is offered in its place. */
static Status refuse_flag(const Command *command, const char *flag, const char *key, Error *error) {
    const Status status = error_refuse(error, "%s: unknown flag %.80s", command->name, flag);
    if (command->flags & 1U << FLAG_SET && setting_find(key))
        error_append(error, "; to change a scenario's key, use --set SECTION.%s=VALUE", key);
    else if (setting_find(key) || names_find(flag_name, flag, &(size_t){0}) ||
             !suggest_flag(command, flag, error))
        error_append(error, "; see `ustm %s --help`", command->name);
    return status;
}

/* A negative number is not one, nor is a title such as "--- draft ---". */
static bool looks_like_flag(const char *word) {
    if (strncmp(word, "--", 2) == 0)
        return !word[2] || (isalpha((unsigned char)word[2]) && word[strcspn(word, "= ")] != ' ');
    return strcmp(word, "-o") == 0 || strcmp(word, "-h") == 0 || strncmp(word, "-o=", 3) == 0;
}

/* A shell leaves the ~ alone in --output=~/out, and inside quotes. */
static const char *expand_path(Arguments *arguments, const char *word, const Error *error) {
    char *path = path_expand_home(word);
    if (strcmp(path, word) != 0 && file_exists(word))
        error_note(error, "%s is taken as %s; for the one in this folder, write ./%s", word, path,
                   word);
    return arguments->strings[arguments->string_count++] = path;
}

/* `value` is what followed an equals sign, or NULL. `next` is the following word, and is cleared if
 * used. */
static Status read_flag(const Command *command, const char *flag, const char *key,
                        const char *value, const char **next, Arguments *arguments, Error *error) {
    size_t index = 0;
    const Setting *setting = setting_find_for(key, command->setting_roles);
    const bool is_command_flag =
        names_find(flag_name, strcmp(flag, "-o") == 0 ? flag_name(FLAG_OUTPUT) : flag, &index) &&
        command->flags >> index & 1;
    if (!is_command_flag && !(setting && setting->roles & command->setting_roles))
        return refuse_flag(command, flag, key, error);
    if (is_command_flag && !FLAG_TABLE[index].value) {
        arguments->flags[index] = "";
        return value ? error_refuse(error, "%s takes no value", flag) : STATUS_OK;
    }
    if (!value && *next && looks_like_flag(*next))
        return error_refuse(error,
                            "%s needs a value, and %.80s looks like a flag; if it is the value, "
                            "write %s=%.80s",
                            flag, *next, flag, *next);
    if (!value) {
        value = *next;
        *next = NULL;
    }
    if (!value || (is_command_flag && !*value))
        return error_refuse(error, "%s needs a value", flag);
    if (is_command_flag) {
        arguments->flags[index] =
            index == FLAG_OUTPUT || index == FLAG_DATA || index == FLAG_SPECTRUM
                ? expand_path(arguments, value, error)
                : value;
        if (index == FLAG_DATA)
            arguments->data_files[arguments->data_count++] = arguments->flags[index];
        if (index == FLAG_SET) arguments->overrides[arguments->override_count++] = value;
        return STATUS_OK;
    }
    char *spelling = arguments->strings[arguments->string_count++] = flag_of(setting);
    return settings_set(arguments->settings, setting, value, (Place){spelling}, error);
}

static Status check_arguments(const Command *command, Arguments *arguments, Error *error) {
    if (arguments->operand_count > command->max_operands)
        return error_refuse(error, "%s: unexpected \"%.80s\"; usage: ustm %s %s", command->name,
                            arguments->operands[command->max_operands], command->name,
                            command->usage);
    if (arguments->operand_count < command->min_operands)
        return error_refuse(error, "%s: too few arguments; usage: ustm %s %s", command->name,
                            command->name, command->usage);
    if (!arguments->flags[FLAG_THREADS]) return STATUS_OK;
    size_t threads = 0;
    const Status status =
        number_read_size(arguments->flags[FLAG_THREADS], 1, MAX_THREADS, &threads, error);
    if (status != STATUS_OK) error_prefix(error, "--threads");
    arguments->workers.threads = (int)threads;
    return status;
}

Status arguments_read(const Command *command, size_t count, char *const *words,
                      Arguments *arguments, Error *error) {
    arguments->operands = memory_allocate(count, sizeof(char *));
    arguments->data_files = memory_allocate(count, sizeof(char *));
    arguments->overrides = memory_allocate(count, sizeof(char *));
    arguments->strings = memory_allocate(count, sizeof(char *));
    arguments->settings = settings_create();
    bool flags_ended = false;
    for (size_t i = 0; i < count; i++) {
        const char *word = words[i], *next = i + 1 < count ? words[i + 1] : NULL,
                   *equals = strchr(word, '=');
        if (flags_ended || word[0] != '-' || !word[1]) {
            arguments->operands[arguments->operand_count++] = expand_path(arguments, word, error);
            continue;
        }
        flags_ended = strcmp(word, "--") == 0;
        arguments->help = strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
        if (arguments->help) return STATUS_OK;
        if (flags_ended) continue;
        char *flag = string_format("%.*s", (int)strcspn(word, "="), word),
             *key = string_copy(flag + strspn(flag, "-"));
        replace_all(key, '-', '_');
        const Status status =
            read_flag(command, flag, key, equals ? equals + 1 : NULL, &next, arguments, error);
        free(flag);
        free(key);
        TRY(status);
        i += next == NULL;
    }
    return check_arguments(command, arguments, error);
}

void arguments_destroy(Arguments *arguments) {
    free(arguments->operands);
    free(arguments->overrides);
    free(arguments->data_files);
    for (size_t i = 0; i < arguments->string_count; i++) free(arguments->strings[i]);
    free(arguments->strings);
    free(arguments->settings);
}

static void print_setting(const char *spelling, const Setting *setting, bool sweeps) {
    printf("  %-24s %s", spelling, setting->help);
    if (setting->default_text) printf(" [%s]", setting->default_text);
    if (sweeps) printf(" (a list sweeps it)");
    Text names = {0};
    if (setting->names) names_join(setting->names, &names);
    for (const char *rest = text_string(&names); *rest;) {
        size_t length = size_min(strlen(rest), 70);
        while (rest[length] && rest[length] != ' ') length--;
        printf("\n%29s%.*s", "", (int)length, rest);
        rest += length + (rest[length] == ' ');
    }
    printf("\n");
    text_destroy(&names);
}

static void print_keys(const char *heading, unsigned roles, unsigned except) {
    printf("\n%s\n", heading);
    for (size_t i = 0; setting_get(i); i++)
        if (setting_get(i)->roles & roles && !(setting_get(i)->roles & except))
            print_setting(setting_name(i), setting_get(i), setting_get(i)->roles & SWEEPS);
}

void command_print_help(const Command *command) {
    printf("Usage: ustm %s %s\n\n%s\n\nExample:\n  %s\n\nFlags:\n", command->name, command->usage,
           command->summary, command->example);
    for (size_t i = 0; i < FLAGS; i++) {
        if (!(command->flags >> i & 1)) continue;
        char *spelling = string_format("%s %s", FLAG_TABLE[i].name,
                                       FLAG_TABLE[i].value ? FLAG_TABLE[i].value : "");
        printf("  %-24s %s\n", spelling, FLAG_TABLE[i].help);
        free(spelling);
    }
    for (size_t i = 0; setting_get(i); i++) {
        if (!(setting_get(i)->roles & command->setting_roles)) continue;
        char *flag = flag_of(setting_get(i));
        print_setting(flag, setting_get(i), false);
        free(flag);
    }
    printf("  %-24s %s\n", "--help", "show this");
    if (!command->lists_keys) return;
    print_keys("Keys of [simulation]:", IN_SIMULATION, 0);
    print_keys("Keys of [channel]:", IN_CHANNEL, 0);
    print_keys("Keys of [code NAME], besides any of those above:",
               IN_CODE | IN_DESIGN | IN_CURVE_STYLE, IN_SIMULATION);
    print_keys("Keys of [data NAME]:", IN_DATA | IN_CURVE_STYLE, 0);
    print_keys("Keys of [plot]:", IN_PLOT, 0);
}
