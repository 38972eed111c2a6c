/* Running another program, with no shell in between. */
#pragma once

#include "common/text.h"
#include "common/workers.h"

typedef struct {
    bool missing;   /* it is not on the PATH */
    bool timed_out; /* and was killed */
    int status;     /* its exit status, or 128 plus the signal that ended it */
    Text output;    /* standard output and error together; the caller destroys it */
} ProcessResult;

/* Runs arguments[0] in `folder`, with no input. It has a process group of its own, so that a Ctrl-C
 * meant for the caller lets it finish. If the workers are stopped meanwhile, it gets most of a
 * second more. */
ProcessResult process_run(const char *const *arguments, const char *folder, double seconds,
                          const Workers *workers);
