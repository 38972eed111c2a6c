/* Orders, neighbours and spectra against known values, and against the eigenvalues of all pairs. */
#include "codes/measures/distance_spectrum.h"
#include "tests/support/structures.h"

static DistanceSpectrum spectrum_of(const Code *code, const Workers *workers) {
    const CodeInfo info = code_info_measure(code, workers);
    DistanceSpectrum spectrum = {0};
    distance_spectrum_measure(code, &info, workers, &spectrum);
    return spectrum;
}

static void store_to_six_decimals(Code *code) {
    for (size_t i = 0; i < code->size * code_entries(code); i++)
        code->words[i] =
            (round(creal(code->words[i]) * 1e6) + I * round(cimag(code->words[i]) * 1e6)) / 1e6;
    for (size_t l = 0; l < code->size; l++)
        matrix_make_unitary(code->rows, code->antennas, code_word(code, l));
    code_forget_structure(code);
}

/* The same distances, in words that are not diagonal. */
static Code turned(const char *source) {
    Code code = code_named(source), turn = code_at_random(code.rows, code.rows, 2, 5);
    for (size_t l = 0; l < code.size; l++) {
        Complex word[MAX_MATRIX_ENTRIES];
        matrix_multiply(code.rows, code.rows, code.antennas, turn.words, code_word(&code, l), word);
        if (code_is_square(&code))
            matrix_multiply(code.rows, code.rows, code.rows, word, code_word(&turn, 1),
                            code_word(&code, l));
        else
            memcpy(code_word(&code, l), word, code_entries(&code) * sizeof *word);
    }
    code_forget_structure(&code);
    code_destroy(&turn);
    return code;
}

TEST(known_codes_keep_their_figures_at_six_decimals) {
    static const struct {
        const char *source;
        size_t order;
        double sum_neighbours, product_neighbours;
    } KNOWN[] = {
        {"sl2f5", 2, 12, 12},           {"sl2f3", 2, 8, 8},         {"dpsk:2", 1, 1, 1},
        {"dpsk:1000", 1, 2, 2},         {"orthogonal:20", 2, 4, 4}, {"isotropic:12:3", 3, 3, 3},
        {"cyclic:8:1,2", 1, 2, 1},      {"cyclic:8:2,2", 0, 1, 1},  {"cyclic:300:1,1,2,2", 2, 2, 1},
        {"cyclic:300:1,1,1,3", 3, 2, 2}};
    for (size_t i = 0; i < 3 * COUNT_OF(KNOWN); i++) {
        Code code = i % 3 ? turned(KNOWN[i / 3].source) : code_named(KNOWN[i / 3].source);
        if (i % 3 == 2) store_to_six_decimals(&code);
        const NearestPairs nearest = diversity_nearest(&code, &TWO_THREADS);
        CHECK(nearest.order == KNOWN[i / 3].order &&
                  nearest.sum_neighbours == KNOWN[i / 3].sum_neighbours &&
                  nearest.product_neighbours == KNOWN[i / 3].product_neighbours,
              "%s, form %zu: %zu, %g, %g", KNOWN[i / 3].source, i % 3, nearest.order,
              nearest.sum_neighbours, nearest.product_neighbours);
        code_destroy(&code);
    }
}

/* Its words are the vertices of the 600-cell. */
TEST(sl2f5_has_the_shells_of_its_conjugacy_classes) {
    static const double DEGREES[] = {36, 60, 72, 90, 108, 120, 144, 180};
    static const uint64_t WORDS[] = {12, 20, 12, 30, 12, 20, 12, 1};
    Code code = code_named("sl2f5");
    const DistanceSpectrum spectrum = spectrum_of(&code, &ONE_THREAD);
    for (size_t kind = 0; kind < DISTANCE_KINDS; kind++) {
        REQUIRE(spectrum.counts[kind] == COUNT_OF(WORDS));
        for (size_t i = 0; i < COUNT_OF(WORDS); i++) {
            assert_near(spectrum.shells[kind][i].distance, sin(DEGREES[i] * M_PI / 360), 5e-7);
            REQUIRE(spectrum.shells[kind][i].pairs == 60 * WORDS[i]);
        }
    }
    code_destroy(&code);
}

/* Counts the pairs at each millionth, and returns the order. */
static size_t count_plainly(const Code *code, uint32_t (*pairs)[DISTANCE_KINDS]) {
    const double m = (double)code->antennas;
    size_t order = code->antennas;
    for (size_t j = 1; j < code->size; j++)
        for (size_t i = 0; i < j; i++) {
            double gaps[MAX_TRANSMIT_ANTENNAS];
            distance_gaps(code, (Pair){i, j}, gaps);
            size_t rank = 0;
            for (size_t k = 0; k < code->antennas; k++) rank += gaps[k] > 1e-10;
            order = size_min(order, rank);
            const GapTotals totals = distance_totals(code, (Pair){i, j});
            pairs[lround(1e6 * sqrt(totals.sum / m))][BY_SUM]++;
            pairs[rank < code->antennas ? 0 : lround(1e6 * pow(totals.product, 0.5 / m))]
                 [BY_PRODUCT]++;
        }
    return order;
}

static void check_against_all_pairs(Code code) {
    uint32_t(*pairs)[DISTANCE_KINDS] = memory_allocate(1000011, sizeof *pairs);
    const size_t order = count_plainly(&code, pairs);
    const NearestPairs nearest = diversity_nearest(&code, &TWO_THREADS);
    const Diversity diversity = diversity_measure(&code, &ONE_THREAD);
    const DistanceSpectrum spectrum = spectrum_of(&code, &TWO_THREADS),
                           alone = spectrum_of(&code, &ONE_THREAD);
    assert_memory_equal(&spectrum, &alone, sizeof spectrum);
    assert_memory_equal(&nearest.diversity, &diversity, sizeof diversity);
    REQUIRE(nearest.order == order);
    for (size_t kind = 0; kind < DISTANCE_KINDS; kind++) {
        const Shell *shells = spectrum.shells[kind];
        size_t step = 0, within = 0;
        while (!pairs[step][kind]) step++;
        assert_near(shells[0].distance, (double)step / 1e6, 0);
        assert_near(kind == BY_SUM ? nearest.sum_neighbours : nearest.product_neighbours,
                    shells[0].neighbours, 0);
        for (size_t i = 0; i < spectrum.counts[kind]; i++) {
            for (; step <= (size_t)lround(shells[i].distance * 1e6) + 10; step++)
                within += pairs[step][kind];
            assert_near(shells[i].neighbours, 2 * (double)within / (double)code.size, 0);
        }
        REQUIRE(within == code.size * (code.size - 1) / 2);
    }
    free(pairs);
    code_destroy(&code);
}

TEST(every_structure_counts_as_its_words_do) {
    for (size_t i = 0; i < COUNT_OF(EVERY_SPACE); i++) {
        const size_t antennas = 2 + i % 2;
        check_against_all_pairs(
            code_in_space(&EVERY_SPACE[i], antennas, rows_for(&EVERY_SPACE[i], antennas), i));
    }
}

TEST(screened_codes_count_as_in_double_precision) {
    static const size_t SHAPES[][2] = {{1, 1}, {1, 3}, {2, 2}, {2, 3}, {3, 3}, {4, 4}, {3, 7}};
    for (size_t s = 0; s < COUNT_OF(SHAPES); s++)
        check_against_all_pairs(code_at_random(SHAPES[s][0], SHAPES[s][1], 301, s));
    check_against_all_pairs(code_at_random(2, 3, 1030, 1)); /* from here, so is the spectrum */
    check_against_all_pairs(code_at_random(3, 3, 1030, 2));
    check_against_all_pairs(turned("orthogonal:36"));
    check_against_all_pairs(turned("cyclic:1030:1,10"));
    check_against_all_pairs(turned("cyclic:300:1,7,30,0"));
    check_against_all_pairs(turned("cyclic:300:2,14,50"));
}

/* Past what is affordable, the screen for zero products ends, and the order must still be found.
 * Word l is diag(exp(2 pi i u l / 6000)), so the order is the fewest u l that 6000 does not divide.
 */
TEST(a_large_code_with_zero_products_has_its_order) {
    static const char *const SOURCES[] = {"cyclic:6000:1,7,11,0", "cyclic:6000:1,7,10,0",
                                          "cyclic:6000:1,14,10,0", "cyclic:6000:2,14,10,0"};
    for (size_t i = 0; i < COUNT_OF(SOURCES); i++) {
        Code code = code_named(SOURCES[i]);
        const NearestPairs by_class = diversity_nearest(&code, &ONE_THREAD);
        code_forget_structure(&code);
        const NearestPairs nearest = diversity_nearest(&code, &TWO_THREADS);
        REQUIRE(nearest.order == 3 - i && by_class.order == 3 - i);
        REQUIRE(isnan(nearest.product_neighbours) && by_class.product_neighbours == 5999);
        REQUIRE(nearest.order == 0 || nearest.sum_neighbours == by_class.sum_neighbours);
        code_destroy(&code);
    }
}

/* The gap 8e-11 counts as zero, though its pair's product is far from the least. */
TEST(a_gap_just_within_the_tolerance_lowers_the_order) {
    for (size_t m = 2; m <= 4; m++) {
        Code code = code_at_random(m, m, 1030, m);
        for (size_t i = 0; i < m * m; i++) {
            code_word(&code, 1)[i] = code.words[i] * (i < m ? cexp(1.8e-5 * I) : -1);
            code_word(&code, 3)[i] = code_word(&code, 2)[i] * cexp(1e-3 * I);
        }
        check_against_all_pairs(code);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(known_codes_keep_their_figures_at_six_decimals),
        cmocka_unit_test(sl2f5_has_the_shells_of_its_conjugacy_classes),
        cmocka_unit_test(every_structure_counts_as_its_words_do),
        cmocka_unit_test(screened_codes_count_as_in_double_precision),
        cmocka_unit_test(a_gap_just_within_the_tolerance_lowers_the_order),
        cmocka_unit_test(a_large_code_with_zero_products_has_its_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
