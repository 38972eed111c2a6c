#include "sim/store/checkpoint.h"

#include "common/c_locale.h"
#include "common/hash.h"
#include "common/memory.h"
#include "common/number.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const char MAGIC[] = "ustm_checkpoint ", POINT_START[] = "\npoint ";
enum { CHECKSUM_LINE_LENGTH = sizeof "checksum 0123456789abcdef\n" - 1 };

CurveRecord *checkpoint_find_curve(Checkpoint *checkpoint, const char *name) {
    for (size_t i = 0; i < checkpoint->count; i++)
        if (strcmp(checkpoint->curves[i].name, name) == 0) return &checkpoint->curves[i];
    return NULL;
}

CurveRecord *checkpoint_find_or_add_curve(Checkpoint *checkpoint, const char *name) {
    CurveRecord *record = checkpoint_find_curve(checkpoint, name);
    if (record) return record;
    checkpoint->curves =
        memory_resize(checkpoint->curves, checkpoint->count + 1, sizeof *checkpoint->curves);
    checkpoint->curves[checkpoint->count] = (CurveRecord){.name = string_copy(name)};
    return &checkpoint->curves[checkpoint->count++];
}

const Point *checkpoint_find_point(const CurveRecord *record, double snr_db) {
    for (size_t i = 0; i < record->count; i++)
        if (record->points[i].snr_db == snr_db) return &record->points[i];
    return NULL;
}

static size_t add_point(CurveRecord *record) {
    if (record->count == record->capacity) {
        record->capacity = 2 * record->capacity + 8;
        record->points = memory_resize(record->points, record->capacity, sizeof *record->points);
        record->lines = memory_resize(record->lines, record->capacity, sizeof *record->lines);
    }
    record->lines[record->count] = NULL;
    return record->count++;
}

/* The record takes over `line`. */
static void store_point(CurveRecord *record, const Point *point, char *line) {
    const Point *old = checkpoint_find_point(record, point->snr_db);
    const size_t index = old ? (size_t)(old - record->points) : add_point(record);
    record->points[index] = *point;
    free(record->lines[index]);
    record->lines[index] = line;
}

void checkpoint_drop_points(CurveRecord *record) {
    while (record->count > 0) free(record->lines[--record->count]);
}

void checkpoint_destroy(Checkpoint *checkpoint) {
    for (size_t i = 0; i < checkpoint->count; i++) {
        free(checkpoint->curves[i].name);
        checkpoint_drop_points(&checkpoint->curves[i]);
        free(checkpoint->curves[i].points);
        free(checkpoint->curves[i].lines);
        for (size_t k = 0; k < MAX_SETTINGS; k++) free(checkpoint->curves[i].values[k]);
    }
    free(checkpoint->curves);
    *checkpoint = (Checkpoint){0};
}

/* Writes or reads the fields of a line, so that the visit_ functions give their order once. */
typedef struct {
    Text *out; /* NULL to read from the cursor */
    char *cursor;
    bool damaged;
} FieldCodec;

static const char *next_field(FieldCodec *codec) {
    const char *field = string_next_field(&codec->cursor, " ");
    return field ? field : "";
}

static void visit_real(FieldCodec *codec, double *value) {
    Error ignored;
    if (codec->out)
        text_append(codec->out, " %s", number_write(*value).text);
    else if (number_read_real(next_field(codec), value, &ignored) != STATUS_OK)
        codec->damaged = true;
}

static void visit_count(FieldCodec *codec, uint64_t *value) {
    Error ignored;
    if (codec->out)
        text_append(codec->out, " %" PRIu64, *value);
    else if (number_read_count(next_field(codec), 0, UINT64_MAX, value, &ignored) != STATUS_OK)
        codec->damaged = true;
}

static size_t visit_name(FieldCodec *codec, NameList names, size_t index) {
    if (codec->out)
        text_append(codec->out, " %s", names(index));
    else if (!names_find(names, next_field(codec), &index))
        codec->damaged = true;
    return index;
}

/* A keyword that is present only if the value is true. */
static bool visit_flag(FieldCodec *codec, const char *word, bool value) {
    if (codec->out) {
        if (value) text_append(codec->out, " %s", word);
        return value;
    }
    return codec->cursor && string_starts_with(codec->cursor, word) && *next_field(codec);
}

static void visit_moments(FieldCodec *codec, Moments *moments) {
    visit_real(codec, &moments->sum);
    visit_real(codec, &moments->squares);
}

static void visit_tally(FieldCodec *codec, Tally *tally) {
    uint64_t *const counts[] = {&tally->blocks, &tally->frames, &tally->block_errors,
                                &tally->bit_errors, &tally->frames_with_errors};
    Moments *const moments[] = {&tally->of_blocks, &tally->of_bits,
                                &tally->of_entropy[INFORMATION_MUTUAL]};
    for (size_t i = 0; i < COUNT_OF(counts); i++) visit_count(codec, counts[i]);
    for (size_t i = 0; i < COUNT_OF(moments); i++) visit_moments(codec, moments[i]);
    if (visit_flag(codec, "bit_entropy", tally->of_entropy[INFORMATION_BIT].sum > 0))
        visit_moments(codec, &tally->of_entropy[INFORMATION_BIT]);
    if (visit_flag(codec, "ml_errors", tally->ml_errors > 0)) visit_count(codec, &tally->ml_errors);
}

static void visit_point(FieldCodec *codec, Point *point) {
    visit_real(codec, &point->snr_db);
    point->estimator = (Estimator)visit_name(codec, estimator_name, point->estimator);
    visit_real(codec, &point->seconds);
    visit_real(codec, &point->log_score_bound);
    visit_count(codec, &point->batches);
    visit_tally(codec, &point->complete);
    visit_tally(codec, &point->partial);
    point->old = !visit_flag(codec, "bounded", !point->old);
    if (!codec->out) point->predicted = codec->cursor != NULL;
    if (!point->predicted) return;
    if (visit_flag(codec, "unknown", isnan(point->prediction.union_bound))) {
        point->prediction = PREDICTION_UNKNOWN;
        return;
    }
    visit_real(codec, &point->prediction.diversity_function);
    visit_real(codec, &point->prediction.exact_diversity_function);
    visit_real(codec, &point->prediction.lower_bound);
    visit_real(codec, &point->prediction.union_bound);
}

static void visit_code(FieldCodec *codec, CurveRecord *record) {
    visit_count(codec, &record->fingerprint);
    record->kernel = (KernelKind)visit_name(codec, kernel_name, record->kernel);
}

static void visit_given(FieldCodec *codec, CurveRecord *record) {
    visit_count(codec, &record->given_fingerprint);
    if (codec->out)
        text_append(codec->out, " %s", release_write(record->release).text);
    else
        record->release = release_read(next_field(codec));
    if (!record->release) codec->damaged = true;
}

void checkpoint_put(CurveRecord *record, const Point *point) {
    Text line = {0};
    Point copy = *point;
    visit_point(&(FieldCodec){&line, NULL, false}, &copy);
    store_point(record, point, string_copy(line.data + 1));
    text_destroy(&line);
}

static void append_checksum(const char *body, size_t length, Text *out) {
    text_append(out, "checksum %016" PRIx64 "\n", hash_bytes(HASH_START, body, length));
}

void checkpoint_print(const Checkpoint *checkpoint, Text *contents) {
    FieldCodec codec = {contents, NULL, false};
    text_append(contents, "%s%d\nstate %s\n", MAGIC, CHECKPOINT_FORMAT,
                checkpoint->finished ? "finished" : "unfinished");
    for (size_t i = 0; i < checkpoint->count; i++) {
        CurveRecord record = checkpoint->curves[i];
        text_append(contents, "curve %s\ncode", record.name);
        visit_code(&codec, &record);
        if (record.release) {
            text_append(contents, "\ngiven");
            visit_given(&codec, &record);
        }
        for (size_t k = 0; setting_get(k); k++)
            if (record.values[k])
                text_append(contents, "\nsetting %s %s", setting_name(k), record.values[k]);
        for (size_t k = 0; k < record.count; k++) {
            text_append_bytes(contents, POINT_START, strlen(POINT_START));
            text_append_bytes(contents, record.lines[k], strlen(record.lines[k]));
        }
        text_append(contents, "\n");
    }
    append_checksum(contents->data, contents->length, contents);
}

/* Returns whether the line is well formed. */
static bool read_line(FieldCodec codec, Checkpoint *checkpoint) {
    const char *kind = next_field(&codec);
    if (!codec.cursor) return false;
    if (strcmp(kind, "state") == 0) {
        checkpoint->finished = strcmp(codec.cursor, "finished") == 0;
        return true;
    }
    if (strcmp(kind, "curve") == 0) {
        const size_t known = checkpoint->count;
        checkpoint_find_or_add_curve(checkpoint, codec.cursor);
        return checkpoint->count > known;
    }
    if (checkpoint->count == 0) return false;
    CurveRecord *record = &checkpoint->curves[checkpoint->count - 1];
    if (strcmp(kind, "setting") == 0) {
        const size_t index = visit_name(&codec, setting_name, 0);
        free(record->values[index]);
        record->values[index] = string_copy(codec.cursor ? codec.cursor : "");
        return !codec.damaged;
    }
    Point point = {0};
    if (strcmp(kind, "code") == 0) {
        visit_code(&codec, record);
    } else if (strcmp(kind, "given") == 0) {
        visit_given(&codec, record);
    } else if (strcmp(kind, "point") == 0) {
        char *line = string_copy(codec.cursor);
        visit_point(&codec, &point);
        store_point(record, &point, line);
    }
    return !codec.damaged && !codec.cursor;
}

static Status check_format_and_checksum(const Text *contents, const char *path, Error *error) {
    const char *text = text_string(contents);
    if (!string_starts_with(text, MAGIC))
        return error_refuse(error, "%s: the checkpoint is damaged, or is not one of ustm's", path);
    const unsigned long format = c_strtou64(text + strlen(MAGIC), NULL);
    if (format > CHECKPOINT_FORMAT)
        return error_refuse(error,
                            "%s: checkpoint format %lu needs a newer ustm; this one reads up to %d",
                            path, format, CHECKPOINT_FORMAT);
    const size_t body = contents->length - size_min(contents->length, CHECKSUM_LINE_LENGTH);
    Text checksum = {0};
    append_checksum(text, body, &checksum);
    const bool intact = body > 0 && strcmp(checksum.data, text + body) == 0;
    text_destroy(&checksum);
    return intact ? STATUS_OK
                  : error_refuse(
                        error, "%s: the checkpoint is damaged: its checksum does not match", path);
}

Status checkpoint_parse(const Text *contents, const char *path, Checkpoint *checkpoint,
                        Error *error) {
    *checkpoint = (Checkpoint){0};
    TRY(check_format_and_checksum(contents, path, error));
    char *copy = string_copy(contents->data), *cursor = copy;
    string_next_field(&cursor, "\n");
    size_t number = 2;
    char *line = NULL;
    while ((line = string_next_field(&cursor, "\n")) && !string_starts_with(line, "checksum ") &&
           read_line((FieldCodec){NULL, line, false}, checkpoint))
        number++;
    const bool complete = line && cursor && !*cursor;
    free(copy);
    return complete ? STATUS_OK
                    : error_refuse(error, "%s:%zu: the checkpoint is damaged", path, number);
}
