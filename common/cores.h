/* How much of the machine this process may use, and so how many threads it should start. */
#pragma once

#include <stddef.h>

/* In logical processors. */
typedef struct {
    size_t online;
    size_t affinity; /* those that this process may run on */
    size_t quota;    /* what its control group's CPU time is worth; SIZE_MAX without a limit */
} Cores;

Cores cores_find(void);

/* The tightest CPU quota, rounded up, of this process's control groups and their parents, in
 * cgroup v1 or v2; SIZE_MAX if there is none. /proc and /sys are looked for under `root`. */
size_t cores_quota(const char *root);

/* The threads for each of `processes` that share the machine; at least 1. */
size_t cores_share(Cores cores, size_t processes);

/* What OMP_NUM_THREADS says, or 0. */
int cores_requested_threads(void);

/* The requested threads, or else cores_share of this machine. */
int cores_default_threads(size_t processes);
