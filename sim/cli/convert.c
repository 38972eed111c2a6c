#include "codes/families/source.h"
#include "codes/files/format.h"
#include "codes/files/validate.h"
#include "sim/cli/command.h"

static Status convert(const Arguments *arguments, Error *error) {
    Code code = {0};
    Status status = source_load(arguments->operands[0], ".",
                                arguments->settings->unitary == ANSWER_NO, &code, error);
    if (status == STATUS_OK) validate_note_repeats(&code, arguments->operands[0], false, error);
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
    .least = 2,
    .most = 2,
    .setting_roles = AS_SOURCE_FLAG,
    .run = convert,
};
