/* The families of single symbols, and of random words. */
#include "codes/families/source.h"
#include "tests/support/simulate.h"

TEST(symbols_have_mean_power_1_and_every_label) {
    static const char *const NAMES[] = {
        "psk:2",     "psk:3",          "psk:131072",     "qam:4",
        "qam:65536", "unipolar-pam:2", "unipolar-pam:5", "unipolar-pam:131072"};
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
        Code code = code_named(NAMES[i]);
        REQUIRE(code.nonunitary && code.antennas == 1 && code_block_length(&code) == 1);
        assert_int_equal(code.size, strtoul(strchr(NAMES[i], ':') + 1, NULL, 10));
        uint32_t *words = labels_invert(&code);
        double power = 0;
        for (size_t l = 0; l < code.size; l++) {
            power += complex_power(code.words[l]);
            assert_int_equal(code.labels[words[l]], l);
        }
        assert_near(power / (double)code.size, 1, 1e-11);
        free(words);
        code_destroy(&code);
    }
}

static void check_neighbours_differ_in_one_bit(const char *name, double distance, size_t pairs) {
    Code code = code_named(name);
    for (size_t l = 0; l < code.size; l++)
        for (size_t k = 0; k < l; k++) {
            if (cabs(code.words[l] - code.words[k]) > distance + 1e-12) continue;
            assert_int_equal(__builtin_popcount(code.labels[l] ^ code.labels[k]), 1);
            pairs--;
        }
    assert_int_equal(pairs, 0);
    code_destroy(&code);
}

TEST(psk_and_qam_have_gray_labels) {
    check_neighbours_differ_in_one_bit("psk:2", 2, 1);
    check_neighbours_differ_in_one_bit("psk:16", 2 * sin(M_PI / 16), 16);
    check_neighbours_differ_in_one_bit("qam:4", M_SQRT2, 4);
    check_neighbours_differ_in_one_bit("qam:64", 2 / sqrt(42), 112);
}

TEST(qam_has_the_symbols_of_pilot_qam_and_unipolar_pam_rises_evenly) {
    Code qam = code_named("qam:64"), pilots = code_named("pilot-qam:2:1:64"),
         pam = code_named("unipolar-pam:4");
    for (size_t l = 0; l < qam.size; l++)
        assert_near(cabs(qam.words[l] - M_SQRT2 * code_word(&pilots, l)[1]), 0, 1e-15);
    for (size_t l = 0; l < pam.size; l++) {
        assert_near(cabs(pam.words[l] - (double)l / sqrt(3.5)), 0, 1e-15);
        assert_int_equal(pam.labels[l], l);
    }
    code_destroy(&qam);
    code_destroy(&pilots);
    code_destroy(&pam);
}

static double gaussian_tail(double x) { return erfc(x / M_SQRT2) / 2; }

static Estimate ber_at_6_db(const char *source, const char *receiver, const char *fading) {
    return simulate("source = %s\nreceiver = %s\nfading = %s\nsnr_db = 6\nblocks = 200000", source,
                    receiver, fading)
        .ber;
}

/* Proakis, "Digital Communications"; on-off keying errs as two exponentials at a threshold. */
TEST(error_rates_are_the_textbook_ones) {
    const double rho = from_db(6), d = sqrt(rho / 5), threshold = log1p(2 * rho) / (2 * rho);
    const Estimate bpsk = ber_at_6_db("psk:2", "coherent", "none"),
                   faded = ber_at_6_db("psk:2", "coherent", "rayleigh"),
                   qam = ber_at_6_db("qam:16", "coherent", "none"),
                   on_off = ber_at_6_db("unipolar-pam:2", "noncoherent", "rayleigh");
    assert_agrees(bpsk, gaussian_tail(sqrt(2 * rho)), 0);
    assert_agrees(faded, (1 - sqrt(rho / (1 + rho))) / 2, 0);
    assert_agrees(qam, (3 * gaussian_tail(d) + 2 * gaussian_tail(3 * d) - gaussian_tail(5 * d)) / 4,
                  0);
    assert_agrees(on_off, (exp(-threshold * (1 + 2 * rho)) + 1 - exp(-threshold)) / 2, 0);
}

/* An entry u of an isotropic word has the mean 0, E |u|^2 = 1 / T and E |u|^4 = 2 / (T (T + 1)). */
TEST(random_words_are_unitary_and_isotropic) {
    static const char *const NAMES[] = {"random:1:4000", "random:3:4000", "random:2:4000:5:7"};
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
        Code code = code_named(NAMES[i]);
        const double rows = (double)code.rows, size = (double)code.size;
        for (size_t l = 0; l < code.size; l++)
            REQUIRE(matrix_unitary_error(code.rows, code.antennas, code_word(&code, l)) < 1e-15);
        for (size_t entry = 0; entry < code_entries(&code); entry++) {
            Complex mean = 0;
            double fourth = 0;
            for (size_t l = 0; l < code.size; l++) {
                mean += code_word(&code, l)[entry] / size;
                fourth += pow(cabs(code_word(&code, l)[entry]), 4) / size;
            }
            const double eighth = 24 / (rows * (rows + 1) * (rows + 2) * (rows + 3));
            assert_near(cabs(mean), 0, 4 / sqrt(rows * size));
            assert_near(fourth, 2 / (rows * (rows + 1)), 4 * sqrt(eighth / size));
        }
        code_destroy(&code);
    }
}

static uint64_t fingerprint_of(const char *name) {
    Code code = code_named(name);
    const uint64_t fingerprint = code_fingerprint(&code);
    code_destroy(&code);
    return fingerprint;
}

TEST(a_random_code_is_square_and_has_seed_1_by_default) {
    REQUIRE(fingerprint_of("random:2:8") == fingerprint_of("random:2:8:2:1"));
    REQUIRE(fingerprint_of("random:2:8") != fingerprint_of("random:2:8:2:2"));
}

TEST(bad_parameters_are_refused) {
    static const char *const CASES[][2] = {{"psk:1", "Q: "},
                                           {"psk:131073", "Q: "},
                                           {"qam:2", "psk:2"},
                                           {"qam:32", "a power of 4"},
                                           {"qam:36", "a power of 4"},
                                           {"qam:131072", "a power of 4"},
                                           {"qam:262144", "Q: "},
                                           {"unipolar-pam:1", "Q: "},
                                           {"random:2", "random:M:L[:T[:seed]]"},
                                           {"random:3:8:2", "T: "},
                                           {"random:2:8:4:-1", "seed: "}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Error error = {0};
        Code code = {0};
        assert_refused(source_load(CASES[i][0], ".", false, &code, &error), CASES[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(symbols_have_mean_power_1_and_every_label),
        cmocka_unit_test(psk_and_qam_have_gray_labels),
        cmocka_unit_test(qam_has_the_symbols_of_pilot_qam_and_unipolar_pam_rises_evenly),
        cmocka_unit_test(error_rates_are_the_textbook_ones),
        cmocka_unit_test(random_words_are_unitary_and_isotropic),
        cmocka_unit_test(a_random_code_is_square_and_has_seed_1_by_default),
        cmocka_unit_test(bad_parameters_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
