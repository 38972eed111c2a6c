/* Runs the built program, as a user would. */
#pragma once

#include "tests/support/files.h"

#include <sys/types.h>

typedef struct {
    int status; /* 128 plus the signal, if one ended it */
    const char *out, *err;
} Ran;

/* Starts a shell command in which `ustm` and `ustm-mpi` are the programs under test. The process is
 * that of a command which begins with `exec`. */
pid_t program_start(const char *command);

/* Fails the test if it hangs. */
Ran program_wait(pid_t process);

static inline Ran program_run(const char *command) { return program_wait(program_start(command)); }

/* Runs it, and insists on this status. */
Ran program_expect(int status, const char *command);

/* Waits until the file holds this text. */
void await_text(const char *path, const char *text);
