/* The efforts are far too small for a search to reach these values by itself. */
#include "codes/design/design.h"
#include "codes/measures/distance.h"
#include "codes/measures/diversity.h"
#include "tests/support/check.h"

static Code design(DesignRequest request, BuiltInStarts starts, const Code *start,
                   const Workers *workers) {
    request.receive_antennas = 2;
    request.seed = 1;
    request.effort = 0.001;
    request.built_in_starts = starts;
    Error error = {0};
    Code code;
    assert_ok(design_check(&request, start, &error));
    assert_ok(design_run(&request, start, workers, &code, &error));
    assert_int_equal(code.size, request.size);
    return code;
}

/* The geometric mean of the union bound over the request's SNRs, for M = N = 2, by the midpoint
 * rule on Craig's form of each pair's error probability. */
static double union_bound(const Code *code, const DesignRequest *request) {
    enum { NODES = 32 };
    double logs = 0;
    for (size_t s = 0; s < request->design_snr_count; s++) {
        const double a = 2 * pow(10, request->design_snr_db[s] / 10), r = a * a / (4 * (1 + a));
        double total = 0;
        for (size_t second = 1; second < code->size; second++)
            for (size_t first = 0; first < second; first++) {
                const GapTotals gaps = distance_totals(code, (Pair){first, second});
                for (int k = 0; k < NODES; k++) {
                    const double x = r / pow(sin(M_PI_2 * (k + 0.5) / NODES), 2);
                    total += pow(1 + x * gaps.sum + x * x * gaps.product, -2) / NODES;
                }
            }
        logs += log(total / (double)code->size);
    }
    return exp(logs / (double)request->design_snr_count);
}

TEST(a_union_design_is_no_worse_than_the_group) {
    const DesignRequest request = {2, 120, 0, CRITERION_UNION, {10, 20, 30, 40}, 4};
    Code group = code_named("sl2f5"),
         code = design(request, BUILT_IN_STARTS_YES, NULL, &TWO_THREADS),
         again = design(request, BUILT_IN_STARTS_YES, NULL, &ONE_THREAD);
    REQUIRE(union_bound(&code, &request) <= union_bound(&group, &request) * (1 + 1e-6));
    REQUIRE(code_fingerprint(&code) == code_fingerprint(&again));
    assert_contains(code.origin, "start: the built-in code ");
    REQUIRE(!strstr(code.origin, "--start") && !strstr(code.origin, "--built-in-starts"));
    code_destroy(&again);
    code_destroy(&code);
    code_destroy(&group);
}

static Diversity diversity_of(Code code) {
    const Diversity diversity = diversity_measure(&code, &ONE_THREAD);
    code_destroy(&code);
    return diversity;
}

static Diversity reached(DesignRequest request) {
    return diversity_of(design(request, BUILT_IN_STARTS_YES, NULL, &ONE_THREAD));
}

TEST(larger_codes_are_thinned_and_structures_are_kept) {
    REQUIRE(reached((DesignRequest){4, 230, 0, CRITERION_PRODUCT}).product >= 0.5 - 1e-6);
    REQUIRE(reached((DesignRequest){2, 500, 4}).sum >= 0.5022);
    assert_near(reached((DesignRequest){1, 300}).sum, sin(M_PI / 300), 1e-9);
    Code code = design((DesignRequest){2, .structure = STRUCTURE_AKBL, .shape = {2, {10, 11}}},
                       BUILT_IN_STARTS_YES, NULL, &ONE_THREAD);
    REQUIRE(code.structure == STRUCTURE_AKBL && code.shape.lengths[0] == 10);
    assert_contains(code.origin, "thinned");
    REQUIRE(diversity_of(code).sum >= 0.3886); /* hr-sum-121 */
}

/* Past the catalogue's sizes, a family holds the best built-in code. */
TEST(a_family_serves_where_the_catalogue_ends) {
    REQUIRE(reached((DesignRequest){1, 2048, 2}).sum >=
            diversity_of(code_named("cube-split:2:5")).sum - 1e-9);
    REQUIRE(reached((DesignRequest){8, 32, 0, CRITERION_PRODUCT}).product >=
            diversity_of(code_named("adsm:8:4")).product - 1e-9);
}

TEST(a_poor_start_does_not_lower_the_floor) {
    Code start = code_named("cyclic:240:1,31,133,197");
    Code code = design((DesignRequest){.criterion = CRITERION_PRODUCT}, BUILT_IN_STARTS_YES, &start,
                       &ONE_THREAD);
    assert_contains(code.origin, "replaced by a better start: the built-in code");
    REQUIRE(diversity_of(code).product >= 0.5 - 1e-6);
    code_destroy(&start);
}

TEST(the_key_and_the_other_methods_leave_built_in_codes_out) {
    Code code = design((DesignRequest){2, 128, 4}, BUILT_IN_STARTS_NO, NULL, &ONE_THREAD);
    assert_contains(code.origin, " --built-in-starts no ");
    REQUIRE(diversity_of(code).sum < 0.59); /* best-sum:2:128:4 has 0.5905 */
    REQUIRE(reached((DesignRequest){2, 128, 4, .method = METHOD_ANNEAL}).sum < 0.59);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_union_design_is_no_worse_than_the_group),
        cmocka_unit_test(larger_codes_are_thinned_and_structures_are_kept),
        cmocka_unit_test(a_family_serves_where_the_catalogue_ends),
        cmocka_unit_test(a_poor_start_does_not_lower_the_floor),
        cmocka_unit_test(the_key_and_the_other_methods_leave_built_in_codes_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
