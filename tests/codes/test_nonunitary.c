#include "codes/families/source.h"
#include "codes/files/format.h"
#include "codes/files/validate.h"
#include "codes/labels.h"
#include "codes/measures/closest.h"
#include "codes/measures/distance.h"
#include "common/random.h"
#include "tests/support/program.h"

#include <matio.h>

static void assert_word(const Code *code, size_t label, const Complex *expected) {
    assert_int_equal(code->labels[label], label);
    for (size_t i = 0; i < code_entries(code); i++)
        assert_near(cabs(code_word(code, label)[i] - expected[i]), 0, 1e-15);
}

static double mean_power(const Code *code) {
    double total = 0;
    for (size_t i = 0; i < code->size * code_entries(code); i++)
        total += pow(cabs(code->words[i]), 2);
    return total / (double)(code->size * code->antennas);
}

/* Loads with unitary = no, and insists on a note. */
static Code load_any(const char *source, const char *note) {
    Text notes = {0};
    Error error = noting_error(&notes);
    Code code = {0};
    assert_ok(source_load(source, ".", true, &code, &error));
    assert_contains(text_string(&notes), note);
    REQUIRE(code.nonunitary && !code_is_square(&code) && code_block_length(&code) == code.rows);
    assert_near(mean_power(&code), 1, 1e-12);
    text_destroy(&notes);
    return code;
}

static void assert_unreadable(const char *source, bool nonunitary, const char *cause) {
    Error error = {0};
    Code code = {0};
    assert_refused(source_load(source, ".", nonunitary, &code, &error), cause);
}

/* Gaussian entries times `scale`, but for a first word of zeros. */
static Code any_matrices(size_t antennas, size_t rows, size_t size, double scale) {
    Code code = code_create(antennas, rows, size);
    Random random = random_create(antennas, rows);
    code.nonunitary = true;
    for (size_t i = code_entries(&code); i < size * code_entries(&code); i++)
        code.words[i] = scale * random_gaussian(&random);
    return code;
}

TEST(pilot_qam_has_the_words_worked_by_hand) {
    Code code = code_named("pilot-qam:2:1:16");
    const double p = M_SQRT1_2, d = 1 / sqrt(20), e = 1 / sqrt(8);
    REQUIRE(code.nonunitary && code.size == 16);
    assert_word(&code, 0x0, (const Complex[]){p, d * (-3 + 3 * I)});
    assert_word(&code, 0x6, (const Complex[]){p, d * (-1 - 3 * I)}); /* 01 10: levels 1 and 3 */
    assert_word(&code, 0xD, (const Complex[]){p, d * (1 + I)});      /* 11 01: levels 2 and 1 */
    assert_near(mean_power(&code), 1, 1e-14);
    code_destroy(&code);
    code = code_named("pilot-qam:4:2:4");
    REQUIRE(code.size == 256 && code.rows == 4 && code.antennas == 2);
    /* 00 01 down the first column, and 10 11 down the second. */
    assert_word(
        &code, 0x1B,
        (const Complex[]){p, 0, 0, p, e * (-1 + I), e * (1 + I), e * (-1 - I), e * (1 - I)});
    assert_near(mean_power(&code), 1, 1e-13);
    code_destroy(&code);
}

TEST(nearest_qam_symbols_differ_in_one_bit) {
    Code code = code_named("pilot-qam:2:1:256");
    size_t neighbours = 0;
    for (size_t a = 0; a < code.size; a++)
        for (size_t b = 0; b < a; b++) {
            if (cabs(code_word(&code, a)[1] - code_word(&code, b)[1]) > 2.1 / sqrt(340)) continue;
            assert_int_equal(__builtin_popcount(code.labels[a] ^ code.labels[b]), 1);
            neighbours++;
        }
    assert_int_equal(neighbours, 2 * 16 * 15);
    code_destroy(&code);
}

TEST(pilot_qam_names_the_condition_that_is_broken) {
    assert_unreadable("pilot-qam:2:2:4", false, "T must be more than M");
    assert_unreadable("pilot-qam:2:1:8", false, "a power of 4");
    assert_unreadable("pilot-qam:2:1:12", false, "a power of 4");
    assert_unreadable("pilot-qam:33:16:4", false, "2^544, is past the limit");
    assert_unreadable("pilot-qam:64:16:65536", false, "past the limit");
    assert_unreadable("pilot-qam:4:2", false, "pilot-qam:T:M:Q");
}

TEST(any_shape_and_scale_is_read_and_then_round_trips_exactly) {
    static const struct {
        size_t antennas, rows;
        double scale;
    } CASES[] = {{1, 1, 3}, {1, 5, 1e-200}, {2, 2, 1e200}, {3, 1, 0.5}, {16, 2, 1}, {2, 64, 1}};
    Error error = {0};
    for (size_t c = 0; c < COUNT_OF(CASES); c++) {
        Code raw = any_matrices(CASES[c].antennas, CASES[c].rows, 8, CASES[c].scale);
        assert_ok(format_write("raw.npy", &raw, &error));
        Code code = load_any("raw.npy", format("LxTxM, 8 words of %zu x %zu, and divided by",
                                               raw.rows, raw.antennas));
        const size_t entries = code.size * code_entries(&code);
        for (size_t i = 0; i < entries; i++) raw.words[i] /= CASES[c].scale;
        const double length = sqrt(mean_power(&raw));
        for (size_t i = 0; i < entries; i++)
            assert_near(cabs(code.words[i] - raw.words[i] / length), 0, 1e-12);
        labels_set_gray(&code);
        const char *const paths[] = {"a.ustm", "a.npy", "a.mat", format("%zux8.txt", code.rows)};
        for (size_t i = 0; i < COUNT_OF(paths) - (code.antennas > 1); i++) {
            assert_ok(format_check(paths[i], code_dimensions(&code), &error));
            assert_ok(format_write(paths[i], &code, &error));
            Code copy = i == 0 ? code_named(paths[i]) : load_any(paths[i], "8 words of");
            REQUIRE(copy.nonunitary && copy.rows == code.rows && copy.antennas == code.antennas);
            assert_memory_equal(copy.words, code.words, entries * sizeof *code.words);
            REQUIRE(i > 0 || code_fingerprint(&copy) == code_fingerprint(&code));
            code_destroy(&copy);
        }
        code_destroy(&raw);
        code_destroy(&code);
    }
}

TEST(axes_are_the_usual_ones_or_those_named) {
    const char *rings = in_checkout("tests/data/foreign/two-ring-alamouti.npy");
    assert_unreadable(rings, false, "unitary = no");
    Code code = load_any(rings, "64 words of 2 x 2");
    code_destroy(&code);
    code = load_any(format("%s@TxMxL", rings), "2 words of 64 x 2");
    code_destroy(&code);
    write_file("2x2.txt", "1 0 3 0");
    code = load_any("2x2.txt", "no imaginary parts");
    assert_word(&code, 1, (const Complex[]){3 / sqrt(5), 0});
    code_destroy(&code);
    code = load_any("2x2.txt@TxL", "TxL");
    assert_word(&code, 0, (const Complex[]){1 / sqrt(5), 3 / sqrt(5)});
    code_destroy(&code);
}

TEST(of_several_arrays_one_must_be_named) {
    double values[] = {1, 2, 3, 4, 5, 6, 7, 8};
    size_t lengths[][3] = {{2, 2, 2}, {1, 8}};
    mat_t *file = Mat_CreateVer("w.mat", NULL, MAT_FT_MAT5);
    for (int i = 0; i < 2; i++) {
        matvar_t *variable = Mat_VarCreate(i ? "snr" : "W", MAT_C_DOUBLE, MAT_T_DOUBLE, 3 - i,
                                           lengths[i], values, 0);
        Mat_VarWrite(file, variable, MAT_COMPRESSION_NONE);
        Mat_VarFree(variable);
    }
    Mat_Close(file);
    assert_unreadable("w.mat", true, "(W, snr); name one");
    Code code = load_any("w.mat:W", "TxMxL, 2 words of 2 x 2");
    code_destroy(&code);
}

TEST(zeros_alone_and_values_that_are_not_finite_are_refused) {
    Error error = {0};
    Code code = code_create(2, 2, 3);
    assert_ok(format_write("a.npy", &code, &error));
    assert_unreadable("a.npy", true, "every codeword is zero");
    for (size_t i = 0; i < 2; i++) {
        code.words[9] = complex_make(1, i ? NAN : INFINITY);
        assert_ok(format_write("a.npy", &code, &error));
        assert_unreadable("a.npy", true, "codeword 2 (counting from 0) holds a value that is not");
    }
    code_destroy(&code);
}

#define ON_OFF "# transmit_antennas: 1\n# size: 2\n0 0 0\n1 2 0\n"

TEST(only_format_2_says_that_words_are_not_unitary) {
    write_file("a.ustm", "# ustm_format: 1\n# unitary: no\n" ON_OFF);
    assert_unreadable("a.ustm", false, "unitary = no");
    Code code = load_any("a.ustm", "divided by 1.41421356");
    Error error = {0};
    assert_ok(format_write("a.ustm", &code, &error));
    assert_contains(read_file("a.ustm"), "# ustm_format: 2\n");
    assert_contains(read_file("a.ustm"), "# unitary: no\n");
    code_destroy(&code);
    write_file("a.ustm", "# ustm_format: 2\n# unitary: maybe\n" ON_OFF);
    assert_unreadable("a.ustm", false, "a.ustm:2: unitary is either");
    code = code_named("dpsk:2");
    assert_ok(format_write("a.ustm", &code, &error));
    assert_contains(read_file("a.ustm"), "# ustm_format: 1\n");
    REQUIRE(!strstr(read_file("a.ustm"), "unitary"));
    code_destroy(&code);
}

TEST(a_unitary_code_keeps_its_matrices_and_distances) {
    const char *name = "systematic:2:17:1,12,11,9,14,6,10,0";
    Code unitary = code_named(name), any = load_any(name, "");
    assert_memory_equal(any.words, unitary.words, any.size * code_entries(&any) * sizeof(Complex));
    REQUIRE(code_fingerprint(&any) != code_fingerprint(&unitary));
    for (Pair pair = {0, 1}; pair.second < any.size; pair.second++)
        assert_near(distance_totals(&any, pair).sum, distance_totals(&unitary, pair).sum, 1e-13);
    code_destroy(&unitary);
    code_destroy(&any);
    any = load_any("cyclic:16:1,7", "");
    REQUIRE(any.rows == 2 && !any.generators && validate_has_repeats(&any));
    assert_near(distance_totals(&any, (Pair){0, 1}).product, 0, 1e-28);
    code_destroy(&any);
}

TEST(repeats_are_judged_at_each_word_s_own_power) {
    Code code = any_matrices(2, 3, 50000, 1e-4);
    code.words[6] = 300;
    REQUIRE(!validate_has_repeats(&code));
    for (size_t i = 0; i < 6; i++) code_word(&code, 9)[i] = I * code_word(&code, 7)[i ^ 1];
    REQUIRE(validate_has_repeats(&code));
    code_destroy(&code);
    code = any_matrices(1, 1, 2, 0);
    REQUIRE(validate_has_repeats(&code));
    code.words[1] = 1;
    REQUIRE(!validate_has_repeats(&code));
    assert_near(distance_totals(&code, (Pair){0, 1}).sum, 0.5, 0);
    REQUIRE(closest_gap_bound(&code, 0, &ONE_THREAD) <= 0.5);
    code_destroy(&code);
}

static void assert_scenario_refused(const char *keys, const char *cause) {
    write_file("s.ini", format("[simulation]\nsnr_db = 0\n[code a]\n%s\n", keys));
    const Ran ran = program_expect(2, "ustm run s.ini");
    assert_contains(ran.err, cause);
}

TEST(the_warning_of_repeats_is_for_the_curve_s_own_receiver) {
    static const char ANY[] = "0 and 2 (counting from 0) are repeated: no receiver",
                      NONCOHERENT[] = "are repeated: no noncoherent receiver";
    static const char *const CASES[][3] = {
        /* the code's keys; the warning with receiver = noncoherent; that with coherent */
        {"dpsk:4\nunitary = no", NONCOHERENT, NULL},
        {"systematic:1:4:1,1", NONCOHERENT, NULL},
        {"equal.ustm", ANY, ANY},
        {"equal.ustm\nunitary = no", ANY, ANY},
        {"dpsk:4", NULL, NULL}};
    write_file("equal.ustm",
               "# ustm_format: 1\n# transmit_antennas: 1\n# size: 3\n0 1 0\n1 0 1\n2 1 1e-9\n");
    for (size_t i = 0; i < 2 * COUNT_OF(CASES); i++) {
        write_file("s.ini", format("[simulation]\nsnr_db = 0\nblocks = 64\nreceiver = %scoherent\n"
                                   "[code a]\nsource = %s\n",
                                   i % 2 ? "" : "non", CASES[i / 2][0]));
        const Ran ran = program_expect(0, format("ustm run s.ini -o %zu --no-plot", i));
        const char *warning = CASES[i / 2][1 + i % 2];
        CHECK(warning ? strstr(ran.err, warning) != NULL : !strstr(ran.err, "repeated"), "%s%s",
              read_file("s.ini"), ran.err);
    }
    assert_contains(program_expect(0, "ustm info systematic:1:4:1,1").err, NONCOHERENT);
    assert_contains(program_expect(0, "ustm convert equal.ustm a.npy").err, ANY);
}

TEST(what_needs_unitary_words_says_so) {
    Ran ran = program_expect(0, "ustm info pilot-qam:2:1:16");
    assert_contains(ran.out, "0.600000 to 1.400000");
    assert_contains(ran.out, "they need unitary words");
    ran = program_expect(
        0, "ustm convert --unitary no dpsk:4 a.ustm && ustm info --csv --neighbours a.ustm");
    assert_contains(ran.out, "a.ustm,1,1,4,2,,,,,,\n");
    assert_scenario_refused("source = a.ustm\nsubset = 2",
                            "s.ini:5: [code a]: subset needs unitary");
    assert_scenario_refused("source = dpsk:4\nunitary = no\nlabeling = optimized",
                            "s.ini:6: [code a]: labeling optimized needs unitary");
    assert_scenario_refused("start = a.ustm", "s.ini:4: [code a]: the designer needs unitary");
    assert_scenario_refused("unitary = no\ntransmit_antennas = 2\nsize = 4",
                            "s.ini:4: [code a]: the designer makes only unitary");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pilot_qam_has_the_words_worked_by_hand),
        cmocka_unit_test(nearest_qam_symbols_differ_in_one_bit),
        cmocka_unit_test(pilot_qam_names_the_condition_that_is_broken),
        IN_SCRATCH(any_shape_and_scale_is_read_and_then_round_trips_exactly),
        IN_SCRATCH(axes_are_the_usual_ones_or_those_named),
        IN_SCRATCH(of_several_arrays_one_must_be_named),
        IN_SCRATCH(zeros_alone_and_values_that_are_not_finite_are_refused),
        IN_SCRATCH(only_format_2_says_that_words_are_not_unitary),
        cmocka_unit_test(a_unitary_code_keeps_its_matrices_and_distances),
        cmocka_unit_test(repeats_are_judged_at_each_word_s_own_power),
        IN_SCRATCH(the_warning_of_repeats_is_for_the_curve_s_own_receiver),
        IN_SCRATCH(what_needs_unitary_words_says_so),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
