/* Time, for progress, pacing and the caps that users ask for. */
#pragma once

#include <time.h>

/* Seconds since an arbitrary moment. */
static inline double clock_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The same to a hundredth of a second, in an eighth of the time. */
static inline double clock_coarse_seconds(void) {
#ifdef CLOCK_MONOTONIC_COARSE
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
#else
    return clock_seconds();
#endif
}

/* Sleeps for less than a second. */
static inline void clock_pause(double seconds) {
    nanosleep(&(struct timespec){.tv_nsec = (long)(seconds * 1e9)}, NULL);
}
