#include "common/clock.h"
#include "common/file.h"
#include "sim/cli/command.h"
#include "sim/cli/comparison.h"
#include "sim/cli/signals.h"
#include "sim/cli/terminal.h"
#include "sim/store/run_plots.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* The table of points, which is printed as it fills. */
typedef struct {
    size_t name_width, rows;
    bool has_bits, has_predictions;
    unsigned information; /* as in LinkSetup */
} PointTable;

static void print_header(const PointTable *table) {
    terminal_print_padded("code", table->name_width);
    printf(" %6s %10s %6s%s%s%s%s %11s %-10s %s\n", "SNR/dB", "BLER", "+-95%",
           table->has_bits ? "        BER" : "", table->has_predictions ? " exact diversity" : "",
           table->information >> INFORMATION_MUTUAL & 1 ? " bits/use" : "",
           table->information >> INFORMATION_BIT & 1 ? "  bitwise" : "", "blocks", "estimator",
           "stop");
}

static void print_rate(Estimate rate) {
    if (rate.value > 0)
        printf(" %10.3e", rate.value);
    else
        printf("  <%8.2e", rate.high);
}

static void print_blank(int width) { printf(" %*s", width, "-"); }

static void print_point(void *context, const Curve *curve, const Point *point) {
    PointTable *table = context;
    terminal_clear();
    if (table->rows++ == 0) print_header(table);
    const Tally tally = point->stop == STOP_SKIPPED ? (Tally){0} : point_tally(point);
    const Estimate bler = tally.blocks ? point_bler(point) : (Estimate){0};
    terminal_print_padded(curve->id, table->name_width);
    printf(" %6g", point->snr_db);
    if (tally.blocks)
        print_rate(bler);
    else
        print_blank(10);
    const bool wide = bler.value > 0 && bler.high >= 2 * bler.value;
    if (wide)
        printf(" %6s", "wide");
    else if (bler.value > 0)
        printf(" %5.1f%%", 100 * fmax(bler.high - bler.value, bler.value - bler.low) / bler.value);
    else
        print_blank(6);
    if (tally.blocks && curve->experiment.rule.bits)
        print_rate(point_ber(point, curve->experiment.rule.bits));
    else if (table->has_bits)
        print_blank(10);
    if (point->predicted && !isnan(point->prediction.exact_diversity_function))
        printf(" %15.3e", point->prediction.exact_diversity_function);
    else if (table->has_predictions)
        print_blank(15);
    for (InformationKind kind = 0; kind < INFORMATION_KINDS; kind++)
        if (tally.blocks && curve->experiment.setup.information >> kind & 1)
            printf(" %8.4f", experiment_information(&curve->experiment, point, kind));
        else if (table->information >> kind & 1)
            print_blank(8);
    printf(" %11" PRIu64 " %-10s %s", tally.blocks,
           point->stop == STOP_SKIPPED ? "-" : estimator_name(point->estimator),
           point->stop == STOP_PREDICTED ? "-" : stop_name(point->stop));
    if (curve->settings->ebn0_count)
        printf(" (Eb/N0: %g dB)", curve->settings->ebn0_db[point - curve->points]);
    if (tally.ml_errors)
        printf(" (ML: at least %.2e)", (double)tally.ml_errors / (double)tally.blocks);
    if (wide) printf(" (95%%: %.1e to %.1e)", bler.low, bler.high);
    printf("\n");
    fflush(stdout);
}

static PointTable point_table_create(const Study *study) {
    PointTable table = {.name_width = sizeof "code" - 1};
    for (const Curve *curve = study->curves; curve < study->curves + study->count; curve++) {
        table.name_width = size_max(table.name_width, string_width(curve->id));
        table.has_bits |= curve->experiment.rule.bits > 0;
        table.information |= curve->experiment.setup.information;
        table.has_predictions |= (curve->wants_predictions) != 0;
    }
    return table;
}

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
    PointTable table = point_table_create(&run->study);
    const StudyObserver observer = {print_point, &table};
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
    if (!quiet && status == STATUS_OK) comparison_print(&run->study);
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
    signals_exit_at_once(&arguments->workers, true);
    Status status = run_open(&request, &arguments->workers, &run, error);
    if (status == STATUS_OK) status = run_plots_check(&run, error);
    signals_exit_at_once(&arguments->workers, false);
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
    .min_operands = 1,
    .max_operands = 1,
    .flags = 1U << FLAG_OUTPUT | 1U << FLAG_THREADS | 1U << FLAG_SET | 1U << FLAG_RESUME |
             1U << FLAG_OVERWRITE | 1U << FLAG_NO_PLOT | 1U << FLAG_QUIET,
    .lists_keys = true,
    .run = run_scenario,
};
