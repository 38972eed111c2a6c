#include "outer/matrix_file.h"
#include "outer/outer_source.h"
#include "outer/rank.h"
#include "tests/support/files.h"
#include "tests/support/ldpc.h"

/* Hamming's code of 7 bits. */
#define SIZES "7 3\n3 4\n"
#define WEIGHTS "2 2 2 3 1 1 1\n4 4 4\n"
#define COLUMN_LISTS "1 2 0\n1 3 0\n2 3 0\n1 2 3\n1 0 0\n2 0 0\n3 0 0\n"
#define ROW_LISTS "1 2 4 5\n1 3 4 6\n2 3 4 7\n"

static Status load(const char *text, const char *suffix, OuterCode *code, Error *error) {
    write_file("h.alist", text);
    return outer_source_load(format("h.alist%s", suffix), ".", &ONE_THREAD, code, error);
}

static void assert_is_hamming(const char *text, const char *suffix) {
    static const uint32_t ONES[] = {0, 1, 3, 4, 0, 2, 3, 5, 1, 2, 3, 6}, FIRST[] = {0, 1, 2, 3};
    Error error = {0};
    OuterCode code;
    assert_ok(load(text, suffix, &code, &error));
    REQUIRE(code.matrix.rows == 3 && code.sent_bits == 7 && code.information_bits == 4);
    assert_memory_equal(code.matrix.ones, ONES, sizeof ONES);
    assert_memory_equal(code.information, FIRST, sizeof FIRST);
    outer_code_destroy(&code);
}

/* Each `from` becomes `to`. */
static const char *replaced(const char *text, char from, const char *to) {
    const char *result = "";
    for (; *text; text++)
        result = *text == from ? format("%s%s", result, to) : format("%s%c", result, *text);
    return result;
}

TEST(a_matrix_is_read_as_people_save_it) {
    const char *plain = SIZES WEIGHTS COLUMN_LISTS ROW_LISTS,
               *transposed = "3 7\n4 3\n4 4 4\n2 2 2 3 1 1 1\n" ROW_LISTS COLUMN_LISTS;
    const char *const forms[] = {plain,
                                 transposed,
                                 replaced(plain, '0', ""),
                                 replaced(plain, '\n', "\r\n"),
                                 replaced(plain, '\n', "\r"),
                                 replaced(plain, '\n', " 0 0\n\n"),
                                 replaced(plain, '\n', " # 1 2\n% 3\n"),
                                 replaced(plain, ' ', "\t"),
                                 replaced(plain, ' ', ","),
                                 replaced(plain, ' ', ".0000000e+00  "),
                                 "\xEF\xBB\xBF" SIZES WEIGHTS COLUMN_LISTS ROW_LISTS,
                                 "Hamming (7, 4)\n// 2026\n" SIZES WEIGHTS COLUMN_LISTS ROW_LISTS,
                                 SIZES "2 2 2 3\n1 1 1\n4 4 4\n" COLUMN_LISTS
                                       "5 4 2 1\n6 1 4 3\n2 3 4 7"};
    for (size_t i = 0; i < COUNT_OF(forms); i++) assert_is_hamming(forms[i], "");
    assert_is_hamming(plain, ":bits-first");
    assert_is_hamming(transposed, ":checks-first");
}

TEST(a_damaged_file_is_refused_with_its_line) {
    static const char *const CASES[][2] = {
        {"", "h.alist:1: the file ends before an alist's number of columns"},
        {"7 3 16\n", "h.alist:1: an alist begins with two numbers"},
        {"1 1 0 1 1 0 0\n1 0 1 1 0 1 0\n", "matrices written in full"},
        {"131073 3\n", "outside the limits, 1 to 131072"},
        {"7 3\n" WEIGHTS COLUMN_LISTS ROW_LISTS, "h.alist:2: an alist's second line"},
        {SIZES "2 2 2 3 1 1 1 1\n", "h.alist:3: the weights of the 7 columns"},
        {SIZES "2 2 2 4 1 1 1\n",
         "h.alist:3: column 4: its weight: 4 is outside the limits, 0 to 3"},
        {SIZES "2 2 2 3 1 1 1\n4 4 3\n", "add up to 12, and the rows' to 11"},
        {SIZES WEIGHTS COLUMN_LISTS, "h.alist:11: row 1: the file ends before its list"},
        {SIZES WEIGHTS "0 1\n", "h.alist:5: column 1: its weight is 2, but its list has 1 rows; "
                                "they count from 1"},
        {SIZES WEIGHTS "1 2 3\n", "its list has 3 rows"},
        {SIZES WEIGHTS "2 2 0\n", "it lists row 2 twice"},
        {SIZES WEIGHTS "1 4 0\n", "4 is outside the limits, 0 to 3"},
        {SIZES WEIGHTS "1 2 -1\n", "-1 is outside the limits"},
        {SIZES WEIGHTS "1 x\n", "\"x\" is not a number"},
        {SIZES WEIGHTS COLUMN_LISTS "1 2 4 6\n1 3 4 5\n2 3 4 7\n",
         "h.alist:9: column 5 lists row 1, whose own list, on line 12, lacks it"},
        {SIZES WEIGHTS COLUMN_LISTS ROW_LISTS SIZES, "h.alist:15: more follows"},
        {"2 2\n1 1\n1 1\n1 1\n1\n2\n1\n2\n", "leaves no information bits"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Error error = {0};
        OuterCode code;
        assert_refused(load(CASES[i][0], "", &code, &error), CASES[i][1]);
    }
}

TEST(no_change_of_one_character_gives_another_matrix) {
    char text[] = SIZES WEIGHTS COLUMN_LISTS ROW_LISTS;
    for (char *at = text; *at; at++) {
        const char kept = *at;
        for (const char *other = "014 \n#"; *other; other++) {
            Error error = {0};
            OuterCode code;
            *at = *other;
            if (load(text, "", &code, &error) == STATUS_OK) assert_is_hamming(text, "");
            outer_code_destroy(&code);
        }
        *at = kept;
    }
}

/* The fourth row is the sum of the first two, the fifth is empty, and so is the eighth column. */
TEST(dependent_rows_and_empty_lists_are_noted_and_the_transpose_is_asked_about) {
    const char *weights[] = {"2 3 3 3 2 2 1 0\n", "4 4 4 4 0\n"},
               *lists[] = {"1 2\n1 3 4\n2 3 4\n1 2 3\n1 4\n2 4\n3\n0 0 0\n",
                           ROW_LISTS "2 3 5 6\n\n"};
    for (int checks_first = 0; checks_first < 2; checks_first++) {
        const char *text =
            format("%s\n4 4\n%s%s%s%s", checks_first ? "5 8" : "8 5", weights[checks_first],
                   weights[!checks_first], lists[checks_first], lists[!checks_first]);
        Text notes = {0};
        Error error = noting_error(&notes);
        OuterCode code;
        if (checks_first)
            assert_refused(load(text, "", &code, &error),
                           "write :checks-first after the path for a code of 8 bits, or "
                           ":bits-first for one of 5");
        assert_ok(load(text, checks_first ? ":checks-first" : "", &code, &error));
        assert_int_equal(code.information_bits, 5);
        assert_int_equal(code.information[4], 7);
        assert_contains(text_string(&notes), "has 5 checks of rank 3, so K = 5");
        assert_contains(text_string(&notes), "no check protects 1 of its bits");
        outer_code_destroy(&code);
        text_destroy(&notes);
    }
}

enum { MOST_ORDER = 200 };

/* Of the chosen columns, by the schoolbook's elimination. */
static size_t dense_rank(const ParityMatrix *matrix, const bool *chosen) {
    static uint8_t dense[MOST_ORDER][MOST_ORDER];
    memset(dense, 0, sizeof dense);
    for (size_t row = 0; row < matrix->rows; row++)
        EACH_ONE (column, matrix, row) dense[row][*column] = chosen[*column];
    size_t rank = 0;
    for (size_t row = 0; row < matrix->rows; row++) {
        const uint8_t *pivot = memchr(dense[row], 1, MOST_ORDER);
        rank += pivot != NULL;
        for (size_t later = row + 1; pivot && later < matrix->rows; later++)
            if (dense[later][pivot - dense[row]])
                for (size_t k = 0; k < MOST_ORDER; k++) dense[later][k] ^= dense[row][k];
    }
    return rank;
}

TEST(the_rank_and_its_basis_are_those_of_dense_elimination) {
    Random random = random_create(2, 0);
    for (size_t trial = 0; trial < 150; trial++) {
        const size_t rows = trial % 2 ? MOST_ORDER - trial % 7 : 1 + random_below(&random, 70),
                     columns = trial % 3 ? 1 + random_below(&random, MOST_ORDER) : MOST_ORDER,
                     weight = (size_t)random_log_uniform(&random, 0.7, (double)rows + 0.9),
                     first = trial % 5 ? 0 : random_below(&random, columns),
                     end = trial % 7 ? columns : first + random_below(&random, columns - first);
        ParityMatrix matrix = random_matrix(rows, columns, weight, &random);
        bool chosen[MOST_ORDER] = {0}, basis[MOST_ORDER];
        for (size_t column = first; column < end; column++) chosen[column] = true;
        const size_t rank = rank_of_columns(&matrix, first, end, &ONE_THREAD, basis);
        size_t marked = 0;
        for (size_t column = 0; column < columns; column++)
            marked += basis[column] ? chosen[column] ? 1 : MOST_ORDER + 1 : 0;
        assert_int_equal(rank, dense_rank(&matrix, chosen));
        assert_int_equal(rank, dense_rank(&matrix, basis));
        assert_int_equal(rank, marked);
        parity_matrix_destroy(&matrix);
    }
}

TEST(the_information_bits_are_last_if_they_cannot_be_first) {
    Error error = {0};
    OuterCode code;
    assert_ok(load("5 2\n2 4\n1 2 1 1 1\n2 4\n1\n1 2\n2\n2\n2\n1 2\n2 3 4 5\n", "", &code, &error));
    assert_memory_equal(code.information, ((uint32_t[]){2, 3, 4}), 3 * sizeof(uint32_t));
    outer_code_destroy(&code);
}

/* Its columns have an even weight, so all its rows add up to 0. */
TEST(a_code_of_64800_bits_loads_unless_it_is_interrupted) {
    Random random = random_create(3, 0);
    ParityMatrix matrix = random_matrix(7200, 64800, 4, &random);
    Text text = {0};
    alist_print(&matrix, &text);
    Error error = {0};
    OuterCode code;
    assert_ok(load(text.data, "", &code, &error));
    assert_int_equal(code.information_bits, 64800 - 7199);
    assert_memory_equal(code.matrix.ones, matrix.ones, sizeof(uint32_t) * 4 * 64800);
    outer_code_destroy(&code);
    const atomic_int stop = 1;
    assert_int_equal(matrix_file_interpret(matrix, "h", ORIENTATION_UNSTATED,
                                           &(Workers){1, .stop = &stop}, &code, &error),
                     STATUS_INTERRUPTED);
    text_destroy(&text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_SCRATCH(a_matrix_is_read_as_people_save_it),
        IN_SCRATCH(a_damaged_file_is_refused_with_its_line),
        IN_SCRATCH(no_change_of_one_character_gives_another_matrix),
        IN_SCRATCH(dependent_rows_and_empty_lists_are_noted_and_the_transpose_is_asked_about),
        cmocka_unit_test(the_rank_and_its_basis_are_those_of_dense_elimination),
        IN_SCRATCH(the_information_bits_are_last_if_they_cannot_be_first),
        IN_SCRATCH(a_code_of_64800_bits_loads_unless_it_is_interrupted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
