/* The commands that read codes: info and convert. */
#include "codes/families/source.h"
#include "codes/files/format.h"
#include "codes/files/validate.h"
#include "codes/measures/distance_spectrum.h"
#include "common/file.h"
#include "common/memory.h"
#include "plots/spectrum_figure.h"
#include "sim/cli/code_table.h"
#include "sim/cli/command.h"
#include "sim/cli/terminal.h"

#include <stdio.h>
#include <stdlib.h>

static Status print_codes(const Arguments *arguments, const Code *codes, CodeInfo *infos) {
    const bool csv = arguments->flags[FLAG_CSV];
    const TableFormat format = arguments->flags[FLAG_NEIGHBOURS] ? TABLE_FULL_CSV : TABLE_BRIEF_CSV;
    const bool brief = csv && format == TABLE_BRIEF_CSV && !arguments->flags[FLAG_SPECTRUM];
    if (csv) code_table_row(NULL, NULL, format);
    for (size_t i = 0; i < arguments->operand_count; i++) {
        progress_step(arguments->workers.progress, "measuring %s", arguments->operands[i]);
        infos[i] = brief ? code_info_brief(code_dimensions(&codes[i]),
                                           diversity_measure(&codes[i], &arguments->workers))
                         : code_info_measure(&codes[i], &arguments->workers);
        if (workers_stopped(&arguments->workers)) return STATUS_INTERRUPTED;
        terminal_clear();
        if (!csv && i > 0) printf("\n");
        if (csv)
            code_table_row(arguments->operands[i], &infos[i], format);
        else
            code_table_describe(arguments->operands[i], &codes[i], &infos[i]);
    }
    return STATUS_OK;
}

static Status check_spectrum(const Arguments *arguments, const Code *codes, Error *error) {
    const char *path = arguments->flags[FLAG_SPECTRUM];
    PictureFormat format;
    if (!string_ends_with(path, ".csv") && !spectrum_figure_format(path, &format))
        return error_refuse(error, "--spectrum: \"%s\" must end in .csv, .png, .svg, .pdf or .eps",
                            path);
    for (size_t i = 0; i < arguments->operand_count; i++) {
        const Status status = codes[i].nonunitary
                                  ? error_refuse(error, "--spectrum needs unitary words")
                                  : code_require_list(&codes[i], "--spectrum", error);
        if (status == STATUS_OK) continue;
        error_prefix(error, "%s", arguments->operands[i]);
        return status;
    }
    return file_check_writable(path, error);
}

static SpectrumCurve curve_of(const DistanceSpectrum *spectrum, const char *name) {
    SpectrumCurve curve = {name};
    for (size_t kind = 0; kind < DISTANCE_KINDS; kind++) {
        const Shell *shells = spectrum->shells[kind];
        curve.counts[kind] = spectrum->counts[kind];
        curve.points[kind] = memory_allocate(curve.counts[kind], sizeof(SpectrumPoint));
        for (size_t i = 0; i < curve.counts[kind]; i++)
            curve.points[kind][i] = (SpectrumPoint){shells[i].distance, shells[i].neighbours};
    }
    return curve;
}

static Status write_spectra(const Arguments *arguments, const Code *codes, const CodeInfo *infos,
                            Error *error) {
    const char *path = arguments->flags[FLAG_SPECTRUM];
    const Workers *workers = &arguments->workers;
    SpectrumCurve *curves = memory_allocate(arguments->operand_count, sizeof *curves);
    Text csv = {0};
    size_t count = 0;
    for (; count < arguments->operand_count && !workers_stopped(workers); count++) {
        progress_step(workers->progress, "%s, distance spectrum", arguments->operands[count]);
        DistanceSpectrum spectrum;
        distance_spectrum_measure(&codes[count], &infos[count], workers, &spectrum);
        distance_spectrum_append_csv(&spectrum, arguments->operands[count], &csv);
        curves[count] = curve_of(&spectrum, arguments->operands[count]);
    }
    Status status = STATUS_INTERRUPTED;
    if (!workers_stopped(workers))
        status = string_ends_with(path, ".csv")
                     ? file_write(path, &csv, error)
                     : spectrum_figure_draw(curves, count, path, workers, error);
    for (size_t i = 0; i < count; i++)
        for (size_t kind = 0; kind < DISTANCE_KINDS; kind++) free(curves[i].points[kind]);
    free(curves);
    text_destroy(&csv);
    return status;
}

static Status report(const Arguments *arguments, const Code *codes, Error *error) {
    const bool spectra = arguments->flags[FLAG_SPECTRUM];
    if (spectra) TRY(check_spectrum(arguments, codes, error));
    progress_add_steps(arguments->workers.progress, (spectra ? 2 : 1) * arguments->operand_count);
    CodeInfo *infos = memory_allocate(arguments->operand_count, sizeof *infos);
    Status status = print_codes(arguments, codes, infos);
    if (status == STATUS_OK && spectra) status = write_spectra(arguments, codes, infos, error);
    free(infos);
    return status;
}

static Status load(const Arguments *arguments, size_t operand, Code *code, Error *error) {
    const char *source = arguments->operands[operand];
    TRY(source_load(source, ".", arguments->settings->unitary == ANSWER_NO, code, error));
    validate_note_repeats(code, source, false, error);
    return STATUS_OK;
}

static Status info(const Arguments *arguments, Error *error) {
    Code *codes = memory_allocate(arguments->operand_count, sizeof *codes);
    Status status = STATUS_OK;
    for (size_t i = 0; status == STATUS_OK && i < arguments->operand_count; i++)
        status = load(arguments, i, &codes[i], error);
    if (status == STATUS_OK) status = report(arguments, codes, error);
    for (size_t i = 0; i < arguments->operand_count; i++) code_destroy(&codes[i]);
    free(codes);
    return status;
}

const Command COMMAND_INFO = {
    .name = "info",
    .usage = "CODE... [--csv [--neighbours]] [--spectrum FILE] [--unitary no]",
    .summary = "Show codes' sizes, rates, diversity and nearest neighbours.\nA CODE is a name that "
               "`ustm codes` lists, or a .ustm, .npy, .npz, .mat, .txt or .gos file.",
    .example = "ustm info sl2f5 hr-sum-121 --spectrum spectrum.png",
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .flags = 1U << FLAG_CSV | 1U << FLAG_NEIGHBOURS | 1U << FLAG_SPECTRUM | 1U << FLAG_THREADS,
    .setting_roles = AS_SOURCE_FLAG,
    .run = info,
};

static Status convert(const Arguments *arguments, Error *error) {
    Code code = {0};
    Status status = load(arguments, 0, &code, error);
    if (status == STATUS_OK)
        status = format_check(arguments->operands[1], code_dimensions(&code), error);
    if (status == STATUS_OK) status = format_write(arguments->operands[1], &code, error);
    code_destroy(&code);
    return status;
}

const Command COMMAND_CONVERT = {
    .name = "convert",
    .usage = "CODE FILE [--unitary no]",
    .summary = "Write a code to a file.\nFILE ends in .ustm, .npy (NumPy), .mat (MATLAB, Octave) "
               "or .txt (Game of Sloanes).",
    .example = "ustm convert sl2f5 sl2f5.npy",
    .min_operands = 2,
    .max_operands = 2,
    .setting_roles = AS_SOURCE_FLAG,
    .run = convert,
};
