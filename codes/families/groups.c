#include "codes/families/builders.h"
#include "codes/families/parameter.h"
#include "common/bounds.h"
#include "common/memory.h"

static size_t gcd(size_t a, size_t b) {
    while (b) {
        const size_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

/* A = diag(exp(2 pi i u / modulus)). B has ones just above its diagonal, and exp(2 pi i /
 * corner_order) in its lower left corner. */
typedef struct {
    size_t antennas, modulus, corner_order;
    size_t exponents[MAX_TRANSMIT_ANTENNAS];
} Monomials;

/* Writes A^s B^k into a zero matrix. */
static void monomial_word(const Monomials *pair, size_t s, size_t k, Complex *word) {
    const size_t n = pair->antennas;
    for (size_t i = 0; i < n; i++)
        word[i * n + (i + k) % n] = complex_root_of_unity(pair->exponents[i] * s, pair->modulus) *
                                    complex_root_of_unity((i + k) / n, pair->corner_order);
}

/* The words A^s B^k, for s below the modulus and k below `shifts`. */
static Code monomial_code(const Monomials *pair, size_t shifts) {
    Code code = code_create(pair->antennas, pair->antennas, pair->modulus * shifts);
    for (size_t s = 0; s < pair->modulus; s++)
        for (size_t k = 0; k < shifts; k++)
            monomial_word(pair, s, k, code_word(&code, s * shifts + k));
    Complex generators[2 * MAX_GRAM_ENTRIES] = {0};
    monomial_word(pair, 1, 0, generators);
    monomial_word(pair, 0, 1, generators + code_entries(&code));
    code_set_structure(&code, STRUCTURE_AKBL, &(Shape){2, {pair->modulus, shifts}}, generators);
    return code;
}

Status groups_build_quaternion(char *const *parameters, Code *code, Error *error) {
    size_t size = 0;
    TRY(parameter_read("L", parameters[0], 2, MAX_WORDS, &size, error));
    if (size % 2) return error_refuse(error, "L must be even");
    *code = monomial_code(&(Monomials){2, size / 2, 2, {1, size / 2 - 1}}, 2);
    return STATUS_OK;
}

Status groups_build_g(char *const *parameters, Code *code, Error *error) {
    size_t m = 0, r = 0, n = 0;
    TRY(parameter_read("m", parameters[0], 2, MAX_WORDS, &m, error));
    TRY(parameter_read("r", parameters[1], 1, UINT32_MAX, &r, error));
    if (gcd(r, m) != 1) return error_refuse(error, "r must be prime to m");
    const size_t r0 = gcd(r - 1, m);
    Monomials pair = {.modulus = m, .corner_order = r0};
    for (size_t power = 1; n == 0 || power != 1; power = power * r % m) {
        if (n == MAX_TRANSMIT_ANTENNAS)
            return error_refuse(error, "n, the order of r mod m, is past the limit of %d antennas",
                                MAX_TRANSMIT_ANTENNAS);
        pair.exponents[n++] = power;
    }
    pair.antennas = n;
    if (gcd(n, m / r0) != 1)
        return error_refuse(error,
                            "n = %zu, the order of r mod m, must be prime to m / r0 = %zu, where "
                            "r0 = gcd(r - 1, m)",
                            n, m / r0);
    for (size_t divisor = 2; divisor <= n; divisor++) /* the first to fail is a prime */
        if (n % divisor == 0 && gcd(divisor, r0) == 1)
            return error_refuse(error,
                                "every prime of n = %zu, the order of r mod m, must divide r0 = "
                                "gcd(r - 1, m) = %zu, and %zu does not",
                                n, r0, divisor);
    TRY(parameter_check_size("m times the order of r mod m", (double)(m * n), error));
    *code = monomial_code(&pair, n);
    return STATUS_OK;
}

Status groups_build_set_s(char *const *parameters, Code *code, Error *error) {
    Monomials pair = {0};
    TRY(parameter_read("m", parameters[0], 2, MAX_WORDS, &pair.modulus, error));
    TRY(parameter_read("s", parameters[1], 1, UINT32_MAX, &pair.corner_order, error));
    TRY(parameter_read_residues("u", parameters[2], pair.modulus, MAX_TRANSMIT_ANTENNAS,
                                pair.exponents, &pair.antennas, error));
    size_t common = pair.modulus;
    for (size_t i = 0; i < pair.antennas; i++) common = gcd(common, pair.exponents[i]);
    if (common > 1)
        return error_refuse(error, "m and every u share the factor %zu, so the words would repeat",
                            common);
    const size_t shifts = size_min(pair.corner_order, pair.antennas);
    TRY(parameter_check_size("m min(s, n)", (double)(pair.modulus * shifts), error));
    *code = monomial_code(&pair, shifts);
    return STATUS_OK;
}

/* The words R^s J^j D^k, for s < m, j < 2 and k < `order`. D = diag(w, conj w) for a root of unity
 * w of that order, and R is a root of unity times C, whose cube is I. */
static Code polyhedral_code(size_t m, size_t order) {
    const Complex c[] = {-0.5 + 0.5 * I, 0.5 + 0.5 * I, -0.5 + 0.5 * I, -0.5 - 0.5 * I};
    Complex powers[3][4] = {{1, 0, 0, 1}};
    for (size_t s = 1; s < 3; s++) matrix_multiply(2, 2, 2, c, powers[s - 1], powers[s]);
    const size_t z = m % 9 == 0 ? 1 : 3;
    Code code = code_create(2, 2, 2 * order * m);
    code.symmetry = (Symmetry){2, order};
    for (size_t l = 0; l < code.size; l++) {
        const size_t s = l / (2 * order);
        const Complex phase = complex_root_of_unity(z * s, m), w = complex_root_of_unity(l, order);
        const Complex cosets[2][4] = {{phase * w, 0, 0, phase * conj(w)},
                                      {0, phase * conj(w), -phase * w, 0}};
        matrix_multiply(2, 2, 2, powers[s % 3], cosets[l / order % 2], code_word(&code, l));
    }
    return code;
}

static Status read_odd_multiple_of_three(const char *text, size_t *m, Error *error) {
    TRY(parameter_read("m", text, 1, MAX_WORDS, m, error));
    return *m % 6 == 3 ? STATUS_OK : error_refuse(error, "m must be an odd multiple of 3");
}

Status groups_build_e(char *const *parameters, Code *code, Error *error) {
    size_t m = 0;
    TRY(read_odd_multiple_of_three(parameters[0], &m, error));
    TRY(parameter_check_size("8 m", 8 * (double)m, error));
    *code = polyhedral_code(m, 4);
    return STATUS_OK;
}

Status groups_build_f(char *const *parameters, Code *code, Error *error) {
    size_t m = 0;
    TRY(read_odd_multiple_of_three(parameters[0], &m, error));
    if (m % 9 == 0) return error_refuse(error, "9 must not divide m");
    TRY(parameter_check_size("16 m", 16 * (double)m, error));
    *code = polyhedral_code(m, 8);
    return STATUS_OK;
}

/* sl2f5 is ten layers, each a fixed matrix times the one before. That matrix times an m-th root of
 * unity has order 10 m, and makes the layers here. */
Status groups_build_j(char *const *parameters, Code *code, Error *error) {
    size_t m = 0;
    TRY(parameter_read("m", parameters[0], 1, MAX_WORDS, &m, error));
    if (gcd(m, 30) != 1) return error_refuse(error, "m must be prime to 30");
    TRY(parameter_check_size("120 m", 120 * (double)m, error));
    Code group = named_sl2f5();
    *code = code_create(2, 2, group.size * m);
    code->symmetry = group.symmetry;
    for (size_t l = 0; l < code->size; l++) {
        const Complex phase = complex_root_of_unity(l / group.symmetry.middle_count, m);
        for (size_t i = 0; i < 4; i++)
            code_word(code, l)[i] = phase * code_word(&group, l % group.size)[i];
    }
    code_destroy(&group);
    return STATUS_OK;
}
