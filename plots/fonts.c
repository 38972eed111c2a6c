#include "plots/fonts.h"

#include "common/encoding.h"
#include "common/process.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static const double TIMEOUT_SECONDS = 30; /* a first call builds fontconfig's cache */

/* Whether fontconfig says that no one font has all the characters in these bytes. */
static bool no_font_has(const char *characters, size_t length, const Workers *workers) {
    if (workers_stopped(workers)) return false;
    Text pattern = {0};
    text_append(&pattern, ":charset=");
    for (const char *c = characters; c < characters + length; c += utf8_length(c))
        text_append(&pattern, "%s%x", c > characters ? " " : "", utf8_code_point(c));
    ProcessResult result = process_run((const char *const[]){"fc-list", "-q", pattern.data, NULL},
                                       ".", TIMEOUT_SECONDS, workers);
    text_destroy(&result.output);
    text_destroy(&pattern);
    return result.status == 1;
}

void fonts_find_missing_glyphs(const char *text, const Workers *workers, Text *missing_glyphs) {
    Text asked = {0};
    for (const char *c = text; *c; c += utf8_length(c))
        if (utf8_length(c) > 1 && utf8_is_valid(c) && !utf8_is_among(c, &asked))
            text_append_bytes(&asked, c, utf8_length(c));
    if (asked.length > 0 && no_font_has(asked.data, asked.length, workers))
        for (const char *c = asked.data; *c; c += utf8_length(c))
            if (no_font_has(c, utf8_length(c), workers))
                text_append_bytes(missing_glyphs, c, utf8_length(c));
    text_destroy(&asked);
}

/* Rounded up from the metrics of Times. Characters of three bytes are mostly the square ones. */
static double character_ems(const char *c) {
    if (utf8_length(c) > 1) return utf8_length(c) > 2 ? 1 : 0.6;
    if (strchr(" .,:;ijlt/'|", *c)) return 0.28;
    if (strchr("()[]-frI!", *c)) return 0.34;
    if (strchr("mwMW%@&", *c)) return 0.88;
    if (strchr("=+<>~^#", *c)) return 0.62;
    return *c >= 'A' && *c <= 'Z' ? 0.7 : strchr("acesz", *c) ? 0.45 : 0.51;
}

/* A command counts as one wide letter. */
double font_text_ems(const char *text, size_t length, size_t markup) {
    double ems = 0;
    for (size_t i = 0; i < length; i += utf8_length(text + i)) {
        if (i < markup && text[i] == '\\') {
            while (i + 1 < markup && ascii_is_letter(text[i + 1])) i++;
            ems += 1;
        } else if (i >= markup || !strchr("${}^_", text[i])) {
            ems += character_ems(text + i);
        }
    }
    return ems;
}

static const char *times_name(size_t index) {
    static const char *const NAMES[] = {
        "Times", "Times New Roman", "Nimbus Roman", "Liberation Serif", "TeX Gyre Termes", "Tinos",
        NULL};
    return NAMES[index];
}

double font_width(const char *font, const Workers *workers) {
    static const double DEJAVU = 1.3;
    if (!names_find(times_name, font, &(size_t){0}) || workers_stopped(workers)) return DEJAVU;
    ProcessResult result =
        process_run((const char *const[]){"fc-match", "-f", "%{family[0]}", font, NULL}, ".",
                    TIMEOUT_SECONDS, workers);
    const bool times = names_find(times_name, text_string(&result.output), &(size_t){0});
    text_destroy(&result.output);
    return times ? 1 : DEJAVU;
}
