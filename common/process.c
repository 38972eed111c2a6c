#include "common/process.h"

#include "common/c_locale.h"
#include "common/clock.h"
#include "common/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#ifndef __GLIBC__
extern char **environ; /* POSIX puts it in no header */
#endif

/* macOS lacks pipe2, so there a child that another thread starts meanwhile may inherit the pipe. */
static bool open_pipe(int ends[2]) {
#ifdef __linux__
    return pipe2(ends, O_CLOEXEC) == 0;
#else
    return pipe(ends) == 0 && fcntl(ends[0], F_SETFD, FD_CLOEXEC) == 0 &&
           fcntl(ends[1], F_SETFD, FD_CLOEXEC) == 0;
#endif
}

static int spawn(const char *const *arguments, const char *folder, int output, pid_t *child) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output, STDERR_FILENO);
    posix_spawn_file_actions_addchdir_np(&actions, folder);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    char *const *list = NULL; /* POSIX declares the strings writable, but never writes them */
    memcpy(&list, &arguments, sizeof list);
    const int cause = posix_spawnp(child, arguments[0], &actions, &attributes, list, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return cause;
}

/* A child's time after the workers stop, chosen so that Ctrl-C acts within a second. */
static const double GRACE_SECONDS = 0.7;

typedef struct {
    pid_t id;
    int output;
} Child;

static void kill_child(void *context) {
    const Child *child = context;
    if (waitpid(child->id, NULL, WNOHANG) == 0) {
        kill(-child->id, SIGKILL);
        waitpid(child->id, NULL, 0);
    }
    close(child->output);
}

/* Returns the child's wait status. */
static int supervise(pid_t child, int input, double seconds, const Workers *workers,
                     ProcessResult *result) {
    enum { MOST_OUTPUT = 1 << 20 };
    const bool stopped_before = workers_stopped(workers);
    double deadline = clock_seconds() + seconds;
    int status = 0;
    for (bool ended = false;;) {
        char buffer[4096];
        const bool ready = poll(&(struct pollfd){input, POLLIN, 0}, 1, ended ? 0 : 20) > 0;
        const ssize_t got = ready ? read(input, buffer, sizeof buffer) : -1;
        if (got > 0 && result->output.length < MOST_OUTPUT)
            text_append_bytes(&result->output, buffer, (size_t)got);
        if (ended && (got <= 0 || result->timed_out)) return status;
        if (got == 0) clock_pause(0.001);
        ended = ended || waitpid(child, &status, WNOHANG) != 0;
        if (!stopped_before && workers_stopped(workers))
            deadline = fmin(deadline, clock_seconds() + GRACE_SECONDS);
        result->timed_out = clock_seconds() >= deadline;
        if (result->timed_out) kill(-child, SIGKILL);
    }
}

ProcessResult process_run(const char *const *arguments, const char *folder, double seconds,
                          const Workers *workers) {
    ProcessResult result = {0};
    int ends[2] = {-1, -1};
    pid_t child = 0;
    const int cause = open_pipe(ends) ? spawn(arguments, folder, ends[1], &child) : errno;
    close(ends[1]);
    if (cause || child <= 0) {
        close(ends[0]);
        result.missing = cause == ENOENT;
        result.status = 127;
        text_append(&result.output, "%s", c_strerror(cause));
        return result;
    }
    Child running = {child, ends[0]};
    Cleanup cleanup;
    memory_push_cleanup(&cleanup, kill_child, &running);
    const int status = supervise(child, ends[0], seconds, workers, &result);
    memory_pop_cleanup(&cleanup);
    close(ends[0]);
    result.status = WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
    return result;
}
