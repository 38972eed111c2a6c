/* An exclusive file lock, which holds against other processes and other threads, and which a forked
 * child does not inherit. The system releases it when the process ends, however it ends. */
#pragma once

typedef struct Lock Lock;

/* Opens the file, and creates it if need be. NULL, with errno set, if that fails. */
Lock *lock_open(const char *path);

/* Does not wait. Returns 0 or an errno, which is EWOULDBLOCK if another holds the lock. */
int lock_take(const Lock *lock);

/* Takes NULL too. */
void lock_close(Lock *lock);
