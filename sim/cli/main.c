#include "common/cores.h"
#include "common/memory.h"
#include "common/version.h"
#include "sim/cli/command.h"
#include "sim/cli/signals.h"
#include "sim/cli/terminal.h"
#include "sim/parallel/engine.h"
#include "sim/parallel/team.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { EXIT_FAILED = 1, EXIT_BAD_INPUT = 2 };

static const Command *const COMMANDS[] = {&COMMAND_RUN,   &COMMAND_DESIGN,  &COMMAND_INFO,
                                          &COMMAND_CODES, &COMMAND_CONVERT, &COMMAND_PLOT};

static const char *command_name(size_t index) {
    return index < COUNT_OF(COMMANDS) ? COMMANDS[index]->name : NULL;
}

static void print_note(void *context, const char *text) {
    (void)context;
    terminal_say("%s%s", string_starts_with(text, "warning: ") ? "" : "note: ", text);
}

static void print_overview(FILE *out) {
    fprintf(out, "ustm simulates and designs unitary space-time codes for noncoherent "
                 "MIMO.\n\nUsage: ustm COMMAND [ARGUMENTS]\n\n");
    for (size_t i = 0; i < COUNT_OF(COMMANDS); i++)
        fprintf(out, "  %-8s %.*s\n", COMMANDS[i]->name, (int)strcspn(COMMANDS[i]->summary, "\n"),
                COMMANDS[i]->summary);
    fprintf(out, "\nExamples:\n");
    for (size_t i = 0; i < COUNT_OF(COMMANDS); i++) fprintf(out, "  %s\n", COMMANDS[i]->example);
    fprintf(out, "\n`ustm COMMAND --help` says more, and `ustm --version` gives the version.\n");
}

static Status print_version(Error *error) {
    KernelKind kernel = KERNEL_AUTO;
    TRY(cpu_choose_kernel(KERNEL_AUTO, &kernel, error));
    printf("ustm " USTM_VERSION "\ncode path: %s\n", kernel_name(kernel));
    return STATUS_OK;
}

/* Unasked, Open MPI's mpirun binds each rank to one core or one socket. Whoever chose a number of
 * threads that fits there knows it. */
static void note_binding(const Command *command, const Arguments *arguments, const Error *error) {
    if (!arguments->workers.team || !(command->flags >> FLAG_THREADS & 1)) return;
    const Cores cores = cores_find();
    const int threads = arguments->workers.threads;
    const bool chosen = arguments->flags[FLAG_THREADS] || cores_requested_threads();
    if (cores.affinity >= cores.online || (chosen && (size_t)threads <= cores.affinity)) return;
    error_note(
        error,
        "rank 0 is bound to %zu of this machine's %zu cores, and each rank runs %d thread%s; "
        "`mpirun --bind-to none` lifts mpirun's binding",
        cores.affinity, cores.online, threads, threads == 1 ? "" : "s");
}

static Status dispatch(size_t count, char *const *words, const Workers *workers, Error *error) {
    if (count == 0) {
        print_overview(stderr);
        return error_refuse(error, "a command is missing");
    }
    if (strcmp(words[0], "--version") == 0) return print_version(error);
    const bool help = strcmp(words[0], "--help") == 0 || strcmp(words[0], "-h") == 0 ||
                      strcmp(words[0], "help") == 0;
    if (help && count == 1) {
        print_overview(stdout);
        return STATUS_OK;
    }
    size_t index = 0;
    if (!names_find(command_name, words[help], &index)) {
        const Status status = error_refuse(error, "unknown command \"%.80s\"", words[help]);
        if (!names_suggest(command_name, words[help], error))
            error_append(error, "; see `ustm --help`");
        return status;
    }
    Arguments arguments = {.workers = *workers, .help = help};
    Status status =
        help ? STATUS_OK : arguments_read(COMMANDS[index], count - 1, words + 1, &arguments, error);
    if (status == STATUS_OK && arguments.help) {
        command_print_help(COMMANDS[index]);
    } else if (status == STATUS_OK) {
        note_binding(COMMANDS[index], &arguments, error);
        Progress progress = terminal_progress();
        if (!arguments.flags[FLAG_QUIET]) arguments.workers.progress = &progress;
        status = COMMANDS[index]->run(&arguments, error);
        terminal_clear();
    }
    arguments_destroy(&arguments);
    if (status == STATUS_OK && fflush(stdout) != 0 && errno != EPIPE)
        return error_fail(error, "cannot write to standard output: %s", strerror(errno));
    return status;
}

static int report_outcome(Status status, const Error *error) {
    if (status == STATUS_OK) return EXIT_SUCCESS;
    if (status == STATUS_INTERRUPTED) return signals_exit_status();
    terminal_say("%s", error->message);
    return status == STATUS_BAD_INPUT ? EXIT_BAD_INPUT : EXIT_FAILED;
}

typedef struct {
    size_t count;
    char *const *words; /* after the program's name */
    int exit_status;
} Invocation;

static void run_program(void *context) {
    Invocation *invocation = context;
    Error error = {.note = print_note};
    Workers workers = {.stop = signals_stop_flag()};
    Status status = team_join(signals_stop_flag(), &workers.team, &error);
    workers.threads = cores_default_threads(team_local_ranks(workers.team));
    signals_install();
    int exit_status = EXIT_SUCCESS;
    if (status == STATUS_OK && workers.team && workers.team->rank > 0) {
        status = engine_serve(&workers, &exit_status, &error);
        if (status != STATUS_OK) exit_status = report_outcome(status, &error);
    } else {
        if (status == STATUS_OK)
            status = dispatch(invocation->count, invocation->words, &workers, &error);
        exit_status = report_outcome(status, &error);
        if (workers.team) engine_shut_down(workers.team, exit_status, &error);
    }
    team_leave(workers.team);
    invocation->exit_status = exit_status;
}

int main(int count, char **words) {
    Invocation invocation = {count > 0 ? (size_t)count - 1 : 0, words + 1, EXIT_SUCCESS};
    if (memory_try(run_program, &invocation) == 0) return invocation.exit_status;
    /* The other ranks may be in mid-exchange, so this one ends at once, and mpirun ends them. */
    terminal_say("out of memory; what was saved is intact");
    _Exit(EXIT_FAILED);
}
