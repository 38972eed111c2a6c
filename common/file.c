#include "common/file.h"

#include "common/c_locale.h"
#include "common/clock.h"
#include "common/encoding.h"
#include "common/memory.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <pthread.h>
#include <pwd.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char TEMPORARY_PREFIX[] = ".ustm-draft-";

void file_release(void *file) { fclose(file); }
static void close_listing(void *listing) { closedir(listing); }

Status file_read(const char *path, size_t most, Text *contents, Error *error) {
    FILE *file = fopen(path, "rb");
    if (!file) return error_refuse(error, "%s: cannot read: %s", path, c_strerror(errno));
    struct stat info;
    bool large =
        fstat(fileno(file), &info) == 0 && S_ISREG(info.st_mode) && (size_t)info.st_size > most;
    char buffer[1 << 16];
    Cleanup closing, emptying;
    memory_push_cleanup(&closing, file_release, file);
    memory_push_cleanup(&emptying, text_release, contents);
    text_append_bytes(contents, "", 0);
    for (size_t got; !large && (got = fread(buffer, 1, sizeof buffer, file)) > 0;) {
        text_append_bytes(contents, buffer, got);
        large = contents->length > most;
    }
    memory_pop_cleanup(&emptying);
    memory_pop_cleanup(&closing);
    const int cause = ferror(file) ? errno : 0;
    fclose(file);
    if (cause == EISDIR) return error_refuse(error, "%s: is a folder, not a file", path);
    if (cause) return error_refuse(error, "%s: cannot read: %s", path, c_strerror(cause));
    if (large) return error_refuse(error, "%s: larger than the limit, %zu MiB", path, most >> 20);
    return STATUS_OK;
}

Status file_read_text(const char *path, size_t most, Text *contents, Error *error) {
    TRY(file_read(path, most, contents, error));
    return encoding_normalize(contents, path, error);
}

/* A temporary file is named PREFIX PID-EPOCH-SERIAL. The epoch tells this process from a dead one
 * that had the same id, as is usual in containers. The serial number keeps threads apart. */
static char epoch[24];

static void set_epoch(void) { c_snprintf(epoch, sizeof epoch, "-%.0f-", clock_seconds() * 1e6); }

static const char *process_epoch(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, set_epoch);
    return epoch;
}

char *file_temporary_path(const char *path) {
    static atomic_size_t serial;
    const int folder_length = (int)(path_name(path) - path);
    return string_format("%.*s%s%ld%s%zu", folder_length, path, TEMPORARY_PREFIX, (long)getpid(),
                         process_epoch(), atomic_fetch_add(&serial, 1));
}

static Status discard_temporary(const char *temporary, const char *path, int cause, Error *error) {
    unlink(temporary);
    return error_fail(error, "%s: cannot write: %s", path, c_strerror(cause));
}

/* Returns 0 or an errno. */
static int sync_path(const char *path, int mode) {
    const int descriptor = open(path, mode | O_CLOEXEC);
    if (descriptor < 0) return errno;
    const int cause = fsync(descriptor) == 0 || errno == EINVAL ? 0 : errno;
    close(descriptor);
    return cause;
}

/* Some file systems cannot sync a folder, and the file is in place by now, so this cannot fail. */
static void sync_folder_of(const char *path) {
    char *folder = path_folder(path);
    sync_path(folder, O_RDONLY);
    free(folder);
}

Status file_move(const char *from, const char *to, Error *error) {
    if (rename(from, to) != 0)
        return error_fail(error, "%s: cannot move to %s: %s", from, to, c_strerror(errno));
    sync_folder_of(to);
    sync_folder_of(from);
    return STATUS_OK;
}

static bool same_contents(const char *first, const char *second) {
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

/* Returns 0 or an errno, which is EEXIST if the name is taken. A hard link leaves no moment
 * without a file at `path`; where there are none, the name is reserved and the file moved. */
static int link_backup(const char *path, const char *backup) {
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

/* Keeps the file as its first free numbered backup, unless an earlier one has its contents. The
 * caller must then rename another file over `path`, and not write into it. */
static Status make_backup(const char *path, Error *error) {
    char *backup = NULL;
    int cause = EEXIST;
    for (unsigned number = 1; cause == EEXIST; number++) {
        free(backup);
        backup = path_numbered(path, number);
        cause = same_contents(path, backup) ? 0 : link_backup(path, backup);
    }
    if (!cause) error_note(error, "the old %s is kept as %s", path, backup);
    free(backup);
    return cause
               ? error_fail(error, "%s: cannot set the old file aside: %s", path, c_strerror(cause))
               : STATUS_OK;
}

static Status commit(const char *temporary, const char *path, bool back_up, Error *error) {
    const int cause = sync_path(temporary, O_RDWR);
    if (cause) return discard_temporary(temporary, path, cause, error);
    struct stat old;
    if (back_up && lstat(path, &old) == 0 && !S_ISDIR(old.st_mode) &&
        !same_contents(temporary, path) && make_backup(path, error) != STATUS_OK) {
        unlink(temporary);
        return STATUS_FAILED;
    }
    if (rename(temporary, path) != 0) return discard_temporary(temporary, path, errno, error);
    sync_folder_of(path);
    return STATUS_OK;
}

Status file_commit(const char *temporary, const char *path, Error *error) {
    return commit(temporary, path, true, error);
}

/* Returns 0 or an errno. A temporary file is an ordinary file, so writing it raises no SIGPIPE.
 * Past a file-size limit it raises SIGXFSZ: a host that sets such a limit chooses whether that ends
 * it, or is ignored and gives an error here. */
static int write_temporary(const char *temporary, const Text *contents) {
    FILE *file = fopen(temporary, "wb");
    if (!file) return errno;
    const size_t written = fwrite(text_string(contents), 1, contents->length, file);
    const int cause = written == contents->length ? 0 : errno;
    return fclose(file) == 0 || cause ? cause : errno;
}

static Status write_atomically(const char *path, const Text *contents, bool back_up, Error *error) {
    char *temporary = file_temporary_path(path);
    const int cause = write_temporary(temporary, contents);
    const Status status = cause ? discard_temporary(temporary, path, cause, error)
                                : commit(temporary, path, back_up, error);
    free(temporary);
    return status;
}

Status file_write(const char *path, const Text *contents, Error *error) {
    return write_atomically(path, contents, true, error);
}

Status file_replace(const char *path, const Text *contents, Error *error) {
    return write_atomically(path, contents, false, error);
}

/* Another thread, or another command such as `ustm plot`, may be writing a temporary file in the
 * folder. */
static bool is_stale_temporary(const char *name) {
    if (strncmp(name, TEMPORARY_PREFIX, strlen(TEMPORARY_PREFIX)) != 0) return false;
    char *rest = NULL;
    const pid_t writer = (pid_t)c_strtou64(name + strlen(TEMPORARY_PREFIX), &rest);
    if (writer == getpid()) return !string_starts_with(rest, process_epoch());
    return writer > 0 && kill(writer, 0) != 0 && errno == ESRCH;
}

void file_remove_temporaries(const char *folder) {
    DIR *listing = opendir(folder);
    if (!listing) return;
    Cleanup closing;
    memory_push_cleanup(&closing, close_listing, listing);
    for (const struct dirent *entry; (entry = readdir(listing));) {
        if (!is_stale_temporary(entry->d_name)) continue;
        char *temporary = path_join(folder, entry->d_name);
        folder_remove(temporary);
        free(temporary);
    }
    memory_pop_cleanup(&closing);
    closedir(listing);
}

Status file_check_writable(const char *path, Error *error) {
    struct stat info;
    if (!*path_name(path) || (stat(path, &info) == 0 && !S_ISREG(info.st_mode)))
        return error_refuse(error, "%s: cannot write: it is not an ordinary file", path);
    char *folder = path_folder(path);
    const Status status = folder_make(folder, error);
    free(folder);
    TRY(status);
    char *temporary = file_temporary_path(path);
    const int cause = write_temporary(temporary, &(Text){0});
    unlink(temporary);
    free(temporary);
    return cause ? error_refuse(error, "%s: cannot write: %s", path, c_strerror(cause)) : STATUS_OK;
}

bool file_exists(const char *path) {
    struct stat info;
    return lstat(path, &info) == 0;
}

Status folder_make(const char *path, Error *error) {
    char *part = string_copy(path);
    int cause = *path ? 0 : ENOENT;
    for (size_t end = 1; !cause && path[end - 1]; end++) {
        if (path[end] != '/' && path[end] != '\0') continue;
        part[end] = '\0';
        struct stat info;
        if (stat(part, &info) == 0)
            cause = S_ISDIR(info.st_mode) ? 0 : ENOTDIR;
        else if (mkdir(part, 0777) != 0 && errno != EEXIST)
            cause = errno;
        part[end] = path[end];
    }
    free(part);
    if (cause)
        return error_refuse(error, "%s: cannot make the folder: %s", path, c_strerror(cause));
    return STATUS_OK;
}

static int remove_entry(const char *path, const struct stat *info, int kind, struct FTW *walk) {
    (void)info, (void)kind, (void)walk;
    remove(path);
    return 0;
}

void folder_remove(const char *path) { nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS); }

char *path_join(const char *folder, const char *name) {
    if (name[0] == '/' || strcmp(folder, ".") == 0) return string_copy(name);
    return string_format("%s%s%s", folder, string_ends_with(folder, "/") ? "" : "/", name);
}

char *path_expand_home(const char *path) {
    if (path[0] != '~') return string_copy(path);
    const char *rest = path + strcspn(path, "/"), *home = getenv("HOME");
    const bool own = rest == path + 1;
    char strings[1 << 14]; /* of the user's entry; glibc suggests 1024 bytes */
    if (!own || !home || !*home) {
        char *name = string_format("%.*s", (int)(rest - path - 1), path + 1);
        struct passwd entry, *user = NULL;
        if (own)
            getpwuid_r(getuid(), &entry, strings, sizeof strings, &user);
        else if (*rest)
            getpwnam_r(name, &entry, strings, sizeof strings, &user);
        home = user ? user->pw_dir : NULL;
        free(name);
    }
    return home ? string_format("%s%s", home, rest) : string_copy(path);
}

char *path_folder(const char *path) {
    const int length = (int)(path_name(path) - path);
    return length ? string_format("%.*s", length > 1 ? length - 1 : 1, path) : string_copy(".");
}

char *path_absolute(const char *path) {
    char *here = realpath(".", NULL);
    char *absolute = path_join(here ? here : ".", path);
    free(here);
    return absolute;
}

char *path_stem(const char *path) {
    char *stem = string_copy(path_name(path));
    char *dot = strrchr(stem, '.');
    if (dot && (size_t)(dot - stem) > strspn(stem, ".")) *dot = '\0';
    return stem;
}

char *path_numbered(const char *path, unsigned number) {
    enum { LONGEST_NAME = 240 }; /* leaves room for the number in a file system's 255 bytes */
    const char *name = path_name(path), *dot = strrchr(name, '.');
    const char *ending = dot && dot > name ? dot : name + strlen(name), *cut = ending;
    while (cut > name && ((size_t)(cut - name) + strlen(ending) > LONGEST_NAME ||
                          ((unsigned char)*cut & 0xC0) == 0x80))
        cut--;
    return string_format("%.*s.%u%s", (int)(cut - path), path, number, ending);
}

const char *path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}
