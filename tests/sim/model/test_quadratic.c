#include "common/hermitian.h"
#include "common/random.h"
#include "sim/model/quadratic.h"
#include "tests/support/check.h"

#include <gsl/gsl_cdf.h>

static double tail_of(QuadraticTerm *terms, size_t count, double constant, double offset) {
    return quadratic_tail(&(Quadratic){terms, count, constant, offset});
}

#define assert_digits(found, expected) assert_near(found, expected, 1e-7 * (expected))

/* a |x|^2 - b |y|^2 + c, whose eigenvalues may differ by twelve orders. */
TEST(two_exponentials_and_a_constant) {
    static const double CONSTANTS[] = {0, -30, -1, -1e-3, 1e-3, 1, 25};
    for (int order = -3; order <= 12; order += 3)
        for (size_t i = 0; i < COUNT_OF(CONSTANTS); i++) {
            const double a = 0.7, b = pow(10, order), c = CONSTANTS[i];
            const double exact =
                c <= 0 ? a / (a + b) * exp(c / a) : (a - b * expm1(-c / b)) / (a + b);
            assert_digits(tail_of((QuadraticTerm[]){{a, 0, 1}, {-b, 0, 1}}, 2, c, c), exact);
        }
}

TEST(forms_of_one_sign_and_of_none) {
    for (unsigned count = 1; count <= 256; count *= 4) {
        assert_digits(tail_of(&(QuadraticTerm){2, 0, count}, 1, -9.0 * count, -9.0 * count),
                      gsl_cdf_gamma_Q(4.5 * count, count, 1));
        assert_digits(tail_of(&(QuadraticTerm){-2, 0, count}, 1, 0.5 * count, 0.5 * count),
                      gsl_cdf_gamma_P(0.25 * count, count, 1));
        REQUIRE(tail_of(&(QuadraticTerm){-2, 0, count}, 1, -1, -1) == 0);
    }
    for (int order = -6; order <= 2; order += 2) {
        const double power = pow(10, order);
        assert_digits(tail_of(&(QuadraticTerm){0, power, 1}, 1, -power, 0),
                      erfc(sqrt(power) / 2) / 2);
    }
    REQUIRE(tail_of(NULL, 0, 0, 0) == 0.5);
}

TEST(chernoffs_tilt_for_two_exponentials) {
    const Quadratic quadratic = {(QuadraticTerm[]){{1, 0, 3}, {-99, 0, 3}}, 2, 0, 0};
    assert_digits(exp(quadratic_log_mgf(&quadratic, quadratic_best_tilt(&quadratic))),
                  pow(4 * 99 / 1e4, 3));
    REQUIRE(quadratic_best_tilt(&(Quadratic){(QuadraticTerm[]){{3, 0, 1}, {-1, 0, 1}}, 2, 0, 0}) ==
            0);
}

/* Some are sparse, some of low rank, and some have entries of very different sizes. */
TEST(eigenvectors_rebuild_their_matrix) {
    enum { MOST = 24 };
    Random random = random_create(1, 0);
    for (size_t draw = 0; draw < 400; draw++) {
        const size_t order = 1 + draw % MOST;
        Complex a[MOST * MOST], copy[MOST * MOST], vectors[MOST * MOST], u[MOST];
        double values[MOST], size = 1e-300;
        for (size_t i = 0; i < order; i++) u[i] = random_gaussian(&random);
        for (size_t i = 0; i < order; i++)
            for (size_t j = 0; j <= i; j++) {
                Complex entry = draw % 5 == 0 ? u[i] * conj(u[j]) : random_gaussian(&random);
                if (draw % 5 == 1 && random_bernoulli(&random, 0.8)) entry = 0;
                if (draw % 5 == 2) entry *= random_log_uniform(&random, 1e-12, 1e12);
                a[i * order + j] = copy[i * order + j] = i == j ? creal(entry) : entry;
                size = fmax(size, cabs(entry));
            }
        hermitian_eigen(order, copy, values, vectors);
        assert_near(matrix_unitary_error(order, order, vectors), 0, 1e-13);
        for (size_t i = 0; i < order; i++)
            for (size_t j = 0; j <= i; j++) {
                Complex sum = 0;
                for (size_t k = 0; k < order; k++)
                    sum += values[k] * vectors[k * order + i] * conj(vectors[k * order + j]);
                assert_near(cabs(sum - a[i * order + j]), 0, 1e-13 * size);
            }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_exponentials_and_a_constant),
        cmocka_unit_test(forms_of_one_sign_and_of_none),
        cmocka_unit_test(chernoffs_tilt_for_two_exponentials),
        cmocka_unit_test(eigenvectors_rebuild_their_matrix),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
