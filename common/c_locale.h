/* The C library's conversions as they are in the "C" locale, whichever the host has chosen. Each
 * switches this thread's locale for the one call, and leaves the process's alone. */
#pragma once

#include "common/error.h"

#include <locale.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __APPLE__
#include <xlocale.h>
#endif

int c_snprintf(char *buffer, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);
int c_vsnprintf(char *buffer, size_t size, const char *format, va_list arguments) PRINTF_LIKE(3, 0);
double c_strtod(const char *text, char **end);
uint64_t c_strtou64(const char *text, char **end); /* strtoull, in base 10 */
const char *c_strerror(int cause);

/* These enclose calls into another library: give the second what the first returned. Nothing
 * between them may allocate through common/memory.h, whose failure would skip the second. */
locale_t c_locale_enter(void);
void c_locale_leave(locale_t previous);
