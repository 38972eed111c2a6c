#include "codes/families/source.h"
#include "codes/files/format.h"
#include "codes/measures/diversity.h"
#include "tests/support/files.h"
#include "tests/support/structures.h"

#include <matio.h>

#define HEADER "# ustm_format: 1\n# transmit_antennas: 1\n# size: 3\n"

static void assert_words(const Code *found, const Code *expected, double tolerance) {
    REQUIRE(found->antennas == expected->antennas && found->rows == expected->rows &&
            found->size == expected->size);
    for (size_t i = 0; i < found->size * code_entries(found); i++)
        assert_near(cabs(found->words[i] - expected->words[i]), 0, tolerance);
}

static void assert_reads_as(const char *path, const Code *expected, double tolerance,
                            const char *note) {
    Text notes = {0};
    Error error = noting_error(&notes);
    Code code = {0};
    assert_ok(source_load(path, ".", false, &code, &error));
    assert_words(&code, expected, tolerance);
    if (note)
        assert_contains(notes.data, note);
    else
        assert_string_equal(notes.data, "");
    code_destroy(&code);
    text_destroy(&notes);
}

static void assert_unreadable(const char *path, const char *cause) {
    Error error = {0};
    Code code = {0};
    assert_refused(source_load(path, ".", false, &code, &error), cause);
}

TEST(every_format_round_trips_exactly) {
    static const char *const PATHS[] = {"a.ustm", "a.npy", "a.MAT", "b.mat:words", "5x7_mine.txt"};
    Error error = {0};
    for (size_t antennas = 1; antennas <= 5; antennas += 2)
        for (size_t i = 0; i < COUNT_OF(PATHS) - (antennas > 1); i++) {
            Code code = code_at_random(antennas, 5, 7, i);
            assert_ok(format_write(PATHS[i], &code, &error));
            assert_reads_as(PATHS[i], &code, 0, NULL);
            code_destroy(&code);
        }
}

TEST(our_format_keeps_labels_generators_and_origin) {
    Error error = {0};
    for (size_t i = 0; i < COUNT_OF(EVERY_SPACE); i++) {
        Code code = code_in_space(&EVERY_SPACE[i], 2, rows_for(&EVERY_SPACE[i], 2), i);
        code_add_origin(&code, "first # step");
        code_add_origin(&code, "second\nstep");
        assert_ok(format_write("a.ustm", &code, &error));
        Code copy = code_named("a.ustm");
        assert_memory_equal(copy.labels, code.labels, code.size * sizeof *code.labels);
        assert_int_equal(copy.structure, code.structure);
        assert_memory_equal(&copy.symmetry, &code.symmetry, sizeof code.symmetry);
        assert_string_equal(copy.origin, "first # step\nsecond step");
        code_destroy(&code);
        code_destroy(&copy);
    }
}

TEST(generators_that_do_not_make_the_words_are_not_believed) {
    write_file("a.ustm", HEADER
               "# structure: cyclic\n# shape: 3\n# generator: 0 1\n0 1 0\n1 0 1\n2 0.6 0.8\n");
    Code code = code_named("a.ustm");
    assert_int_equal(code.structure, STRUCTURE_FREE);
    assert_near(diversity_measure(&code, &ONE_THREAD).sum, sqrt(0.4) / 2, 1e-15);
    assert_reads_as("a.ustm", &code, 0, "generators do not make");
    code_destroy(&code);
}

TEST(rounding_and_scale_are_corrected_with_a_note) {
    Code code = code_named("dpsk:3");
    write_file("a.ustm", HEADER "0 1 0\n1 -0.5 0.866 # typed in\n2 -0.5 -0.866\n");
    assert_reads_as("a.ustm", &code, 2e-5, "4.4e-05 from unitary");
    write_file("a.ustm", HEADER "0 2 0\n1 -1 1.7320508075688772\n2 -1 -1.7320508075688772\n");
    assert_reads_as("a.ustm", &code, 1e-15, "common scale, 2");
    code_destroy(&code);
}

TEST(bad_text_names_its_line_and_cause) {
    static const char *const CASES[][2] = {
        {HEADER "0 1 0\n1 0 1.2\n2 -1 0\n",
         "a.ustm:5: codeword 1 (counting from 0) is not unitary"},
        {HEADER "0 0 0\n1 0 1\n2 -1 0\n", "a.ustm:4: codeword 0"},
        {HEADER "0 1 0\n1 0,5 1\n2 -1 0\n",
         "a.ustm:5: \"0,5\" is not a number; write decimals with a point"},
        {HEADER "0 1 0\n1 0\n2 -1 0\n", "a.ustm:5: the matrix has 1 numbers"},
        {HEADER "0 1 0\n0 0 1\n2 -1 0\n", "a.ustm:5: the label 0 is given twice"},
        {HEADER "0 1 0\n1 0 1\n", "it has 2 codewords"},
        {HEADER "# size: 4\n", "a.ustm:4: size is given twice"},
        {"# ustm_format: 3\n", "needs a newer ustm"},
        {"# ustm_format: 1\n# transmit_antennas: 17\n# size: 3\n", "limits, 1 to 16"},
        {"# ustm_format: 1\n# transmit_antennas: 1\n# size: 131073\n", "limits, 2 to 131072"},
        {"", "missing"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        write_file("a.ustm", CASES[i][0]);
        assert_unreadable("a.ustm", CASES[i][1]);
    }
}

TEST(bad_names_say_what_would_do) {
    static const char *const CASES[][2] = {{"sl2f", "did you mean \"sl2f5\""},
                                           {"cyclic:8", "cyclic:L:u1,...,uM"},
                                           {"orthogonal:400", "2 to 362"},
                                           {"isotropic:3:2", "at least 2M"},
                                           {"systematic:2:8:1,2", "more than M"},
                                           {"gone.npy", "No such file"},
                                           {"code.csv", ".ustm, .npy, .npz, .mat, .txt or .gos"},
                                           {"dpsk:4:1", "dpsk:L"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) assert_unreadable(CASES[i][0], CASES[i][1]);
}

/* Writes the words with the given strides for l, t and m. */
static void write_npy(const Code *code, const char *type, const char *fortran, const char *shape,
                      const size_t *strides) {
    const char *header =
        format("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }\n", type, fortran, shape);
    const size_t width = type[2] == '8' ? 4 : 8, entries = code->size * code_entries(code);
    Text file = {0};
    text_append_bytes(
        &file, (const char[]){'\x93', 'N', 'U', 'M', 'P', 'Y', 2, 0, (char)strlen(header), 0, 0, 0},
        12);
    text_append(&file, "%s%*s", header, (int)(2 * entries * width), "");
    for (size_t i = 0; i < 2 * entries; i++) {
        const size_t at = i / 2 / code_entries(code) * strides[0] +
                          i / 2 / code->antennas % code->rows * strides[1] +
                          i / 2 % code->antennas * strides[2];
        const union {
            double real;
            uint64_t bits;
        } wide = {((const double *)code->words)[i]};
        const union {
            float real;
            uint32_t bits;
        } narrow = {(float)wide.real};
        char *bytes = file.data + 12 + strlen(header) + (2 * at + i % 2) * width;
        for (size_t b = 0; b < width; b++)
            bytes[type[0] == '>' ? width - 1 - b : b] =
                (char)((width == 8 ? wide.bits : narrow.bits) >> 8 * b);
    }
    write_bytes("a.npy", file.data, file.length);
    text_destroy(&file);
}

TEST(npy_in_every_order_width_and_convention) {
    Code code = code_at_random(2, 3, 5, 1);
    write_npy(&code, ">c16", "False", "5, 3, 2", (const size_t[]){6, 2, 1});
    assert_reads_as("a.npy", &code, 0, NULL);
    write_npy(&code, "<c16", "True", "5, 3, 2", (const size_t[]){1, 5, 15});
    assert_reads_as("a.npy", &code, 0, NULL);
    write_npy(&code, ">c8", "True", "5, 3, 2", (const size_t[]){1, 5, 15});
    assert_reads_as("a.npy", &code, 1e-7, "corrected");
    write_npy(&code, "<c16", "False", "3, 2, 5", (const size_t[]){1, 10, 5});
    assert_reads_as("a.npy", &code, 0, "read as TxMxL");
    write_npy(&code, "<c16", "False", "6, 3, 2", (const size_t[]){6, 2, 1});
    assert_unreadable("a.npy", "cut short");
    write_npy(&code, "<c16", "False", "99999999999, 3, 2", (const size_t[]){6, 2, 1});
    assert_unreadable("a.npy", "limits");
    write_npy(&code, "<u16", "False", "5, 3, 2", (const size_t[]){6, 2, 1});
    assert_unreadable("a.npy", "astype(complex)");
    code_word(&code, 3)[0] = NAN;
    write_npy(&code, "<c16", "False", "5, 3, 2", (const size_t[]){6, 2, 1});
    assert_unreadable("a.npy", "codeword 3");
    code_destroy(&code);
}

TEST(axes_that_need_no_scale_win) {
    Code code = code_named("systematic:2:17:1,12,11,9,14,6,10,0");
    write_npy(&code, "<c16", "False", "2, 8, 17", (const size_t[]){1, 17, 136});
    assert_reads_as("a.npy", &code, 0, "read as MxTxL");
    code_destroy(&code);
    code = code_named("systematic:1:7:1,2,4");
    write_npy(&code, "<c16", "False", "3, 7", (const size_t[]){1, 7, 0});
    assert_reads_as("a.npy", &code, 0, "read as TxL");
    code_destroy(&code);
}

static void add_real_variable(mat_t *file, const char *name, float sign) {
    float values[] = {sign, 0, 0, sign, -sign, 0, 0, -sign};
    matvar_t *variable =
        Mat_VarCreate(name, MAT_C_SINGLE, MAT_T_SINGLE, 3, (size_t[]){2, 2, 2}, values, 0);
    assert_int_equal(Mat_VarWrite(file, variable, MAT_COMPRESSION_NONE), 0);
    Mat_VarFree(variable);
}

TEST(mat_variables_real_uncompressed_and_several) {
    mat_t *file = Mat_CreateVer("a.mat", NULL, MAT_FT_MAT5);
    add_real_variable(file, "first", -1);
    add_real_variable(file, "second", 1);
    Mat_Close(file);
    Code code = code_named("cyclic:2:1,1");
    assert_reads_as("a.mat:second", &code, 0, NULL);
    assert_unreadable("a.mat", "(first, second); name one as a.mat:NAME");
    assert_unreadable("a.mat:third", "no variable \"third\"");
    Error error = {0};
    assert_refused(format_check("a.mat:third", (Dimensions){2, 2, 2}, &error),
                   "would drop its other variables");
    write_bytes("cut.mat", read_file("a.mat"), 200);
    assert_unreadable("cut.mat", "cut short");
    write_file("text.mat", "# Created by Octave\n");
    assert_unreadable("text.mat", "save -v7");
    code_destroy(&code);
}

TEST(sloanes_files_hold_real_parts_then_imaginary_parts) {
    write_file("2x2_tag.txt", "3\r\n0\r\n0\r\n0\r\n0\r\n4\r\n2\r\n0\r\n");
    const Code expected = {1, 2, 2, .words = (Complex[]){0.6, 0.8 * I, I, 0}};
    assert_reads_as("2x2_tag.txt", &expected, 1e-15, "lengths");
    write_file("2x3_tag.txt", read_file("2x2_tag.txt"));
    assert_unreadable("2x3_tag.txt", "has 8 numbers");
    write_file("2x2_tag.txt", "0.6,0\n0,0.8\n0,1\n0,0\n");
    assert_unreadable("2x2_tag.txt", "only spaces between numbers");
    write_file("packing.txt", "1\n");
    assert_unreadable("packing.txt", "3x16_tag.txt");
    Error error = {0};
    assert_refused(format_check("out.txt", (Dimensions){1, 4, 9}, &error), "4x9_TAG.txt");
    assert_refused(format_check("4x9.txt", (Dimensions){2, 4, 9}, &error), "M = 1");
}

static const char *foreign(const char *name) {
    return in_checkout(format("tests/data/foreign/%s", name));
}

static void assert_diversity(const char *path, size_t size, double sum, double product) {
    Code code = code_named(path);
    const Diversity diversity = diversity_measure(&code, &ONE_THREAD);
    assert_int_equal(code.size, size);
    assert_near(diversity.sum, sum, 1e-6);
    assert_near(diversity.product, product, 1e-6);
    code_destroy(&code);
}

TEST(the_code_is_found_in_cells_structs_and_workspaces) {
    static const char *const NAMES[] = {"cell.mat",
                                        "cell.mat:C",
                                        "struct-and-identity.mat",
                                        "struct-and-identity.mat:cb.W",
                                        "alamouti.npz",
                                        "alamouti.npz:code",
                                        "h5py.mat",
                                        "workspace.mat",
                                        "workspace.mat:book.W",
                                        "workspace.npz",
                                        "workspace.npz:words@LxTxM"};
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) assert_diversity(foreign(NAMES[i]), 16, 0.5, 0.5);
    assert_diversity(foreign("cell.mat:C{3}"), 2, 1, 1);
    assert_diversity(foreign("workspace.mat:book(16).W"), 2, 1, 1);
    assert_unreadable(foreign("workspace.mat:H"), "is not unitary");
    assert_unreadable(foreign("workspace.npz:title"), "it holds text");
    assert_unreadable(foreign("struct-and-identity.mat:cb"), "it has cb.W, S0");
    char *opaque = memory_copy(read_file(foreign("struct-and-identity.mat")), 1376, 1);
    opaque[180] = (char)232; /* the struct loses its fields */
    write_bytes("opaque.mat", opaque, 1376);
    assert_unreadable("opaque.mat", "only S0 is unitary");
    free(opaque);
    write_bytes("cut.npz", read_file(foreign("alamouti.npz")), 600);
    assert_unreadable("cut.npz", "not a whole .npz");
    char *bytes = memory_copy(read_file(foreign("alamouti.npz")), 1286, 1);
    bytes[600] ^= 1;
    write_bytes("flipped.npz", bytes, 1286);
    assert_unreadable("flipped.npz", "CRC");
    free(bytes);
    Error error = {0};
    assert_refused(format_check("a.npz", (Dimensions){2, 2, 2}, &error), "as .npy");
    assert_refused(format_check("a.npy@TxMxL", (Dimensions){2, 2, 2}, &error), "leave out the @");
}

TEST(an_accidental_fit_is_refused_and_named) {
    assert_unreadable(foreign("two-ring-alamouti.npy"), "(axes read as LxTxM): codeword 0");
    assert_unreadable(foreign("two-ring-alamouti.npy"), "as TxMxL, 2 words of 64 x 2");
    assert_unreadable(foreign("two-ring-and-identity.mat"),
                      "cb.W (axes read as TxMxL): codeword 0");
    assert_unreadable(foreign("two-ring-alamouti.npy@LxT"), "does not name the 3 axes");
    assert_diversity(foreign("two-ring-alamouti.npy@TxMxL"), 2, 1, 1);
}

/* The bytes that ustm writes for one code can be another's in a different order. */
TEST(the_convention_settles_what_nothing_else_can_with_a_note) {
    Error error = {0};
    Code code = code_named("isotropic:8:2");
    assert_ok(format_write("a.npy", &code, &error));
    assert_reads_as("a.npy", &code, 0, "also unitary as MxTxL, 2 words of 8 x 4");
    assert_reads_as("a.npy@LxTxM", &code, 0, NULL);
    code_destroy(&code);
}

TEST(sloanes_files_in_other_orders_and_real_ones) {
    assert_diversity(foreign("3x7_by-rows.txt"), 7, sqrt(7.0 / 9), sqrt(7.0 / 9));
    const Code real = {1, 2, 3, .words = (Complex[]){1, 0, 0.6, 0.8, -0.28, 0.96}};
    write_file("2x3.gos", "1 0\n0.6 0.8\n-0.28 0.96\n");
    assert_reads_as("2x3.gos", &real, 1e-15, NULL);
    write_file("3x2.gos", read_file("2x3.gos"));
    assert_unreadable("3x2.gos", "unit vectors as 2x3");
    write_file("2x3.gos", "1 0.6 -0.28\n0 0.8 0.96\n");
    assert_reads_as("2x3.gos", &real, 1e-15, "coordinate by coordinate");
    write_file("2x3.gos", "5 3 -1.4\n0 4 4.8\n");
    assert_unreadable("2x3.gos", "coordinate by coordinate (@TxL)");
    write_file("2x3.gos", "1 0\n3 4\n-7 24\n");
    assert_unreadable("2x3.gos", "first half of a complex packing");
    assert_reads_as("2x3.gos@LxT", &real, 1e-15, "lengths");
}

/* The 31 vectors of a difference set, whose entries all have one modulus, or random ones. */
static Code table_code(bool unimodular) {
    return unimodular ? code_named("systematic:1:31:1,5,11,24,25,27") : code_at_random(1, 6, 31, 1);
}

/* `nesting` has the axes L, T and 2 (the parts), the outermost first. */
static void write_table(const Code *code, const char *nesting, size_t width) {
    Text text = {0};
    for (size_t i = 0; i < 2 * code->size * code->rows; i++) {
        size_t word = 0, row = 0, part = 0;
        for (size_t axis = 3, rest = i; axis-- > 0;) {
            const char letter = nesting[axis];
            const size_t length = letter == 'L' ? code->size : letter == 'T' ? code->rows : 2;
            *(letter == 'L' ? &word : letter == 'T' ? &row : &part) = rest % length;
            rest /= length;
        }
        const Complex entry = code_word(code, word)[row];
        text_append(&text, "%.17g%c", part ? cimag(entry) : creal(entry),
                    (i + 1) % width ? ' ' : '\n');
    }
    write_file("6x31.txt", text.data);
    text_destroy(&text);
}

TEST(a_table_s_width_shows_the_order_that_its_lengths_hide) {
    static const struct {
        const char *nesting, *axes;
        size_t width;
        const char *refusals[2]; /* the other order that each names, by `unimodular` */
    } CASES[] = {
        {"2LT", "@LxT", 6, {NULL, NULL}},           {"2TL", "@TxL", 31, {NULL, "(@LxT)"}},
        {"LT2", "@LxTx2", 2, {NULL, "(@LxT)"}},     {"LT2", "@LxTx2", 12, {NULL, "(@LxT)"}},
        {"TL2", "@TxLx2", 2, {NULL, "(@LxT)"}},     {"L2T", "@Lx2xT", 6, {"(@LxTx2)", "(@LxTx2)"}},
        {"T2L", "@Tx2xL", 62, {"(@TxL)", "(@TxL)"}}};
    for (size_t i = 0; i < 2 * COUNT_OF(CASES); i++) {
        Code code = table_code(i % 2);
        const char *axes = CASES[i / 2].axes, *other = CASES[i / 2].refusals[i % 2];
        write_table(&code, CASES[i / 2].nesting, CASES[i / 2].width);
        assert_reads_as(format("6x31.txt%s", axes), &code, 1e-15, NULL);
        if (other) {
            assert_unreadable("6x31.txt", other);
            assert_unreadable("6x31.txt", format("(%s)", axes));
        } else {
            assert_reads_as("6x31.txt", &code, 1e-15, "");
        }
        code_destroy(&code);
    }
}

TEST(two_columns_are_never_taken_for_the_format_s_own_order) {
    Code code = table_code(true);
    write_table(&code, "LT2", 2);
    const double sum = sqrt(1 - 25.0 / (6 * 30)); /* Welch's bound: 0.927961 */
    assert_diversity("6x31.txt@LxTx2", 31, sum, sum);
    for (size_t i = 0; i < code.size * code.rows; i++) code.words[i] *= 1 + (double)(i % 7);
    write_table(&code, "LT2", 2);
    assert_unreadable("6x31.txt", "its lines of 2 numbers suggest");
    code_destroy(&code);
    Error error = {0};
    assert_refused(format_read("6x31.txt", true, &code, &error), "(@LxTx2)");
}

TEST(the_packing_tells_split_parts_from_paired_ones) {
    Code code = table_code(true);
    const Complex turn[] = {0.6, 0.8 * I}; /* so that the entries differ in modulus */
    for (Complex *word = code.words; word < code_word(&code, code.size); word += code.rows) {
        const Complex first = word[0];
        word[0] = turn[0] * first + turn[1] * word[3];
        word[3] = turn[1] * first + turn[0] * word[3];
    }
    write_table(&code, "LT2", 12);
    assert_reads_as("6x31.txt", &code, 1e-15, "(@Lx2xT)");
    write_table(&code, "L2T", 12);
    assert_unreadable("6x31.txt", "better spread if read vector by vector, each with its real");
    code_destroy(&code);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_SCRATCH(every_format_round_trips_exactly),
        IN_SCRATCH(our_format_keeps_labels_generators_and_origin),
        IN_SCRATCH(generators_that_do_not_make_the_words_are_not_believed),
        IN_SCRATCH(rounding_and_scale_are_corrected_with_a_note),
        IN_SCRATCH(bad_text_names_its_line_and_cause),
        IN_SCRATCH(bad_names_say_what_would_do),
        IN_SCRATCH(npy_in_every_order_width_and_convention),
        IN_SCRATCH(axes_that_need_no_scale_win),
        IN_SCRATCH(mat_variables_real_uncompressed_and_several),
        IN_SCRATCH(sloanes_files_hold_real_parts_then_imaginary_parts),
        IN_SCRATCH(the_code_is_found_in_cells_structs_and_workspaces),
        IN_SCRATCH(an_accidental_fit_is_refused_and_named),
        IN_SCRATCH(the_convention_settles_what_nothing_else_can_with_a_note),
        IN_SCRATCH(sloanes_files_in_other_orders_and_real_ones),
        IN_SCRATCH(a_table_s_width_shows_the_order_that_its_lengths_hide),
        IN_SCRATCH(two_columns_are_never_taken_for_the_format_s_own_order),
        IN_SCRATCH(the_packing_tells_split_parts_from_paired_ones),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
