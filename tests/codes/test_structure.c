#include "codes/measures/distance.h"
#include "tests/support/structures.h"

/* The word that a string of generators spells, as "ABA". */
static void assert_spells(const Code *code, size_t index, const char *letters) {
    Complex word[9], product[9];
    matrix_identity(3, 3, word);
    for (; *letters; letters++) {
        matrix_multiply(3, 3, 3, word, code->generators + (size_t)(*letters - 'A') * 9, product);
        memcpy(word, product, sizeof word);
    }
    for (size_t i = 0; i < code_entries(code); i++)
        assert_near(
            cabs(code_word(code, index)[i] - word[i / code->antennas * 3 + i % code->antennas]), 0,
            1e-13);
}

TEST(words_are_those_of_the_paper) {
    static const struct {
        SearchSpace space;
        size_t index;
        const char *letters;
    } CASES[] = {{{STRUCTURE_AKBL, {2, {4, 3}}}, 11, "AAABB"},
                 {{STRUCTURE_AKBLCM, {3, {2, 3, 4}}}, 23, "ABBCCC"},
                 {{STRUCTURE_AB, {1, {6}}}, 5, "ABABA"},
                 {{STRUCTURE_ABC, {1, {8}}}, 7, "ABCABCA"},
                 {{STRUCTURE_AKBK, {1, {4}}}, 3, "AAABBB"},
                 {{STRUCTURE_AKBKCK, {1, {3}}}, 2, "AABBCC"},
                 {{STRUCTURE_CKXAB, {2, {3, 4}}}, 11, "CCABA"},
                 {{STRUCTURE_ABXCD, {2, {3, 4}}}, 11, "ABCDC"},
                 {{STRUCTURE_AKB, {1, {4}}}, 3, "AAA"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Code code =
            code_in_space(&CASES[i].space, CASES[i].space.structure == STRUCTURE_AKB ? 1 : 3, 3, i);
        assert_spells(&code, 0, "");
        assert_spells(&code, CASES[i].index, CASES[i].letters);
        code_destroy(&code);
    }
}

/* Every pair is in exactly one class, at the distance of its representative. */
static void assert_classes_hold(Code code) {
    unsigned *seen = memory_allocate(code.size * code.size, sizeof *seen);
    uint64_t classes = 0;
    for (size_t first = 0; first < pairs_first_count(code.symmetry, code.size); first++)
        for (Pair pair = {first, first}; pairs_next(code.symmetry, code.size, &pair); classes++) {
            assert_int_equal(first % pairs_first_step(code.symmetry, pair.second), 0);
            for (size_t k = 0; k < pairs_members(code.symmetry, code.size, pair); k++) {
                const Pair member = pairs_member(code.symmetry, pair, k);
                REQUIRE(member.first < member.second && member.second < code.size);
                seen[member.first * code.size + member.second]++;
                assert_near(distance_totals(&code, member).sum, distance_totals(&code, pair).sum,
                            1e-12);
                assert_near(distance_totals(&code, member).product,
                            distance_totals(&code, pair).product, 1e-12);
            }
        }
    for (size_t i = 0; i < code.size; i++)
        for (size_t j = i + 1; j < code.size; j++) assert_int_equal(seen[i * code.size + j], 1);
    assert_int_equal(classes, pairs_count(code.symmetry, code.size));
    free(seen);
    code_destroy(&code);
}

TEST(classes_stand_for_all_pairs) {
    for (size_t antennas = 1; antennas <= 3; antennas++)
        for (size_t i = 0; i < COUNT_OF(EVERY_SPACE); i++)
            assert_classes_hold(
                code_in_space(&EVERY_SPACE[i], antennas, rows_for(&EVERY_SPACE[i], antennas), i));
    static const char *const NAMED[] = {
        "sl2f5", "sl2f3", "g21-4", "orthogonal:6", "cyclic:12:1,5", "systematic:2:9:1,2,4,7,0"};
    for (size_t i = 0; i < COUNT_OF(NAMED); i++) assert_classes_hold(code_named(NAMED[i]));
}

TEST(two_powers_need_the_papers_count_of_pairs) {
    for (size_t p = 1; p < 12; p++)
        for (size_t q = 1; q < 12; q++) {
            const Shape shape = {2, {p + 1, q + 1}};
            assert_int_equal(
                pairs_count(structure_symmetry(STRUCTURE_AKBL, &shape), shape_size(&shape)),
                2 * p * q + p + q);
        }
}

TEST(long_runs_of_powers_stay_unitary) {
    Code code = code_in_space(&(SearchSpace){STRUCTURE_AKBK, {1, {MAX_WORDS}}}, 2, 2, 1);
    assert_near(matrix_unitary_error(2, 2, code_word(&code, MAX_WORDS - 1)), 0, 2e-15);
    code_destroy(&code);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(words_are_those_of_the_paper),
        cmocka_unit_test(classes_stand_for_all_pairs),
        cmocka_unit_test(two_powers_need_the_papers_count_of_pairs),
        cmocka_unit_test(long_runs_of_powers_stay_unitary),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
