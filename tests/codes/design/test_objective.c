/* The designer's own arithmetic, against all pairs and against finite differences. */
#include "codes/design/criteria/population.h"
#include "codes/design/criteria/scorer.h"
#include "codes/design/criteria/softmin.h"
#include "codes/design/methods/ascent.h"
#include "codes/measures/diversity.h"
#include "codes/measures/prediction.h"
#include "tests/support/structures.h"

static const Complex *inputs_of(const Code *code) {
    return code->generators ? code->generators : code->words;
}

static double value_from_all_pairs(const Code *code, CriterionKind criterion) {
    Code plain = code_copy(code);
    code_forget_structure(&plain);
    const Diversity d = diversity_measure(&plain, &ONE_THREAD);
    Prediction p[2];
    prediction_compute(&plain, 2, (const double[]){3, 14}, 2, &ONE_THREAD, p);
    code_destroy(&plain);
    const double values[] = {d.sum,
                             d.product,
                             d.sum + d.product,
                             sqrt(p[0].diversity_function * p[1].diversity_function),
                             sqrt(p[0].exact_diversity_function * p[1].exact_diversity_function),
                             sqrt(p[0].union_bound * p[1].union_bound)};
    return values[criterion];
}

static void for_each_case(void (*check)(const SearchSpace *space, const Code *code,
                                        CriterionKind criterion)) {
    for (size_t antennas = 1; antennas <= 3; antennas++)
        for (size_t i = 0; i <= COUNT_OF(EVERY_SPACE); i++) {
            const SearchSpace *space =
                &EVERY_SPACE[i % COUNT_OF(EVERY_SPACE)]; /* the last case is free and general */
            Code code =
                code_in_space(space, antennas,
                              i == COUNT_OF(EVERY_SPACE) ? 2 * antennas : rows_for(space, antennas),
                              10 * antennas + i);
            for (size_t criterion = 0; criterion_name(criterion); criterion++)
                check(space, &code, (CriterionKind)criterion);
            code_destroy(&code);
        }
}

static void check_score(const SearchSpace *space, const Code *code, CriterionKind criterion) {
    const Objective objective = objective_for(code, criterion);
    Budget budget = {0};
    Scorer scorer = scorer_create(&objective, space, &budget);
    const double score = scorer_score(&scorer, inputs_of(code), -INFINITY);
    assert_near(objective_value(&objective, score) / value_from_all_pairs(code, criterion), 1,
                1e-4);
    assert_near(scorer_score(&scorer, inputs_of(code), score - 1e-6), score, 0);
    REQUIRE(isinf(scorer_score(&scorer, inputs_of(code), score + 1e-6)));
    scorer_destroy(&scorer);
}

TEST(distinct_pairs_give_the_value_of_all_pairs) { for_each_case(check_score); }

/* Away from the manifold, so that Gram-Schmidt's own derivative counts too. */
static void check_gradient(const SearchSpace *space, const Code *code, CriterionKind criterion) {
    const Objective objective = objective_for(code, criterion);
    Budget budget = {0};
    Softmin softmin = softmin_create(&objective, space, &budget);
    softmin.sharpness = 6;
    softmin.objective.regularization = 0.01;
    Complex point[256], direction[256], moved[256], gradient[256];
    REQUIRE(softmin.entries <= COUNT_OF(point));
    Random random = random_create(criterion, softmin.entries);
    for (size_t i = 0; i < softmin.entries; i++) {
        point[i] = inputs_of(code)[i] + 0.2 * random_gaussian(&random);
        direction[i] = random_gaussian(&random);
    }
    REQUIRE(softmin_refresh(&softmin, point));
    double values[2], expected = 0;
    for (size_t side = 0; side < 2; side++) {
        for (size_t i = 0; i < softmin.entries; i++)
            moved[i] = point[i] + (side ? 1e-6 : -1e-6) * direction[i];
        values[side] = softmin_evaluate(&softmin, moved, gradient);
    }
    softmin_evaluate(&softmin, point, gradient);
    for (size_t i = 0; i < softmin.entries; i++)
        expected += creal(conj(gradient[i]) * direction[i]);
    assert_near((values[1] - values[0]) / 2e-6, expected, 1e-6 * (1 + fabs(expected)));
    softmin_destroy(&softmin);
}

TEST(gradients_match_finite_differences) { for_each_case(check_gradient); }

TEST(a_population_keeps_its_score_through_moves_and_undoing) {
    for (size_t criterion = 0; criterion_name(criterion); criterion++) {
        Code code = code_at_random(2, 2, 9, criterion);
        const Objective objective = objective_for(&code, (CriterionKind)criterion);
        Budget budget = {0};
        Population population = population_create(&objective, code.words, &budget);
        population_measure(&population);
        Random random = random_create(2, criterion);
        for (int move = 0; move < 60; move++) {
            const size_t index = move % 2 ? population_worst(&population, &random)
                                          : random_below(&random, code.size);
            Complex word[4];
            population_propose(&population, &random, index, move % 3 ? 0.1 : INFINITY, word);
            REQUIRE(isfinite(population_try(&population, index, word, -INFINITY)));
            population_replace(&population, index, word);
            if (move % 5 == 0) population_undo(&population);
            assert_near(objective_value(&objective, population.score) /
                            value_from_all_pairs(&code, (CriterionKind)criterion),
                        1, 1e-4);
        }
        population_destroy(&population);
        code_destroy(&code);
    }
}

/* At a peak the slope vanishes. A probability below 1 has a positive score, at -20 dB a huge one.
 */
TEST(a_climb_for_an_snr_goes_on_to_the_peak) {
    enum { WORDS = 12, ENTRIES = 4 * WORDS };
    for (size_t criterion = CRITERION_CHERNOFF; criterion_name(criterion); criterion++)
        for (int snr_db = -20; snr_db <= 10; snr_db += 30) {
            Code code = code_at_random(2, 2, WORDS, criterion);
            const Objective objective = criterion_objective(&(DesignRequest){
                2, WORDS, 0, (CriterionKind)criterion, {snr_db}, 1, .receive_antennas = 2});
            Attempt attempt = {&objective, space_free(WORDS)};
            ascent_relax(&attempt, 8, 8, 1000, code.words);
            Softmin softmin = softmin_create(&objective, &attempt.space, &attempt.budget);
            softmin.sharpness = 8;
            Complex gradient[ENTRIES];
            REQUIRE(softmin_refresh(&softmin, code.words));
            REQUIRE(isfinite(softmin_evaluate(&softmin, code.words, gradient)));
            for (size_t i = 0; i < ENTRIES; i++) assert_near(cabs(gradient[i]), 0, 1e-4);
            softmin_destroy(&softmin);
            code_destroy(&code);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(distinct_pairs_give_the_value_of_all_pairs),
        cmocka_unit_test(gradients_match_finite_differences),
        cmocka_unit_test(a_population_keeps_its_score_through_moves_and_undoing),
        cmocka_unit_test(a_climb_for_an_snr_goes_on_to_the_peak),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
