#include "codes/design/design.h"
#include "codes/design/plan.h"
#include "codes/measures/diversity.h"
#include "tests/support/check.h"

static DesignRequest completed(DesignRequest request) {
    request.receive_antennas = 2;
    request.seed = 1;
    if (request.effort == 0) request.effort = 0.01;
    return request;
}

static Code design(DesignRequest request, const Code *start, const Workers *workers) {
    Error error = {0};
    Code code;
    request = completed(request);
    assert_ok(design_check(&request, start, &error));
    assert_ok(design_run(&request, start, workers, &code, &error));
    REQUIRE(code.size == request.size && code.antennas == request.transmit_antennas &&
            code.rows == design_rows(&request));
    for (size_t l = 0; l < code.size; l++)
        assert_near(matrix_unitary_error(code.rows, code.antennas, code_word(&code, l)), 0, 1e-14);
    if (request.structure != STRUCTURE_FREE) assert_int_equal(code.structure, request.structure);
    return code;
}

static Diversity reached(DesignRequest request) {
    Code code = design(request, NULL, &TWO_THREADS);
    code_forget_structure(&code);
    const Diversity diversity = diversity_measure(&code, &ONE_THREAD);
    code_destroy(&code);
    return diversity;
}

/* The values are from Han and Rosenthal's Tables 3, 5, 7, 9 and 10. */
TEST(the_papers_methods_meet_the_papers_values) {
    REQUIRE(
        reached((DesignRequest){2, 36, .criterion = CRITERION_PRODUCT, .structure = STRUCTURE_AKBL,
                                .method = METHOD_ANNEAL, .effort = 0.03})
            .product >= 0.3860);
    REQUIRE(reached((DesignRequest){3, 9, .method = METHOD_ANNEAL}).sum >= 0.6861);
    REQUIRE(reached((DesignRequest){2, 6, .method = METHOD_GENETIC}).sum >= 0.7443);
    REQUIRE(reached((DesignRequest){2, 36, .structure = STRUCTURE_AKBL, .method = METHOD_GRID,
                                    .effort = 0.03})
                .sum >= 0.5113);
    REQUIRE(reached((DesignRequest){2, 7, 4, .structure = STRUCTURE_AKB, .method = METHOD_ANNEAL})
                .sum >= 0.7514);
}

/* The effort is so large that only stopping at the bound lets this end. */
TEST(auto_and_gradient_stop_at_the_rankin_bound) {
    assert_near(reached((DesignRequest){3, 16, .effort = 1e4}).sum, sqrt(8.0 / 15), 1e-7);
    assert_near(reached((DesignRequest){2, 9, 4, .method = METHOD_GRADIENT, .effort = 1e4}).sum,
                0.75, 1e-7);
    assert_near(
        reached((DesignRequest){2, 4, .criterion = CRITERION_SUM_AND_PRODUCT, .effort = 1e4})
            .product,
        sqrt(2.0 / 3), 1e-7);
}

/* An independent trial program reached 0.7400 and 0.6294. The first budget is large enough for
 * chains. */
TEST(gradient_finds_the_best_known_small_codes) {
    REQUIRE(reached((DesignRequest){2, 6, .criterion = CRITERION_PRODUCT, .method = METHOD_GRADIENT,
                                    .effort = 0.4})
                .product >= 0.73995);
    REQUIRE(reached((DesignRequest){2, 25, .method = METHOD_GRADIENT, .effort = 0.05}).sum >=
            0.99 * 0.6294);
}

/* Hochwald and Sweldens found these by exhaustive search. */
TEST(cyclic_searches_find_the_published_optima) {
    assert_near(reached((DesignRequest){3, 64, .criterion = CRITERION_PRODUCT,
                                        .structure = STRUCTURE_CYCLIC})
                    .product,
                0.2765, 1e-4);
    assert_near(reached((DesignRequest){2, 256, .criterion = CRITERION_PRODUCT,
                                        .structure = STRUCTURE_CYCLIC, .method = METHOD_GRID})
                    .product,
                0.0988, 1e-4);
}

/* The best sum of all u = (u1, u2), from its closed form. */
static double best_cyclic_sum(size_t size) {
    double best = 0;
    for (size_t u = 0; u < size * size; u++) {
        const size_t u1 = u / size, u2 = u % size;
        double least = 1;
        for (size_t l = 1; l < size; l++) {
            const double angle = M_PI * (double)l / (double)size;
            least = fmin(least, hypot(sin((double)u1 * angle), sin((double)u2 * angle)) / M_SQRT2);
        }
        best = fmax(best, least);
    }
    return best;
}

TEST(cyclic_searches_reach_codes_with_no_exponent_coprime_to_the_size) {
    static const MethodKind METHODS[] = {METHOD_AUTO, METHOD_ANNEAL, METHOD_GRID};
    static const size_t SIZES[] = {6, 12, 16, 20, 30, 35};
    assert_near(best_cyclic_sum(12), 0.612372, 1e-6);
    for (size_t m = 0; m < COUNT_OF(METHODS); m++)
        for (size_t s = 0; s < COUNT_OF(SIZES); s++)
            assert_near(reached((DesignRequest){2, SIZES[s], .structure = STRUCTURE_CYCLIC,
                                                .method = METHODS[m], .effort = 0.001})
                            .sum,
                        best_cyclic_sum(SIZES[s]), 1e-9);
}

/* 12 is 4x3, 6x2 and their mirrors. */
TEST(mirrored_shapes_are_left_out_only_where_they_give_the_same_codes) {
    Shape shapes[MAX_SHAPES];
    assert_int_equal(shapes_list(STRUCTURE_AKBL, 12, shapes), 2);
    assert_int_equal(shapes_list(STRUCTURE_CKXAB, 12, shapes), 4);
    assert_int_equal(shapes_list(STRUCTURE_ABXCD, 12, shapes), 4);
}

TEST(every_structure_gives_its_own_kind_of_code) {
    for (size_t kind = 0; structure_name(kind); kind++)
        REQUIRE(reached((DesignRequest){2, 12, kind == STRUCTURE_AKB ? 4 : 0,
                                        .structure = (StructureKind)kind, .effort = 0.003})
                    .sum > 0.5);
}

TEST(a_grid_coarser_than_the_exponents_still_gives_distinct_words) {
    for (size_t kind = STRUCTURE_AKBL; kind <= STRUCTURE_ABXCD; kind++)
        REQUIRE(reached((DesignRequest){2, 64, .structure = (StructureKind)kind,
                                        .method = METHOD_GRID, .effort = 0.003})
                    .sum > 0.1);
}

/* Three words can all be as far apart as the bound allows, so that code is the best by every
 * criterion. */
TEST(every_probability_criterion_finds_the_optimal_three_words) {
    for (size_t criterion = CRITERION_CHERNOFF; criterion_name(criterion); criterion++)
        assert_near(
            reached((DesignRequest){2, 3, 0, (CriterionKind)criterion, {5, 10}, 2, .effort = 0.003})
                .product,
            sqrt(3) / 2, 1e-3);
}

TEST(threads_do_not_change_the_code) {
    for (size_t method = 0; method_name(method); method++) {
        const DesignRequest request = {2, 14, .criterion = CRITERION_PRODUCT,
                                       .structure =
                                           method == METHOD_GRID ? STRUCTURE_AKBK : STRUCTURE_FREE,
                                       .method = (MethodKind)method};
        Code one = design(request, NULL, &ONE_THREAD),
             three = design(request, NULL, &(Workers){.threads = 3});
        assert_memory_equal(one.words, three.words,
                            one.size * code_entries(&one) * sizeof(Complex));
        assert_string_equal(one.origin, three.origin);
        code_destroy(&one);
        code_destroy(&three);
    }
}

TEST(a_start_is_improved_or_kept) {
    Code group = code_named("sl2f5"), printed = code_named("hr-sum-121");
    for (size_t method = 0; method_name(method); method++) {
        if (method == METHOD_GRID) continue;
        Code code = design((DesignRequest){.criterion = CRITERION_PRODUCT,
                                           .method = (MethodKind)method,
                                           .effort = 0.002},
                           &group, &TWO_THREADS);
        REQUIRE(diversity_measure(&code, &ONE_THREAD).product >=
                diversity_measure(&group, &ONE_THREAD).product);
        code_destroy(&code);
    }
    Code code = design((DesignRequest){.structure = STRUCTURE_AKBL, .method = METHOD_GRADIENT},
                       &printed, &TWO_THREADS);
    REQUIRE(diversity_measure(&code, &ONE_THREAD).sum > 0.3886);
    assert_contains(code.origin, "hr-sum-121");
    code_destroy(&code);
    code_destroy(&group);
    code_destroy(&printed);
}

TEST(impossible_requests_are_refused_with_the_reason) {
    static const struct {
        DesignRequest request;
        const char *reason;
    } CASES[] = {{{2, 120, .structure = STRUCTURE_AKBL, .shape = {2, {11, 11}}},
                  "makes 121 words, but the size is 120"},
                 {{2, 8, .structure = STRUCTURE_AKBL, .shape = {3, {2, 2, 2}}}, "3 ranges"},
                 {{2, 13, .structure = STRUCTURE_AKBL}, "product of 2 factors"},
                 {{2, 4, .shape = {2, {2, 2}}}, "needs a structure"},
                 {{2, 8, .criterion = CRITERION_UNION}, "needs design_snr_db"},
                 {{5, 9, .structure = STRUCTURE_AKBL, .method = METHOD_GRID}, "U(2) only"},
                 {{2, 9, .method = METHOD_GRID}, "needs a structure"},
                 {{2, 9, .structure = STRUCTURE_AB, .method = METHOD_GENETIC}, "structure free"},
                 {{2, 9, .structure = STRUCTURE_CYCLIC, .method = METHOD_GRADIENT}, "whole-number"},
                 {{2, 9, .structure = STRUCTURE_AKB}, "needs a block_length"},
                 {{2, 9, 4, .structure = STRUCTURE_AB}, "square codes"},
                 {{2, 9, .block_length = 2}, "must exceed"},
                 {{2, 9, 3, .criterion = CRITERION_PRODUCT}, "product 0"},
                 {{.transmit_antennas = 2}, "needs a size"}};
    Error error = {0};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        DesignRequest request = completed(CASES[i].request);
        assert_refused(design_check(&request, NULL, &error), CASES[i].reason);
    }
    Code start = code_named("sl2f5");
    assert_refused(design_check(&(DesignRequest){.size = 64}, &start, &error),
                   "the start's is 120");
    assert_refused(design_check(&(DesignRequest){.structure = STRUCTURE_AKBL}, &start, &error),
                   "has no generators");
    code_destroy(&start);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_papers_methods_meet_the_papers_values),
        cmocka_unit_test(auto_and_gradient_stop_at_the_rankin_bound),
        cmocka_unit_test(gradient_finds_the_best_known_small_codes),
        cmocka_unit_test(cyclic_searches_find_the_published_optima),
        cmocka_unit_test(cyclic_searches_reach_codes_with_no_exponent_coprime_to_the_size),
        cmocka_unit_test(mirrored_shapes_are_left_out_only_where_they_give_the_same_codes),
        cmocka_unit_test(every_structure_gives_its_own_kind_of_code),
        cmocka_unit_test(a_grid_coarser_than_the_exponents_still_gives_distinct_words),
        cmocka_unit_test(every_probability_criterion_finds_the_optimal_three_words),
        cmocka_unit_test(threads_do_not_change_the_code),
        cmocka_unit_test(a_start_is_improved_or_kept),
        cmocka_unit_test(impossible_requests_are_refused_with_the_reason),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
