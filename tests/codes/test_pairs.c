/* The screened passes against plain double precision, on easy codes and on hard ones. */
#include "codes/measures/distance.h"
#include "codes/measures/diversity.h"
#include "codes/measures/neighbours.h"
#include "codes/measures/prediction.h"
#include "tests/support/check.h"

typedef enum { RANDOM, REPEATED, NEAR_TIES, ZERO_PRODUCTS, ONE_CLOSE_PAIR, HARDNESSES } Hardness;

static void copy_word(Code *code, size_t to, size_t from, double moved) {
    memcpy(code_word(code, to), code_word(code, from), code_entries(code) * sizeof(Complex));
    code_word(code, to)[code_entries(code) - 1] *= cexp(I * moved);
    code_word(code, to)[0] *= cexp(2 * I * moved);
    matrix_make_unitary(code->rows, code->antennas, code_word(code, to));
}

/* Near ties are a cyclic code, moved by about what single precision can see. Zero products are one
 * whose last antenna repeats. */
static Code hard_code(Hardness hardness, size_t antennas, size_t rows, size_t size) {
    Code code = code_at_random(antennas, rows, size, size + rows);
    for (size_t l = 1; l < size && (hardness == NEAR_TIES || hardness == ZERO_PRODUCTS); l++) {
        for (size_t i = 0; i < code_entries(&code); i++) {
            const size_t t = i / antennas,
                         step = hardness == ZERO_PRODUCTS && t + 1 == rows ? 0 : 1 + 37 * t * t;
            code_word(&code, l)[i] = code.words[i] * complex_root_of_unity(l * step, size);
        }
        if (hardness == NEAR_TIES) copy_word(&code, l, l, 1e-7 * sin((double)(l * l)));
    }
    for (size_t l = 5; l < size && hardness == REPEATED; l += 97) copy_word(&code, l, l % 2, 0);
    if (hardness == ONE_CLOSE_PAIR) copy_word(&code, size - 3, 11, 1e-5);
    return code;
}

static const size_t SHAPES[][2] = {{1, 1}, {1, 3}, {2, 2}, {2, 3}, {2, 5},
                                   {3, 3}, {4, 4}, {3, 7}, {6, 6}};

TEST(the_lower_bounds_hold_and_every_path_gives_the_same_bits) {
    static const size_t LARGE[][2] = {{16, 16}, {5, 64}};
    for (size_t s = 0; s < (COUNT_OF(SHAPES) + COUNT_OF(LARGE)) * HARDNESSES; s++) {
        const size_t shape = s / HARDNESSES, *dimensions = shape < COUNT_OF(SHAPES)
                                                               ? SHAPES[shape]
                                                               : LARGE[shape - COUNT_OF(SHAPES)];
        Code code = hard_code((Hardness)(s % HARDNESSES), dimensions[0], dimensions[1], 131);
        PairTable table = pair_table_create(&code, &ONE_THREAD);
        for (size_t word = 1; word <= 11; word += 10) {
            PairTile tile, portable;
            const size_t place = table.positions[word];
            table.kernel->fill(&table, place, 0, false, &tile);
            pair_portable.fill(&table, place, 0, false, &portable);
            assert_memory_equal(tile.lower, portable.lower, table.order * sizeof *tile.lower);
            PairTable ends = table;
            ends.needs = NEEDS_ENDS;
            PairTile ranks;
            PairTable ranked = table;
            ranked.needs = NEEDS_RANK;
            table.kernel->fill(&ranked, place, 0, false, &ranks);
            table.kernel->fill(&ends, place, 0, false, &portable);
            for (size_t i = 0; i < code.size; i++) {
                double exact[MAX_TRANSMIT_ANTENNAS];
                distance_polynomial(&code, (Pair){word, table.words[i]}, exact);
                for (size_t k = 0; k < table.order; k++)
                    REQUIRE(portable.lower[k][i] <= exact[k] && ranks.lower[k][i] <= exact[k]);
                for (size_t k = 0; k < table.order; k++)
                    CHECK(tile.lower[k][i] <= exact[k] &&
                              tile.value[k][i] >= exact[k] * 0.999 - 1e-5,
                          "case %zu, e_%zu: %g, at least %g, is %g", s, k + 1, tile.value[k][i],
                          tile.lower[k][i], exact[k]);
            }
        }
        pair_table_destroy(&table);
        code_destroy(&code);
    }
}

TEST(the_minima_are_those_of_all_pairs) {
    for (size_t s = 0; s < COUNT_OF(SHAPES) * HARDNESSES; s++) {
        const size_t *shape = SHAPES[s / HARDNESSES];
        const bool thousands = s % HARDNESSES == ONE_CLOSE_PAIR && shape[1] == 2;
        Code code =
            hard_code((Hardness)(s % HARDNESSES), shape[0], shape[1], thousands ? 3001 : 275);
        double sum = INFINITY, product = INFINITY;
        for (size_t j = 1; j < code.size; j++)
            for (size_t i = 0; i < j; i++) {
                const GapTotals totals = distance_totals(&code, (Pair){i, j});
                sum = fmin(sum, totals.sum);
                product = fmin(product, totals.product);
            }
        const Diversity found = diversity_measure(&code, &TWO_THREADS);
        assert_near(found.sum, sqrt(sum / (double)code.antennas), 0);
        assert_near(found.product, pow(product, 0.5 / (double)code.antennas), 0);
        code_destroy(&code);
    }
}

TEST(the_chernoff_bounds_hold_and_are_close) {
    static const double FACTORS[] = {1e-6, 0.3, 30, 1e4, 1e10};
    for (size_t s = 0; s < COUNT_OF(SHAPES) * HARDNESSES; s++) {
        Code code = hard_code((Hardness)(s % HARDNESSES), SHAPES[s / HARDNESSES][0],
                              SHAPES[s / HARDNESSES][1], 131);
        PairTable table = pair_table_create(&code, &ONE_THREAD);
        for (size_t k = 0; k < 2 * COUNT_OF(FACTORS); k++) {
            const unsigned antennas = k % 2 ? 256 : 1;
            double bounds[PAIR_TILE], sum = 0;
            const double log_scale =
                pair_table_chernoff_bounds(&table, (Pair){table.positions[11], 0}, code.size,
                                           FACTORS[k / 2], antennas, bounds, &sum);
            for (size_t i = 0; i < code.size; i++) {
                const double excess =
                    log_scale + log(bounds[i]) +
                    antennas * log(distance_chernoff_base(&code, (Pair){11, table.words[i]},
                                                          FACTORS[k / 2]));
                CHECK(excess > -1e-9 && (excess < 1 || bounds[i] < 2e-100), "%g in case %zu, %zu",
                      excess, s, k);
            }
        }
        pair_table_destroy(&table);
        code_destroy(&code);
    }
}

TEST(the_neighbours_are_the_nearest) {
    enum { COUNT = 9 };
    static const double FACTORS[] = {0.1, 1e6};
    for (size_t s = 0; s < COUNT_OF(SHAPES) * HARDNESSES; s += 2) {
        Code code = hard_code((Hardness)(s % HARDNESSES), SHAPES[s / HARDNESSES][0],
                              SHAPES[s / HARDNESSES][1], 290);
        PairTable table = pair_table_create(&code, &ONE_THREAD);
        uint32_t *found[] = {neighbours_find(&table, FACTORS[0], COUNT, &TWO_THREADS),
                             neighbours_find(&table, FACTORS[1], COUNT, &TWO_THREADS)};
        for (size_t list = 0; list < 2 * code.size; list += 23) {
            const size_t word = list / 2;
            const uint32_t last = found[list % 2][word * COUNT + COUNT - 1];
            const double r = FACTORS[list % 2],
                         limit = distance_chernoff_base(&code, (Pair){word, last}, r);
            size_t nearer = 0;
            for (size_t l = 0; l < code.size; l++) {
                const double base = distance_chernoff_base(&code, (Pair){word, l}, r);
                nearer += l != word && (base < limit || (base == limit && l < last));
            }
            assert_int_equal(nearer, COUNT - 1);
        }
        free(found[0]);
        free(found[1]);
        pair_table_destroy(&table);
        code_destroy(&code);
    }
}

static void check_predictions(Code code, size_t receive_antennas) {
    static const double FACTORS[] = {1e-3, 40, 1e4, 1e8};
    Prediction screened[COUNT_OF(FACTORS)], exact[COUNT_OF(FACTORS)], alone;
    prediction_at_factors(&code, receive_antennas, FACTORS, COUNT_OF(FACTORS), false, &TWO_THREADS,
                          screened);
    prediction_at_factors(&code, receive_antennas, FACTORS, COUNT_OF(FACTORS), true, &TWO_THREADS,
                          exact);
    for (size_t s = 0; s < COUNT_OF(FACTORS); s++) {
        assert_near(screened[s].diversity_function / exact[s].diversity_function, 1, 1e-7);
        assert_near(screened[s].exact_diversity_function / exact[s].exact_diversity_function, 1,
                    1e-7);
        assert_near(screened[s].lower_bound / exact[s].lower_bound, 1, 1e-7);
        assert_near(screened[s].union_bound / exact[s].union_bound, 1, PREDICTION_TOLERANCE);
    }
    REQUIRE(screened[0].margin > 0 && exact[0].margin == 0);
    prediction_at_factors(&code, receive_antennas, FACTORS + 1, 1, false, &ONE_THREAD, &alone);
    assert_memory_equal(&alone, &screened[1], sizeof alone);
    code_destroy(&code);
}

TEST(the_predictions_keep_seven_digits_and_the_union_bound_its_tolerance) {
    for (size_t hardness = 0; hardness < HARDNESSES; hardness++)
        check_predictions(hard_code((Hardness)hardness, 2, 2, 1100 + hardness), 1 + hardness % 3);
    check_predictions(hard_code(RANDOM, 1, 3, 1500), 1);
    check_predictions(hard_code(ONE_CLOSE_PAIR, 3, 3, 1030), 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_lower_bounds_hold_and_every_path_gives_the_same_bits),
        cmocka_unit_test(the_minima_are_those_of_all_pairs),
        cmocka_unit_test(the_chernoff_bounds_hold_and_are_close),
        cmocka_unit_test(the_neighbours_are_the_nearest),
        cmocka_unit_test(the_predictions_keep_seven_digits_and_the_union_bound_its_tolerance),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
