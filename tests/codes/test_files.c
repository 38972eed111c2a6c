/* The formats of code files. */
#include "codes/files/format.h"
#include "tests/support/code_files.h"
#include "tests/support/structures.h"

#include <matio.h>

#define HEADER "# ustm_format: 1\n# transmit_antennas: 1\n# size: 3\n"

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

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_SCRATCH(every_format_round_trips_exactly),
        IN_SCRATCH(our_format_keeps_labels_generators_and_origin),
        IN_SCRATCH(generators_that_do_not_make_the_words_are_not_believed),
        IN_SCRATCH(rounding_and_scale_are_corrected_with_a_note),
        IN_SCRATCH(bad_text_names_its_line_and_cause),
        IN_SCRATCH(bad_names_say_what_would_do),
        IN_SCRATCH(mat_variables_real_uncompressed_and_several),
        IN_SCRATCH(sloanes_files_hold_real_parts_then_imaginary_parts),
        IN_SCRATCH(the_code_is_found_in_cells_structs_and_workspaces),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
