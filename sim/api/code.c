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

static const AcceptedKeys SOURCE_KEYS = {
    "a code",
    IN_CHANNEL,
    {"unitary", "criterion", "subset", "labeling", "design_snr_db", "receive_antennas", "name"}};

/* The arguments of any of the functions here, and then what it must release. */
typedef struct {
    ustm_code **code_out;
    const char *source, *path;
    const ustm_code *code;
    const double *words;
    Dimensions dimensions;
    const uint32_t *labels;
    ustm_results **results;

    ustm_code from_array, *made;
    CodePlan plan;
    Engine *engine;
    ustm_results *measured;
} CodeJob;

static Status make(Call *call, CodeJob *job, const char *name) {
    TRY(call_require(call, job->code_out, "code"));
    TRY(code_plan_create(call->settings, ".", &job->plan, call->error));
    job->made = memory_allocate(1, sizeof *job->made);
    job->made->name = string_copy(call_value(call, "name") ? call_value(call, "name") : name);
    job->made->cache = memory_allocate(1, sizeof *job->made->cache);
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

static void release(void *context, bool succeeded) {
    CodeJob *job = context;
    engine_destroy(job->engine);
    code_plan_destroy(&job->plan);
    code_destroy(&job->from_array.code);
    if (!succeeded) ustm_code_destroy(job->made);
    if (job->code_out) *job->code_out = succeeded ? job->made : NULL;
    results_hand_over(job->measured, succeeded, job->results);
}

static Status open_source(Call *call, void *context) {
    CodeJob *job = context;
    REQUIRE_GIVEN(call, job, source);
    TRY(settings_set(call->settings, setting_find("source"), job->source, (Place){"source"},
                     call->error));
    return make(call, job, path_name(job->source));
}

ustm_status ustm_code_open(const char *source, const ustm_settings *settings, ustm_code **code) {
    return call_run(settings, &SOURCE_KEYS, open_source, release, &(CodeJob){code, source});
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
    CodeJob *job = context;
    REQUIRE_GIVEN(call, job, words);
    Dimensions dimensions = job->dimensions;
    dimensions.nonunitary = call->settings->unitary == ANSWER_NO;
    TRY(code_check_limits(dimensions, call->error));
    const Array array = {3,
                         {dimensions.size, dimensions.rows, dimensions.antennas},
                         .element = element_of,
                         .context = job->words};
    Code *code = &job->from_array.code;
    ArrayLayout reading;
    TRY(array_layout(&array, "LxTxM", dimensions.nonunitary, &reading, call->error));
    if (dimensions.nonunitary) *code = array_gather(&array, &reading);
    TRY(dimensions.nonunitary
            ? nonunitary_normalize(code, PLACE, NULL, call->error)
            : array_read(&array, reading.axes, false, PLACE, code, NULL, call->error));
    if (job->labels) TRY(take_labels(job->labels, code, call->error));
    code_add_origin(code, "given as an array");
    settings_give_code(call->settings, "source", &job->from_array);
    return make(call, job, "array");
}

ustm_status ustm_code_create(const double *words, size_t size, size_t rows, size_t antennas,
                             const uint32_t *labels, const ustm_settings *settings,
                             ustm_code **code) {
    return call_run(
        settings, &SOURCE_KEYS, read_array, release,
        &(CodeJob){code, .words = words, .dimensions = {antennas, rows, size}, .labels = labels});
}

static Status design(Call *call, void *context) {
    CodeJob *job = context;
    if (job->code && settings_given(call->settings, "start"))
        return error_refuse(call->error, "start is given both as a code and as a key; give one");
    if (job->code) {
        settings_give_code(call->settings, "start", job->code);
        c_snprintf(call->settings->start, sizeof call->settings->start, "%s", job->code->name);
    }
    return make(call, job, "design");
}

ustm_status ustm_code_design(const ustm_code *start, const ustm_settings *settings,
                             ustm_code **code) {
    return call_run(settings,
                    &(AcceptedKeys){"a design", IN_DESIGN | IN_CHANNEL, {"name", "unitary"}},
                    design, release, &(CodeJob){code, .code = start});
}

void ustm_code_destroy(ustm_code *code) {
    if (!code) return;
    if (code->cache) modem_cache_destroy(code->cache);
    free(code->cache);
    code_destroy(&code->code);
    free(code->name);
    free(code);
}

void ustm_code_shape(const ustm_code *code, size_t *size, size_t *rows, size_t *antennas,
                     size_t *block_length) {
    if (size) *size = code_is_listed(&code->code) ? code->code.size : 0;
    if (rows) *rows = code->code.rows;
    if (antennas) *antennas = code->code.antennas;
    if (block_length) *block_length = code_block_length(&code->code);
}

const char *ustm_code_name(const ustm_code *code) { return code->name; }
int ustm_code_is_unitary(const ustm_code *code) { return !code->code.nonunitary; }
const double *ustm_code_words(const ustm_code *code) { return (const double *)code->code.words; }
const uint32_t *ustm_code_labels(const ustm_code *code) { return code->code.labels; }

static Status save(Call *call, void *context) {
    CodeJob *job = context;
    REQUIRE_GIVEN(call, job, code);
    REQUIRE_GIVEN(call, job, path);
    call->text.data = path_expand_home(job->path);
    TRY(format_check(call->text.data, code_dimensions(&job->code->code), call->error));
    return format_write(call->text.data, &job->code->code, call->error);
}

ustm_status ustm_code_save(const ustm_code *code, const char *path, const ustm_settings *settings) {
    return call_run(settings, &(AcceptedKeys){"saving"}, save, release,
                    &(CodeJob){.path = path, .code = code});
}

static Status measure(Call *call, void *context) {
    CodeJob *job = context;
    REQUIRE_GIVEN(call, job, code);
    REQUIRE_GIVEN(call, job, results);
    progress_step(call->workers.progress, "measuring %s", job->code->name);
    const CodeInfo info = code_info_measure(&job->code->code, &call->workers);
    if (workers_stopped(&call->workers)) return STATUS_INTERRUPTED;
    code_info_append_csv(NULL, NULL, INFO_COLUMNS, &call->text);
    code_info_append_csv(job->code->name, &info, INFO_COLUMNS, &call->text);
    return results_of_csv(&call->text, &job->measured, call->error);
}

ustm_status ustm_code_measure(const ustm_code *code, const ustm_settings *settings,
                              ustm_results **results) {
    return call_run(settings, &(AcceptedKeys){"measuring"}, measure, release,
                    &(CodeJob){.code = code, .results = results});
}
