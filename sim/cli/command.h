/* The commands, and their arguments. */
#pragma once

#include "sim/scenario/settings.h"

/* Flags that are not settings. */
typedef enum {
    FLAG_OUTPUT,
    FLAG_THREADS,
    FLAG_SET,
    FLAG_RESUME,
    FLAG_OVERWRITE,
    FLAG_NO_PLOT,
    FLAG_QUIET,
    FLAG_DATA,
    FLAG_SPECTRUM,
    FLAG_NEIGHBOURS,
    FLAG_CATALOGUE,
    FLAG_CSV,
    FLAGS
} Flag;

typedef struct {
    const char **operands, **overrides, **data_files;
    size_t operand_count, override_count, data_count;
    const char *flags[FLAGS]; /* each one's last value, "" if it takes none, or NULL if absent */
    Settings *settings;
    char **strings; /* those that the fields above point to and that are not in argv */
    size_t string_count;
    Workers workers;
    bool help;
} Arguments;

typedef struct {
    const char *name, *usage, *summary, *example;
    size_t min_operands, max_operands;
    unsigned flags;         /* a bit for each Flag */
    unsigned setting_roles; /* the settings that it takes as flags */
    bool lists_keys;        /* its help describes a scenario */
    Status (*run)(const Arguments *arguments, Error *error);
} Command;

extern const Command COMMAND_RUN, COMMAND_DESIGN, COMMAND_INFO, COMMAND_CODES, COMMAND_CONVERT,
    COMMAND_PLOT;

/* `words` follow the command's name. The caller sets `workers` first, and destroys the arguments
 * whatever the status. */
Status arguments_read(const Command *command, size_t count, char *const *words,
                      Arguments *arguments, Error *error);
void arguments_destroy(Arguments *arguments);

void command_print_help(const Command *command);
