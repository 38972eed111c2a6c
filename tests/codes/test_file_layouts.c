/* Inferring the order of a file's axes, and of its real and imaginary parts. */
#include "codes/files/format.h"
#include "tests/support/code_files.h"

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
        IN_SCRATCH(npy_in_every_order_width_and_convention),
        IN_SCRATCH(axes_that_need_no_scale_win),
        IN_SCRATCH(an_accidental_fit_is_refused_and_named),
        IN_SCRATCH(the_convention_settles_what_nothing_else_can_with_a_note),
        IN_SCRATCH(sloanes_files_in_other_orders_and_real_ones),
        IN_SCRATCH(a_table_s_width_shows_the_order_that_its_lengths_hide),
        IN_SCRATCH(two_columns_are_never_taken_for_the_format_s_own_order),
        IN_SCRATCH(the_packing_tells_split_parts_from_paired_ones),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
