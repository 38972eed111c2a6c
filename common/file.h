/* Reading whole files, writing them atomically with backups, and paths. */
#pragma once

#include "common/text.h"

/* Both refuse a folder, a missing file and one of more than `most` bytes. The second also
 * normalises the encoding. The caller destroys `contents`, whatever the status. */
Status file_read(const char *path, size_t most, Text *contents, Error *error);
Status file_read_text(const char *path, size_t most, Text *contents, Error *error);

/* Writes the file atomically: a reader, or a crash, finds the old contents or the new. An old file
 * with other contents is kept under a numbered name, and a note says which. */
Status file_write(const char *path, const Text *contents, Error *error);

/* The same, but the old file is dropped. Only for a file that ustm wrote and can make again. */
Status file_replace(const char *path, const Text *contents, Error *error);

/* The two halves of file_write, for a library that writes by path: a hidden name beside `path` (new
 * at each call, and to be freed), and the step that flushes that temporary file and renames it, or
 * removes it on failure. */
char *file_temporary_path(const char *path);
Status file_commit(const char *temporary, const char *path, Error *error);

/* Renames a file or a folder, durably. The caller makes sure that nothing is at `to`. */
Status file_move(const char *from, const char *to, Error *error);

/* Removes the temporary files of dead processes from a folder that the caller has locked. */
void file_remove_temporaries(const char *folder);

/* Refuses a path that file_write could not write. Makes the folders that lead to it. */
Status file_check_writable(const char *path, Error *error);

/* Closes a FILE, with the type that a Cleanup takes. */
void file_release(void *file);

bool file_exists(const char *path);

/* Makes the folder and its parents. */
Status folder_make(const char *path, Error *error);

/* Removes a folder and everything in it, without following links. */
void folder_remove(const char *path);

/* New strings, to be freed. Joining an absolute `name` gives that name. */
char *path_join(const char *folder, const char *name);
char *path_expand_home(const char *path); /* a leading ~ or ~USER/, as a shell would */
char *path_folder(const char *path);
char *path_absolute(const char *path);
char *path_stem(const char *path);                      /* the last part, less its extension */
char *path_numbered(const char *path, unsigned number); /* code.2.ustm for code.ustm */

const char *path_name(const char *path); /* the last part */
