/* ustm.h, as a C program uses it. tests/python holds its numbers against NumPy and the program. */
#include "sim/api/ustm.h"
#include "tests/support/files.h"

#include <gsl/gsl_errno.h>
#include <signal.h>

#define assert_done(call) CHECK((call) == USTM_OK, "%s", ustm_error())
#define assert_bad(call, part)                                                                     \
    (REQUIRE((call) == USTM_BAD_INPUT), assert_contains(ustm_error(), part))

static ustm_settings *settings_of(const char *const *keys) {
    ustm_settings *settings = NULL;
    assert_done(ustm_settings_create(&settings));
    for (; *keys; keys += 2) assert_done(ustm_settings_set(settings, keys[0], keys[1]));
    return settings;
}

#define SETTINGS(...) settings_of((const char *const[]){__VA_ARGS__, NULL})

static ustm_code *opened(const char *source) {
    ustm_code *code = NULL;
    assert_done(ustm_code_open(source, NULL, &code));
    return code;
}

static void host_signal(int number) { (void)number; }

static void host_gsl(const char *reason, const char *file, int line, int number) {
    (void)file, (void)line, (void)number;
    fail_msg("GSL called the host: %s", reason);
}

TEST(dbpsk_has_its_closed_form_and_the_host_keeps_its_handlers) {
    signal(SIGINT, host_signal);
    gsl_set_error_handler(host_gsl);
    ustm_code *code = opened("dpsk:2");
    ustm_settings *settings =
        SETTINGS("snr_db", "1", "blocks", "7", "SNR_dB", "10, 60", "name", "=a");
    assert_done(ustm_settings_set(settings, "blocks", NULL));
    ustm_results *results = NULL;
    assert_done(ustm_simulate(code, settings, &results));
    assert_int_equal(ustm_results_rows(results), 2);
    for (size_t row = 0; row < 2; row++)
        assert_near(ustm_results_number(results, row, "ber"), 0.5 / (row ? 1e6 + 1 : 11),
                    ustm_results_number(results, row, "ber_high") -
                        ustm_results_number(results, row, "ber_low"));
    assert_string_equal(ustm_results_text(results, 1, "code"), "=a");
    assert_string_equal(ustm_results_text(ustm_results_summary(results), 0, "measure"), "bler");
    REQUIRE(!ustm_results_text(results, 2, "ber") && !ustm_results_text(results, 0, "none") &&
            !ustm_results_column(results, 22, NULL));
    REQUIRE(isnan(ustm_results_number(results, 0, "mutual_information")));
    REQUIRE(signal(SIGINT, SIG_DFL) == host_signal && gsl_set_error_handler(NULL) == host_gsl);
    ustm_results_destroy(results);
    ustm_settings_destroy(settings);
    ustm_code_destroy(code);
}

static int cancel_at_third(void *context, const char *work, double done) {
    REQUIRE(*work && done >= 0 && done <= 1);
    return ++*(int *)context >= 3;
}

TEST(a_call_can_be_cancelled_and_its_settings_used_again) {
    ustm_code *code = opened("sl2f5"), *designed = code;
    ustm_settings *endless = SETTINGS("snr_db", "5", "blocks", "1e14"),
                  *design = SETTINGS("transmit_antennas", "3", "size", "40", "time_limit", "1e4");
    int calls[2] = {0};
    ustm_settings_observe(endless, cancel_at_third, NULL, &calls[0]);
    ustm_settings_observe(design, cancel_at_third, NULL, &calls[1]);
    ustm_results *results = NULL;
    REQUIRE(ustm_simulate(code, endless, &results) == USTM_CANCELLED && !results && calls[0] >= 3);
    REQUIRE(ustm_code_design(NULL, design, &designed) == USTM_CANCELLED && !designed);
    ustm_settings_observe(endless, NULL, NULL, NULL);
    ustm_cancel(endless);
    REQUIRE(ustm_simulate(code, endless, &results) == USTM_CANCELLED);
    assert_done(ustm_settings_set(endless, "blocks", "100"));
    assert_done(ustm_simulate(code, endless, &results));
    assert_near(ustm_results_number(results, 0, "blocks"), 100, 0);
    ustm_results_destroy(results);
    ustm_settings_destroy(endless);
    ustm_settings_destroy(design);
    ustm_code_destroy(code);
}

/* With no channel, a block is its own received block for N = M. */
TEST(labels_come_back_through_exactly_sized_buffers) {
    static const char *const CASES[][3] = {{"cyclic:8:1,1,3", "block", "67"},
                                           {"orthogonal:32", "block", "67"},
                                           {"isotropic:8:2", "block", "67"},
                                           {"orthogonal:4", "differential", "1"},
                                           {"cyclic:8:1,1,3", "differential", "67"}};
    enum { COUNT = 67 };
    for (size_t c = 0; c < COUNT_OF(CASES); c++) {
        ustm_code *code = opened(CASES[c][0]);
        ustm_settings *settings =
            SETTINGS("modulation", CASES[c][1], "frame_blocks", CASES[c][2], "snr_db", "10");
        size_t size = 0, antennas = 0, block_length = 0;
        ustm_code_shape(code, &size, NULL, &antennas, &block_length);
        const size_t bits = (size_t)log2((double)size),
                     rows = c == 4 ? (COUNT + 1) * antennas : COUNT * block_length;
        double *sent = test_malloc(2 * rows * antennas * sizeof *sent),
               *ratios = test_malloc(COUNT * bits * sizeof *ratios);
        uint32_t labels[COUNT], decided[COUNT];
        for (size_t i = 0; i < COUNT; i++) labels[i] = (uint32_t)(i * i * 37 % size);
        assert_done(ustm_modulate(code, settings, COUNT, labels, sent));
        assert_done(ustm_decode(code, settings, COUNT, sent, antennas, decided));
        assert_memory_equal(labels, decided, sizeof labels);
        for (size_t i = 0; i < 2 * rows * antennas; i++) sent[i] *= 100;
        assert_done(ustm_llr(code, settings, COUNT, sent, antennas, ratios));
        for (size_t i = 0; i < COUNT * bits; i++)
            assert_int_equal(ratios[i] < 0, labels[i / bits] >> (bits - 1 - i % bits) & 1);
        test_free(sent);
        test_free(ratios);
        ustm_settings_destroy(settings);
        ustm_code_destroy(code);
    }
}

TEST(a_code_goes_from_an_array_to_a_file_and_a_scenario) {
    static const double QPSK[] = {1, 0, 0, 1, -1, 0, 0, -1};
    static const uint32_t GRAY[] = {0, 1, 3, 2};
    ustm_code *code = NULL;
    assert_done(ustm_code_create(QPSK, 4, 1, 1, GRAY, NULL, &code));
    assert_done(ustm_code_save(code, "qpsk.ustm", NULL));
    ustm_code *read = opened("qpsk.ustm");
    assert_memory_equal(ustm_code_words(read), QPSK, sizeof QPSK);
    assert_memory_equal(ustm_code_labels(read), GRAY, sizeof GRAY);
    ustm_results *results = NULL;
    assert_done(ustm_code_measure(read, NULL, &results));
    assert_near(ustm_results_number(results, 0, "diversity_sum"), M_SQRT1_2, 1e-15);
    ustm_results_destroy(results);
    write_file("s.ini", "[code a]\nsource = qpsk.ustm\n");
    ustm_settings *settings = SETTINGS("snr_db", "3", "a.blocks", "50", "plot", "no");
    assert_done(ustm_run("s.ini", "out", settings, &results));
    assert_near(ustm_results_number(results, 0, "bits"), 100, 0);
    assert_contains(read_file("out/results.csv"), ustm_results_text(results, 0, "ber_high"));
    ustm_results_destroy(results);
    ustm_settings_destroy(settings);
    ustm_code_destroy(read);
    ustm_code_destroy(code);
}

TEST(bad_calls_are_refused) {
    ustm_code *code = opened("dpsk:4"), *made = NULL;
    ustm_settings *settings = SETTINGS("modulation", "differential", "frame_blocks", "2");
    ustm_results *results = NULL;
    double numbers[16] = {0};
    uint32_t labels[3] = {0, 4};
    assert_bad(ustm_simulate(NULL, NULL, &results), "code is NULL");
    assert_bad(ustm_code_open("sl2f5", NULL, NULL), "code is NULL");
    assert_bad(ustm_code_open("sl2f5", settings, &made), "modulation is not a key of a code");
    assert_bad(ustm_code_create(numbers, SIZE_MAX, 1, 1, NULL, NULL, &made), "outside the limits");
    assert_bad(ustm_settings_set(settings, "threads", "0"), "threads: ");
    assert_bad(ustm_settings_set(settings, "thread", "1"), "did you mean \"threads\"");
    assert_bad(ustm_modulate(code, NULL, 2, labels, numbers), "label 1 (counting from 0) is 4");
    assert_bad(ustm_decode(code, settings, 3, numbers, 1, labels), "do not fill whole frames");
    assert_bad(ustm_decode(code, NULL, 3, numbers, 1, NULL), "the output is NULL");
    ustm_settings_destroy(settings);
    ustm_code_destroy(code);
}

TEST(a_comparison_has_each_codes_own_rows_and_a_picture) {
    ustm_code *code = opened("dpsk:4");
    const ustm_code *const codes[] = {code, code};
    ustm_settings *shared = SETTINGS("snr_db", "0, 9", "blocks", "500"),
                  *own = SETTINGS("name", "b", "unitary", "no", "receiver", "coherent", "color",
                                  "red"),
                  *look = SETTINGS("b.label", "Known gains", "plot.size", "4x3");
    ustm_results *both = NULL, *alone = NULL;
    assert_bad(ustm_compare(2, codes, NULL, shared, &both), "two codes have the name");
    assert_done(ustm_compare(2, codes, (const ustm_settings *const[]){NULL, own}, shared, &both));
    assert_done(ustm_simulate(code, shared, &alone));
    assert_int_equal(ustm_results_rows(both), 4);
    assert_contains(ustm_results_csv(both), ustm_results_csv(alone));
    assert_string_equal(ustm_results_text(ustm_results_plot_keys(both), 0, "key"), "code b.color");
    assert_done(ustm_plot(ustm_results_csv(both), look, "a.svg"));
    assert_contains(read_file("a.svg"), "Known gains");
    assert_bad(ustm_plot(ustm_results_csv(alone), look, "a.svg"), "no curve \"b\"");
    assert_bad(ustm_plot("", NULL, "a.svg"), "results.csv");
    assert_bad(ustm_plot(NULL, NULL, "a.svg"), "csv is NULL");
    ustm_results_destroy(both);
    ustm_results_destroy(alone);
    ustm_settings_destroy(shared);
    ustm_settings_destroy(own);
    ustm_settings_destroy(look);
    ustm_code_destroy(code);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dbpsk_has_its_closed_form_and_the_host_keeps_its_handlers),
        cmocka_unit_test(a_call_can_be_cancelled_and_its_settings_used_again),
        cmocka_unit_test(labels_come_back_through_exactly_sized_buffers),
        IN_SCRATCH(a_code_goes_from_an_array_to_a_file_and_a_scenario),
        IN_SCRATCH(a_comparison_has_each_codes_own_rows_and_a_picture),
        cmocka_unit_test(bad_calls_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
