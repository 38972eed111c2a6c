/* The number of a release of ustm, which says what the catalogue's names stand for. */
#pragma once

#include <stdint.h>

/* Later releases are larger, and 0 is none. */
typedef uint32_t Release;

#define RELEASE(major, minor, patch) ((Release)(((major)*1000 + (minor)) * 1000 + (patch)))

/* 0 unless `text` is three numbers below 1000 with points between them, as 1.0.0. */
Release release_read(const char *text);

/* This program's. */
Release release_current(void);

typedef struct {
    char text[16];
} ReleaseText;

ReleaseText release_write(Release release);
