#include "codes/files/ustm.h"

#include "codes/files/validate.h"
#include "common/bounds.h"
#include "common/file.h"
#include "common/memory.h"
#include "common/number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A file is written in the oldest format that can hold its code, so that the most releases read it.
 */
enum { UNITARY_FORMAT = 1, NONUNITARY_FORMAT = 2 };

/* It holds the largest code, at 32 bytes a number. */
static const size_t LARGEST_FILE = (size_t)8 << 30;

typedef enum {
    KEY_FORMAT,
    KEY_ANTENNAS,
    KEY_BLOCK_LENGTH,
    KEY_SIZE,
    KEY_STRUCTURE,
    KEY_SHAPE,
    KEY_GENERATOR,
    KEY_MADE,
    KEY_UNITARY
} HeaderKey;

static const char *key_name(size_t index) {
    static const char *const NAMES[] = {
        "ustm_format", "transmit_antennas", "block_length", "size",   "structure",
        "shape",       "generator",         "made",         "unitary"};
    return index < COUNT_OF(NAMES) ? NAMES[index] : NULL;
}

typedef struct {
    size_t line;                  /* being read, or at fault; 0 for the file as a whole */
    size_t numbers[KEY_SIZE + 1]; /* the values of the numeric keys */
    bool given[KEY_UNITARY + 1];
    const char *unitary; /* that line's value; empty if several differ */
    size_t unitary_line;
    bool nonunitary; /* by that line, or because the caller asked */
    size_t structure;
    Shape shape;
    char *generators[MAX_GENERATORS]; /* as text */
    size_t generator_lines[MAX_GENERATORS], generator_count;
    Code origin; /* collects the `made` lines */
    char **rows; /* the codewords, as text */
    size_t *row_lines, row_count;
} Reader;

static Status read_header_line(Reader *reader, char *comment, Error *error) {
    const char *name = string_trim(string_next_field(&comment, ":"));
    size_t key = 0;
    if (!comment || !names_find(key_name, name, &key)) return STATUS_OK;
    if (key != KEY_MADE) comment[strcspn(comment, "#;")] = '\0';
    char *value = string_trim(comment);
    if (reader->given[key] && key < KEY_GENERATOR)
        return error_refuse(error, "%s is given twice", key_name(key));
    reader->given[key] = true;
    switch (key) {
    case KEY_MADE: code_add_origin(&reader->origin, "%s", value); return STATUS_OK;
    case KEY_UNITARY:
        reader->unitary = reader->unitary && strcmp(reader->unitary, value) != 0 ? "" : value;
        reader->unitary_line = reader->line;
        return STATUS_OK;
    case KEY_SHAPE: return shape_read(value, &reader->shape, error);
    case KEY_STRUCTURE:
        return names_find(structure_name, value, &reader->structure)
                   ? STATUS_OK
                   : error_refuse(error, "unknown structure \"%.80s\"", value);
    case KEY_GENERATOR:
        if (reader->generator_count == MAX_GENERATORS)
            return error_refuse(error, "no structure has more than %d generators", MAX_GENERATORS);
        reader->generator_lines[reader->generator_count] = reader->line;
        reader->generators[reader->generator_count++] = value;
        return STATUS_OK;
    default: TRY(number_read_size(value, 1, UINT32_MAX, &reader->numbers[key], error));
    }
    if (reader->numbers[KEY_FORMAT] > USTM_FORMAT)
        return error_refuse(error, "format %zu needs a newer ustm; this one reads up to %d",
                            reader->numbers[KEY_FORMAT], USTM_FORMAT);
    return STATUS_OK;
}

/* Sorts the lines into header, codewords and comments. */
static Status scan(Reader *reader, char *text, Error *error) {
    for (char *line; (line = string_next_field(&text, "\n"));) {
        reader->line++;
        line = string_trim(line);
        if (*line == '#') TRY(read_header_line(reader, line + 1, error));
        if (!*line || strchr("#;%", *line)) continue;
        if (reader->row_count == MAX_WORDS)
            return error_refuse(error, "more codewords than the limit, %d", MAX_WORDS);
        if (reader->row_count % 1024 == 0) {
            reader->rows =
                memory_resize(reader->rows, reader->row_count + 1024, sizeof *reader->rows);
            reader->row_lines = memory_resize(reader->row_lines, reader->row_count + 1024,
                                              sizeof *reader->row_lines);
        }
        line[strcspn(line, "#")] = '\0';
        reader->row_lines[reader->row_count] = reader->line;
        reader->rows[reader->row_count++] = line;
    }
    reader->line = 0;
    return STATUS_OK;
}

static Status read_entries(char *text, size_t count, Complex *entries, Error *error) {
    size_t found = 0;
    for (const char *field; (field = string_next_field(&text, " \t"));) {
        double value = 0;
        if (!*field) continue;
        if (strcmp(field, ";") == 0) break;
        TRY(number_read_real(field, &value, error));
        if (found < 2 * count) ((double *)entries)[found] = value;
        found++;
    }
    return found == 2 * count
               ? STATUS_OK
               : error_refuse(error, "the matrix has %zu numbers, and needs %zu", found, 2 * count);
}

static Status read_row(char *text, size_t index, bool *taken, Code *code, Error *error) {
    size_t label = 0;
    if (number_read_size(string_next_field(&text, " \t"), 0, code->size - 1, &label, error) !=
        STATUS_OK) {
        error_prefix(error, "the label");
        return STATUS_BAD_INPUT;
    }
    if (taken[label]) return error_refuse(error, "the label %zu is given twice", label);
    taken[label] = true;
    code->labels[index] = (uint32_t)label;
    return read_entries(text, code_entries(code), code_word(code, index), error);
}

static Status read_words(Reader *reader, const char *path, Code *code, Error *error) {
    bool *taken = memory_allocate(code->size, sizeof *taken);
    Status status = STATUS_OK;
    size_t index = 0;
    while (index < code->size &&
           (status = read_row(reader->rows[index], index, taken, code, error)) == STATUS_OK)
        index++;
    free(taken);
    if (status == STATUS_OK && !reader->nonunitary)
        status = validate_make_unitary(code, path, &index, error);
    if (status != STATUS_OK) reader->line = reader->row_lines[index];
    return status;
}

static Status read_generators(Reader *reader, size_t rows, Complex *generators, Error *error) {
    for (size_t g = 0; g < reader->generator_count; g++) {
        Complex *generator = generators + g * rows * rows;
        reader->line = reader->generator_lines[g];
        TRY(read_entries(reader->generators[g], rows * rows, generator, error));
        const double off = matrix_unitary_error(rows, rows, generator);
        if (off > VALIDATE_ROUNDING)
            return error_refuse(error, "the generator is not unitary: it is off by %.3g", off);
        if (off > 1e-13) matrix_make_unitary(rows, rows, generator);
    }
    reader->line = 0;
    return STATUS_OK;
}

static Status generate(Reader *reader, size_t antennas, size_t rows, Code *code, Error *error) {
    const StructureKind kind = (StructureKind)reader->structure;
    const Structure *structure = structure_get(kind);
    if (reader->generator_count != structure->generators || reader->shape.axes != structure->axes ||
        shape_size(&reader->shape) != reader->numbers[KEY_SIZE] ||
        (kind == STRUCTURE_AKB) == (rows == antennas))
        return error_refuse(
            error, "the shape and the generators do not fit structure %s and the code's size",
            structure->name);
    Complex *generators = memory_allocate(MAX_GENERATORS * rows * rows, sizeof *generators);
    const Status status = read_generators(reader, rows, generators, error);
    if (status == STATUS_OK)
        *code = code_generate(kind, &reader->shape, antennas, rows, generators);
    free(generators);
    return status;
}

/* A structure lets the predictions skip pairs, so it is trusted only if it generates these words.
 */
static void adopt_structure(Reader *reader, const char *path, Code *code, const Error *error) {
    Code made = {0};
    Error ignored = {0};
    bool same = generate(reader, code->antennas, code->rows, &made, &ignored) == STATUS_OK;
    for (size_t i = 0; same && i < code->size * code_entries(code); i++)
        same = cabs(made.words[i] - code->words[i]) < 1e-9;
    if (same)
        code_set_structure(code, made.structure, &made.shape, made.generators);
    else
        error_note(error,
                   "%s: the generators do not make these codewords, so only the codewords are used",
                   path);
    code_destroy(&made);
}

/* In format 1 the line is a comment. */
static Status read_unitary(Reader *reader, Error *error) {
    if (reader->numbers[KEY_FORMAT] < NONUNITARY_FORMAT || !reader->unitary ||
        strcmp(reader->unitary, "yes") == 0)
        return STATUS_OK;
    reader->nonunitary = true;
    if (strcmp(reader->unitary, "no") == 0) return STATUS_OK;
    reader->line = reader->unitary_line;
    return error_refuse(error, "unitary is either yes or no");
}

static Status build(Reader *reader, const char *path, size_t bytes, Code *code, Error *error) {
    for (size_t key = KEY_FORMAT; key <= KEY_SIZE; key++)
        if (key != KEY_BLOCK_LENGTH && !reader->given[key])
            return error_refuse(error, "not a whole .ustm file: the line \"# %s: ...\" is missing",
                                key_name(key));
    const size_t antennas = reader->numbers[KEY_ANTENNAS], size = reader->numbers[KEY_SIZE];
    const size_t rows =
        reader->given[KEY_BLOCK_LENGTH] ? reader->numbers[KEY_BLOCK_LENGTH] : antennas;
    TRY(read_unitary(reader, error));
    const bool structured = reader->structure != STRUCTURE_FREE;
    const bool generated = structured && reader->given[KEY_GENERATOR] && reader->row_count == 0;
    TRY(code_check_limits((Dimensions){antennas, rows, size, reader->nonunitary && !generated},
                          error));
    if (generated) return generate(reader, antennas, rows, code, error);
    if (reader->row_count != size)
        return error_refuse(error, "its size is %zu, but it has %zu codewords", size,
                            reader->row_count);
    if (bytes < size * rows * antennas)
        return error_refuse(error, "too short for %zu codewords of %zu x %zu", size, rows,
                            antennas);
    *code = code_create(antennas, rows, size);
    TRY(read_words(reader, path, code, error));
    if (structured && !reader->nonunitary) adopt_structure(reader, path, code, error);
    return STATUS_OK;
}

Status ustm_parse(const Text *contents, const FileName *name, Code *code, Error *error) {
    const char *path = name->path;
    if (name->axes)
        return error_refuse(error, "%s: a .ustm file states its own axes; leave out @%s", path,
                            name->axes);
    Reader reader = {.nonunitary = name->nonunitary};
    char *text = string_copy(text_string(contents));
    Status status = scan(&reader, text, error);
    if (status == STATUS_OK) status = build(&reader, path, contents->length, code, error);
    if (status == STATUS_OK && reader.nonunitary)
        status = nonunitary_normalize(code, path, NULL, error);
    if (status == STATUS_OK)
        code->origin = reader.origin.origin;
    else
        code_destroy(&reader.origin);
    if (status != STATUS_OK && reader.line)
        error_prefix(error, "%s:%zu", path, reader.line);
    else if (status != STATUS_OK)
        error_prefix(error, "%s", path);
    free(reader.rows);
    free(reader.row_lines);
    free(text);
    return status;
}

Status ustm_load(const FileName *name, Code *code, Error *error) {
    Text contents = {0};
    Cleanup cleanup;
    memory_push_cleanup(&cleanup, text_release, &contents);
    Status status = file_read_text(name->path, LARGEST_FILE, &contents, error);
    if (status == STATUS_OK) status = ustm_parse(&contents, name, code, error);
    memory_pop_cleanup(&cleanup);
    text_destroy(&contents);
    return status;
}

static void print_entries(const Complex *entries, size_t count, Text *contents) {
    for (size_t i = 0; i < count; i++)
        text_append(contents, " %s %s", number_write(creal(entries[i])).text,
                    number_write(cimag(entries[i])).text);
    text_append(contents, "\n");
}

/* About a second of printing. A larger code that must be saved at once is written as its generators
 * alone. */
enum { MAX_QUICK_ENTRIES = 1 << 18 };

void ustm_print(const Code *code, Text *contents) {
    text_append(contents, "# ustm_format: %d\n# transmit_antennas: %zu\n",
                code->nonunitary ? NONUNITARY_FORMAT : UNITARY_FORMAT, code->antennas);
    if (!code_is_square(code)) text_append(contents, "# block_length: %zu\n", code->rows);
    text_append(contents, "# size: %zu\n", code->size);
    if (code->nonunitary) text_append(contents, "# unitary: no\n");
    for (const char *line = code->origin; line && *line;) {
        const size_t length = strcspn(line, "\n");
        text_append(contents, "# made: %.*s\n", (int)length, line);
        line += length + (line[length] != '\0');
    }
    if (code->generators) {
        const Structure *structure = structure_get(code->structure);
        text_append(contents, "# structure: %s\n# shape: %s\n", structure->name,
                    shape_write(&code->shape).text);
        for (size_t g = 0; g < structure->generators; g++) {
            text_append(contents, "# generator:");
            print_entries(code->generators + g * code->rows * code->rows, code->rows * code->rows,
                          contents);
        }
    }
    if (code->save_generators_only && code->generators &&
        code->size * code_entries(code) > MAX_QUICK_ENTRIES)
        return;
    text_append(
        contents,
        "# A line is a label, then a %zu x %zu codeword row by row, as real and imaginary parts.\n",
        code->rows, code->antennas);
    for (size_t l = 0; l < code->size; l++) {
        text_append(contents, "%u", code->labels[l]);
        print_entries(code_word(code, l), code_entries(code), contents);
    }
}
