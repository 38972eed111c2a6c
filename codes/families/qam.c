#include "codes/families/qam.h"

#include "codes/families/builders.h"
#include "codes/families/parameter.h"
#include "common/bounds.h"

#include <math.h>

static uint32_t top_level(unsigned bits) { return (UINT32_C(1) << bits) - 1; }

uint32_t levels_next(LevelReader *levels) {
    levels->count--;
    uint32_t field = levels->label >> (levels->count * levels->bits) & top_level(levels->bits);
    uint32_t level = 0;
    for (; field; field >>= 1) level ^= field;
    return level;
}

Complex levels_next_qam(LevelReader *levels) {
    const double top = top_level(levels->bits);
    const double first = levels_next(levels);
    const double second = levels_next(levels);
    return complex_make(2 * first - top, top - 2 * second);
}

double levels_qam_rms(unsigned bits) { return sqrt(2 * (pow(4, bits) - 1) / 3); }

static void fill_word(const Code *code, LevelReader levels, Complex *word) {
    const size_t rows = code->rows, antennas = code->antennas;
    const double divisor = levels_qam_rms(levels.bits) * sqrt((double)rows);
    for (size_t m = 0; m < antennas; m++) {
        word[m * antennas + m] = sqrt((double)antennas / (double)rows);
        for (size_t t = antennas; t < rows; t++)
            word[t * antennas + m] = levels_next_qam(&levels) / divisor;
    }
}

Status pilot_qam_build(char *const *parameters, Code *code, Error *error) {
    size_t rows = 0, antennas = 0, order = 0;
    TRY(parameter_read("T", parameters[0], 2, MAX_BLOCK_LENGTH, &rows, error));
    TRY(parameter_read("M", parameters[1], 1, MAX_TRANSMIT_ANTENNAS, &antennas, error));
    TRY(parameter_read("Q", parameters[2], 4, (size_t)1 << 2 * MAX_LEVEL_BITS, &order, error));
    if (rows <= antennas)
        return error_refuse(error, "T must be more than M, since the pilots take M rows");
    const unsigned bits = (unsigned)__builtin_ctzll(order) / 2;
    if (order != (size_t)1 << 2 * bits)
        return error_refuse(error, "Q must be a power of 4, such as 4, 16 or 64");
    const Formula formula = {FORMULA_PILOT_QAM, rows, antennas, bits};
    TRY(formula_check_size(&formula, error));
    *code = code_of_formula(&formula);
    for (uint32_t l = 0; code_is_listed(code) && l < code->size; l++)
        fill_word(code, (LevelReader){l, bits, 2 * formula_symbols(&formula)}, code_word(code, l));
    return STATUS_OK;
}
