#include "codes/families/builders.h"
#include "codes/families/parameter.h"
#include "codes/families/qam.h"
#include "codes/files/validate.h"
#include "common/bounds.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_pow_int.h>
#include <math.h>

/* In a listed code, where each symbol takes at least two bits of a label. */
enum { MAX_SYMBOLS = 8 };
_Static_assert(1 << 2 * (MAX_SYMBOLS + 1) > MAX_WORDS, "MAX_SYMBOLS follows MAX_WORDS");

/* Reads T, M and B. Without `antennas`, M is 1. */
static Status read_formula(const char *rows, const char *antennas, const char *bits,
                           Formula *formula, Error *error) {
    size_t count = 0;
    formula->antennas = 1;
    TRY(parameter_read("T", rows, 2, MAX_BLOCK_LENGTH, &formula->rows, error));
    if (antennas) TRY(parameter_read("M", antennas, 1, 2, &formula->antennas, error));
    TRY(parameter_read("B", bits, 1, MAX_LEVEL_BITS, &count, error));
    if (formula->rows <= formula->antennas) return error_refuse(error, "T must be more than M");
    formula->level_bits = (unsigned)count;
    return formula_check_size(formula, error);
}

static LevelReader levels_of(const Formula *formula, size_t label) {
    return (LevelReader){(uint32_t)label, formula->level_bits, 2 * formula_symbols(formula)};
}

static Status refuse_repeats(const char *parameter, Code *code, Error *error) {
    if (!validate_has_repeats(code)) return STATUS_OK;
    code_destroy(code);
    return error_refuse(error, "with this %s, some words are repeated", parameter);
}

static void read_symbols(const Formula *formula, size_t label, Complex *symbols) {
    LevelReader levels = levels_of(formula, label);
    for (size_t j = 0; j < formula_symbols(formula); j++) {
        const double real = formula_level_value(formula, levels_next(&levels));
        symbols[j] = complex_make(real, formula_level_value(formula, levels_next(&levels)));
    }
}

static double squared_norm(size_t count, const Complex *vector) {
    double power = 0;
    for (size_t i = 0; i < count; i++) power += complex_power(vector[i]);
    return power;
}

/* Scales a vector to that norm; the zero vector stays zero. */
static void set_norm(size_t count, Complex *vector, double length) {
    const double old = sqrt(squared_norm(count, vector));
    for (size_t i = 0; i < count && old > 0; i++) vector[i] *= length / old;
}

/* The matrix function f(a^* a), for `a` of one or two columns. With two, f is replaced by its
 * linear interpolant at the two eigenvalues. */
static void function_of_gram(size_t rows, size_t columns, const Complex *a, double (*f)(double),
                             Complex *result) {
    if (columns == 1) {
        *result = f(squared_norm(rows, a));
        return;
    }
    Complex gram[4];
    matrix_overlap(rows, 2, a, a, gram);
    const double mean = creal(gram[0] + gram[3]) / 2,
                 half_difference = creal(gram[0] - gram[3]) / 2;
    const double radius = hypot(half_difference, cabs(gram[1]));
    const double high = f(mean + radius), low = f(fmax(0, mean - radius));
    const double slope = radius > 0 ? (high - low) / (2 * radius) : 0;
    result[0] = (high + low) / 2 + slope * half_difference;
    result[1] = slope * gram[1];
    result[2] = slope * gram[2];
    result[3] = (high + low) / 2 - slope * half_difference;
}

Status grassmannian_build_cube_split(char *const *parameters, Code *code, Error *error) {
    Formula formula = {FORMULA_CUBE_SPLIT};
    TRY(read_formula(parameters[0], NULL, parameters[1], &formula, error));
    *code = code_of_formula(&formula);
    for (size_t l = 0; code_is_listed(code) && l < code->size; l++) {
        const size_t cell = l / (code->size / code->rows);
        Complex w[MAX_SYMBOLS], *word = code_word(code, l);
        read_symbols(&formula, l, w);
        word[cell] = 1;
        for (size_t j = 0; j < formula_symbols(&formula); j++)
            word[j + (j >= cell)] = sqrt(tanh(complex_power(w[j]) / 4)) * w[j] / cabs(w[j]);
        set_norm(code->rows, word, 1);
    }
    return STATUS_OK;
}

/* The h in [0, 1] for which (n + 1) h^2n - n h^(2n + 2) = P(n, power), by bisection to the last
 * bit. */
static double lattice_radius(size_t n, double power) {
    const double probability = gsl_cdf_gamma_P(power, (double)n, 1);
    double h = 0;
    for (int bit = 1; bit <= 53; bit++) {
        const double next = h + ldexp(1, -bit), square = next * next;
        if (gsl_pow_uint(square, (unsigned)n) * (1 + (double)n * (1 - square)) < probability)
            h = next;
    }
    return h;
}

/* Maps the halves r and s of z, which it overwrites, to the n x 2 matrix W. */
static void lattice_two_columns(size_t n, Complex *z, Complex *w) {
    Complex *r = z, *s = z + n, u[MAX_SYMBOLS], overlap = 0;
    matrix_overlap(n, 1, r, s, &overlap);
    const double power = squared_norm(n, r);
    for (size_t i = 0; i < n; i++) {
        u[i] = power > 0 ? r[i] * (overlap / power) : 0;
        s[i] -= u[i];
    }
    const double p = lattice_radius(n, power), q = lattice_radius(n - 1, squared_norm(n, s));
    set_norm(n, r, p);
    set_norm(n, s, q);
    set_norm(n, u, sqrt(-expm1(-squared_norm(n, u)) * (1 - p * p) * (1 - q * q)));
    for (size_t i = 0; i < n; i++) {
        w[2 * i] = r[i];
        w[2 * i + 1] = s[i] + u[i];
    }
}

static double root_of_complement(double x) { return sqrt(fmax(0, 1 - x)); }

Status grassmannian_build_lattice(char *const *parameters, Code *code, Error *error) {
    Formula formula = {FORMULA_GRASS_LATTICE};
    TRY(read_formula(parameters[0], parameters[1], parameters[2], &formula, error));
    const size_t antennas = formula.antennas, n = formula.rows - antennas;
    if (n < antennas) return error_refuse(error, "M = 2 needs T of at least 4");
    TRY(parameter_read_real("alpha", parameters[3], 0, 0.5, &formula.parameter, error));
    *code = code_of_formula(&formula);
    if (!code_is_listed(code)) return STATUS_OK;
    for (size_t l = 0; l < code->size; l++) {
        Complex z[MAX_SYMBOLS] = {0}, *w = code_word(code, l) + antennas * antennas;
        read_symbols(&formula, l, z);
        for (size_t j = 0; j < antennas * n; j++) w[j] = z[j];
        if (antennas == 1)
            set_norm(n, w, pow(gsl_cdf_gamma_P(squared_norm(n, z), (double)n, 1), 0.5 / (double)n));
        else
            lattice_two_columns(n, z, w);
        function_of_gram(n, antennas, w, root_of_complement, code_word(code, l));
    }
    return refuse_repeats("alpha", code, error);
}

static double cosine_of_root(double x) { return cos(sqrt(x)); }
static double minus_sinc_of_root(double x) { return x > 0 ? -sin(sqrt(x)) / sqrt(x) : -1; }

static Status read_gain(const char *text, Formula *formula, Error *error) {
    const double top = ldexp(1, (int)formula->level_bits) - 1;
    /* Useful values are below 1; the limit only keeps the angles accurate. */
    if (text) return parameter_read_real("g", text, 0, 100, &formula->parameter, error);
    if (formula->antennas == 1)
        formula->parameter = M_PI / (2 + 2 * top * sqrt(2 * (double)formula_symbols(formula)));
    else if (formula->rows == 4 || formula->rows == 6)
        formula->parameter = formula->rows == 4 ? 0.3 : 0.23;
    else
        return error_refuse(error,
                            "for M = 2, g has a default only at T = 4 and 6; add it, as :0.25");
    return STATUS_OK;
}

/* With C = a s b^*, b cos(s) b^* is a function of C^* C, and a sin(s) b^* is C times another. */
Status grassmannian_build_exp_map(char *const *parameters, Code *code, Error *error) {
    Formula formula = {FORMULA_EXP_MAP};
    TRY(read_formula(parameters[0], parameters[1], parameters[2], &formula, error));
    TRY(read_gain(parameters[3], &formula, error));
    const size_t antennas = formula.antennas, n = formula.rows - antennas;
    *code = code_of_formula(&formula);
    if (!code_is_listed(code)) return STATUS_OK;
    for (size_t l = 0; l < code->size; l++) {
        Complex c[MAX_SYMBOLS] = {0}, sinc[4] = {0}, *word = code_word(code, l);
        LevelReader levels = levels_of(&formula, l);
        for (size_t j = 0; j < antennas * n; j++) {
            const Complex symbol = formula.parameter * levels_next_qam(&levels);
            c[j % n * antennas + j / n] =
                antennas == 1 ? symbol : conj(symbol) / levels_qam_rms(formula.level_bits);
        }
        function_of_gram(n, antennas, c, cosine_of_root, word);
        function_of_gram(n, antennas, c, minus_sinc_of_root, sinc);
        matrix_multiply(n, antennas, antennas, c, sinc, word + antennas * antennas);
    }
    return refuse_repeats("g", code, error);
}

Status grassmannian_build_isotropic(char *const *parameters, Code *code, Error *error) {
    size_t rows = 0, antennas = 0;
    TRY(parameter_read("T", parameters[0], 2, MAX_BLOCK_LENGTH, &rows, error));
    TRY(parameter_read("M", parameters[1], 1, MAX_TRANSMIT_ANTENNAS, &antennas, error));
    if (rows < 2 * antennas)
        return error_refuse(error, "two orthogonal words need T of at least 2M");
    *code = code_create(antennas, rows, rows / antennas);
    for (size_t l = 0; l < code->size; l++)
        for (size_t m = 0; m < antennas; m++)
            code_word(code, l)[(l * antennas + m) * antennas + m] = 1;
    return STATUS_OK;
}
