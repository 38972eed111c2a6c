#include "codes/design/design.h"

#include "codes/design/built_in.h"
#include "codes/design/criteria/criterion.h"
#include "codes/design/search/plan.h"
#include "codes/design/search/search.h"
#include "codes/design/search/validate.h"
#include "common/number.h"
#include "common/text.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

const char *criterion_name(size_t index) {
    return index < criterion_count() ? criterion_get((CriterionKind)index)->name : NULL;
}

const char *method_name(size_t index) { return plan_method_name(index); }

Status design_check(DesignRequest *request, const Code *start, Error *error) {
    return request_validate(request, start, error);
}

char *design_command(const DesignRequest *request) {
    Text text = {0};
    text_append(&text, "ustm design --transmit-antennas %zu --size %zu", request->transmit_antennas,
                request->size);
    if (request->block_length) text_append(&text, " --block-length %zu", request->block_length);
    text_append(&text, " --criterion %s", criterion_name(request->criterion));
    if (criterion_needs_snr(criterion_get(request->criterion))) {
        text_append(&text, " --receive-antennas %zu --design-snr-db '", request->receive_antennas);
        for (size_t i = 0; i < request->design_snr_count; i++)
            text_append(&text, "%s%s", i ? ", " : "", number_write(request->design_snr_db[i]).text);
        text_append(&text, "'");
    }
    text_append(&text, " --structure %s", structure_name(request->structure));
    if (request->shape.axes) text_append(&text, " --shape %s", shape_write(&request->shape).text);
    text_append(&text, " --method %s --seed %" PRIu64, method_name(request->method), request->seed);
    if (request->method == METHOD_AUTO && request->built_in_starts == BUILT_IN_STARTS_NO)
        text_append(&text, " --built-in-starts no");
    if (request->time_limit > 0)
        text_append(&text, " --time-limit %s", number_write(request->time_limit).text);
    else
        text_append(&text, " --effort %s", number_write(request->effort).text);
    return text.data;
}

/* The search went on from the user's start, and ended below the built-in code. */
static void fall_back(Code *built_in, const char *name, Code *code, const Error *error) {
    error_note(error,
               "the search from the start ended below the built-in code %s, which takes its place; "
               "built_in_starts = no keeps the search's own code",
               name);
    char *line = built_in->origin;
    built_in->origin = code->origin;
    code->origin = NULL;
    code_add_origin(built_in, "replaced by a better %s", line);
    free(line);
    code_destroy(code);
    *code = *built_in;
    *built_in = (Code){0};
}

Status design_run(const DesignRequest *request, const Code *start, const Workers *workers,
                  const DesignObserver *observer, Code *code, Error *error) {
    *code = (Code){0};
    BuiltIn choice;
    TRY(built_in_choose(request, workers, &choice, error));
    Code built_in = *choice.name ? built_in_make(request, &choice) : (Code){0};
    DesignRequest rest = *request;
    rest.time_limit = fmax(request->time_limit - choice.seconds, request->time_limit / 4);
    char *flags = design_command(request),
         *command = string_format("%s%s", flags, start ? " --start (the code above)" : "");
    double score = -INFINITY;
    const Status status = search_run(&rest, command, start || !built_in.size ? start : &built_in,
                                     workers, observer, code, &score, error);
    /* A start that there was no time to score may be the better one. */
    if (start && code->size > 0 && isfinite(score) && choice.score > score + 1e-10)
        fall_back(&built_in, choice.name, code, error);
    code_destroy(&built_in);
    free(command);
    free(flags);
    return status;
}
