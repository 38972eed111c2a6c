/* One figure, drawn to files that the user names. */
#pragma once

#include "common/workers.h"
#include "plots/figure.h"

/* The path names one picture, and those of further formats stand beside it. */
typedef struct {
    const char *path;
    size_t stem_length; /* of the path, less any ending that is a format */
    size_t named;       /* the format of that ending; SIZE_MAX if there is none */
    unsigned formats;
} PictureNames;

#define PICTURE_ENDINGS ".png, .svg or .pdf, or else .eps or .tex"

/* `formats` has a bit for each. Returns false if that leaves no file or no format. */
bool picture_names_read(const char *path, unsigned formats, PictureNames *names);

/* Refuses a figure with nothing to show. Appends the pictures' paths to `drawn`, a line each. */
Status picture_files_draw(const Figure *figure, const char *title, const PictureNames *names,
                          const Workers *workers, Text *drawn, Error *error);
