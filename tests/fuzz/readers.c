#include "tests/fuzz/readers.h"

#include "codes/families/family.h"
#include "codes/files/format.h"
#include "codes/files/mat_outline.h"
#include "codes/files/npy.h"
#include "codes/files/ustm.h"
#include "codes/files/validate.h"
#include "common/encoding.h"
#include "common/hash.h"
#include "outer/alist.h"
#include "outer/matrix_file.h"
#include "plots/data_file.h"
#include "plots/script.h"
#include "sim/scenario/ini.h"
#include "sim/scenario/scenario.h"
#include "sim/store/checkpoint.h"
#include "tests/fuzz/variables.h"
#include "tests/support/ldpc.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Whatever is accepted must be unitary or have a mean power of 1, and come back from our own format
 * bit for bit. */
static void check_code(Status status, Code *code) {
    double power = 0;
    for (size_t l = 0; status == STATUS_OK && l < code->size; l++) {
        power += code_word_power(code, l) / (double)code->size;
        if (!code->nonunitary &&
            matrix_unitary_error(code->rows, code->antennas, code_word(code, l)) > 1e-12)
            abort();
    }
    if (status == STATUS_OK && !(fabs(power - 1) < 1e-9)) abort();
    if (status == STATUS_OK && code->size * code_entries(code) < 1000) {
        Text text = {0};
        Code copy = {0};
        Error error = {0};
        validate_note_repeats(code, "code", false, &error);
        ustm_print(code, &text);
        if (ustm_parse(&text, &(FileName){.path = "copy"}, &copy, &error) != STATUS_OK ||
            code_fingerprint(&copy) != code_fingerprint(code))
            abort();
        text_destroy(&text);
        code_destroy(&copy);
    }
    code_destroy(code);
}

/* Whatever is accepted must be written in a form that reads back the same. */
static void check_setting(const Settings *settings, const Setting *setting, Error *error) {
    const bool of_data = setting->roles & IN_DATA;
    char *value = settings_get(settings, setting);
    if (*value) {
        Text text = {0};
        text_append(&text, "[code a]\n%s",
                    setting->roles & IN_PLOT ? "[plot]\n"
                    : of_data                ? "[data d]\n"
                                             : "");
        if (of_data && strcmp(setting->name, "file") != 0) ini_append(&text, "file", "d.csv");
        ini_append(&text, setting->name, value);
        Scenario again;
        if (scenario_parse(text.data, "again.ini", NULL, 0, &again, error) != STATUS_OK) abort();
        char *back = settings_get((of_data ? again.data : again.curves)->settings, setting);
        if (strcmp(value, back) != 0) abort();
        free(back);
        scenario_destroy(&again);
        text_destroy(&text);
    }
    free(value);
}

static void read_scenario(const char *text, const char *override, Error *error) {
    Scenario scenario;
    if (scenario_parse(text, "s.ini", &override, override != NULL, &scenario, error) == STATUS_OK &&
        !override)
        for (size_t i = 0; setting_get(i); i++) {
            const bool of_data = setting_get(i)->roles & IN_DATA && scenario.data_count > 0;
            check_setting((of_data ? scenario.data : scenario.curves)->settings, setting_get(i),
                          error);
        }
    scenario_destroy(&scenario);
}

static void read_results(uint8_t reader, const char *text, Error *error) {
    static const DataRequest REQUEST = {"theirs", "", AXIS_SNR, QUANTITY_BLER, false, "", ""};
    static PlotSettings settings = {.x_min = NAN, .x_max = NAN, .font = "serif"};
    settings.x_axis = reader == 's' ? AXIS_DOPPLER : AXIS_SNR;
    settings.style = reader == 'r' ? STYLE_SCREEN : STYLE_PAPER;
    SeriesList list = {0};
    if ((reader == 'd'
             ? data_file_parse(text, "d.csv", &REQUEST, &list, error)
             : series_add_results(&list, text, "r.csv", settings.x_axis, error)) == STATUS_OK) {
        Figure figure = figure_create(&list, (1U << QUANTITIES) - 1, &settings);
        Text script = {0};
        if (figure.count > 0)
            script_append(&figure, text, "plot", 1U << PICTURE_SVG | 1U << PICTURE_TEX,
                          &(Workers){.threads = 1}, &script, error);
        text_destroy(&script);
        figure_destroy(&figure);
    }
    series_destroy(&list);
}

/* With a true checksum added, or nothing would get past it. */
static void read_checkpoint(Text *text, Error *error) {
    Checkpoint checkpoint;
    text_append(text, "checksum %016" PRIx64 "\n",
                hash_bytes(HASH_START, text->data, text->length));
    checkpoint_parse(text, "checkpoint", &checkpoint, error);
    checkpoint_destroy(&checkpoint);
}

static void check_decoded(void *context, const Decoded *decoded) {
    if (decoded->ones || decoded->ties || decoded->iterations != 1) abort();
    ++*(int *)context;
}

/* Whatever is accepted must come back the same from its own alist, and decode a clean zero word. */
static void read_alist(char *text, Orientation orientation, Error *error) {
    const Workers alone = {.threads = 1};
    ParityMatrix matrix;
    OuterCode code, copy;
    if (alist_parse(text, "a", &matrix, error) != STATUS_OK ||
        matrix_file_interpret(matrix, "a", orientation, &alone, &code, error) != STATUS_OK)
        return;
    Text printed = {0};
    alist_print(&code.matrix, &printed);
    if (alist_parse(printed.data, "copy", &matrix, error) != STATUS_OK ||
        matrix_file_interpret(matrix, "copy", BITS_FIRST, &alone, &copy, error) != STATUS_OK ||
        outer_code_fingerprint(&copy) != outer_code_fingerprint(&code))
        abort();
    int received = 0;
    const DecodedSink sink = {check_decoded, &received};
    SumProduct *decoder = sum_product_create(&code, 2, DOMAIN_RATIOS, KERNEL_PORTABLE);
    sum_product_push(decoder, &(float){9}, 0, 0, &alone, sink);
    sum_product_flush(decoder, &alone, sink);
    if (received != 1) abort();
    sum_product_destroy(decoder);
    text_destroy(&printed);
    outer_code_destroy(&code);
    outer_code_destroy(&copy);
}

/* A name can rightly ask for gigabytes, which would only slow the search. */
static bool asks_for_much(const char *name) {
    for (const char *c = name; *c; c++)
        if (strtod(c, NULL) > 300 && strtod(c, NULL) < 2e5) return true;
    return false;
}

/* A .mat file gets the header of version 5, so that the search stays out of HDF5. */
static void write_input(const char *path, const Text *bytes, bool is_mat) {
    FILE *file = fopen(path, "wb");
    if (!file) abort();
    if (is_mat) fprintf(file, "%-124s%c\1IM", "MATLAB 5.0", 0);
    fwrite(bytes->data, 1, bytes->length, file);
    if (fclose(file) != 0) abort();
}

/* The first line is what follows the path: `NAME@AXES`, either or neither. A ! before it stands for
 * unitary = no. */
static void read_array_file(uint8_t reader, const Text *input, Error *error) {
    const size_t length = strcspn(input->data, "\n");
    if (length == input->length) return;
    char *line = string_format("%.*s", (int)length, input->data), *axes = line + (*line == '!');
    const char *variable = string_next_field(&axes, "@");
    char *path = string_format("%s-%ld.fuzz", reader == 'T' ? "4x2" : "3x4", (long)getpid());
    const FileName name = {path, *variable ? variable : NULL, axes, *line == '!'};
    Text text = {0};
    Code code = {0};
    text_append_bytes(&text, input->data + length + 1, input->length - length - 1);
    if (reader == 'm') {
        check_code(variables_read(&text, &name, &code, error), &code);
    } else {
        write_input(path, &text, reader == 'M');
        if (reader == 'M')
            mat_outline(path, &(MatOutline){0}, error);
        else
            check_code((reader == 'n'   ? npy_load
                        : reader == 'z' ? npz_load
                                        : sloanes_load)(&name, &code, error),
                       &code);
        remove(path);
    }
    text_destroy(&text);
    free(path);
    free(line);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size == 0) return 0;
    Text text = {0};
    Error error = {0};
    Code code = {0};
    text_append_bytes(&text, data + 1, size - 1);
    if (data[0] && strchr("nzmMtT", data[0]))
        read_array_file(data[0], &text, &error);
    else if (data[0] == 'k')
        read_checkpoint(&text, &error);
    else if (data[0] == 'o')
        read_scenario("[code a]\n", text.data, &error);
    else if (data[0] == 'f' && family_find(text.data) && !asks_for_much(text.data))
        check_code(family_build(family_find(text.data), text.data, &code, &error), &code);
    else if (encoding_normalize(&text, "file", &error) == STATUS_OK) {
        if (data[0] == 'i') read_scenario(text.data, NULL, &error);
        if (data[0] == 'a') read_alist(text.data, ORIENTATION_UNSTATED, &error);
        if (data[0] == 'A') read_alist(text.data, CHECKS_FIRST, &error);
        if (data[0] == 'u')
            check_code(ustm_parse(&text, &(FileName){.path = "a.ustm"}, &code, &error), &code);
        if (data[0] && strchr("rsd", data[0])) read_results(data[0], text.data, &error);
    }
    text_destroy(&text);
    return 0;
}
