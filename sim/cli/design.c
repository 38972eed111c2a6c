#include "codes/files/format.h"
#include "common/file.h"
#include "sim/cli/code_table.h"
#include "sim/cli/command.h"
#include "sim/cli/terminal.h"
#include "sim/code_plan.h"

#include <stdio.h>

static Status make_and_save(const Arguments *arguments, CodePlan *code_plan, const char *path,
                            Error *error) {
    const bool quiet = arguments->flags[FLAG_QUIET];
    Engine *engine = engine_create(&arguments->workers);
    Progress *progress = arguments->workers.progress;
    progress_add_steps(progress, 2);
    progress_step(progress, "%s", path_name(path));
    Code code;
    Status status = code_plan_make(code_plan, engine, &arguments->workers, &code, error);
    engine_destroy(engine);
    if (code.size > 0 && format_write(path, &code, error) != STATUS_OK) status = STATUS_FAILED;
    if (status == STATUS_INTERRUPTED && code.size > 0)
        terminal_say("interrupted; the best code so far is in %s", path);
    if (status == STATUS_INTERRUPTED && code.size == 0)
        terminal_say("interrupted before any code was found");
    if (status == STATUS_OK && !quiet) {
        progress_step(progress, "measuring %s", path_name(path));
        const CodeInfo info = code_info_measure(&code, &arguments->workers);
        terminal_clear();
        if (workers_stopped(&arguments->workers))
            status = STATUS_INTERRUPTED;
        else
            code_table_describe(path, &code, &info);
    }
    code_destroy(&code);
    return status;
}

static Status design(const Arguments *arguments, Error *error) {
    const char *path = arguments->flags[FLAG_OUTPUT];
    CodePlan code_plan;
    Status status = code_plan_create(arguments->settings, ".", &code_plan, error);
    if (status != STATUS_OK) place_prefix(settings_place(arguments->settings, error->key), error);
    if (status == STATUS_OK && !path)
        status = error_refuse(error, "design: name the file to write, as in -o code.ustm");
    if (status == STATUS_OK) status = format_check(path, code_plan.dimensions, error);
    if (status == STATUS_OK) status = make_and_save(arguments, &code_plan, path, error);
    code_plan_destroy(&code_plan);
    return status;
}

const Command COMMAND_DESIGN = {
    .name = "design",
    .usage = "--transmit-antennas M --size L [FLAGS] -o FILE",
    .summary = "Optimise a new code, and save it.\nCtrl-C saves the best code so far. The same "
               "seed and effort give the same code.",
    .example = "ustm design --transmit-antennas 2 --size 16 --criterion product -o mine.ustm",
    .flags = 1U << FLAG_OUTPUT | 1U << FLAG_THREADS | 1U << FLAG_QUIET,
    .setting_roles = IN_DESIGN | IN_CHANNEL | AS_SOURCE_FLAG,
    .run = design,
};
