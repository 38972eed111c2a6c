/* The sphere decoder, against trying every vector of symbols. */
#include "common/random.h"
#include "decoder/sphere.h"
#include "tests/support/check.h"

static double distance_of(const SphereProblem *problem, const uint32_t *levels) {
    double distance = 0;
    for (size_t m = 0; m < problem->order; m++) {
        Complex rest = problem->target[m];
        for (size_t j = m; j < problem->order; j++)
            rest -= problem->factor[m * problem->order + j] *
                    complex_make(2.0 * levels[2 * j] - problem->top,
                                 2.0 * levels[2 * j + 1] - problem->top);
        distance += complex_power(rest);
    }
    return distance;
}

static double least_distance(const SphereProblem *problem) {
    uint32_t levels[2 * MAX_TRANSMIT_ANTENNAS + 1] = {0};
    double least = INFINITY;
    while (levels[2 * problem->order] == 0) {
        least = fmin(least, distance_of(problem, levels));
        size_t i = 0;
        for (; levels[i] == problem->top; i++) levels[i] = 0;
        levels[i]++;
    }
    return least;
}

/* Rows from `rank` on are zero. The target lies inside the constellation, or far outside it. */
static SphereProblem draw_problem(Random *random, size_t order, uint32_t top) {
    SphereProblem problem = {order, top};
    const size_t rank = random_bernoulli(random, 0.5) ? order : 1 + random_below(random, order);
    const double scale = random_log_uniform(random, 1e-100, 1e100),
                 reach = top * random_log_uniform(random, 0.3, 300);
    for (size_t m = 0; m < order; m++) {
        problem.target[m] = scale * reach * random_gaussian(random);
        for (size_t j = m; j < order && m < rank; j++) {
            const Complex entry = scale * random_gaussian(random);
            problem.factor[m * order + j] = j == m ? cabs(entry) : entry;
        }
    }
    return problem;
}

TEST(it_finds_the_least_distance_at_any_rank_and_reach) {
    static const uint32_t SHAPES[][2] = {{1, 255}, {2, 15}, {4, 3}, {7, 1}};
    Random random = random_create(1, 0);
    for (size_t i = 0; i < 160; i++) {
        const uint32_t *shape = SHAPES[i % COUNT_OF(SHAPES)];
        const SphereProblem problem = draw_problem(&random, shape[0], shape[1]);
        uint32_t levels[2 * MAX_TRANSMIT_ANTENNAS];
        sphere_decode(&problem, &(Workers){.threads = 1}, levels);
        assert_near(distance_of(&problem, levels) / least_distance(&problem), 1, 1e-12);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_finds_the_least_distance_at_any_rank_and_reach),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
