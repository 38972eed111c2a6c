#include "codes/families/builders.h"
#include "codes/families/parameter.h"
#include "codes/labels.h"
#include "common/bounds.h"
#include "common/memory.h"

#include <math.h>
#include <string.h>

static Code cyclic_code(size_t size, const size_t *exponents, size_t antennas) {
    Code code = code_create(antennas, antennas, size);
    for (size_t l = 0; l < size; l++)
        for (size_t m = 0; m < antennas; m++)
            code_word(&code, l)[m * antennas + m] = complex_root_of_unity(exponents[m] * l, size);
    code_set_structure(&code, STRUCTURE_CYCLIC, &(Shape){1, {size}}, code_word(&code, 1));
    return code;
}

Status square_build_cyclic(char *const *parameters, Code *code, Error *error) {
    size_t size = 0, antennas = 0, exponents[MAX_TRANSMIT_ANTENNAS];
    TRY(parameter_read("L", parameters[0], 2, MAX_WORDS, &size, error));
    TRY(parameter_read_residues("u", parameters[1], size, MAX_TRANSMIT_ANTENNAS, exponents,
                                &antennas, error));
    *code = cyclic_code(size, exponents, antennas);
    return STATUS_OK;
}

Status square_build_dpsk(char *const *parameters, Code *code, Error *error) {
    size_t size = 0;
    TRY(parameter_read("L", parameters[0], 2, MAX_WORDS, &size, error));
    *code = cyclic_code(size, (const size_t[]){1}, 1);
    if (code_bits(code)) labels_set_gray(code);
    return STATUS_OK;
}

static Code orthogonal_code(size_t order) {
    Code code = code_create(2, 2, order * order);
    code.symmetry = (Symmetry){1, order};
    for (size_t l = 0; l < code.size; l++) {
        const Complex x = M_SQRT1_2 * complex_root_of_unity(l / order, order);
        const Complex y = M_SQRT1_2 * complex_root_of_unity(l % order, order);
        const Complex word[] = {x, y, -conj(y), conj(x)};
        memcpy(code_word(&code, l), word, sizeof word);
    }
    return code;
}

Status square_build_orthogonal(char *const *parameters, Code *code, Error *error) {
    size_t order = 0;
    TRY(parameter_read("Q", parameters[0], 2, (size_t)sqrt(MAX_WORDS), &order, error));
    *code = orthogonal_code(order);
    return STATUS_OK;
}

Status square_build_alamouti(char *const *parameters, Code *code, Error *error) {
    size_t order = 0;
    TRY(parameter_read_power_of_two("Q", parameters[0], MAX_WORDS, &order, error));
    TRY(parameter_check_size("Q^2", (double)order * (double)order, error));
    *code = orthogonal_code(order);
    for (size_t l = 0; l < code->size; l++)
        code->labels[l] = (uint32_t)(labels_gray(l / order) * order + labels_gray(l % order));
    return STATUS_OK;
}

/* A^M is exp(2 pi i / Q) I, so word l is A^l. */
Status square_build_adsm(char *const *parameters, Code *code, Error *error) {
    size_t antennas = 0, order = 0;
    TRY(parameter_read("M", parameters[0], 1, MAX_TRANSMIT_ANTENNAS, &antennas, error));
    TRY(parameter_read_power_of_two("Q", parameters[1], MAX_WORDS, &order, error));
    TRY(parameter_check_size("M Q", (double)(antennas * order), error));
    *code = code_create(antennas, antennas, antennas * order);
    for (size_t k = 0, l = 0; k < order; k++)
        for (size_t j = 0; j < antennas; j++, l++) {
            for (size_t m = 0; m < antennas; m++)
                code_word(code, l)[(m + j) % antennas * antennas + m] =
                    complex_root_of_unity(k + (m + j) / antennas, order);
            code->labels[l] = (uint32_t)(j * order + labels_gray(k));
        }
    code_set_structure(code, STRUCTURE_AKB, &(Shape){1, {code->size}}, code_word(code, 1));
    return STATUS_OK;
}

Status square_build_parametric(char *const *parameters, Code *code, Error *error) {
    size_t size = 0, count = 0, k[MAX_BLOCK_LENGTH];
    TRY(parameter_read("L", parameters[0], 2, MAX_WORDS, &size, error));
    TRY(parameter_read_residues("k", parameters[1], size, COUNT_OF(k), k, &count, error));
    if (count != 3) return error_refuse(error, "it needs three exponents, k1,k2,k3");
    *code = code_create(2, 2, size);
    /* A word is D^l R^l E^l. Its distances depend on l - l' alone if R commutes with D or E. */
    if (k[0] == 1 || 2 * k[1] % size == 0 || 2 * k[2] % size == 0)
        code->symmetry = (Symmetry){1, 1};
    for (size_t l = 0; l < size; l++) {
        const Complex top = complex_root_of_unity(l, size),
                      bottom = complex_root_of_unity(k[0] * l, size),
                      rotation = complex_root_of_unity(k[1] * l, size),
                      right = complex_root_of_unity(k[2] * l, size);
        const Complex word[] = {top * creal(rotation) * right, top * cimag(rotation) * conj(right),
                                -bottom * cimag(rotation) * right,
                                bottom * creal(rotation) * conj(right)};
        memcpy(code_word(code, l), word, sizeof word);
    }
    return STATUS_OK;
}
