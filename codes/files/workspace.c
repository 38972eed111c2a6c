#include "codes/files/workspace.h"

#include "codes/files/array_read.h"
#include "codes/files/validate.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_LIST = 400 }; /* bytes of names, so that the advice after them fits in a message */

static void list_name(Text *list, const char *name) {
    if (list->length < LONGEST_LIST)
        text_append(list, "%s%.200s", list->length ? ", " : "", name);
    else if (!string_ends_with(list->data, "..."))
        text_append(list, ", ...");
}

/* Each with its terminator. */
static void keep_note(void *context, const char *text) {
    text_append_bytes(context, text, strlen(text) + 1);
}

/* Where any matrices will do, all but a scalar could be the code. */
static CodeLikeness likeness_of(const FileName *name, const Array *array, UnitaryResult result,
                                const Code *code) {
    if (name->variable) return LIKENESS_CODE;
    const size_t long_axes = array_long_axes(array);
    const bool stack = array->rank >= 3 && (long_axes > 1 || !array->words_known);
    if (long_axes == 0) return LIKENESS_NONE;
    if (name->nonunitary) return LIKENESS_CODE;
    if (result == FOUND_NOTHING)
        return long_axes == 1 ? LIKENESS_VECTOR : stack ? LIKENESS_STACK : LIKENESS_MATRIX;
    const bool packing = result == FOUND_UNITARY && code->rows > 1 && code->size > code->rows &&
                         !validate_has_repeats(code);
    return stack || packing ? LIKENESS_CODE : LIKENESS_TRIVIAL;
}

bool workspace_wants(const Workspace *workspace, const char *variable) {
    return !workspace->name->variable || strcmp(workspace->name->variable, variable) == 0;
}

void workspace_skip(Workspace *workspace, const char *variable) {
    list_name(&workspace->variables, variable);
    workspace->variable_count++;
}

void workspace_skip_non_numeric(Workspace *workspace, const char *variable, const char *what) {
    workspace_skip(workspace, variable);
    if (workspace_wants(workspace, variable) && workspace->non_numeric.length < LONGEST_LIST)
        text_append(&workspace->non_numeric, ". As for %.200s, %s", variable, what);
}

void workspace_record_damage(Workspace *workspace, const char *variable, const char *cause) {
    if (variable) workspace_skip(workspace, variable);
    if (workspace->damage.length || (variable && !workspace_wants(workspace, variable))) return;
    text_append(&workspace->damage, "%.200s cannot be read (%.*s)",
                variable ? variable : "a part of it", (int)strcspn(cause, "\n"), cause);
}

void workspace_record_fatal_damage(Workspace *workspace, const char *variable, const char *cause) {
    if (*variable) workspace_skip(workspace, variable);
    text_destroy(&workspace->damage);
    text_append(&workspace->damage,
                "%s cannot be read (%s), and it hides any further variables; save the code in a "
                "file of its own",
                *variable ? variable : "a part of it", cause);
}

static void forget_best(Workspace *workspace) {
    text_destroy(&workspace->alternatives);
    text_destroy(&workspace->variable);
    text_destroy(&workspace->notes);
    code_destroy(&workspace->code);
}

void workspace_destroy(Workspace *workspace) {
    forget_best(workspace);
    text_destroy(&workspace->variables);
    text_destroy(&workspace->damage);
    text_destroy(&workspace->non_numeric);
}

void workspace_offer(Workspace *workspace, const char *variable, const Array *array) {
    workspace_skip(workspace, variable);
    if (!workspace_wants(workspace, variable)) return;
    char *location = string_format("%s:%s", workspace->name->path, variable);
    Text notes = {0};
    Error error = {.note = keep_note, .note_context = &notes};
    Code code = {0};
    UnitaryResult result = FOUND_NOTHING;
    const Status status = array_read(array, workspace->name->axes, workspace->name->nonunitary,
                                     location, &code, &result, &error);
    free(location);
    const CodeLikeness likeness = likeness_of(workspace->name, array, result, &code);
    const bool copy = likeness == workspace->likeness && status == STATUS_OK &&
                      workspace->status == STATUS_OK &&
                      code_fingerprint(&code) == code_fingerprint(&workspace->code);
    workspace->counts[likeness] += !copy;
    if (likeness > workspace->likeness) {
        forget_best(workspace);
        text_append(&workspace->variable, "%s", variable);
        workspace->likeness = likeness;
        workspace->notes = notes;
        workspace->code = code;
        workspace->status = status;
        workspace->error = error;
    } else {
        text_destroy(&notes);
        code_destroy(&code);
    }
    if (likeness == workspace->likeness) list_name(&workspace->alternatives, variable);
}

/* Whether another variable is as likely to be meant as a best of LIKENESS_TRIVIAL. A square matrix
 * is outranked by anything but a scalar, since the code may be inside an unreadable object. */
static bool is_ambiguous(const Workspace *workspace) {
    const size_t *counts = workspace->counts;
    if (workspace->code.size == workspace->code.rows)
        return workspace->variable_count > 1 + counts[LIKENESS_NONE];
    return counts[LIKENESS_MATRIX] || counts[LIKENESS_STACK] ||
           (counts[LIKENESS_VECTOR] && workspace->code.rows == 1);
}

/* Refuses unless exactly one variable is the likeliest. That one may still fail to be a code. */
static Status check_choice(const Workspace *workspace, Error *error) {
    const char *path = workspace->name->path, *wanted = workspace->name->variable;
    const char *all = text_string(&workspace->variables);
    const size_t *counts = workspace->counts;
    const bool sure =
        workspace->likeness == LIKENESS_CODE && (wanted || !workspace->name->nonunitary);
    if (workspace->damage.length && !sure)
        return error_refuse(error, "%s: %s", path, workspace->damage.data);
    if (workspace->variable_count == 0) return error_refuse(error, "%s: the file is empty", path);
    if (workspace->likeness == LIKENESS_NONE && wanted)
        return error_refuse(
            error, "%s: no variable \"%s\" that is an array of floating-point numbers; it has %s",
            path, wanted, all);
    if (workspace->likeness == LIKENESS_NONE)
        return error_refuse(error,
                            "%s: none of its variables (%s) is an array of floating-point numbers",
                            path, all);
    if (counts[workspace->likeness] > 1)
        return error_refuse(error, "%s has several %s (%s); name one as %s:NAME", path,
                            workspace->likeness < LIKENESS_TRIVIAL
                                ? "arrays, and none is unitary"
                                : "arrays that could be the code",
                            workspace->alternatives.data, path);
    if (workspace->likeness == LIKENESS_TRIVIAL && is_ambiguous(workspace))
        return error_refuse(error,
                            "%s: of its variables (%s) only %s is unitary, and it may well not be "
                            "the code; name one as %s:NAME",
                            path, all, workspace->variable.data, path);
    return STATUS_OK;
}

Status workspace_finish(Workspace *workspace, Code *code, Error *error) {
    const FileName *name = workspace->name;
    Status status = check_choice(workspace, error);
    if (status == STATUS_OK && workspace->status != STATUS_OK)
        status = error_refuse(error, "%s", workspace->error.message);
    if (status != STATUS_OK && workspace->likeness < LIKENESS_CODE)
        error_append(error, "%s", text_string(&workspace->non_numeric));
    if (status == STATUS_OK) {
        if (!name->variable && workspace->variable_count > 1)
            error_note(error, "%s: read %s, the one code among %s", name->path,
                       workspace->variable.data, workspace->variables.data);
        if (!name->variable && workspace->damage.length)
            error_note(error, "%s: %s", name->path, workspace->damage.data);
        const Text *notes = &workspace->notes;
        for (size_t at = 0; at < notes->length; at += strlen(notes->data + at) + 1)
            error_note(error, "%s", notes->data + at);
        *code = workspace->code;
        workspace->code = (Code){0};
    }
    workspace_destroy(workspace);
    return status;
}
