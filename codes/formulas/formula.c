#include "codes/formulas/formula.h"

#include "codes/formulas/radius.h"
#include "common/c_locale.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

double formula_bits(const Formula *formula) {
    return log2(formula_cell_digits(formula) ? (double)formula->rows : 1) +
           2 * (double)(formula_symbols(formula) * formula->level_bits);
}

NumberText formula_size(const Formula *formula) {
    const double bits = formula_bits(formula);
    NumberText size;
    if (bits == floor(bits))
        c_snprintf(size.text, sizeof size.text, "2^%.0f", bits);
    else
        c_snprintf(size.text, sizeof size.text, "%zu x 2^%zu", formula->rows,
                   2 * formula_symbols(formula) * formula->level_bits);
    return size;
}

Status formula_check_size(const Formula *formula, Error *error) {
    if (formula_bits(formula) <= MAX_BLOCK_BITS) return STATUS_OK;
    return error_refuse(error, "its size, %s, is past the limit of %d bits a block",
                        formula_size(formula).text, MAX_BLOCK_BITS);
}

static double top_level(const Formula *formula) { return ldexp(1, (int)formula->level_bits) - 1; }

/* The levels stand for evenly spaced probabilities from `margin` to 1 - `margin`. The upper half
 * mirrors the lower, since 1 - `margin` may round to 1. */
static double normal_quantile(double level, double top, double margin) {
    const double lower = fmin(level, top - level);
    const double quantile = gsl_cdf_ugaussian_Pinv(margin + lower * (1 - 2 * margin) / top);
    return level > lower ? -quantile : quantile;
}

double formula_level_value(const Formula *formula, double level) {
    const double top = top_level(formula), amplitude = 2 * level - top,
                 qam_rms = sqrt(2 * top * (top + 2) / 3);
    switch (formula->kind) {
    case FORMULA_CUBE_SPLIT: return normal_quantile(level, top, 0.5 / (top + 1));
    case FORMULA_GRASS_LATTICE: return normal_quantile(level, top, formula->parameter) * M_SQRT1_2;
    case FORMULA_EXP_MAP:
        return formula->parameter * amplitude / (formula->antennas == 1 ? 1 : qam_rms);
    default: return amplitude / (qam_rms * sqrt((double)formula->rows));
    }
}

double formula_imaginary_sign(const Formula *formula) {
    return formula->kind == FORMULA_PILOT_QAM ||
                   (formula->kind == FORMULA_EXP_MAP && formula->antennas == 1)
               ? -1
               : 1;
}

/* Where the top M x M part of a word is nearly singular, rounding hides the rest's phase and
 * length. Its least squared singular value must pass this, which in trials left a margin of over
 * ten. For Grass-Lattice, whose inverse takes that value's logarithm, it holds for each level. */
static const double LEAST_TOP_POWER = 1e-14;

/* Grass-Lattice's top part has the squared determinant (1 - |p|^2) (1 - |q|^2) exp(-|u|^2). Its
 * logarithm is concave in |u|^2, so the least is with s along r, or at right angles to it. */
static double least_lattice_top_power(size_t n, size_t antennas, double power) {
    const double first = radius_complement((RadiusLaw){n, antennas}, power);
    if (antennas == 1) return first;
    return first * fmin(exp(-power), radius_complement((RadiusLaw){n - 1, 2}, power));
}

/* The words with every level at an end are the ones at risk. */
bool formula_is_invertible(const Formula *formula) {
    const size_t antennas = formula->antennas, n = formula->rows - antennas;
    const double column_power = 2 * (double)n * pow(formula_level_value(formula, 0), 2);
    if (formula->kind == FORMULA_EXP_MAP)
        return sqrt((double)antennas * column_power) < acos(sqrt(LEAST_TOP_POWER));
    return formula->kind != FORMULA_GRASS_LATTICE ||
           least_lattice_top_power(n, antennas, column_power) >
               LEAST_TOP_POWER * top_level(formula);
}
