#include "sim/store/checkpoint.h"

#include "common/c_locale.h"
#include "common/hash.h"
#include "common/memory.h"
#include "common/number.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const char MAGIC[] = "ustm_checkpoint ", POINT_START[] = "\npoint ";
enum { SEAL_LENGTH = sizeof "checksum 0123456789abcdef\n" - 1 };

CurveRecord *checkpoint_find_curve(Checkpoint *checkpoint, const char *name) {
    for (size_t i = 0; i < checkpoint->count; i++)
        if (strcmp(checkpoint->curves[i].name, name) == 0) return &checkpoint->curves[i];
    return NULL;
}

CurveRecord *checkpoint_curve(Checkpoint *checkpoint, const char *name) {
    CurveRecord *record = checkpoint_find_curve(checkpoint, name);
    if (record) return record;
    checkpoint->curves =
        memory_resize(checkpoint->curves, checkpoint->count + 1, sizeof *checkpoint->curves);
    checkpoint->curves[checkpoint->count] = (CurveRecord){.name = string_copy(name)};
    return &checkpoint->curves[checkpoint->count++];
}

/* How many of the record's points lie below this SNR. */
static size_t rank_of(const CurveRecord *record, double snr_db) {
    size_t low = 0, high = record->count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (record->points[record->by_snr[middle]].snr_db < snr_db)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const Point *checkpoint_find(const CurveRecord *record, double snr_db) {
    const size_t rank = rank_of(record, snr_db);
    const Point *point = rank < record->count ? &record->points[record->by_snr[rank]] : NULL;
    return point && point->snr_db == snr_db ? point : NULL;
}

static size_t add_point(CurveRecord *record, double snr_db) {
    const size_t rank = rank_of(record, snr_db);
    if (record->count == record->capacity) {
        record->capacity = 2 * record->capacity + 8;
        record->points = memory_resize(record->points, record->capacity, sizeof *record->points);
        record->lines = memory_resize(record->lines, record->capacity, sizeof *record->lines);
        record->by_snr = memory_resize(record->by_snr, record->capacity, sizeof *record->by_snr);
    }
    memmove(record->by_snr + rank + 1, record->by_snr + rank,
            (record->count - rank) * sizeof *record->by_snr);
    record->by_snr[rank] = record->count;
    record->lines[record->count] = NULL;
    return record->count++;
}

/* The record takes over `line`. */
static void store_point(CurveRecord *record, const Point *point, char *line) {
    const Point *old = checkpoint_find(record, point->snr_db);
    const size_t index = old ? (size_t)(old - record->points) : add_point(record, point->snr_db);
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
        free(checkpoint->curves[i].by_snr);
        for (size_t k = 0; k < MAX_SETTINGS; k++) free(checkpoint->curves[i].values[k]);
    }
    free(checkpoint->curves);
    *checkpoint = (Checkpoint){0};
}

/* A point's fields, in the order of its line. One list serves for writing and for reading. */
typedef struct {
    Text *out; /* or else: */
    char *cursor;
    bool damaged;
} Fields;

static const char *next_field(Fields *fields) {
    const char *field = string_next_field(&fields->cursor, " ");
    return field ? field : "";
}

static void visit_real(Fields *fields, double *value) {
    Error ignored;
    if (fields->out)
        text_append(fields->out, " %s", number_write(*value).text);
    else if (number_read_real(next_field(fields), value, &ignored) != STATUS_OK)
        fields->damaged = true;
}

static void visit_count(Fields *fields, uint64_t *value) {
    Error ignored;
    if (fields->out)
        text_append(fields->out, " %" PRIu64, *value);
    else if (number_read_count(next_field(fields), 0, UINT64_MAX, value, &ignored) != STATUS_OK)
        fields->damaged = true;
}

static size_t visit_name(Fields *fields, NameList names, size_t index) {
    if (fields->out)
        text_append(fields->out, " %s", names(index));
    else if (!names_find(names, next_field(fields), &index))
        fields->damaged = true;
    return index;
}

/* A word that is there only if it is true. */
static bool visit_flag(Fields *fields, const char *word, bool value) {
    if (fields->out) {
        if (value) text_append(fields->out, " %s", word);
        return value;
    }
    return fields->cursor && string_starts_with(fields->cursor, word) && *next_field(fields);
}

static void visit_tally(Fields *fields, Tally *tally) {
    uint64_t *const counts[] = {&tally->blocks, &tally->frames, &tally->block_errors,
                                &tally->bit_errors, &tally->erring_frames};
    Moments *const moments[] = {&tally->of_blocks, &tally->of_bits, &tally->of_entropy};
    for (size_t i = 0; i < COUNT_OF(counts); i++) visit_count(fields, counts[i]);
    for (size_t i = 0; i < COUNT_OF(moments); i++) {
        visit_real(fields, &moments[i]->sum);
        visit_real(fields, &moments[i]->squares);
    }
}

static void visit_point(Fields *fields, Point *point) {
    visit_real(fields, &point->snr_db);
    point->estimator = (Estimator)visit_name(fields, estimator_name, point->estimator);
    visit_real(fields, &point->seconds);
    visit_real(fields, &point->log_weight);
    visit_count(fields, &point->batches);
    visit_tally(fields, &point->whole);
    visit_tally(fields, &point->tail);
    point->old = !visit_flag(fields, "bounded", !point->old);
    if (!fields->out) point->predicted = fields->cursor != NULL;
    if (!point->predicted) return;
    if (visit_flag(fields, "unknown", isnan(point->prediction.union_bound))) {
        point->prediction = PREDICTION_UNKNOWN;
        return;
    }
    visit_real(fields, &point->prediction.diversity_function);
    visit_real(fields, &point->prediction.exact_diversity_function);
    visit_real(fields, &point->prediction.lower_bound);
    visit_real(fields, &point->prediction.union_bound);
}

static void visit_code(Fields *fields, CurveRecord *record) {
    visit_count(fields, &record->fingerprint);
    record->kernel = (KernelKind)visit_name(fields, kernel_name, record->kernel);
}

static void visit_given(Fields *fields, CurveRecord *record) {
    visit_count(fields, &record->given_fingerprint);
    if (fields->out)
        text_append(fields->out, " %s", release_write(record->release).text);
    else
        record->release = release_read(next_field(fields));
    if (!record->release) fields->damaged = true;
}

void checkpoint_put(CurveRecord *record, const Point *point) {
    Text line = {0};
    Point copy = *point;
    visit_point(&(Fields){&line, NULL, false}, &copy);
    store_point(record, point, string_copy(line.data + 1));
    text_destroy(&line);
}

static void append_seal(const char *body, size_t length, Text *out) {
    text_append(out, "checksum %016" PRIx64 "\n", hash_bytes(HASH_START, body, length));
}

void checkpoint_print(const Checkpoint *checkpoint, Text *contents) {
    Fields fields = {contents, NULL, false};
    text_append(contents, "%s%d\nstate %s\n", MAGIC, CHECKPOINT_FORMAT,
                checkpoint->finished ? "finished" : "unfinished");
    for (size_t i = 0; i < checkpoint->count; i++) {
        CurveRecord record = checkpoint->curves[i];
        text_append(contents, "curve %s\ncode", record.name);
        visit_code(&fields, &record);
        if (record.release) {
            text_append(contents, "\ngiven");
            visit_given(&fields, &record);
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
    append_seal(contents->data, contents->length, contents);
}

/* Returns whether the line made sense. */
static bool read_line(Fields fields, Checkpoint *checkpoint) {
    const char *kind = next_field(&fields);
    if (!fields.cursor) return false;
    if (strcmp(kind, "state") == 0) {
        checkpoint->finished = strcmp(fields.cursor, "finished") == 0;
        return true;
    }
    if (strcmp(kind, "curve") == 0) {
        const size_t known = checkpoint->count;
        checkpoint_curve(checkpoint, fields.cursor);
        return checkpoint->count > known;
    }
    if (checkpoint->count == 0) return false;
    CurveRecord *record = &checkpoint->curves[checkpoint->count - 1];
    if (strcmp(kind, "setting") == 0) {
        const size_t index = visit_name(&fields, setting_name, 0);
        free(record->values[index]);
        record->values[index] = string_copy(fields.cursor ? fields.cursor : "");
        return !fields.damaged;
    }
    Point point = {0};
    if (strcmp(kind, "code") == 0) {
        visit_code(&fields, record);
    } else if (strcmp(kind, "given") == 0) {
        visit_given(&fields, record);
    } else if (strcmp(kind, "point") == 0) {
        char *line = string_copy(fields.cursor);
        visit_point(&fields, &point);
        store_point(record, &point, line);
    }
    return !fields.damaged && !fields.cursor;
}

static Status check_seal(const Text *contents, const char *path, Error *error) {
    const char *text = text_string(contents);
    if (!string_starts_with(text, MAGIC))
        return error_refuse(error, "%s: the checkpoint is damaged, or is not one of ustm's", path);
    const unsigned long format = c_strtou64(text + strlen(MAGIC), NULL);
    if (format > CHECKPOINT_FORMAT)
        return error_refuse(error,
                            "%s: checkpoint format %lu needs a newer ustm; this one reads up to %d",
                            path, format, CHECKPOINT_FORMAT);
    const size_t body = contents->length - size_min(contents->length, SEAL_LENGTH);
    Text seal = {0};
    append_seal(text, body, &seal);
    const bool sound = body > 0 && strcmp(seal.data, text + body) == 0;
    text_destroy(&seal);
    return sound ? STATUS_OK
                 : error_refuse(error, "%s: the checkpoint is damaged: its checksum does not match",
                                path);
}

Status checkpoint_parse(const Text *contents, const char *path, Checkpoint *checkpoint,
                        Error *error) {
    *checkpoint = (Checkpoint){0};
    TRY(check_seal(contents, path, error));
    char *copy = string_copy(contents->data), *cursor = copy;
    string_next_field(&cursor, "\n");
    size_t number = 2;
    char *line = NULL;
    while ((line = string_next_field(&cursor, "\n")) && !string_starts_with(line, "checksum ") &&
           read_line((Fields){NULL, line, false}, checkpoint))
        number++;
    const bool complete = line && cursor && !*cursor;
    free(copy);
    return complete ? STATUS_OK
                    : error_refuse(error, "%s:%zu: the checkpoint is damaged", path, number);
}
