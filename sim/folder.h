/* A run's output folder: who may write there, and under which names. */
#pragma once

#include "sim/checkpoint.h"

#define RESULTS_FILE "results.csv"
#define CHECKPOINT_FILE "checkpoint.txt"
#define SCENARIO_FILE "scenario.ini"
#define SCRIPT_FILE "plot.gp"
#define RATES_STEM "plot"
#define INFORMATION_STEM "mutual_information"

typedef enum { OPEN_FRESH, OPEN_RESUME, OPEN_OVERWRITE } OpenMode;

typedef struct {
    char *path;
    int lock;
} Folder;

/* Makes and locks the folder. To resume, it fills in `saved`. Otherwise it refuses an unfinished
 * run and files that no run of ours wrote, and keeps a copy of a finished run's results. The caller
 * closes the folder and destroys `saved`, whatever the status. */
Status folder_open(const char *path, OpenMode mode, Folder *folder, Checkpoint *saved,
                   Error *error);
void folder_close(Folder *folder);

Status folder_write(const Folder *folder, const char *name, const Text *contents, Error *error);

/* For a file that users may edit, and in which # starts a comment. An edited one is first renamed.
 */
Status folder_write_editable(const Folder *folder, const char *name, const Text *contents,
                             Error *error);

/* codes/NAME.ustm, where any character of NAME that could lead elsewhere is written as %XX. To be
 * freed. */
char *folder_code_name(const char *curve_name, const char *suffix);

/* A different code of that name is first renamed. */
Status folder_write_code(const Folder *folder, const char *name, const Code *code, Error *error);
