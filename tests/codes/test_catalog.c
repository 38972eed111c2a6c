#include "codes/catalog/catalog.h"
#include "codes/catalog/thin.h"
#include "codes/families/source.h"
#include "tests/support/files.h"

static double value_of(const char *name) {
    for (size_t i = 0; i < catalog_count(); i++) {
        const CatalogEntry entry = catalog_entry(i);
        if (strcmp(entry.name, name) == 0)
            return entry.kind == BY_SUM ? entry.diversity.sum : entry.diversity.product;
    }
    check_fail(__FILE__, __LINE__, "the catalogue has no %s", name);
}

TEST(stored_figures_follow_from_the_matrices) {
    REQUIRE(catalog_count() > 0);
    for (size_t i = 0; i < catalog_count(); i++) {
        const CatalogEntry entry = catalog_entry(i);
        Code code = {0};
        Error error = {0};
        assert_ok(catalog_load_entry(i, &code, &error));
        const Diversity diversity = diversity_measure(&code, &TWO_THREADS);
        assert_near(diversity.sum, entry.diversity.sum, 1e-9);
        assert_near(diversity.product, entry.diversity.product, 1e-7);
        REQUIRE(diversity.sum <= diversity_bound(code.antennas, code.rows, code.size) + 1e-12);
        assert_contains(code.origin, "ustm design ");
        code_destroy(&code);
    }
}

/* The floors are rounded to four decimals, some upward past the Rankin bound. */
TEST(no_code_is_below_the_paper_or_the_trials) {
    CsvTable table = read_table("tests/data/catalog-floors.csv");
    for (size_t row = 1; row < table.rows; row++) {
        const char *name = table_text(&table, row, "code");
        CHECK(value_of(name) >= table_number(&table, row, "floor") - 5e-5, "%s has only %.6f", name,
              value_of(name));
    }
    csv_destroy(&table);
}

TEST(every_power_of_two_is_there) {
    for (int antennas = 2; antennas <= 4; antennas++)
        for (int size = 2; size <= 256; size *= 2)
            REQUIRE(value_of(format("best-sum:%d:%d", antennas, size)) >=
                    value_of(format("best-product:%d:%d", antennas, size)) - 1e-7);
}

TEST(the_general_codes_have_every_power_of_two) {
    for (int size = 2; size <= 1024; size *= 2) {
        REQUIRE(value_of(format("best-sum:2:%d:6", size)) >=
                value_of(format("best-product:2:%d:6", size)) - 1e-7);
        for (int rows = 2; rows < 8; rows *= 2) /* more rows leave more room */
            REQUIRE(value_of(format("best-sum:1:%d:%d", size, 2 * rows)) >=
                    value_of(format("best-sum:1:%d:%d", size, rows)) - 1e-7);
    }
}

/* Lines in C^2 are points on a sphere, at twice the angle. The angles are from Sloane's tables. */
TEST(lines_in_two_dimensions_solve_the_problem_of_tammes) {
    static const double DEGREES[] = {180, 109.4712206, 74.8584922, 52.2443957, 37.4752140};
    for (size_t i = 0; i < COUNT_OF(DEGREES); i++)
        assert_near(value_of(format("best-sum:1:%d:2", 2 << i)), sin(DEGREES[i] * M_PI / 360),
                    1e-6);
}

static double measured(DistanceKind kind, const Code *code) {
    const Diversity diversity = diversity_measure(code, &TWO_THREADS);
    return kind == BY_SUM ? diversity.sum : diversity.product;
}

TEST(the_structured_packings_are_beaten) {
    static const char *const PAIRS[][2] = {{"best-product:1:32:2", "cube-split:2:2"},
                                           {"best-product:1:256:4", "cube-split:4:1"},
                                           {"best-product:1:16:2", "exp-map:2:1:2"},
                                           {"best-product:1:64:4", "grass-lattice:4:1:1:0.2"}};
    for (size_t i = 0; i < COUNT_OF(PAIRS); i++) {
        Code ours = code_named(PAIRS[i][0]), theirs = code_named(PAIRS[i][1]);
        assert_int_equal(ours.size, theirs.size);
        REQUIRE(measured(BY_PRODUCT, &ours) > 1.2 * measured(BY_PRODUCT, &theirs));
        code_destroy(&ours);
        code_destroy(&theirs);
    }
}

static void count_note(void *context, const char *text) {
    assert_contains(text, "thinned from the stored best-");
    ++*(size_t *)context;
}

static void check_size(DistanceKind kind, size_t antennas, size_t rows, size_t size) {
    size_t notes = 0;
    Error error = {.note = count_note, .note_context = &notes};
    Code code = {0};
    assert_ok(catalog_load(kind, antennas, rows, size, release_current(), &code, &error));
    REQUIRE(code.size == size && code.antennas == antennas && code.rows == rows);
    const double value = measured(kind, &code);
    bool stored = false;
    for (size_t i = 0; i < catalog_count(); i++) {
        const CatalogEntry entry = catalog_entry(i);
        if (entry.antennas != antennas || entry.rows != rows || entry.size < size) continue;
        stored = stored || entry.size == size;
        const Diversity larger = entry.diversity;
        CHECK(value >= (kind == BY_SUM ? larger.sum : larger.product) - 1e-6,
              "%zu words have %.6f, below %s", size, value, entry.name);
    }
    REQUIRE(stored || notes == 1);
    code_destroy(&code);
}

TEST(any_size_is_as_good_as_every_larger_stored_code) {
    static const size_t SIZES[][3] = {{2, 2, 119}, {2, 2, 9262}, {2, 4, 2},   {2, 4, 511},
                                      {3, 3, 58},  {4, 4, 129},  {1, 8, 100}, {2, 6, 17}};
    for (size_t i = 0; i < COUNT_OF(SIZES); i++)
        for (DistanceKind kind = BY_SUM; kind <= BY_PRODUCT; kind++)
            check_size(kind, SIZES[i][0], SIZES[i][1], SIZES[i][2]);
}

/* Eight of the 64th roots of unity are at best the 8th roots, sin(pi / 8) apart. */
TEST(thinning_finds_the_regular_polygon) {
    Code code = code_named("dpsk:64");
    size_t chosen[8];
    assert_near(thin_choose(&code, BY_PRODUCT, 8, 0.38, chosen), sin(M_PI / 8), 1e-12);
    assert_near(thin_choose(&code, BY_SUM, 8, 0.39, chosen), 0, 0);
    thin_code(&code, BY_SUM, 8);
    assert_near(measured(BY_SUM, &code), sin(M_PI / 8), 1e-12);
    code_destroy(&code);
}

TEST(a_size_past_the_largest_names_it_and_the_command) {
    Error error = {0};
    Code code = {0};
    assert_refused(source_load("best-sum:2:513:4", ".", false, &code, &error), "best-sum:2:512:4");
    assert_contains(
        error.message,
        "ustm design --transmit-antennas 2 --size 513 --block-length 4 --criterion sum");
    assert_refused(source_load("best-sum:7:4", ".", false, &code, &error),
                   "no square codes for this M");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stored_figures_follow_from_the_matrices),
        cmocka_unit_test(no_code_is_below_the_paper_or_the_trials),
        cmocka_unit_test(every_power_of_two_is_there),
        cmocka_unit_test(the_general_codes_have_every_power_of_two),
        cmocka_unit_test(lines_in_two_dimensions_solve_the_problem_of_tammes),
        cmocka_unit_test(the_structured_packings_are_beaten),
        cmocka_unit_test(any_size_is_as_good_as_every_larger_stored_code),
        cmocka_unit_test(thinning_finds_the_regular_polygon),
        cmocka_unit_test(a_size_past_the_largest_names_it_and_the_command),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
