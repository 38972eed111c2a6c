#include "common/backup.h"

#include "common/c_locale.h"
#include "common/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

char *backup_path(const char *path, unsigned number) {
    enum { LONGEST_NAME = 240 }; /* leaves room for the number in a file system's 255 bytes */
    const char *name = path_name(path), *dot = strrchr(name, '.');
    const char *ending = dot && dot > name ? dot : name + strlen(name), *cut = ending;
    while (cut > name && ((size_t)(cut - name) + strlen(ending) > LONGEST_NAME ||
                          ((unsigned char)*cut & 0xC0) == 0x80))
        cut--;
    return string_format("%.*s.%u%s", (int)(cut - path), path, number, ending);
}

bool backup_same_contents(const char *first, const char *second) {
    struct stat one, other;
    if (lstat(first, &one) != 0 || lstat(second, &other) != 0 || !S_ISREG(one.st_mode) ||
        !S_ISREG(other.st_mode) || one.st_size != other.st_size)
        return false;
    Text a = {0}, b = {0};
    Error ignored = {0};
    const bool same = file_read(first, SIZE_MAX, &a, &ignored) == STATUS_OK &&
                      file_read(second, SIZE_MAX, &b, &ignored) == STATUS_OK &&
                      a.length == b.length && memcmp(a.data, b.data, a.length) == 0;
    text_destroy(&a);
    text_destroy(&b);
    return same;
}

/* Returns 0 or the cause, which is EEXIST if the name is taken. A hard link leaves no moment
 * without a file at `path`; where there are none, the name is reserved and the file moved. */
static int claim(const char *path, const char *backup) {
    if (linkat(AT_FDCWD, path, AT_FDCWD, backup, 0) == 0) return 0;
    if (errno == EEXIST) return EEXIST;
    const int reserved = open(backup, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (reserved < 0) return errno;
    close(reserved);
    if (rename(path, backup) == 0) return 0;
    const int cause = errno;
    unlink(backup);
    return cause;
}

Status backup_make(const char *path, Error *error) {
    char *backup = NULL;
    int cause = EEXIST;
    for (unsigned number = 1; cause == EEXIST; number++) {
        free(backup);
        backup = backup_path(path, number);
        cause = backup_same_contents(path, backup) ? 0 : claim(path, backup);
    }
    if (!cause) error_note(error, "the old %s is kept as %s", path, backup);
    free(backup);
    return cause
               ? error_fail(error, "%s: cannot set the old file aside: %s", path, c_strerror(cause))
               : STATUS_OK;
}
