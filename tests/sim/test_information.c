/* The mutual information and the bit information, against quadrature and independent models. */
#include "sim/estimate/point.h"
#include "tests/support/release.h"
#include "tests/support/simulate.h"

#define BOTH "mutual_information = yes\nbit_information = yes\n"

typedef struct {
    double word, bits;
} Entropies;

/* In bits, of Gray-labelled PAM with 2 or 4 levels `spacing` apart, in noise of variance 1/2. */
static Entropies pam_entropies(unsigned levels, double spacing) {
    const double step = 0.05;
    Entropies sums = {0, 0};
    for (unsigned sent = 0; sent < levels; sent++)
        for (int node = -140; node <= 140; node++) {
            const double noise = node * step, weight = step * exp(-noise * noise) / sqrt(M_PI);
            double others = 0, sides[2][2] = {{0}};
            for (unsigned level = 0; level < levels; level++) {
                const double distance = noise + spacing * ((double)sent - level),
                             ratio = exp(noise * noise - distance * distance);
                const unsigned differing = sent ^ sent >> 1 ^ level ^ level >> 1;
                others += level == sent ? 0 : ratio;
                sides[0][differing & 1] += ratio;
                sides[1][differing >> 1] += ratio;
            }
            sums.word += weight * log1p(others) / M_LN2 / levels;
            for (int k = 0; k < 2; k++)
                sums.bits += weight * log1p(sides[k][1] / sides[k][0]) / M_LN2 / levels;
        }
    return sums;
}

/* Of BPSK, or of 16-QAM as two such PAMs. */
static Entropies noise_entropies(size_t size, double rho) {
    if (size == 2) return pam_entropies(2, 2 * sqrt(rho));
    const Entropies half = pam_entropies(4, 2 * sqrt(rho / 10));
    return (Entropies){2 * half.word, 2 * half.bits};
}

/* Their mean over the gamma-distributed power of `paths` Rayleigh gains. */
static Entropies faded_entropies(size_t size, double rho, double paths) {
    const double step = 0.25;
    Entropies sums = {0, 0};
    for (int node = -80; node < 14; node++) {
        const double power = exp(node * step),
                     weight = step * pow(power, paths) * exp(-power) / tgamma(paths);
        const Entropies at = noise_entropies(size, rho * power);
        sums = (Entropies){sums.word + weight * at.word, sums.bits + weight * at.bits};
    }
    return sums;
}

/* `uses` are the channel uses of a word. Each estimator must come within four of its own standard
 * errors, and those must be a small share of the entropy, however small that is. */
static void check_link(const char *keys, size_t size, double uses, Entropies exact) {
    const double bits = log2((double)size), entropies[] = {exact.word, exact.bits};
    const StopRule rule = {.bits = (unsigned)bits, .entropy = bits * M_LN2, .information = 3};
    for (int forced = 0; forced < 2; forced++) {
        const Outcome outcome = simulate(BOTH "%s\npredictions = none\nestimator = %s", keys,
                                         forced ? "importance" : "auto");
        assert_int_equal(outcome.point.stop, STOP_PRECISION);
        const double found[] = {outcome.information, outcome.bit_information};
        for (InformationKind kind = 0; kind < INFORMATION_KINDS; kind++) {
            const double error =
                bits * point_information_margin(&outcome.point, &rule, kind) / Z_95;
            assert_near(bits - uses * found[kind], entropies[kind], 4 * error);
            REQUIRE(error < 0.04 * entropies[kind]);
        }
    }
}

TEST(bpsk_and_qam_in_noise_alone) {
    check_link("source = psk:2\nreceiver = coherent\nfading = none\nsnr_db = -2", 2, 1,
               noise_entropies(2, from_db(-2)));
    check_link("source = qam:16\nreceiver = matched\nfading = none\nsnr_db = 5", 16, 1,
               noise_entropies(16, from_db(5)));
    check_link("source = qam:16\nreceiver = coherent\nfading = none\nsnr_db = 21", 16, 1,
               noise_entropies(16, from_db(21)));
}

TEST(bpsk_and_qam_with_known_rayleigh_gains) {
    check_link("source = psk:2\nreceiver = coherent\nsnr_db = 30", 2, 1,
               faded_entropies(2, from_db(30), 1));
    check_link("source = qam:16\nreceiver = coherent\nreceive_antennas = 2\nsnr_db = 4", 16, 1,
               faded_entropies(16, from_db(4), 2));
}

/* With known gains, a square code is its word alone, and Alamouti's is QPSK on each symbol. */
TEST(square_codes_with_known_gains_are_their_symbols) {
    check_link("source = dpsk:2\nreceiver = coherent\nsnr_db = 3", 2, 2,
               faded_entropies(2, from_db(3), 1));
    check_link("source = dpsk:2\nreceiver = coherent\nmodulation = differential\nframe_blocks = 5\n"
               "fading = jakes\ndoppler = 0.1\nsnr_db = 3",
               2, 1, faded_entropies(2, from_db(3), 1));
    const Entropies bit = faded_entropies(2, from_db(12) / 4, 2);
    check_link("source = alamouti:4\nreceiver = coherent\nmodulation = differential\nsnr_db = 12",
               16, 2, (Entropies){4 * bit.word, 4 * bit.bits});
}

/* The bound on the scores must hold at the informations' tilt, with every previous block. */
TEST(known_gains_that_move_and_are_correlated_are_sampled_as_they_are_counted) {
    const char *const keys =
        BOTH "source = random:3:4\nreceiver = coherent\nmodulation = differential\n"
             "frame_blocks = 3\nfading = jakes\ndoppler = 0.005\ntransmit_correlation = 0.9\n"
             "snr_db = 10\npredictions = none\nestimator = ";
    const Outcome counted = simulate("%splain", keys), sampled = simulate("%simportance", keys);
    const StopRule rule = {.bits = 2, .entropy = 2 * M_LN2, .information = 3};
    assert_int_equal(sampled.point.estimator, ESTIMATOR_IMPORTANCE);
    assert_int_equal(sampled.point.stop, STOP_PRECISION);
    assert_agrees(sampled.bler, counted.bler.value, standard_error(counted.bler));
    const double margin =
        hypot(point_information_margin(&counted.point, &rule, INFORMATION_MUTUAL),
              point_information_margin(&sampled.point, &rule, INFORMATION_MUTUAL));
    assert_near(sampled.information, counted.information, 4 * margin / Z_95 * 2 / 3);
}

/* A frame has one draw of the gains, so four frames show little of their spread. */
TEST(the_interval_of_a_few_frames_holds) {
    const StopRule rule = {.bits = 1, .entropy = M_LN2, .information = 1};
    const double exact = 1 - faded_entropies(2, from_db(6), 1).word;
    unsigned covered = 0;
    for (unsigned seed = 0; seed < 200; seed++) {
        const Outcome outcome =
            simulate("source = dpsk:2\nreceiver = coherent\nmodulation = differential\nsnr_db = 6\n"
                     "frame_blocks = 50\nblocks = 200\nmutual_information = yes\n"
                     "predictions = none\nseed = %u",
                     seed);
        const Estimate found =
            point_information_interval(&outcome.point, &rule, INFORMATION_MUTUAL);
        covered += found.low <= exact && exact <= found.high;
        REQUIRE(found.high - found.low < 0.9);
    }
    REQUIRE(covered >= 180);
}

/* Two blocks of correlation c = rho J0 / (1 + rho) make the log-likelihood ratio a difference of
 * exponentials, of means 2 c / (1 - c) and 2 c / (1 + c). */
TEST(dbpsk_with_moving_gains_and_the_matched_receiver) {
    const double rho = from_db(15), c = rho * j0(2 * M_PI * 0.05) / (1 + rho), step = 0.01,
                 right = 2 * c / (1 - c), wrong = 2 * c / (1 + c);
    double entropy = 0;
    for (int node = 0; node < 6000; node++) {
        const double x = (node + 0.5) * step;
        entropy += step *
                   (exp(-x / right) * log2(1 + exp(-x)) + exp(-x / wrong) * log2(1 + exp(x))) /
                   (right + wrong);
    }
    check_link("source = dpsk:2\nreceiver = matched\nmodulation = differential\nframe_blocks = 20\n"
               "fading = jakes\ndoppler = 0.05\nsnr_db = 15",
               2, 1, (Entropies){entropy, entropy});
}

/* From a NumPy model, to about 0.004. */
TEST(the_matched_receiver_meets_an_independent_model) {
    static const struct {
        const char *keys;
        double mutual, bit;
    } MODELLED[] = {
        {"sl2f5\nreceive_antennas = 2\nfading = rician\nk_factor = 5\nsnr_db = 10", 1.553, NAN},
        {"cube-split:4:1\nreceive_antennas = 4\nsnr_db = 2", 1.493, 1.3},
        {"alamouti:4\nreceive_antennas = 3\nfading = rician-jakes\ndoppler = 0.05\nk_factor = 2\n"
         "transmit_correlation = 0.8\nreceive_correlation = 0.6\nsnr_db = 4",
         0.9159, 0.9154},
        {"pilot-qam:3:1:4\nreceive_antennas = 2\nfading = jakes\ndoppler = 0.05\nsnr_db = 8", 1.141,
         1.1},
        {"unipolar-pam:4\nreceive_antennas = 32\nreceive_correlation = 0.9\nsnr_db = 5", 1.638,
         1.532}};
    for (size_t i = 0; i < COUNT_OF(MODELLED); i++) {
        const Outcome outcome =
            simulate(BOTH "source = %s\nreceiver = matched\nblocks = 50000\npredictions = none",
                     MODELLED[i].keys);
        assert_near(outcome.information, MODELLED[i].mutual, 0.01);
        if (isnan(MODELLED[i].bit))
            REQUIRE(isnan(outcome.bit_information));
        else
            assert_near(outcome.bit_information, MODELLED[i].bit, 0.01);
    }
}

TEST(either_information_is_the_same_without_the_other) {
    for (int forced = 0; forced < 2; forced++) {
        const char *keys =
            format("source = cube-split:2:2\nsnr_db = 20\nblocks = 1000\nestimator = %s",
                   forced ? "importance" : "plain");
        const Outcome both = simulate(BOTH "%s", keys),
                      mutual = simulate("mutual_information = yes\n%s", keys),
                      bit = simulate("bit_information = yes\n%s", keys);
        assert_near(mutual.information, both.information, 1e-12);
        assert_near(bit.bit_information, both.bit_information, 1e-12);
        REQUIRE(isnan(mutual.bit_information) && isnan(bit.information));
        REQUIRE(both.bit_information < both.information);
    }
}

TEST(an_information_of_zero_is_precise_too) {
    const Outcome outcome = simulate(BOTH "source = psk:4\nsnr_db = 10\nmax_blocks = 1e6");
    assert_int_equal(outcome.point.stop, STOP_PRECISION);
    assert_near(outcome.information, 0, 1e-9);
    assert_near(outcome.bit_information, 0, 1e-9);
}

TEST(a_curve_that_cannot_have_it_is_told_why) {
    static const char *const CASES[][2] = {
        {"source = dpsk:4\nfading = jakes\ndoppler = 0.01", "use receiver = matched"},
        {"source = pilot-qam:2:1:4\nreceiver = pilot", "use receiver = matched"},
        {"source = cube-split:2:1\nreceiver = greedy", "use receiver = matched"},
        {"source = dpsk:4\nmodulation = differential\nreceiver = feedback\nwindow = 3",
         "use receiver = matched"},
        {"source = dpsk:3", "no bit information: that needs a size that is a power of two"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        write_file("s.ini", format("[code a]\n" BOTH "snr_db = 5\nblocks = 64\n%s\n", CASES[i][0]));
        assert_contains(program_expect(0, "ustm run s.ini -o out --no-plot --overwrite").err,
                        CASES[i][1]);
        assert_contains(read_file("out/results.csv"), ",blocks,\n");
    }
    write_file("s.ini", "[code a]\nsource = pilot-qam:12:1:4\nreceiver = coherent\nsnr_db = "
                        "5\nbit_information = yes\n");
    assert_contains(program_expect(2, "ustm run s.ini -o big").err,
                    "bit_information = yes needs a list");
}

static void write_scenario(const char *keys, const char *precision) {
    write_file("s.ini", format("[code a]\nsource = qam:16\nreceiver = coherent\nsnr_db = 5, 45\n"
                               "receive_antennas = 1, 2\n%sprecision = %s\n",
                               keys, precision));
}

TEST(the_column_comes_last_and_resumes_to_the_same_bytes) {
    write_scenario(BOTH, "0.03");
    program_expect(0, "ustm run s.ini -o whole --no-plot --threads 1");
    assert_contains(read_file("whole/results.csv"), "mutual_information,stop,bit_information\n");
    assert_contains(read_file("whole/plot.gp"), "bit information");
    write_scenario(BOTH, "0.2");
    program_expect(0, "ustm run s.ini -o parts --no-plot --threads 2");
    write_scenario("mutual_information = yes\n", "0.03");
    assert_contains(program_expect(2, "ustm run s.ini -o parts --no-plot --resume").err,
                    "bit_information was yes");
    program_expect(0, "ustm run s.ini -o without --no-plot");
    assert_contains(read_file("without/results.csv"), "mutual_information,stop\n");
    write_scenario(BOTH "estimator = plain\nmax_blocks = 1000\n", "0.001");
    program_expect(0, "ustm run s.ini -o capped --no-plot");
    write_scenario(BOTH "estimator = plain\nmax_blocks = 30000\n", "0.001");
    program_expect(0, "ustm run s.ini -o capped --no-plot --resume --threads 2");
    program_expect(0, "ustm run s.ini -o straight --no-plot --threads 1");
    assert_string_equal(read_file("capped/results.csv"), read_file("straight/results.csv"));
}

/* Release 2 ignored the key with this receiver, so its tallies have no entropy. */
TEST(a_coherent_point_of_release_2_is_run_again_to_the_same_counts) {
    const char *study = release_fixture(2, "coherent-information");
    assert_contains(resume_copy(study, "study.ini").err, "without their mutual information");
    program_expect(0, RUN "study.ini -o fresh");
    assert_string_equal(read_file("run/results.csv"), read_file("fresh/results.csv"));
    if (ROUNDS_AS_RELEASES)
        program_expect(0, format("cut -d, -f1-9 '%s/run/results.csv' >old && cut -d, -f1-9 "
                                 "run/results.csv | diff old -",
                                 study));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bpsk_and_qam_in_noise_alone),
        cmocka_unit_test(bpsk_and_qam_with_known_rayleigh_gains),
        cmocka_unit_test(square_codes_with_known_gains_are_their_symbols),
        cmocka_unit_test(known_gains_that_move_and_are_correlated_are_sampled_as_they_are_counted),
        cmocka_unit_test(the_interval_of_a_few_frames_holds),
        cmocka_unit_test(dbpsk_with_moving_gains_and_the_matched_receiver),
        cmocka_unit_test(the_matched_receiver_meets_an_independent_model),
        IN_SCRATCH(either_information_is_the_same_without_the_other),
        cmocka_unit_test(an_information_of_zero_is_precise_too),
        IN_SCRATCH(a_curve_that_cannot_have_it_is_told_why),
        IN_SCRATCH(the_column_comes_last_and_resumes_to_the_same_bytes),
        IN_SCRATCH(a_coherent_point_of_release_2_is_run_again_to_the_same_counts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
