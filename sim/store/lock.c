#include "sim/store/lock.h"

#include "common/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

/* flock belongs to an open file, which a forked child shares and would keep locked after its
 * parent's death. So the child closes its copies, and finds them in this list. The locks of fcntl
 * need no such care, but do not shut out another thread. */
struct Lock {
    int descriptor;
    Lock *next;
};

static Lock *open_locks;
static pthread_mutex_t list_mutex = PTHREAD_MUTEX_INITIALIZER;

static void lock_list(void) { pthread_mutex_lock(&list_mutex); }
static void unlock_list(void) { pthread_mutex_unlock(&list_mutex); }

static void close_in_child(void) {
    for (Lock *lock = open_locks; lock; lock = lock->next) {
        close(lock->descriptor);
        lock->descriptor = -1;
    }
    unlock_list();
}

static void register_fork_handlers(void) { pthread_atfork(lock_list, unlock_list, close_in_child); }

Lock *lock_open(const char *path) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, register_fork_handlers);
    Lock *lock = memory_allocate(1, sizeof *lock);
    lock_list();
    *lock = (Lock){open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666), open_locks};
    const int cause = errno;
    if (lock->descriptor >= 0) open_locks = lock;
    unlock_list();
    if (lock->descriptor >= 0) return lock;
    free(lock);
    errno = cause;
    return NULL;
}

int lock_take(const Lock *lock) {
    return flock(lock->descriptor, LOCK_EX | LOCK_NB) == 0 ? 0 : errno;
}

void lock_close(Lock *lock) {
    if (!lock) return;
    lock_list();
    Lock **link = &open_locks;
    while (*link != lock) link = &(*link)->next;
    *link = lock->next;
    flock(lock->descriptor, LOCK_UN); /* a child may not have closed its copy yet */
    close(lock->descriptor);
    unlock_list();
    free(lock);
}
