#include "common/clock.h"
#include "common/file.h"
#include "sim/cli/command.h"
#include "sim/cli/interrupt.h"
#include "sim/cli/report.h"
#include "sim/cli/terminal.h"
#include "sim/store/run_plots.h"

#include <stdio.h>
#include <stdlib.h>

static void print_paths(const Run *run, Text *pictures) {
    char *results = path_join(run->folder.path, RESULTS_FILE), *cursor = pictures->data;
    printf("\nResults: %s\n", results);
    free(results);
    for (const char *path; (path = string_next_field(&cursor, "\n")) && *path;)
        printf("Plot:    %s\n", path);
}

static Status execute(const Arguments *arguments, Run *run, Error *error) {
    const bool quiet = arguments->flags[FLAG_QUIET];
    const double began = clock_seconds();
    Report report;
    const StudyObserver observer = report_observe(&run->study, &report);
    progress_add_steps(arguments->workers.progress, 1);
    const Status status = run_execute(run, quiet ? NULL : &observer, error);
    if (status == STATUS_FAILED)
        error_append(error, "; what was saved in %s is intact, and --resume goes on from it",
                     run->folder.path);
    if (status != STATUS_OK && status != STATUS_INTERRUPTED) return status;
    const Team *team = run->study.workers.team;
    if (team && team->size > 1 && !quiet)
        terminal_say("rank 0 of %zu spent %.1f%% of the run communicating or waiting for others",
                     team->size, 100 * team->waiting_seconds / (clock_seconds() - began));
    if (status == STATUS_INTERRUPTED)
        terminal_say("interrupted; the results so far are in %s, and --resume goes on from them",
                     run->folder.path);

    Text pictures = {0};
    progress_step(arguments->workers.progress, "plotting");
    const Status drawn = run_plots_make(run, !arguments->flags[FLAG_NO_PLOT], &pictures, error);
    terminal_clear();
    if (!quiet && status == STATUS_OK) report_compare(&report);
    if (!quiet) print_paths(run, &pictures);
    text_destroy(&pictures);
    return drawn != STATUS_OK ? drawn : status;
}

static Status run_scenario(const Arguments *arguments, Error *error) {
    const char *const *flags = arguments->flags;
    if (flags[FLAG_RESUME] && flags[FLAG_OVERWRITE])
        return error_refuse(
            error, "--resume keeps the saved work and --overwrite starts afresh; give one");
    char *name = path_stem(arguments->operands[0]), *usual = path_join("results", name);
    const RunRequest request = {arguments->operands[0],
                                flags[FLAG_OUTPUT] ? flags[FLAG_OUTPUT] : usual,
                                arguments->overrides, arguments->override_count,
                                flags[FLAG_RESUME]      ? OPEN_RESUME
                                : flags[FLAG_OVERWRITE] ? OPEN_OVERWRITE
                                                        : OPEN_FRESH};
    Run run;
    interrupt_exit_at_once(&arguments->workers);
    Status status = run_open(&request, &arguments->workers, &run, error);
    if (status == STATUS_OK) status = run_plots_check(&run, error);
    interrupt_defer();
    if (status == STATUS_OK) status = execute(arguments, &run, error);
    run_close(&run);
    free(name);
    free(usual);
    return status;
}

const Command COMMAND_RUN = {
    .name = "run",
    .usage = "SCENARIO.ini [-o DIR] [FLAGS]",
    .summary = "Simulate a scenario, and plot its error rates.\nThe results go to DIR, or else to "
               "results/ plus the scenario's name.\nExamples are in scenarios/, which is installed "
               "in /usr/share/ustm or /usr/local/share/ustm.",
    .example = "ustm run scenarios/demo.ini --set simulation.precision=0.02",
    .least = 1,
    .most = 1,
    .flags = 1U << FLAG_OUTPUT | 1U << FLAG_THREADS | 1U << FLAG_SET | 1U << FLAG_RESUME |
             1U << FLAG_OVERWRITE | 1U << FLAG_NO_PLOT | 1U << FLAG_QUIET,
    .lists_keys = true,
    .run = run_scenario,
};
