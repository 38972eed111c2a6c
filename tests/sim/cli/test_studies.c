/* Sweeps and targets, against the closed forms of DBPSK. */
#include "tests/support/program.h"

#define RUN "ustm run s.ini --no-plot "
#define DBPSK "[code a]\nsource = dpsk:2\n"

static double from_db(double decibels) { return pow(10, decibels / 10); }
static double to_db(double ratio) { return 10 * log10(ratio); }

static double jakes_ber(double snr_db, double doppler, double antennas) {
    const double rho = from_db(snr_db),
                 p = (1 + rho * (1 - j0(2 * M_PI * doppler))) / (2 * (1 + rho));
    return antennas == 1 ? p : p * p * (3 - 2 * p);
}

static void assert_row_meets(const CsvTable *table, size_t row, double exact) {
    assert_near(table_number(table, row, "ber"), exact,
                table_number(table, row, "ber_high") - table_number(table, row, "ber_low"));
}

TEST(a_sweep_runs_every_combination_and_names_it) {
    write_file("s.ini",
               "[simulation]\nsnr_db = 10, 40\nreceive_antennas = 1,2\nmodulation = differential\n"
               "[channel]\nfading = jakes\ndoppler = 1e-10, 0.01:0.01:0.02\n" DBPSK
               "[code still]\nsource = dpsk:2\nfading = rayleigh\nreceive_antennas = 1\n");
    assert_contains(program_expect(0, RUN "-o out").out, "a, receive_antennas=2, doppler=1e-10");
    CsvTable table = read_table("out/results.csv");
    REQUIRE(table.rows == 1 + 12 + 2 && table.columns == 23);
    for (size_t row = 1; row < table.rows; row++) {
        const double doppler = table_number(&table, row, "doppler");
        REQUIRE(isnan(doppler) == (row > 12) &&
                !strcmp(table_text(&table, row, "code"), row > 12 ? "still" : "a"));
        assert_row_meets(&table, row,
                         jakes_ber(table_number(&table, row, "snr_db"), row > 12 ? 0 : doppler,
                                   table_number(&table, row, "receive_antennas")));
    }
    csv_destroy(&table);
    program_expect(
        0, "ustm run out/scenario.ini --no-plot -o again && cmp out/results.csv again/results.csv");
}

/* A looser goal keeps the saved counts, so it shows which work was taken up. */
TEST(adding_a_value_keeps_the_other_rows_and_their_work) {
    write_file("s.ini", "[code a]\ntransmit_antennas = 1\neffort = 0.001\nsize = 4\nsnr_db = "
                        "9\nfading = rician\nk_factor = 2\n");
    program_expect(0, RUN "-o grown && cut -d, -f1-22 grown/results.csv | tail -1 >row");
    program_expect(
        0, RUN
        "-o fresh --set 'a.k_factor=1, 2' --set 'a.size=2, 4' && grep -qFf row fresh/results.csv");
    REQUIRE(*read_file("fresh/codes/a-size=2.ustm") && *read_file("fresh/codes/a-size=4.ustm"));
    program_expect(0, RUN "-o grown --resume --set 'a.k_factor=1, 2' --set 'a.size=2, 4' --set "
                          "a.precision=0.9 && grep -qFf row grown/results.csv");
    program_expect(0, RUN
                   "-o grown --resume --set a.precision=0.9 && grep -qFf row grown/results.csv");
}

static size_t occurrences(const char *text, const char *part) {
    size_t count = 0;
    for (; (text = strstr(text, part)) != NULL; text++) count++;
    return count;
}

TEST(each_note_of_a_sweep_is_given_once) {
    write_file("s.ini", "[simulation]\nsnr_db = 5\nblocks = 100\nmutual_information = yes\n" DBPSK
                        "fading = jakes\ndoppler = 0, 0.01, 0.02\nreceive_antennas = 1, 2\n"
                        "[code b]\nsource = psk:4\nreceiver = matched\nfading = rician\n"
                        "k_factor = 1, 0\nreceive_antennas = 1, 2\n");
    const char *notes = program_expect(0, RUN).err;
    assert_contains(notes, "doppler=0.01] gets no mutual information");
    assert_int_equal(occurrences(notes, "gets no mutual information"), 1);
    assert_int_equal(occurrences(notes, "are repeated"), 1);
}

TEST(bad_sweeps_are_refused) {
    static const char *const CASES[][2] = {
        {"receive_antennas = 1:20\nfading = jakes\ndoppler = 0:0.01:0.2",
         "more curves than the limit, 256"},
        {"receive_antennas = 1, 2, 1", "1 is given twice"},
        {"receive_antennas = 1:0.5:2", "1.5 is not a whole number"},
        {"fading = jakes\ndoppler = 0.1, 0.7", "0.7 is outside the limits"},
        {"fading = jakes\ndoppler = 0,01", "ambiguous"},
        {"subset = 1,024", "write 1024, or the list 1, 024"},
        {"subset = 2, 3", "[code a, subset=3]: a subset of 3"},
        {"ebn0_db = 3", "snr_db is also given"},
        {"fading = rician\nk_factor = 1\nk_factor_db = 0", "k_factor is also given"},
        {"target_ber = 2", "not an error rate"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        write_file("s.ini", format(DBPSK "snr_db = 5\n%s\n", CASES[i][0]));
        assert_contains(program_expect(2, RUN).err, CASES[i][1]);
    }
    assert_contains(program_expect(2, "ustm design --transmit-antennas 1 --size 2:4 -o a.ustm").err,
                    "only a scenario sweeps");
}

/* In blocks, DBPSK has half a bit a row, so rho is half of Eb/N0. */
TEST(ebn0_and_k_factor_in_db) {
    write_file("s.ini", "[simulation]\nsnr_db = 1\n" DBPSK
                        "ebn0_db = 0, 12\nfading = rician\nk_factor_db = 6\n");
    program_expect(0, RUN "-o out");
    CsvTable table = read_table("out/results.csv");
    REQUIRE(table.rows == 3 && table.columns == 22 &&
            !strcmp(table_text(&table, 1, "ebn0_db"), "0"));
    const double k = from_db(6), rho = from_db(12) / 2;
    assert_row_meets(&table, 2, (1 + k) / (2 * (1 + k + rho)) * exp(-k * rho / (1 + k + rho)));
    csv_destroy(&table);
}

TEST(stop_below_skips_the_higher_snrs_in_any_order_and_on_resuming) {
    write_file("s.ini", DBPSK "snr_db = 50, 10, 40, 30\n");
    program_expect(0, RUN "-o out --set a.stop_below=1e-3 && " RUN "-o all");
    CsvTable table = read_table("out/results.csv");
    for (size_t row = 1; row <= 4; row++)
        REQUIRE(isnan(table_number(&table, row, "bler")) == row % 2 &&
                !strcmp(table_text(&table, row, "stop"), row % 2 ? "skipped" : "precision"));
    csv_destroy(&table);
    program_expect(
        0, "cp -r all both && " RUN
           "-o both --resume --set a.stop_below=1e-3 && cmp out/results.csv both/results.csv");
    program_expect(0, RUN "-o out --resume && cmp out/results.csv all/results.csv");
}

static size_t find_row(const CsvTable *table, const char *code, const char *measure,
                       double target) {
    for (size_t row = 1; row < table->rows; row++)
        if (!strcmp(table_text(table, row, "code"), code) &&
            !strcmp(table_text(table, row, "measure"), measure) &&
            table_number(table, row, "target") == target)
            return row;
    check_fail(__FILE__, __LINE__, "no row for %s at %g", code, target);
}

static void assert_target(const CsvTable *table, const char *code, double target, double exact,
                          double widest) {
    const size_t row = find_row(table, code, "ber", target);
    const double width =
        table_number(table, row, "snr_db_high") - table_number(table, row, "snr_db_low");
    CHECK(width <= 2 * widest, "%s at %g is known only to %g dB", code, target, width / 2);
    assert_near(table_number(table, row, "snr_db"), exact, width);
}

TEST(targets_are_found_between_far_points_and_beyond_them) {
    write_file("s.ini", "[simulation]\nsnr_db = 5, 45\ntarget_ber = 0.2, 1e-3, 1e-7\n" DBPSK
                        "[code noise]\nsource = dpsk:2\nfading = awgn\n"
                        "[code moving]\nsource = dpsk:2\nfading = jakes\ndoppler = 0.005\n"
                        "[code counted]\nsource = dpsk:2\nfading = awgn\nblocks = 100\nestimator = "
                        "plain\ntarget_ber = 1e-3, 1e-12\nmax_blocks = 3e6\n"
                        "[plot]\ncurves = ber\nx_axis = ebn0_db\n");
    const Ran ran = program_expect(0, RUN "-o out");
    CsvTable table = read_table("out/summary.csv");
    static const double TARGETS[] = {0.2, 1e-3, 1e-7};
    for (size_t i = 0; i < COUNT_OF(TARGETS); i++) {
        assert_target(&table, "a", TARGETS[i], to_db(0.5 / TARGETS[i] - 1), 0.056);
        assert_target(&table, "noise", TARGETS[i], to_db(-log(2 * TARGETS[i])), 0.056);
    }
    assert_target(&table, "counted", 1e-3, to_db(-log(2e-3)), 0.056);
    assert_target(&table, "moving", 1e-3, to_db((1 - 2e-3) / (2e-3 - (1 - j0(2 * M_PI * 0.005)))),
                  0.056);
    const size_t floor = find_row(&table, "moving", "ber", 1e-7),
                 found = find_row(&table, "a", "ber", 1e-7);
    REQUIRE(isnan(table_number(&table, floor, "snr_db")) &&
            table_number(&table, floor, "snr_db_low") == 100);
    REQUIRE(isnan(table_number(&table, find_row(&table, "counted", "ber", 1e-12), "snr_db")));
    assert_near(table_number(&table, found, "ebn0_db") - table_number(&table, found, "snr_db"),
                to_db(2), 2e-3);
    csv_destroy(&table);
    assert_contains(ran.err,
                    "[code moving] has no SNR for target_ber = 1e-07: it is not reached by 100 dB");
    assert_contains(ran.out, "Eb/N0/dB at a BER of");
    assert_contains(ran.out, "-55.");
    program_expect(0, RUN "-o grown --threads 1 --set simulation.target_ber=1e-3 && " RUN
                          "-o grown --resume && cmp out/summary.csv grown/summary.csv");
}

/* On noise alone the curve bends most, so a straight line between far points is far off. */
TEST(the_decades_intervals_allow_for_the_bend) {
    write_file("s.ini", DBPSK "fading = awgn\nsnr_db = -4:4:16\n");
    program_expect(0, RUN "-o out");
    CsvTable table = read_table("out/summary.csv");
    REQUIRE(table.rows == 1 + 2 * 17 && table.columns == 12);
    for (size_t row = 1; row < table.rows; row++) {
        const double exact = to_db(-log(2 * table_number(&table, row, "target")));
        REQUIRE(table_number(&table, row, "snr_db_low") <= exact &&
                exact <= table_number(&table, row, "snr_db_high"));
    }
    csv_destroy(&table);
}

TEST(with_no_crossing_the_closing_table_lists_each_code_once) {
    write_file("s.ini",
               "[code a]\nsource = dpsk:4\nsnr_db = 5\nreceive_antennas = 1:3\nsubset = 2, 4\n");
    assert_contains(program_expect(0, RUN "-o out").out, " diversity\n"
                                                         "code         rate     sum product\n"
                                                         "a-subset=2  0.500  1.0000  1.0000\n"
                                                         "a-subset=4  1.000  0.7071  0.7071\n\n");
}

/* With one antenna the rate is 1e-2 at an SNR of 16.9 dB, which is an Eb/N0 of 19.9 dB. */
TEST(the_closing_table_follows_the_given_ebn0_against_a_swept_key) {
    write_file("s.ini", DBPSK "ebn0_db = 19:21\nprecision = 0.02\nreceive_antennas = 1, "
                              "2\n[plot]\nx_axis = receive_antennas\n");
    const char *out = program_expect(0, RUN "-o out").out, *row = strstr(out, "1.0000  1.0000");
    assert_contains(out, "Eb/N0/dB at a BLER of");
    REQUIRE(row);
    assert_near(strtod(row + strlen("1.0000  1.0000"), NULL), to_db(2 * 49), 0.25);
}

TEST(a_rough_target_is_noted_and_its_gap_is_as_rough) {
    write_file("s.ini", "[simulation]\nsnr_db = 0, 30\ntarget_ber = 1e-2\n" DBPSK
                        "[code b]\nsource = dpsk:2\nestimator = plain\nmax_blocks = 5000\n");
    const Ran ran = program_expect(0, RUN "-o out");
    assert_contains(ran.err, "[code b] reaches target_ber = 0.01 at an SNR known only to lie from");
    REQUIRE(!strstr(ran.err, "[code a] reaches"));
    assert_contains(ran.out, "~ dB at 1e-2");
}

TEST(a_key_that_was_not_swept_is_no_axis) {
    write_file("s.ini", DBPSK "snr_db = 5\n");
    assert_contains(
        program_expect(2, RUN "-o out && ustm plot out/results.csv --x-axis doppler -o a.png").err,
        "out/results.csv has no column doppler");
}

/* The line between the two points alone would put 1e-4 well before the target of 1e-3. */
TEST(a_decade_between_targets_is_interpolated_between_them) {
    write_file("s.ini", DBPSK "fading = awgn\nsnr_db = -5, 16\ntarget_ber = 1e-5, 1e-3\n");
    program_expect(0, RUN "-o out");
    CsvTable table = read_table("out/summary.csv");
    assert_near(table_number(&table, find_row(&table, "a", "ber", 1e-4), "snr_db"),
                to_db(-log(2e-4)), 0.25);
    double before = -INFINITY;
    for (int decade = 1; decade <= 17; decade++) {
        const size_t row = find_row(&table, "a", "ber", 1e-1) + (size_t)decade - 1;
        const double exact = to_db(-log(2 * pow(10, -decade))),
                     snr_db = table_number(&table, row, "snr_db");
        REQUIRE(snr_db > before);
        before = snr_db;
        if (decade != 3 && decade != 5)
            REQUIRE(table_number(&table, row, "snr_db_low") <= exact &&
                    exact <= table_number(&table, row, "snr_db_high"));
    }
    csv_destroy(&table);
}

TEST(a_curve_that_a_plot_of_the_ber_leaves_out_is_noted) {
    write_file("s.ini", "[simulation]\nsnr_db = 5\n" DBPSK
                        "[code b]\nsource = dpsk:3\n[plot]\ncurves = ber\n");
    assert_contains(program_expect(0, RUN "-o out").err, "a curve of b is not drawn");
}

TEST(a_colour_is_not_a_comment) {
    write_file("s.ini", DBPSK "snr_db = 3\ncolor = #d55e00 # vermilion\nlabel = x #d55e00\n");
    program_expect(0, RUN "-o out");
    assert_contains(read_file("out/scenario.ini"), "color = \"#d55e00\"\n");
    assert_contains(read_file("out/scenario.ini"), "label = x\n");
}

TEST(a_repeat_still_takes_the_measure_from_the_data_file) {
    write_file("d.csv", "snr_db,ber\n3,0.17\n");
    write_file("s.ini", DBPSK "snr_db = 3\n[data theirs]\nfile = d.csv\n[plot]\ncurves = ber\n");
    program_expect(
        0, RUN
        "-o out && ustm run out/scenario.ini --no-plot -o again && cmp out/plot.gp again/plot.gp");
}

/* Its BLER is exp(-31623) / 2, whose estimate would take hours to reach 5%. */
TEST(a_rate_too_small_to_report_ends_its_point) {
    write_file("s.ini", DBPSK "snr_db = 45\nfading = awgn\nmax_blocks = 1e5\n");
    program_expect(0, RUN "-o out");
    CsvTable table = read_table("out/results.csv");
    assert_string_equal(table_text(&table, 1, "stop"), "precision");
    assert_near(table_number(&table, 1, "bler_high"), 1e-300, 0);
    csv_destroy(&table);
}

TEST(a_study_by_ebn0_is_plotted_by_it) {
    write_file("s.ini", "[simulation]\nebn0_db = 0, 30\ntarget_ber = 1e-1,1e-2\n" DBPSK);
    assert_contains(program_expect(0, RUN "-o out").out, "Eb/N0/dB at a BER of");
    assert_contains(read_file("out/scenario.ini"), "x_axis = ebn0_db\n");
    assert_contains(read_file("out/scenario.ini"), "target_ber = 0.1, 0.01\n");
    program_expect(0, RUN
                   "-o out --set plot.x_axis=snr_db && grep -q 'x_axis = snr_db' out/scenario.ini");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_SCRATCH(a_sweep_runs_every_combination_and_names_it),
        IN_SCRATCH(adding_a_value_keeps_the_other_rows_and_their_work),
        IN_SCRATCH(each_note_of_a_sweep_is_given_once),
        IN_SCRATCH(bad_sweeps_are_refused),
        IN_SCRATCH(ebn0_and_k_factor_in_db),
        IN_SCRATCH(stop_below_skips_the_higher_snrs_in_any_order_and_on_resuming),
        IN_SCRATCH(targets_are_found_between_far_points_and_beyond_them),
        IN_SCRATCH(the_decades_intervals_allow_for_the_bend),
        IN_SCRATCH(with_no_crossing_the_closing_table_lists_each_code_once),
        IN_SCRATCH(the_closing_table_follows_the_given_ebn0_against_a_swept_key),
        IN_SCRATCH(a_rough_target_is_noted_and_its_gap_is_as_rough),
        IN_SCRATCH(a_key_that_was_not_swept_is_no_axis),
        IN_SCRATCH(a_decade_between_targets_is_interpolated_between_them),
        IN_SCRATCH(a_curve_that_a_plot_of_the_ber_leaves_out_is_noted),
        IN_SCRATCH(a_colour_is_not_a_comment),
        IN_SCRATCH(a_study_by_ebn0_is_plotted_by_it),

        IN_SCRATCH(a_rate_too_small_to_report_ends_its_point),
        IN_SCRATCH(a_repeat_still_takes_the_measure_from_the_data_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
