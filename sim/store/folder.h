/* A run's output folder: its lock, its file names, and the backups of what it held. */
#pragma once

#include "sim/store/checkpoint.h"
#include "sim/store/lock.h"

#define RESULTS_FILE "results.csv"
#define SUMMARY_FILE "summary.csv"
#define CHECKPOINT_FILE "checkpoint.txt"
#define SCENARIO_FILE "scenario.ini"
#define SCRIPT_FILE "plot.gp"
#define RATES_STEM "plot"
#define INFORMATION_STEM "mutual_information"

typedef enum { OPEN_FRESH, OPEN_RESUME, OPEN_OVERWRITE } OpenMode;

typedef struct {
    char *path;
    Lock *lock;
    bool replacing; /* a run that it holds must be archived first */
} Folder;

/* Makes and locks the folder. To resume, it fills in `saved`. Otherwise it refuses an unfinished
 * run and files that no run wrote, unless told to overwrite. It moves nothing. The caller
 * closes the folder and destroys `saved`, whatever the status. */
Status folder_open(const char *path, OpenMode mode, Folder *folder, Checkpoint *saved,
                   Error *error);
void folder_close(Folder *folder);

/* Moves the folder's run, if it has one, to previous/, and what was there to previous.N/. Notes say
 * where they are. */
Status folder_archive_run(const Folder *folder, Error *error);

bool folder_has_file(const Folder *folder, const char *name);

Status folder_write_checkpoint(const Folder *folder, const Checkpoint *checkpoint, Error *error);

/* Replaces the old file if the folder's manifest shows that it is as a run left it, and otherwise
 * backs it up first, as file_write does. */
Status folder_write(const Folder *folder, const char *name, const Text *contents, Error *error);

/* codes/NAME.ustm, where any character of NAME that is special in a path is written as %XX. To be
 * freed. */
char *folder_code_name(const char *curve_name, const char *suffix);

/* A different code of that name is always backed up: a search may not find it again. */
Status folder_write_code(const Folder *folder, const char *name, const Code *code, Error *error);
