#include "common/process.h"

#include "common/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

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

static void collect(int input, double deadline, ProcessResult *result) {
    enum { MOST_OUTPUT = 1 << 20 };
    for (ssize_t got = 1; got != 0 && clock_seconds() < deadline;) {
        char block[4096];
        if (poll(&(struct pollfd){input, POLLIN, 0}, 1, 100) <= 0) continue;
        got = read(input, block, sizeof block);
        if (got > 0 && result->output.length < MOST_OUTPUT)
            text_append_bytes(&result->output, block, (size_t)got);
    }
}

ProcessResult process_run(const char *const *arguments, const char *folder, double seconds) {
    ProcessResult result = {0};
    const double deadline = clock_seconds() + seconds;
    int ends[2] = {-1, -1}, status = 0;
    pid_t child = 0;
    const int cause =
        pipe2(ends, O_CLOEXEC) == 0 ? spawn(arguments, folder, ends[1], &child) : errno;
    close(ends[1]);
    if (cause) {
        result.missing = cause == ENOENT;
        result.status = 127;
        text_append(&result.output, "%s", strerror(cause));
    } else {
        collect(ends[0], deadline, &result);
        for (; waitpid(child, &status, WNOHANG) == 0; clock_pause(0.001)) {
            result.timed_out = clock_seconds() >= deadline;
            if (result.timed_out) kill(-child, SIGKILL);
        }
        result.status = WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
    }
    close(ends[0]);
    return result;
}
