#include "codes/families/builders.h"
#include "codes/families/parameter.h"
#include "codes/families/qam.h"
#include "codes/files/validate.h"
#include "common/bounds.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_pow_int.h>
#include <math.h>

/* Each symbol takes at least two bits of a label. */
enum { MAX_SYMBOLS = 8 };
_Static_assert(1 << 2 * (MAX_SYMBOLS + 1) > MAX_WORDS, "MAX_SYMBOLS follows MAX_WORDS");

/* A word has `symbols` = M (T - M) complex coordinates, each of two levels of `bits` bits. */
typedef struct {
    size_t rows, antennas, symbols, size;
    unsigned bits;
} Grid;

/* Without `antennas`, M is 1. */
static Status read_grid(const char *rows, const char *antennas, const char *bits, Grid *grid,
                        Error *error) {
    size_t count = 0;
    *grid = (Grid){.antennas = 1};
    TRY(parameter_read("T", rows, 2, MAX_BLOCK_LENGTH, &grid->rows, error));
    if (antennas) TRY(parameter_read("M", antennas, 1, 2, &grid->antennas, error));
    TRY(parameter_read("B", bits, 1, UINT32_MAX, &count, error));
    if (grid->rows <= grid->antennas) return error_refuse(error, "T must be more than M");
    grid->symbols = grid->antennas * (grid->rows - grid->antennas);
    TRY(parameter_check_size(antennas ? "4^(B M (T - M))" : "T 4^(B (T - 1))",
                             pow(4, (double)(count * grid->symbols)), error));
    grid->bits = (unsigned)count;
    grid->size = (size_t)1 << 2 * count * grid->symbols;
    return STATUS_OK;
}

static LevelReader levels_of(const Grid *grid, size_t label) {
    return (LevelReader){(uint32_t)label, grid->bits, 2 * grid->symbols};
}

static Status refuse_repeats(const char *parameter, Code *code, Error *error) {
    if (!validate_has_repeats(code)) return STATUS_OK;
    code_destroy(code);
    return error_refuse(error, "with this %s, some words are repeated", parameter);
}

/* The levels as normal quantiles, of evenly spaced probabilities from `margin` to 1 - `margin`. The
 * upper half mirrors the lower, since 1 - `margin` may round to 1. */
static void normal_symbols(const Grid *grid, size_t label, double margin, Complex *symbols) {
    LevelReader levels = levels_of(grid, label);
    const double top = ldexp(1, (int)grid->bits) - 1;
    for (size_t j = 0; j < grid->symbols; j++) {
        double parts[2];
        for (size_t i = 0; i < 2; i++) {
            const double level = levels_next(&levels), lower = fmin(level, top - level);
            const double quantile = gsl_cdf_ugaussian_Pinv(margin + lower * (1 - 2 * margin) / top);
            parts[i] = level > lower ? -quantile : quantile;
        }
        symbols[j] = complex_make(parts[0], parts[1]);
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
    Grid grid;
    TRY(read_grid(parameters[0], NULL, parameters[1], &grid, error));
    TRY(parameter_check_size("T 4^(B (T - 1))", (double)(grid.rows * grid.size), error));
    *code = code_create(1, grid.rows, grid.rows * grid.size);
    for (size_t l = 0; l < code->size; l++) {
        const size_t cell = l / grid.size;
        Complex w[MAX_SYMBOLS], *word = code_word(code, l);
        normal_symbols(&grid, l, ldexp(0.5, -(int)grid.bits), w);
        word[cell] = 1;
        for (size_t j = 0; j < grid.symbols; j++)
            word[j + (j >= cell)] = sqrt(tanh(complex_power(w[j]) / 4)) * w[j] / cabs(w[j]);
        set_norm(grid.rows, word, 1);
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
    Grid grid;
    double alpha = 0;
    TRY(read_grid(parameters[0], parameters[1], parameters[2], &grid, error));
    if (grid.rows < 2 * grid.antennas) return error_refuse(error, "M = 2 needs T of at least 4");
    TRY(parameter_read_real("alpha", parameters[3], 0, 0.5, &alpha, error));
    const size_t antennas = grid.antennas, n = grid.rows - antennas;
    *code = code_create(antennas, grid.rows, grid.size);
    for (size_t l = 0; l < code->size; l++) {
        Complex z[MAX_SYMBOLS] = {0}, *w = code_word(code, l) + antennas * antennas;
        normal_symbols(&grid, l, alpha, z);
        for (size_t j = 0; j < grid.symbols; j++) w[j] = z[j] *= M_SQRT1_2;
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

static Status read_gain(const char *text, const Grid *grid, double *gain, Error *error) {
    /* Useful values are below 1; the limit only keeps the angles accurate. */
    if (text) return parameter_read_real("g", text, 0, 100, gain, error);
    if (grid->antennas == 1)
        *gain = M_PI / (2 + 2 * (ldexp(1, (int)grid->bits) - 1) * sqrt(2 * (double)grid->symbols));
    else if (grid->rows == 4 || grid->rows == 6)
        *gain = grid->rows == 4 ? 0.3 : 0.23;
    else
        return error_refuse(error,
                            "for M = 2, g has a default only at T = 4 and 6; add it, as :0.25");
    return STATUS_OK;
}

/* With C = a s b^*, b cos(s) b^* is a function of C^* C, and a sin(s) b^* is C times another. */
Status grassmannian_build_exp_map(char *const *parameters, Code *code, Error *error) {
    Grid grid;
    double gain = 0;
    TRY(read_grid(parameters[0], parameters[1], parameters[2], &grid, error));
    TRY(read_gain(parameters[3], &grid, &gain, error));
    const size_t antennas = grid.antennas, n = grid.rows - antennas;
    *code = code_create(antennas, grid.rows, grid.size);
    for (size_t l = 0; l < code->size; l++) {
        Complex c[MAX_SYMBOLS] = {0}, sinc[4] = {0}, *word = code_word(code, l);
        LevelReader levels = levels_of(&grid, l);
        for (size_t j = 0; j < grid.symbols; j++) {
            const Complex symbol = gain * levels_next_qam(&levels);
            c[j % n * antennas + j / n] =
                antennas == 1 ? symbol : conj(symbol) / levels_qam_rms(grid.bits);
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
