#include "outer/nr_base_graphs.h"
#include "outer/nr_ldpc.h"
#include "outer/outer_source.h"
#include "outer/rank.h"
#include "tests/support/files.h"
#include "tests/support/ldpc.h"

static OuterCode nr_code(size_t information_bits, size_t sent_bits) {
    Error error = {0};
    OuterCode code;
    assert_ok(nr_ldpc_create(information_bits, sent_bits, &code, &error));
    return code;
}

static int hex_bit(const char *hex, size_t index) {
    const char digit = hex[index / 4];
    return (ascii_is_digit(digit) ? digit - '0' : digit - 'a' + 10) >> (3 - index % 4) & 1;
}

TEST(an_independent_encoders_codewords_meet_every_check) {
    CsvTable table = read_table("tests/data/nr-codewords.csv");
    for (size_t row = 1; row <= 5; row++) {
        const size_t k = (size_t)table_number(&table, row, "information_bits"),
                     e = (size_t)table_number(&table, row, "sent_bits");
        assert_int_equal(nr_lifting(k, e).graph, table_number(&table, row, "graph"));
        assert_int_equal(nr_lifting(k, e).size, table_number(&table, row, "lifting_size"));
        OuterCode code = nr_code(k, e);
        int *bits = memory_allocate(code.matrix.columns, sizeof *bits);
        for (size_t column = 0; column < code.matrix.columns; column++) bits[column] = -1;
        for (size_t i = 0; i < k; i++)
            bits[code.information[i]] = hex_bit(table_text(&table, row, "information"), i);
        for (size_t i = 0; i < e; i++) {
            const int bit = hex_bit(table_text(&table, row, "sent"), i);
            REQUIRE(bits[code.sent[i]] != !bit);
            bits[code.sent[i]] = bit;
        }
        for (size_t check = 0; check < code.matrix.rows; check++) {
            int sum = 0;
            EACH_ONE (column, &code.matrix, check) {
                REQUIRE(bits[*column] >= 0);
                sum ^= bits[*column];
            }
            CHECK(sum == 0, "K = %zu fails check %zu", k, check);
        }
        free(bits);
        outer_code_destroy(&code);
    }
    csv_destroy(&table);
}

TEST(graph_and_lifting_size_change_where_the_standard_says) {
    static const size_t CASES[][4] = {
        {1, 1, 2, 2},          {12, 99, 2, 2},       {13, 99, 2, 3},       {192, 400, 2, 32},
        {193, 400, 2, 26},     {292, 292, 2, 40},    {293, 293, 1, 14},    {560, 2000, 2, 72},
        {561, 2000, 2, 64},    {640, 2000, 2, 72},   {641, 2000, 2, 72},   {670, 1000, 2, 72},
        {671, 1000, 1, 32},    {3824, 6000, 2, 384}, {3825, 6000, 1, 176}, {3840, 15360, 2, 384},
        {3840, 15359, 1, 176}, {3841, 15364, 2, 0},  {8448, 25344, 1, 384}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        const NrLifting lifting = nr_lifting(CASES[i][0], CASES[i][1]);
        CHECK(lifting.graph == CASES[i][2] && lifting.size == CASES[i][3], "K = %zu", CASES[i][0]);
    }
}

/* The parity bits follow from the information bits, and those sent go round in order. */
TEST(every_size_gives_a_systematic_code) {
    Random random = random_create(1, 0);
    for (size_t trial = 0; trial < 60; trial++) {
        const size_t ends[] = {1, 8448, (size_t)random_log_uniform(&random, 1, 8449)},
                     k = ends[size_min(trial % 10, 2)],
                     most = k > 3840 ? 4 * k - 1 : MAX_OUTER_BITS,
                     between = (size_t)random_log_uniform(&random, (double)k, (double)most),
                     e = trial % 3 == 0   ? k
                         : trial % 3 == 1 ? most
                                          : size_max(k, between);
        OuterCode code = nr_code(k, e);
        const ParityMatrix *matrix = &code.matrix;
        bool *basis = memory_allocate(matrix->columns, sizeof *basis);
        assert_int_equal(matrix->columns, k + matrix->rows);
        assert_int_equal(rank_of_columns(matrix, k, matrix->columns, &ONE_THREAD, basis),
                         matrix->rows);
        const NrLifting lifting = nr_lifting(k, e);
        assert_int_equal(code.sent[0], size_min(k, 2 * lifting.size));
        for (size_t i = 1; i < e; i++) {
            const bool wraps =
                code.sent[i - 1] + 1 == k + nr_base_graph(lifting.graph)->rows * lifting.size;
            REQUIRE(code.sent[i] == (wraps ? code.sent[0] : code.sent[i - 1] + 1));
            REQUIRE(code.sent[i] < matrix->columns);
        }
        free(basis);
        outer_code_destroy(&code);
    }
}

TEST(the_interleaver_is_a_fixed_permutation_that_parts_neighbours) {
    Error error = {0};
    OuterCode code;
    assert_ok(outer_source_load("NR-LDPC:512:1024", ".", &ONE_THREAD, &code, &error));
    bool seen[1152] = {0};
    double distance = 0;
    for (size_t i = 0; i < 1024; i++) {
        REQUIRE(code.sent[i] >= 128 && !seen[code.sent[i]]);
        seen[code.sent[i]] = true;
        distance += fabs((double)code.sent[i] - code.sent[(i + 1) % 1024]) / 1024;
    }
    assert_near(distance, 1024 / 3.0, 4 * 8.5);
    assert_int_equal(outer_code_fingerprint(&code), 0x537654d972db4343); /* checkpoints hold it */
    outer_code_destroy(&code);
}

/* Without noise, the plain decoder is left with just those bits as ties. */
TEST(punctured_bits_that_no_check_recovers_are_counted_and_warned_of) {
    static const size_t SIZES[][2] = {{1, 1}, {1, 8}, {20, 21}, {100, 100}, {704, 720}, {704, 880}};
    size_t warned = 0;
    for (size_t i = 0; i < COUNT_OF(SIZES); i++) {
        Text notes = {0};
        Error error = noting_error(&notes);
        OuterCode code;
        assert_ok(outer_source_load(format("nr-ldpc:%zu:%zu", SIZES[i][0], SIZES[i][1]), ".",
                                    &ONE_THREAD, &code, &error));
        double llrs[1024] = {0};
        for (size_t k = 0; k < code.sent_bits; k++) llrs[code.sent[k]] = 30;
        const size_t ties = plain_sum_product(&code, llrs, 50).ties;
        assert_int_equal(outer_code_unrecoverable_bits(&code), ties);
        assert_int_equal(strstr(text_string(&notes), "no check recovers") != NULL, ties > 0);
        warned += ties > 0;
        text_destroy(&notes);
        outer_code_destroy(&code);
    }
    REQUIRE(warned > 0 && warned < COUNT_OF(SIZES));
}

TEST(bad_sizes_are_refused) {
    static const char *const CASES[][2] = {
        {"nr-ldpc", "write nr-ldpc:K:E"},
        {"nr-ldpc:512", "write nr-ldpc:K:E"},
        {"nr-ldpc:512:1024:1", "write nr-ldpc:K:E"},
        {"nr-ldpc:0:10", "K: 0 is outside the limits, 1 to 8448"},
        {"nr-ldpc:8449:20000", "1 to 8448"},
        {"nr-ldpc:512:0.5", "E: 0.5 is not a whole number"},
        {"nr-ldpc:512:131073", "1 to 131072"},
        {"nr-ldpc:1024:512", "K comes first"},
        {"nr-ldpc:4000:16000", "base graph 2, whose K is at most 3840"},
        {"ldpc:512:1024", "an outer code is none, nr-ldpc:K:E, or an alist file"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Error error = {0};
        OuterCode code;
        assert_refused(outer_source_load(CASES[i][0], ".", &ONE_THREAD, &code, &error),
                       CASES[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_independent_encoders_codewords_meet_every_check),
        cmocka_unit_test(graph_and_lifting_size_change_where_the_standard_says),
        cmocka_unit_test(every_size_gives_a_systematic_code),
        cmocka_unit_test(the_interleaver_is_a_fixed_permutation_that_parts_neighbours),
        cmocka_unit_test(punctured_bits_that_no_check_recovers_are_counted_and_warned_of),
        cmocka_unit_test(bad_sizes_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
