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
    /* In Rayleigh block fading a pair's Bhattacharyya bound is its Chernoff bound. */
    double bounds[2] = {0};
    for (size_t s = 0; s < 2; s++) {
        const double r = distance_snr_factor(code->antennas, code_block_length(code), s ? 14 : 3);
        for (size_t i = 0; i < code->size; i++)
            for (size_t j = 0; j < i; j++)
                bounds[s] +=
                    pow(distance_chernoff_base(&plain, (Pair){j, i}, r), -2) / (double)code->size;
    }
    code_destroy(&plain);
    const double values[] = {d.sum,
                             d.product,
                             d.sum + d.product,
                             sqrt(p[0].diversity_function * p[1].diversity_function),
                             sqrt(p[0].exact_diversity_function * p[1].exact_diversity_function),
                             sqrt(p[0].union_bound * p[1].union_bound),
                             sqrt(bounds[0] * bounds[1])};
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
    Objective objective = objective_for(code, criterion);
    Budget budget = {0};
    Scorer scorer = scorer_create(&objective, space, &budget);
    const double score = scorer_score(&scorer, inputs_of(code), -INFINITY);
    assert_near(objective_value(&objective, score) / value_from_all_pairs(code, criterion), 1,
                1e-4);
    assert_near(scorer_score(&scorer, inputs_of(code), score - 1e-6), score, 0);
    REQUIRE(isinf(scorer_score(&scorer, inputs_of(code), score + 1e-6)));
    scorer_destroy(&scorer);
    objective_destroy(&objective);
}

TEST(distinct_pairs_give_the_value_of_all_pairs) { for_each_case(check_score); }

/* Away from the manifold, so that Gram-Schmidt's own derivative counts too. */
static void check_slope(const SearchSpace *space, const Code *code, const Objective *objective,
                        CriterionKind criterion) {
    Budget budget = {0};
    Softmin softmin = softmin_create(objective, space, &budget);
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

static void check_gradient(const SearchSpace *space, const Code *code, CriterionKind criterion) {
    Objective objective = objective_for(code, criterion);
    check_slope(space, code, &objective, criterion);
    objective_destroy(&objective);
}

TEST(gradients_match_finite_differences) { for_each_case(check_gradient); }

/* On a link the score is that of the words, whatever symmetry the generators give them. */
static void check_link(const SearchSpace *space, const Code *code, ChannelSettings channel,
                       size_t receive_antennas) {
    Objective objective =
        criterion_objective(&(DesignRequest){code->antennas,
                                             code->size,
                                             code_is_square(code) ? 0 : code->rows,
                                             CRITERION_LINK,
                                             {-4, 14},
                                             2,
                                             receive_antennas,
                                             .channel = channel,
                                             .nonunitary = code->nonunitary});
    check_slope(space, code, &objective, CRITERION_LINK);
    const SearchSpace all = space_free(code->size);
    assert_near(scorer_score_once(&objective, space, inputs_of(code), &(Budget){0}),
                scorer_score_once(&objective, &all, code->words, &(Budget){0}), 1e-9);
    objective_destroy(&objective);
}

TEST(a_links_gradient_and_score_hold_on_every_channel) {
    static const size_t RECEIVERS[] = {1, 3, 40};
    for (unsigned model = 0; channel_model_name(model); model++)
        for (size_t i = 0; i < 3 * COUNT_OF(EVERY_SPACE); i++) {
            const size_t antennas = 1 + i % 3;
            const ChannelSettings channel = channel_in_model(
                model, (ChannelSettings){.doppler = i % 4 ? 0.07 : 0.5,
                                         .k_factor = i % 5 ? 1.5 : 1000,
                                         .transmit_correlation = (double)(i % 4) / 3,
                                         .receive_correlation = (double)(i % 5) / 4});
            const size_t receivers = RECEIVERS[i / 2 % 3];
            const SearchSpace *space = &EVERY_SPACE[i / 3], free_space = space_free(5);
            Code code = code_in_space(space, antennas, rows_for(space, antennas), i);
            if (space->structure == STRUCTURE_CYCLIC) {
                code_destroy(&code);
                code = code_named(antennas == 1   ? "cyclic:10:1"
                                  : antennas == 2 ? "cyclic:10:1,3"
                                                  : "cyclic:10:2,3,5");
            }
            check_link(space, &code, channel, receivers);
            code_destroy(&code);

            code = code_at_random(antennas, antennas + 1 + i % 4, 5, i);
            check_link(&free_space, &code, channel, receivers);
            code.nonunitary = true;
            code.rows = 1 + i % code.rows;
            check_link(&free_space, &code, channel, receivers);
            code_destroy(&code);
        }
}

TEST(a_population_keeps_its_score_through_moves_and_undoing) {
    for (size_t criterion = 0; criterion_name(criterion); criterion++) {
        Code code = code_at_random(2, 2, 9, criterion);
        Objective objective = objective_for(&code, (CriterionKind)criterion);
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
        objective_destroy(&objective);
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
            Objective objective = criterion_objective(&(DesignRequest){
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
            objective_destroy(&objective);
            code_destroy(&code);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(distinct_pairs_give_the_value_of_all_pairs),
        cmocka_unit_test(gradients_match_finite_differences),
        cmocka_unit_test(a_links_gradient_and_score_hold_on_every_channel),
        cmocka_unit_test(a_population_keeps_its_score_through_moves_and_undoing),
        cmocka_unit_test(a_climb_for_an_snr_goes_on_to_the_peak),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
