/* The correlation's eigenvectors, held to their definition. */
#include "channel/correlation.h"
#include "common/bounds.h"
#include "tests/support/check.h"

static void check_column(double r, size_t order, const double *values, const double *vectors,
                         size_t k) {
    double powers[MAX_RECEIVE_ANTENNAS];
    for (size_t lag = 0; lag < order; lag++) powers[lag] = pow(r, (double)lag);
    for (size_t i = 0; i < order; i++) {
        double product = 0, overlap = 0;
        for (size_t j = 0; j < order; j++) {
            product += powers[i > j ? i - j : j - i] * vectors[j * order + k];
            overlap += vectors[j * order + i] * vectors[j * order + k];
        }
        assert_near(product, values[k] * vectors[i * order + k], 1e-11 * values[0]);
        assert_near(overlap, i == k, 1e-11);
    }
}

static void check_matrix(double r, size_t order) {
    double values[MAX_RECEIVE_ANTENNAS], trace = 0,
                                         *vectors = memory_allocate(order * order, sizeof *vectors);
    correlation_diagonalize(r, order, values, vectors);
    for (size_t k = 0; k < order; k++) {
        trace += values[k];
        REQUIRE(k == 0 || values[k] <= values[k - 1]);
        REQUIRE(r < 1 || k == 0 || values[k] == 0);
    }
    assert_near(trace, (double)order, 1e-11 * (double)order);
    const size_t columns[] = {0, 1, order / 2, order - 1};
    for (size_t i = 0; i < COUNT_OF(columns); i++)
        check_column(r, order, values, vectors, columns[i]);
    free(vectors);
}

TEST(eigenvectors_are_orthonormal_and_have_their_eigenvalues) {
    static const double CORRELATIONS[] = {1e-300, 0.3, 0.99, 1 - 1e-9, 1 - 0x1p-53, 1};
    for (size_t i = 0; i < COUNT_OF(CORRELATIONS); i++) {
        check_matrix(CORRELATIONS[i], 2);
        check_matrix(CORRELATIONS[i], 31);
        check_matrix(CORRELATIONS[i], 257);
    }
    check_matrix(0.9, MAX_RECEIVE_ANTENNAS);
    check_matrix(1, MAX_RECEIVE_ANTENNAS);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(eigenvectors_are_orthonormal_and_have_their_eigenvalues),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
