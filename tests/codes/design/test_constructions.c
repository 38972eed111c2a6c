/* The designer's constructed starts, with no built-in code to start from. The floors are from an
 * independent trial of the same constructions. */
#include "codes/design/design.h"
#include "codes/measures/diversity.h"
#include "tests/support/files.h"

static Code run(DesignRequest request, double effort, const Workers *workers) {
    request.receive_antennas = 1;
    request.seed = 1;
    request.effort = effort;
    request.built_in_starts = BUILT_IN_STARTS_NO;
    Error error = {0};
    Code code;
    assert_ok(design_check(&request, NULL, &error));
    assert_ok(design_run(&request, NULL, workers, &code, &error));
    assert_int_equal(code.size, request.size);
    return code;
}

static Code design(size_t antennas, size_t size, double effort, const Workers *workers) {
    return run((DesignRequest){antennas, size, 0, CRITERION_PRODUCT}, effort, workers);
}

static void check_product(size_t antennas, size_t size, double effort, double floor) {
    Code code = design(antennas, size, effort, &TWO_THREADS);
    const double product = diversity_measure(&code, &TWO_THREADS).product;
    CHECK(product >= floor, "%zu words have only %.6f", size, product);
    code_destroy(&code);
}

TEST(turned_copies_are_reached_at_any_size) {
    static const struct {
        size_t size;
        double floor;
    } CASES[] = {{81, 0.353511},  {121, 0.277945}, {239, 0.277945},
                 {241, 0.275124}, {361, 0.215841}, {600, 0.215841},
                 {601, 0.207961}, {840, 0.207961}, {900, 0.157928}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        check_product(2, CASES[i].size, 0.02, CASES[i].floor);
}

/* Cosets of SL2(F3) beat the groups of 48 and 120 words, with 0.383 and 0.309. Six of SL2(F5) beat
 * its turned copies' 0.208. */
TEST(cosets_beat_turned_copies) {
    check_product(2, 48, 0.02, 0.420);
    check_product(2, 120, 0.2, 0.329);
    check_product(2, 720, 0.04, 0.209);
}

TEST(four_antennas_get_turned_copies_of_k240) { check_product(4, 721, 0.05, 0.284); }

/* The floor is the best packing in Cuevas's Grassbox. Uniform starts alone end at 0.6375. */
TEST(orbits_lift_a_general_code_above_the_published_packing) {
    Code code = run((DesignRequest){2, 64, 4, CRITERION_SUM}, 0.5, &TWO_THREADS);
    const double sum = diversity_measure(&code, &TWO_THREADS).sum;
    CHECK(sum > 0.638189, "the sum is only %.6f", sum);
    code_destroy(&code);
}

/* Nested tori scale as the cube root from 0.065 at 10,000 words to 0.087, less a few percent for
 * their coarser fit. */
TEST(thousands_of_words_get_a_spherical_code) { check_product(2, 4225, 0.1, 0.083); }

TEST(threads_do_not_change_the_code) {
    Code one = design(2, 241, 0.05, &ONE_THREAD), two = design(2, 241, 0.05, &TWO_THREADS);
    REQUIRE(code_fingerprint(&one) == code_fingerprint(&two));
    code_destroy(&one);
    code_destroy(&two);
}

/* The spherical codes are half the least distances in Henry Cohn's table for four dimensions, of
 * November 2026. A floor of 0 is unknown. */
TEST(stored_products_match_spherical_codes_and_constructions) {
    CsvTable table = read_table("tests/data/product-floors.csv");
    REQUIRE(table.rows > 1);
    for (size_t row = 1; row < table.rows; row++) {
        Code code = code_named(format("best-product:2:%s", table_text(&table, row, "size")));
        const double product = diversity_measure(&code, &TWO_THREADS).product;
        CHECK(product >= table_number(&table, row, "spherical_code") &&
                  product >= table_number(&table, row, "construction"),
              "%zu words have only %.7f", code.size, product);
        code_destroy(&code);
    }
    csv_destroy(&table);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(turned_copies_are_reached_at_any_size),
        cmocka_unit_test(cosets_beat_turned_copies),
        cmocka_unit_test(four_antennas_get_turned_copies_of_k240),
        cmocka_unit_test(orbits_lift_a_general_code_above_the_published_packing),
        cmocka_unit_test(thousands_of_words_get_a_spherical_code),
        cmocka_unit_test(threads_do_not_change_the_code),
        cmocka_unit_test(stored_products_match_spherical_codes_and_constructions),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
