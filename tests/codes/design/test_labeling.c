#include "codes/design/labeling.h"
#include "codes/design/subset.h"
#include "codes/files/format.h"
#include "codes/labels.h"
#include "codes/measures/diversity.h"
#include "common/random.h"
#include "tests/support/files.h"
#include "tests/support/simulate.h"

TEST(psk_gets_a_gray_code_on_any_number_of_threads) {
    Code code = code_named("dpsk:16");
    labels_set_natural(&code);
    Code other = code_copy(&code);
    REQUIRE(labeling_optimize(&code, 4, 25, INFINITY, &ONE_THREAD) == STATUS_OK);
    REQUIRE(labeling_optimize(&other, 4, 25, INFINITY, &TWO_THREADS) == STATUS_OK);
    uint32_t used = 0;
    for (size_t l = 0; l < code.size; l++) {
        assert_int_equal(__builtin_popcount(code.labels[l] ^ code.labels[(l + 1) % code.size]), 1);
        assert_int_equal(code.labels[l], other.labels[l]);
        used |= 1U << code.labels[l];
    }
    assert_int_equal(used, 0xFFFF);
    code_destroy(&code);
    code_destroy(&other);
}

TEST(optimized_labels_lower_the_ber_and_leave_the_bler) {
    const Outcome natural =
        simulate("source = cyclic:64:1,19\nsnr_db = 20\nreceive_antennas = 2\nprecision = 0.02");
    const Outcome optimized = simulate("source = cyclic:64:1,19\nsnr_db = 20\nreceive_antennas = "
                                       "2\nprecision = 0.02\nlabeling = optimized");
    REQUIRE(optimized.ber.high < 0.8 * natural.ber.low);
    assert_agrees(optimized.bler, natural.bler.value, standard_error(natural.bler));
}

/* With Gray labels on each symbol, the orthogonal design has a BER of 0.0131 here. */
TEST(a_shuffled_orthogonal_design_gets_labels_as_good_as_gray) {
    Error error = {0};
    Code code = code_named("orthogonal:16");
    code_forget_structure(&code);
    Random random = random_create(1, 0);
    for (size_t i = 4; i < 4 * code.size; i += 4) {
        Complex word[4], *other = code_word(&code, random_below(&random, i / 4 + 1));
        memcpy(word, code.words + i, sizeof word);
        memmove(code.words + i, other, sizeof word);
        memcpy(other, word, sizeof word);
    }
    assert_ok(format_write("shuffled.npy", &code, &error));
    code_destroy(&code);
    const Outcome outcome =
        simulate("source = shuffled.npy\nlabeling = optimized\nsnr_db = 20\nmodulation = "
                 "differential\nreceiver = coherent\nprecision = 0.02");
    REQUIRE(outcome.ber.high < 1.1 * 0.0131);
}

TEST(a_subset_of_psk_is_evenly_spaced) {
    Code code = code_named("dpsk:48");
    REQUIRE(subset_select(&code, 8, INFINITY, &ONE_THREAD) == STATUS_OK);
    assert_int_equal(code.size, 8);
    assert_near(diversity_measure(&code, &ONE_THREAD).sum, sin(M_PI / 8), 1e-12);
    code_destroy(&code);
}

/* The 600-cell holds the 24-cell, which is the group SL2(F3). */
TEST(a_subset_of_a_group_finds_its_subgroup) {
    Code code = code_named("sl2f5");
    REQUIRE(subset_select(&code, 24, INFINITY, &ONE_THREAD) == STATUS_OK);
    assert_near(diversity_measure(&code, &ONE_THREAD).product, 0.5, 1e-12);
    code_destroy(&code);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(psk_gets_a_gray_code_on_any_number_of_threads),
        cmocka_unit_test(optimized_labels_lower_the_ber_and_leave_the_bler),
        IN_SCRATCH(a_shuffled_orthogonal_design_gets_labels_as_good_as_gray),
        cmocka_unit_test(a_subset_of_psk_is_evenly_spaced),
        cmocka_unit_test(a_subset_of_a_group_finds_its_subgroup),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
