/* The code handle. Every code is made by a CodePlan, as the program's are. */
#include "codes/files/array_read.h"
#include "codes/files/format.h"
#include "codes/files/validate.h"
#include "codes/measures/code_info.h"
#include "common/c_locale.h"
#include "common/file.h"
#include "sim/api/call.h"

#include <inttypes.h>
#include <stdlib.h>

static const Reads SOURCE_KEYS = {
    "a code", 0, {"unitary", "subset", "labeling", "design_snr_db", "receive_antennas", "name"}};

typedef struct {
    ustm_code **code;
    const char *source;
    const ustm_code *start;
    const double *words;
    Dimensions dimensions;
    const uint32_t *labels;

    ustm_code read, *made; /* the first is the array's */
    CodePlan plan;
    Engine *engine;
} Making;

static Status make(Call *call, Making *job, const char *name) {
    REQUIRE_GIVEN(call, job, code);
    TRY(code_plan_create(call->settings, ".", &job->plan, call->error));
    job->made = memory_allocate(1, sizeof *job->made);
    job->made->name = string_copy(call_value(call, "name") ? call_value(call, "name") : name);
    job->engine = engine_create(&call->workers);
    ustm_code *made = job->made;
    if (code_plan_is_new(&job->plan)) progress_step(call->workers.progress, "%s", made->name);
    TRY(code_plan_make(&job->plan, job->engine, &call->workers, &made->code, call->error));
    /* The receiver is not known yet, so only equal words get the warning here. */
    made->has_repeats = validate_has_repeats(&made->code);
    if (made->has_repeats && !job->plan.designed)
        validate_note_repeats(&made->code, made->name, true, call->error);
    return STATUS_OK;
}

static void release_making(void *context, bool succeeded) {
    Making *job = context;
    engine_destroy(job->engine);
    code_plan_destroy(&job->plan);
    code_destroy(&job->read.code);
    if (!succeeded) ustm_code_destroy(job->made);
    if (job->code) *job->code = succeeded ? job->made : NULL;
}

static Status open_source(Call *call, void *context) {
    Making *job = context;
    REQUIRE_GIVEN(call, job, source);
    TRY(settings_set(call->settings, setting_find("source"), job->source, (Place){"source"},
                     call->error));
    return make(call, job, path_name(job->source));
}

ustm_status ustm_code_open(const char *source, const ustm_settings *settings, ustm_code **code) {
    return call_run(settings, &SOURCE_KEYS, open_source, release_making, &(Making){code, source});
}

static Complex element_of(const void *context, size_t offset) {
    const double *parts = context;
    return complex_make(parts[2 * offset], parts[2 * offset + 1]);
}

static Status take_labels(const uint32_t *labels, Code *code, Error *error) {
    bool *used = memory_allocate(code->size, sizeof *used);
    size_t l = 0;
    for (; l < code->size && labels[l] < code->size && !used[labels[l]]; l++)
        used[code->labels[l] = labels[l]] = true;
    free(used);
    return l == code->size ? STATUS_OK
                           : error_refuse(error,
                                          "word %zu (counting from 0) has the label %" PRIu32
                                          ", but the labels must be 0 to %zu, each once",
                                          l, labels[l], code->size - 1);
}

static Status read_array(Call *call, void *context) {
    static const char PLACE[] = "the array";
    Making *job = context;
    REQUIRE_GIVEN(call, job, words);
    Dimensions dimensions = job->dimensions;
    dimensions.nonunitary = call->settings->unitary == ANSWER_NO;
    TRY(code_check_limits(dimensions, call->error));
    const Array array = {3,
                         {dimensions.size, dimensions.rows, dimensions.antennas},
                         .element = element_of,
                         .context = job->words};
    Code *code = &job->read.code;
    ArrayLayout reading;
    TRY(array_layout(&array, "LxTxM", dimensions.nonunitary, &reading, call->error));
    if (dimensions.nonunitary) *code = array_gather(&array, &reading);
    TRY(dimensions.nonunitary
            ? nonunitary_normalize(code, PLACE, NULL, call->error)
            : array_read(&array, reading.axes, false, PLACE, code, NULL, call->error));
    if (job->labels) TRY(take_labels(job->labels, code, call->error));
    code_add_origin(code, "given as an array");
    call_hold(call, "source", &job->read);
    return make(call, job, "array");
}

ustm_status ustm_code_create(const double *words, size_t size, size_t rows, size_t antennas,
                             const uint32_t *labels, const ustm_settings *settings,
                             ustm_code **code) {
    return call_run(
        settings, &SOURCE_KEYS, read_array, release_making,
        &(Making){code, .words = words, .dimensions = {antennas, rows, size}, .labels = labels});
}

static Status design(Call *call, void *context) {
    Making *job = context;
    if (job->start && settings_given(call->settings, "start"))
        return error_refuse(call->error, "start is given both as a code and as a key; give one");
    if (job->start) {
        call_hold(call, "start", job->start);
        c_snprintf(call->settings->start, sizeof call->settings->start, "%s", job->start->name);
    }
    return make(call, job, "design");
}

ustm_status ustm_code_design(const ustm_code *start, const ustm_settings *settings,
                             ustm_code **code) {
    return call_run(settings, &(Reads){"a design", IN_DESIGN, {"name"}}, design, release_making,
                    &(Making){code, .start = start});
}

void ustm_code_destroy(ustm_code *code) {
    if (!code) return;
    code_destroy(&code->code);
    free(code->name);
    free(code);
}

void ustm_code_shape(const ustm_code *code, size_t *size, size_t *rows, size_t *antennas,
                     size_t *block_length) {
    if (size) *size = code->code.size;
    if (rows) *rows = code->code.rows;
    if (antennas) *antennas = code->code.antennas;
    if (block_length) *block_length = code_block_length(&code->code);
}

const char *ustm_code_name(const ustm_code *code) { return code->name; }
int ustm_code_is_unitary(const ustm_code *code) { return !code->code.nonunitary; }
const double *ustm_code_words(const ustm_code *code) { return (const double *)code->code.words; }
const uint32_t *ustm_code_labels(const ustm_code *code) { return code->code.labels; }

typedef struct {
    const ustm_code *code;
    const char *path;
    ustm_results **results;
    ustm_results *made;
    Text text;
} Using;

static void release_using(void *context, bool succeeded) {
    Using *job = context;
    text_destroy(&job->text);
    results_hand_over(job->made, succeeded, job->results);
}

static Status save(Call *call, void *context) {
    Using *job = context;
    REQUIRE_GIVEN(call, job, code);
    REQUIRE_GIVEN(call, job, path);
    job->text.data = path_expand_home(job->path);
    TRY(format_check(job->text.data, code_dimensions(&job->code->code), call->error));
    return format_write(job->text.data, &job->code->code, call->error);
}

ustm_status ustm_code_save(const ustm_code *code, const char *path, const ustm_settings *settings) {
    return call_run(settings, &(Reads){"saving"}, save, release_using, &(Using){code, path});
}

static Status measure(Call *call, void *context) {
    Using *job = context;
    REQUIRE_GIVEN(call, job, code);
    REQUIRE_GIVEN(call, job, results);
    progress_step(call->workers.progress, "measuring %s", job->code->name);
    const CodeInfo info = code_info_measure(&job->code->code, &call->workers);
    if (workers_stopped(&call->workers)) return STATUS_INTERRUPTED;
    code_info_append_csv(NULL, NULL, INFO_COLUMNS, &job->text);
    code_info_append_csv(job->code->name, &info, INFO_COLUMNS, &job->text);
    return results_of_csv(&job->text, &job->made, call->error);
}

ustm_status ustm_code_measure(const ustm_code *code, const ustm_settings *settings,
                              ustm_results **results) {
    return call_run(settings, &(Reads){"measuring"}, measure, release_using,
                    &(Using){code, .results = results});
}
