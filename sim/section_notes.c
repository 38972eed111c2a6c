#include "sim/section_notes.h"

#include <stdlib.h>
#include <string.h>

/* The note, with the receiver in place of the curve's name. */
static char *without_curve(const Curve *curve, const char *text) {
    char *name = string_format("[code %s]", curve->id);
    const char *named = strstr(text, name);
    char *rest =
        named ? string_format("%.*s%s%s", (int)(named - text), text,
                              receiver_get(curve->settings->receiver)->name, named + strlen(name))
              : string_copy(text);
    free(name);
    return rest;
}

void section_notes_pass(void *context, const char *text) {
    SectionNotes *notes = context;
    char *note = without_curve(notes->curve, text);
    bool is_new = true;
    for (size_t at = 0; at < notes->given.length; at += strlen(notes->given.data + at) + 1)
        is_new &= strcmp(notes->given.data + at, note) != 0;
    if (is_new) {
        text_append_bytes(&notes->given, note, strlen(note) + 1);
        error_note(notes->hearer, "%s", text);
    }
    free(note);
}
