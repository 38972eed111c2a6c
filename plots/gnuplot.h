/* Running gnuplot on a script. */
#pragma once

#include "common/workers.h"
#include "plots/settings.h"

typedef struct {
    char *name;    /* as the script has it */
    Text contents; /* empty unless it was drawn */
} Picture;

/* The files that a script draws. Zero it before use. */
typedef struct {
    Picture *pictures;
    size_t count;
} PictureList;

/* Adds STEM.png and so on, for each of the formats (a bit for each). A tex figure is two files. */
void pictures_add(PictureList *list, const char *stem, unsigned formats);
void pictures_destroy(PictureList *list);

/* Runs the script in a temporary folder beside `path`, and reads the pictures. Sets `missing`, and
 * fails, if there is no gnuplot that can draw any of them. One without cairo draws only the SVG
 * pictures, with a note. */
Status gnuplot_draw(const Text *script, const char *path, PictureList *list, const Workers *workers,
                    bool *missing, Error *error);

/* For a picture that goes to a path of the user's. The first gives the stem that the script must
 * open its terminal with, to be freed. The second draws it, and for the tex format its graphics. */
char *gnuplot_stem(const char *path, PictureFormat format);
Status gnuplot_draw_file(const Text *script, const char *path, PictureFormat format,
                         const Workers *workers, Error *error);
