#include "common/number.h"
#include "common/random.h"
#include "tests/support/check.h"

TEST(counts_are_decimal_and_exact) {
    static const struct {
        const char *text;
        uint64_t value;
    } CASES[] = {{"1e6", 1000000},           {"010", 10},
                 {" 2.5E3 ", 2500},          {"+7", 7},
                 {"4294967297", 4294967297}, {"18446744073709551615", UINT64_MAX}};
    Error error = {0};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        uint64_t value = 0;
        assert_ok(number_read_count(CASES[i].text, 0, UINT64_MAX, &value, &error));
        assert_int_equal(value, CASES[i].value);
    }
}

TEST(bad_counts_name_their_cause) {
    static const char *const CASES[][2] = {{"abc", "not a number"},
                                           {"", "missing"},
                                           {"1.5", "not a whole number"},
                                           {"-1", "outside the limits"},
                                           {"18446744073709551616", "outside the limits"},
                                           {"0x10", "not a number"},
                                           {"nan", "not a number"},
                                           {"1e999", "too large"},
                                           {"1,000", "no separator"},
                                           {"1.000", "ambiguous"},
                                           {"12 dB", "not a number"},
                                           {"5%", "0.05 for 5%"},
                                           {"1 2", "not a number"}};
    Error error = {0};
    uint64_t value = 0;
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        assert_refused(number_read_count(CASES[i][0], 0, UINT64_MAX, &value, &error), CASES[i][1]);
}

TEST(ranges_include_their_end) {
    static const struct {
        const char *text;
        size_t count;
        double last;
    } CASES[] = {{"0:0.1:0.3", 4, 0.3}, {"0 : 2 : 30", 16, 30}, {"10:-5:0", 3, 0},
                 {"1:4", 4, 4},         {"0:4:10", 3, 8},       {"0,5,10", 3, 10},
                 {"0, 5", 2, 5},        {"10,20", 2, 20},       {"[0 5 7.5]", 3, 7.5},
                 {"-3, 0:1:2", 4, 2},   {"0.5,1", 2, 1},        {"-30:0.13:99.87", 1000, 99.87}};
    Error error = {0};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        double values[1000];
        size_t count = 0;
        assert_ok(number_read_list(CASES[i].text, values, COUNT_OF(values), &count, &error));
        assert_int_equal(count, CASES[i].count);
        assert_near(values[count - 1], CASES[i].last, 0);
    }
}

TEST(bad_lists_name_their_cause) {
    static const char *const CASES[][2] = {
        {"0,5", "ambiguous"},     {"0,05", "ambiguous"},          {"30,25", "ambiguous"},
        {"0:0,5:3", "ambiguous"}, {"0,5 1,5", "ambiguous"},       {"0:0:5", "cannot be 0"},
        {"5:1:0", "never lead"},  {"0:30:2", "start:step:stop"},  {"1;2;3", "commas"},
        {"0:1e-9:5", "limit"},    {"1:2:3:4", "start:step:stop"}, {"", "missing"},
        {"5 dB", "not a number"}};
    Error error = {0};
    double values[100];
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        assert_refused(number_read_list(CASES[i][0], values, COUNT_OF(values), &count, &error),
                       CASES[i][1]);
}

TEST(written_numbers_read_back_exactly) {
    Random random = random_create(1, 0);
    for (int i = 0; i < 2000; i++) {
        const double value =
            creal(random_gaussian(&random)) * random_log_uniform(&random, 1e-150, 1e150);
        assert_near(strtod(number_write(value).text, NULL), value, 0);
    }
    assert_string_equal(number_write(0.1).text, "0.1");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(counts_are_decimal_and_exact),
        cmocka_unit_test(bad_counts_name_their_cause),
        cmocka_unit_test(ranges_include_their_end),
        cmocka_unit_test(bad_lists_name_their_cause),
        cmocka_unit_test(written_numbers_read_back_exactly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
