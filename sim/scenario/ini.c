/* iniparser loses line numbers, lets a later key replace an earlier one, cuts values at ; and #,
 * joins lines after a backslash and fails on long lines. So it is handed a copy in which each line
 * has a section of its own, comments are gone, and those characters and long values are masked. */
#include "sim/scenario/ini.h"

#include "common/c_locale.h"
#include "common/memory.h"
#include "common/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#if __has_include(<iniparser/iniparser.h>)
#include <iniparser/iniparser.h>
#else
#include <iniparser.h> /* before 4.2, outside Debian */
#endif

/* A key and a value together stay within the 1024 bytes that iniparser allows a line. */
enum { MAX_LINES = 12000, MAX_KEY_BYTES = 100, MAX_VALUE_BYTES = 800 };

static const char MASKED[] = ";#\\\"'[", MASKS[] = "\1\2\3\4\5\6"; /* no text has the latter */
static const char LONG_VALUE_MASK[] = "\7"; /* stands for a whole long value */

static void translate(char *text, const char *from, const char *to) {
    for (; (text = strpbrk(text, from)); text++) *text = to[strchr(from, *text) - from];
}

/* `#1` is text, as in `label = code #1`. */
static bool opens_comment(const char *c) {
    return *c == ';' || (*c == '#' && !ascii_is_digit(c[1]));
}

/* A comment starts a line or follows a space, outside any phrase in quotes. A single quote is taken
 * for an apostrophe, unless the text opens with one. */
static char *find_comment(char *text) {
    char *c = text;
    for (; *c; c++) {
        if (c != text && !ascii_is_space(c[-1])) continue;
        if (opens_comment(c)) break;
        char *match = *c == '"' || (*c == '\'' && *text == '\'') ? strchr(c + 1, *c) : NULL;
        if (match) c = match;
    }
    return c;
}

static bool is_blank(const char *text) {
    text += strspn(text, " \t");
    return !*text || *text == ';' || *text == '#';
}

static bool ends_value(const char *text) {
    text += strspn(text, " \t");
    return !*text || opens_comment(text);
}

/* The quote that closes the one at the start of `value`, or NULL. Doubled quotes, apostrophes and
 * inner pairs, as in "the "best" code", close nothing. */
static char *closing_quote(char *value) {
    size_t depth = 1;
    for (char *c = value + 1; (c = strchr(c, *value)); c++) {
        const bool in_word = ascii_is_letter_or_digit(c[-1]) && ascii_is_letter_or_digit(c[1]);
        if (c[1] == *c)
            c++;
        else if (strchr(" \t(", c[-1]) && c[1] != ' ' && !ends_value(c + 1))
            depth++;
        else if (!(*c == '\'' && in_word) && --depth == 0)
            return c;
    }
    return NULL;
}

/* Cuts the comment from `value` and returns it. Quotes are removed only if one pair holds the whole
 * value, unlike in "A" vs "B". Inside that pair, a doubled quote stands for one. */
static char *split_value(char *value) {
    const char quote = *value;
    char *end = quote == '"' || quote == '\'' ? closing_quote(value) : NULL;
    const bool quoted = end && ends_value(end + 1);
    char *rest = quoted ? end + 1 : find_comment(value), *comment = string_copy(string_trim(rest));
    *rest = '\0';
    if (!quoted) return comment;
    for (const char *c = value + 1; c < end; c += *c == quote && c[1] == quote ? 2 : 1)
        *value++ = *c;
    *value = '\0';
    return comment;
}

static Status read_section(char *text, IniLine *line, Error *error) {
    char *end = text;
    while ((end = strchr(end + 1, ']')) && !is_blank(end + 1)) continue;
    if (!end)
        return error_refuse(error, "a section's line reads [name], and then at most a comment");
    *end = '\0';
    line->section = string_copy(string_trim(text + 1));
    return STATUS_OK;
}

static Status mask_entry(char *text, size_t index, IniLine *line, Text *masked, Error *error) {
    char *equals = strchr(text, '=');
    if (!equals || equals == text || equals > find_comment(text))
        return error_refuse(error, "\"%.80s\" is neither `key = value` nor a [section]", text);
    *equals = '\0';
    char *key = string_trim(text), *value = string_trim(equals + 1);
    if (strlen(key) > MAX_KEY_BYTES) return error_refuse(error, "unknown key \"%.80s...\"", key);
    const bool colour =
        string_matches(key, "color") && *value == '#' && ascii_is_letter_or_digit(value[1]);
    line->comment = split_value(value + colour);
    value = string_trim(value);
    if (strlen(value) > MAX_VALUE_BYTES) line->value = string_copy(value);
    translate(key, MASKED, MASKS);
    translate(value, MASKED, MASKS);
    text_append(masked, "[%zu]\n%s = %s\n", index, key, line->value ? LONG_VALUE_MASK : value);
    return STATUS_OK;
}

static Status mask(char *text, const char *path, Ini *ini, Text *masked, Error *error) {
    size_t number = 0;
    for (char *row; (row = string_next_field(&text, "\n"));) {
        number++;
        row = string_trim(row);
        if (is_blank(row)) continue;
        if (ini->count == MAX_LINES)
            return error_refuse(error, "%s:%zu: more settings than the limit, %d", path, number,
                                MAX_LINES);
        if (ini->count % 64 == 0)
            ini->lines = memory_resize(ini->lines, ini->count + 64, sizeof *ini->lines);
        IniLine *line = &ini->lines[ini->count++];
        *line = (IniLine){.line = number};
        if ((*row == '[' ? read_section(row, line, error)
                         : mask_entry(row, ini->count - 1, line, masked, error)) == STATUS_OK)
            continue;
        error_prefix(error, "%s:%zu", path, number);
        return STATUS_BAD_INPUT;
    }
    return STATUS_OK;
}

/* iniparser 4.1 loads only by path. A file in memory works on a full disk too. */
static dictionary *load(const Text *masked) {
#ifdef __linux__
    FILE *file = fdopen(memfd_create("scenario", MFD_CLOEXEC), "w+");
#else
    FILE *file = tmpfile();
#endif
    if (!file) return NULL;
    const bool written = fputs(text_string(masked), file) >= 0 && fseek(file, 0, SEEK_SET) == 0;
    char path[32];
    c_snprintf(path, sizeof path, "/dev/fd/%d", fileno(file));
    locale_t previous = c_locale_enter(); /* iniparser folds case and trims by the locale */
    dictionary *entries = written ? iniparser_load(path) : NULL;
    c_locale_leave(previous);
    fclose(file);
    return entries;
}

static bool read_entry(const dictionary *entries, size_t index, IniLine *line) {
    char section[32];
    c_snprintf(section, sizeof section, "%zu", index);
    const char *key = NULL;
    locale_t previous = c_locale_enter();
    const bool found = iniparser_getsecnkeys(entries, section) == 1 &&
                       iniparser_getseckeys(entries, section, &key);
    const char *value = found ? iniparser_getstring(entries, key, "") : NULL;
    c_locale_leave(previous);
    if (!found) return false;
    line->key = string_copy(key + strlen(section) + 1);
    if (!line->value) line->value = string_copy(value);
    translate(line->key, MASKS, MASKED);
    translate(line->value, MASKS, MASKED);
    return true;
}

Status ini_parse(const char *text, const char *path, Ini *ini, Error *error) {
    *ini = (Ini){0};
    char *copy = string_copy(text);
    Text masked = {0};
    Status status = mask(copy, path, ini, &masked, error);
    dictionary *entries = status == STATUS_OK ? load(&masked) : NULL;
    if (status == STATUS_OK && !entries)
        status = error_fail(error, "%s: iniparser could not load it", path);
    for (size_t i = 0; status == STATUS_OK && i < ini->count; i++)
        if (!ini->lines[i].section && !read_entry(entries, i, &ini->lines[i]))
            status = error_refuse(error, "%s:%zu: not `key = value`", path, ini->lines[i].line);
    if (entries) iniparser_freedict(entries);
    text_destroy(&masked);
    free(copy);
    return status;
}

void ini_destroy(Ini *ini) {
    for (size_t i = 0; i < ini->count; i++) {
        free(ini->lines[i].section);
        free(ini->lines[i].key);
        free(ini->lines[i].value);
        free(ini->lines[i].comment);
    }
    free(ini->lines);
    *ini = (Ini){0};
}

void ini_append(Text *text, const char *key, const char *value) {
    const bool quoted = strpbrk(value, ";#") || *value == '"' || *value == '\'';
    text_append(text, "%s = %s", key, quoted ? "\"" : "");
    for (; *value; value++) text_append(text, quoted && *value == '"' ? "\"%c" : "%c", *value);
    text_append(text, "%s\n", quoted ? "\"" : "");
}
