#include "codes/families/builders.h"
#include "codes/families/parameter.h"
#include "codes/labels.h"
#include "common/bounds.h"

#include <math.h>

static Code symbol_code(size_t size) {
    Code code = code_create(1, 1, size);
    code.nonunitary = true;
    return code;
}

Status symbols_build_psk(char *const *parameters, Code *code, Error *error) {
    size_t order = 0;
    TRY(parameter_read("Q", parameters[0], 2, MAX_WORDS, &order, error));
    *code = symbol_code(order);
    for (size_t l = 0; l < order; l++) code->words[l] = complex_root_of_unity(l, order);
    if (code_bits(code)) labels_set_gray(code);
    return STATUS_OK;
}

Status symbols_build_qam(char *const *parameters, Code *code, Error *error) {
    size_t order = 0;
    TRY(parameter_read("Q", parameters[0], 2, MAX_WORDS, &order, error));
    const size_t side = (size_t)lround(sqrt((double)order));
    if (side * side != order || side & (side - 1))
        return error_refuse(error, "Q must be a power of 4, such as 4, 16 or 64; %s",
                            order == 2 ? "BPSK is psk:2"
                                       : "a rectangular or cross constellation can be read from a "
                                         "file, with unitary = no");
    *code = symbol_code(order);
    const double top = (double)side - 1, rms = sqrt(2 * ((double)order - 1) / 3);
    for (size_t i = 0; i < side; i++)
        for (size_t q = 0; q < side; q++)
            code->words[labels_gray(i) * side + labels_gray(q)] =
                complex_make(2 * (double)i - top, top - 2 * (double)q) / rms;
    return STATUS_OK;
}

Status symbols_build_unipolar_pam(char *const *parameters, Code *code, Error *error) {
    size_t order = 0;
    TRY(parameter_read("Q", parameters[0], 2, MAX_WORDS, &order, error));
    *code = symbol_code(order);
    const double rms = sqrt(((double)order - 1) * (2 * (double)order - 1) / 6);
    for (size_t l = 0; l < order; l++) code->words[l] = (double)l / rms;
    return STATUS_OK;
}
