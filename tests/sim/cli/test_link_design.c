/* criterion = link, as users meet it. */
#include "tests/support/program.h"
#include "tests/support/simulate.h"

#define RUN "ustm run s.ini -o out --quiet --no-plot "
#define SMALL                                                                                      \
    "transmit_antennas = 2\nblock_length = 4\nsize = 8\ndesign_snr_db = 15\neffort = 3e-4\n"
#define DESIGN                                                                                     \
    "ustm design --quiet --transmit-antennas 2 --size 8 --design-snr-db 15 --effort 3e-4 "

/* The rates are those of designs by L-BFGS in an independent NumPy model. */
TEST(designs_reach_the_rates_of_an_independent_model) {
    static const struct {
        const char *keys;
        double snr_db, bler;
    } CASES[] = {
        {"fading = jakes\ndoppler = 0.05", 20, 0.000687},
        {"fading = rician\nk_factor = 3", 8, 0.00153},
        {"transmit_correlation = 0.9\nunitary = no", 12, 0.00301},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        const Outcome outcome =
            simulate("transmit_antennas = 2\nblock_length = 4\nsize = 32\nreceive_antennas = 2\n"
                     "criterion = link\neffort = 0.015\nreceiver = matched\npredictions = none\n"
                     "precision = 0.04\nsnr_db = %g\ndesign_snr_db = %g\n%s",
                     CASES[i].snr_db, CASES[i].snr_db, CASES[i].keys);
        CHECK(outcome.bler.value < 1.1 * CASES[i].bler + 4 * standard_error(outcome.bler),
              "%s: the BLER is %g", CASES[i].keys, outcome.bler.value);
    }
}

TEST(each_channel_of_a_sweep_has_a_design_that_its_file_can_repeat) {
    write_file("s.ini",
               "[simulation]\nsnr_db = 10\nblocks = 64\nreceiver = matched\n"
               "receive_antennas = 1, 3\n[channel]\nfading = rician-jakes\nk_factor_db = 1\n"
               "doppler = 0, 0.1\ntransmit_correlation = 0.3\nreceive_correlation = 0.6\n"
               "[code a]\ncriterion = link\nunitary = no\n" SMALL
               "[code b]\ncriterion = union\n" SMALL);
    program_expect(0, RUN);
    assert_string_equal(
        program_expect(0, "cd out/codes && LC_ALL=C ls").out,
        "a-receive_antennas=1-doppler=0.1.ustm\na-receive_antennas=1-doppler=0.ustm\n"
        "a-receive_antennas=3-doppler=0.1.ustm\na-receive_antennas=3-doppler=0.ustm\n"
        "b-receive_antennas=1.ustm\nb-receive_antennas=3.ustm\n");
    const char *path = "out/codes/a-receive_antennas=3-doppler=0.1.ustm";
    program_expect(
        0, format("eval \"$(sed -n 's/^# made: ustm design/ustm design/p' %s) -o b.ustm\"", path));
    assert_string_equal(read_file("b.ustm"), read_file(path));
    program_expect(0, "ustm run out/scenario.ini -o again --quiet --no-plot");
    assert_string_equal(read_file("again/results.csv"), read_file("out/results.csv"));
}

/* With no counts to lose, a run goes on under a new channel, and must not keep the old code. */
TEST(a_saved_code_is_tied_to_its_link) {
    static const char *const CODES[] = {SMALL "unitary = no\n",
                                        "source = random:2:32:4\nsubset = 8\ndesign_snr_db = 15\n"};
    for (size_t i = 0; i < COUNT_OF(CODES); i++) {
        write_file("s.ini", format("[simulation]\nsnr_db = 10\nblocks = 64\nreceiver = matched\n"
                                   "[channel]\nfading = jakes\ndoppler = 0.01\n"
                                   "[code a]\ncriterion = link\n%s",
                                   CODES[i]));
        program_expect(0, "rm -rf out; " RUN);
        const char *first = read_file("out/codes/a.ustm");
        program_expect(0, RUN "--resume --set simulation.blocks=128");
        assert_string_equal(read_file("out/codes/a.ustm"), first);
        assert_contains(program_expect(2, RUN "--resume --set channel.doppler=0.2").err,
                        "doppler was 0.01 and is now 0.2");

        program_expect(0, "rm -rf out; " RUN "--set simulation.estimator=none");
        program_expect(0, RUN "--resume --set channel.doppler=0.2");
        assert_contains(read_file("out/codes/a.ustm"), "--doppler 0.2");
        program_expect(0, "rm -rf fresh; " RUN "--set channel.doppler=0.2 -o fresh");
        assert_string_equal(read_file("out/results.csv"), read_file("fresh/results.csv"));
    }
}

static Ran run_section(int status, const char *keys) {
    write_file(
        "s.ini",
        format("[simulation]\nsnr_db = 10\nblocks = 64\npredictions = none\n[code a]\n%s\n", keys));
    return program_expect(status, "rm -rf out; " RUN);
}

TEST(a_design_for_another_link_gets_a_note) {
    assert_string_equal(
        run_section(0, SMALL "criterion = union\nfading = jakes\ndoppler = 0, 0.01, 0.02").err,
        "ustm: note: [code a]: criterion union assumes uncorrelated Rayleigh block fading, and "
        "this "
        "channel is another; criterion = link designs for it\n");
    assert_contains(run_section(0, SMALL "criterion = link\nfading = jakes\ndoppler = 0.1").err,
                    "[code a]: criterion link designs for receiver = matched");
    assert_string_equal(run_section(0, SMALL "criterion = union\nreceive_correlation = 0.5").err,
                        "");
    assert_string_equal(run_section(0, SMALL "criterion = link").err, "");
    assert_contains(program_expect(0, DESIGN "--criterion exact --fading none -o a.ustm").err,
                    "criterion = link designs for it");
    assert_contains(program_expect(0, DESIGN "--criterion link --doppler 0.1 -o b.ustm").err,
                    "doppler has no effect without fading = jakes");
    /* Points of one amplitude are no repeats to a receiver that knows the direct path. */
    assert_string_equal(
        program_expect(0, "ustm design --quiet --start psk:4 --unitary no --criterion link "
                          "--design-snr-db 9 --fading none --effort 3e-4 -o c.ustm")
            .err,
        "");
}

TEST(what_cannot_be_designed_is_refused) {
    static const char *const CASES[][2] = {
        {"--criterion link --fading jakes", "--fading: fading = jakes needs doppler"},
        {"--criterion link --fading jakes --doppler 0,0.1", "only a scenario sweeps"},
        {"--criterion link --unitary no", "so it needs a block_length"},
        {"--criterion link --block-length 1", "block_length must exceed transmit_antennas"},
        {"--criterion union --unitary no --block-length 4", "unitary = no needs criterion = link"},
        {"--criterion link --unitary no --block-length 4 --structure AkB", "needs structure free"},
        {"--criterion link --unitary no --block-length 4 --method anneal", "keep the mean power"},
        {"--criterion link --unitary no --block-length 4 --method genetic", "keep the mean power"},
        {"--criterion link --size 131072", "needs an effort of at least"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        assert_contains(program_expect(2, format(DESIGN "%s -o a.ustm", CASES[i][0])).err,
                        CASES[i][1]);
    const char *square = "transmit_antennas = 2\nsize = 4\ncriterion = link\ndesign_snr_db = 15\n"
                         "effort = 3e-4\nmodulation = differential\n";
    assert_contains(run_section(2, format("%stransmit_correlation = 0.5", square)).err,
                    "s.ini:8: [code a]: criterion link designs for the matched receiver");
    run_section(0, format("%sreceiver = matched\nfading = jakes\ndoppler = 0.05", square));
    assert_contains(run_section(2, "source = qam:16\nsubset = 4\ncriterion = link").err,
                    "criterion link needs design_snr_db");
    assert_contains(run_section(2, "source = sl2f3\ncriterion = link").err,
                    "criterion is a design key");
}

/* A corner of 16-QAM has 18 / 10 of the mean power. */
TEST(info_gives_the_peak_power) {
    assert_contains(program_expect(0, "ustm info qam:16").out,
                    "1.800000 times the mean in one row, 1.800000 at one antenna");
    assert_contains(program_expect(0, "ustm info --unitary no cyclic:4:1,1").out,
                    "1.000000 times the mean in one row, 2.000000 at one antenna");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_SCRATCH(designs_reach_the_rates_of_an_independent_model),
        IN_SCRATCH(each_channel_of_a_sweep_has_a_design_that_its_file_can_repeat),
        IN_SCRATCH(a_saved_code_is_tied_to_its_link),
        IN_SCRATCH(a_design_for_another_link_gets_a_note),
        IN_SCRATCH(what_cannot_be_designed_is_refused),
        IN_SCRATCH(info_gives_the_peak_power),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
