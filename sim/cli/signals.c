#include "sim/cli/signals.h"

#include <signal.h>
#include <stdlib.h>

static atomic_int stop_signal;
static atomic_bool exit_at_once;

const atomic_int *signals_stop_flag(void) { return &stop_signal; }

/* Under MPI the signal may have reached only another rank. */
int signals_exit_status(void) { return 128 + (stop_signal ? stop_signal : SIGTERM); }

/* A second signal, well after the first, ends the program at once: it may be stuck reading a pipe.
 * Signals that come together, as from mpirun or timeout, count as one. */
static void on_signal(int number) {
    static atomic_llong first;
    const long long now = time(NULL);
    if (stop_signal == 0) first = now;
    stop_signal = number;
    if (exit_at_once || now > first + 2) _Exit(signals_exit_status());
}

/* A file that outgrows its limit, or a pipe that closes, should be an error and not the end. */
void signals_install(void) {
    const struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGPIPE, SIG_IGN);
}

void signals_exit_at_once(const Workers *workers, bool enabled) {
    exit_at_once = enabled && !workers->team;
    if (exit_at_once && stop_signal) _Exit(signals_exit_status());
}
