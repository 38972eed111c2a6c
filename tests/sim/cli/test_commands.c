#include "common/clock.h"
#include "common/file.h"
#include "common/version.h"
#include "tests/support/program.h"

#include <signal.h>

#define STUDY                                                                                      \
    "[simulation]\nsnr_db = 0:10:30\nmodulation = differential\nreceive_antennas = 2\n[code "      \
    "psk]\nsource = dpsk:4\n"

TEST(results_have_the_promised_columns_and_empty_cells) {
    write_file("study.ini",
               STUDY "[code odd]\nsource = dpsk:3\nlabel = =1+1\nfading = rician\nk_factor = "
                     "1\nmax_blocks = 1e4\n[code theory]\nsource = sl2f5\nestimator = none\n");
    const Ran ran = program_expect(0, "ustm run study.ini");
    assert_true(string_ends_with(ran.out, "results/study/plot.png\n"));
    assert_null(strchr(ran.err, '\033'));
    const char *csv = read_file("results/study/results.csv");
    assert_true(string_starts_with(csv,
                                   "code,label,snr_db,ebn0_db,receive_antennas,estimator,blocks,"
                                   "block_errors,bler,bler_low,bler_high,bits,bit_errors,ber,"
                                   "ber_low,ber_high,diversity_function,exact_diversity_function,"
                                   "lower_bound,union_bound,mutual_information,stop\n"));
    assert_contains(csv, "\nodd,'=1+1,");
    CsvTable table = read_table("results/study/results.csv");
    assert_int_equal(table.rows, 13);
    assert_near(table_number(&table, 2, "ebn0_db"), 10 - 10 * log10(2), 1e-8);
    assert_near(table_number(&table, 1, "bits"), 2 * table_number(&table, 1, "blocks"), 0);
    assert_string_equal(table_text(&table, 4, "estimator"), "importance");
    REQUIRE(table_number(&table, 5, "bler") > 0 && isnan(table_number(&table, 5, "ber")) &&
            table_number(&table, 5, "union_bound") > 0 &&
            isnan(table_number(&table, 5, "mutual_information")));
    REQUIRE(isnan(table_number(&table, 9, "bler")) && table_number(&table, 9, "union_bound") > 0);
    csv_destroy(&table);
}

/* DBPSK reaches 1e-2 at rho = 49 and 1e-3 at rho = 499. */
TEST(the_comparison_interpolates_the_snr) {
    write_file("s.ini", "[code psk]\nsource = dpsk:2\nsnr_db = 30:-3:12\nprecision = "
                        "0.005\nmodulation = differential\n");
    assert_contains(program_expect(0, "ustm run s.ini --no-plot").out,
                    "psk   1.000  1.0000  1.0000    16.9    27.0\n");
}

TEST(another_curve_or_snr_leaves_the_other_points) {
    write_file("a.ini", STUDY);
    write_file("b.ini", "[code first]\nsource = sl2f3\n" STUDY);
    program_expect(0, "ustm run a.ini --no-plot && ustm run b.ini --no-plot --set "
                      "'simulation.snr_db=30, 5, 0:10:20'");
    assert_string_equal(
        program_expect(1, "grep -vxFf results/b/results.csv results/a/results.csv").out, "");
    program_expect(1, "ustm run a.ini --no-plot -o c --set simulation.seed=2 && cmp c/results.csv "
                      "results/a/results.csv");
}

TEST(the_saved_scenario_repeats_the_run_from_anywhere) {
    program_expect(0, "mkdir in && ustm convert cyclic:8:1,3 'in/my code #1.npy'");
    write_file("in/s.ini",
               STUDY "label = \"a ; b\"\nmin_errors = 20\nmax_blocks = 1e4\n[code file]\nsource = "
                     "my code #1.npy\nlabeling = gray\n"
                     "[code ../../up]\ntransmit_antennas = 2\nsize = 5\neffort = 0.002\nsubset = "
                     "4\n[code timed]\ntransmit_antennas = 2\nsize = 20\ntime_limit = 0.1\n");
    program_expect(0, "ustm run in/s.ini -o first --no-plot && cd in && ustm run "
                      "../first/scenario.ini -o ../second --no-plot");
    assert_string_equal(read_file("first/results.csv"), read_file("second/results.csv"));
    assert_contains(read_file("first/scenario.ini"), "frame_blocks = 10\n");
    assert_contains(read_file("first/codes/%2E.%2F..%2Fup.ustm"),
                    "# made: ustm design --transmit-antennas 2 --size 5 ");
    assert_false(file_exists("up.ustm"));
}

TEST(bad_input_is_refused_before_anything_is_written) {
    write_file("s.ini", STUDY "[code late]\nsource = gone.ustm\n");
    assert_contains(program_expect(2, "ustm run s.ini").err,
                    "s.ini:8: [code late]: gone.ustm: cannot read");
    assert_false(file_exists("results"));
    write_file("s.ini", STUDY);
    assert_contains(program_expect(2, "ustm run s.ini -o s.ini/out").err, "cannot make the folder");
    assert_contains(program_expect(2, "USTM_KERNEL=sse ustm run s.ini").err, "USTM_KERNEL");
    assert_contains(program_expect(2, "ustm run s.ini --thread 2").err,
                    "did you mean \"--threads\"");
    assert_contains(program_expect(2, "ustm run s.ini --threads 0").err, "--threads: 0 is outside");
    assert_contains(program_expect(2, "ustm run s.ini --seed 2").err, "--set SECTION.seed=VALUE");
    assert_contains(program_expect(2, "ustm desing").err, "did you mean \"design\"");
    assert_contains(program_expect(2, "ustm design --transmit-antenas 2").err,
                    "did you mean \"--transmit-antennas\"");
    assert_contains(
        program_expect(2, "ustm design --transmit-antennas 2 --size 9 --effort 1e6 -o code.csv")
            .err,
        "ends in .ustm");
    assert_contains(
        program_expect(2, "ustm design --transmit-antennas 5 --size 9 --method grid -o a.ustm").err,
        "--method: method grid covers U(2) only");
}

TEST(a_tilde_is_the_home_folder_in_every_path) {
    program_expect(0, "mkdir home");
    write_file("home/s.ini", STUDY "[code mine]\nsource = ~/my.ustm\n");
    program_expect(0, "export HOME=$PWD/home; ustm convert dpsk:2 '~/my.ustm' && ustm info "
                      "'~/my.ustm' && ustm run '~/s.ini' --output=~/out --no-plot && ustm plot "
                      "'~/out/results.csv' -o '~/a.svg' && ustm design --start=~/my.ustm --effort "
                      "0.002 --output=~/new.ustm && ustm convert dpsk:2 '~draft.ustm'");
    assert_true(file_exists("home/a.svg") && file_exists("home/new.ustm"));
    assert_true(file_exists("~draft.ustm"));
    assert_false(file_exists("~"));
}

TEST(a_flag_is_not_taken_for_a_value) {
    write_file("s.ini", STUDY);
    static const char *const COMMANDS[] = {"run s.ini -o --resume", "run s.ini --set --quiet",
                                           "plot a.csv --title -o a.png",
                                           "design --start --size=4"};
    for (size_t i = 0; i < COUNT_OF(COMMANDS); i++)
        assert_contains(program_expect(2, format("ustm %s", COMMANDS[i])).err, "looks like a flag");
    assert_false(file_exists("--resume"));
    program_expect(0,
                   "ustm run s.ini --no-plot -o=--resume && ustm plot ./--resume/results.csv "
                   "--title '--- draft ---' -o a.svg && ustm design --transmit-antennas 1 --size "
                   "2 --effort 0.002 --criterion union --design-snr-db -3 -o a.ustm");
}

TEST(only_the_commands_own_flags_are_offered) {
    static const char *const CASES[][2] = {{"plot --subset", "see `ustm plot --help`"},
                                           {"plot --set", "see `ustm plot --help`"},
                                           {"plot --sed", "see `ustm plot --help`"},
                                           {"design --set", "see `ustm design --help`"},
                                           {"info --resum", "see `ustm info --help`"},
                                           {"plot --titel", "did you mean \"--title\""},
                                           {"design --ouput", "did you mean \"--output\""}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        assert_contains(program_expect(2, format("ustm %s", CASES[i][0])).err, CASES[i][1]);
}

TEST(the_locale_changes_nothing) {
    write_file("s.ini", STUDY "precision = 0.25\n");
    program_expect(0, "ustm run s.ini -o a --no-plot && LC_ALL=de_DE.UTF-8 ustm run s.ini -o b && "
                      "cmp a/results.csv b/results.csv");
}

TEST(without_gnuplot_the_results_and_the_script_are_written) {
    write_file("s.ini", STUDY);
    assert_contains(
        program_expect(0, "program=$(command -v ustm); PATH=/nowhere $program run s.ini -o out")
            .err,
        "gnuplot is not installed");
    assert_true(file_exists("out/results.csv") && file_exists("out/plot.gp"));
}

TEST(info_codes_and_help) {
    program_expect(0, "ustm info --csv cyclic:3:1,2 isotropic:10:2 >info.csv");
    assert_true(string_starts_with(read_file("info.csv"),
                                   "code,transmit_antennas,block_length,size,rate,diversity_sum,"
                                   "diversity_product,diversity_sum_bound\n"));
    CsvTable table = read_table("info.csv");
    assert_string_equal(table_text(&table, 1, "code"), "cyclic:3:1,2");
    assert_near(table_number(&table, 1, "diversity_product"), sqrt(3) / 2, 1e-15);
    assert_near(table_number(&table, 1, "rate"), log2(3) / 2, 1e-15);
    assert_near(table_number(&table, 2, "rate"), log2(5) / 10, 1e-15);
    csv_destroy(&table);
    const char *brief = program_expect(0, "ustm codes").out;
    REQUIRE(strstr(brief, "cube-split:T:B") && !strstr(brief, "best-product:4:256"));
    assert_contains(program_expect(0, "ustm codes --catalogue").out, "best-product:4:256");
    assert_contains(program_expect(0, "ustm codes --csv").out, "best-product:4:256");
    assert_contains(program_expect(0, "ustm --version").out, "ustm " USTM_VERSION "\n");
    static const char *const COMMANDS[] = {"run", "design", "info", "codes", "convert", "plot"};
    for (size_t i = 0; i < COUNT_OF(COMMANDS); i++)
        assert_contains(program_expect(0, format("ustm %s --help", COMMANDS[i])).out,
                        format("Example:\n  ustm %s", COMMANDS[i]));
}

TEST(a_long_design_logs_its_progress_and_saves_its_best_when_interrupted) {
    const pid_t process = program_start("exec ustm design --transmit-antennas 2 --size 30 --effort "
                                        "1e5 --built-in-starts no -o best.ustm 2>log");
    await_text("log", "ustm: 1/2 best.ustm, designing");
    kill(process, SIGINT);
    assert_int_equal(program_wait(process).status, 130);
    assert_contains(program_expect(0, "ustm info best.ustm").out, "when interrupted");
}

TEST(files_of_format_1_open_whole) {
    program_expect(0, format("cp -r '%s' old && ustm info --csv old/codes/fresh.ustm >info.csv",
                             in_checkout("tests/data/format-1")));
    CsvTable table = read_table("info.csv");
    assert_near(table_number(&table, 1, "diversity_sum"), M_SQRT1_2, 1e-7);
    csv_destroy(&table);
    const char *results = read_file("old/results.csv");
    program_expect(0, "ustm plot old/results.csv -o old.svg && ustm run old/scenario.ini -o old "
                      "--resume --no-plot --set moving.predictions=none");
    assert_string_equal(read_file("old/results.csv"), results);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_SCRATCH(results_have_the_promised_columns_and_empty_cells),
        IN_SCRATCH(the_comparison_interpolates_the_snr),
        IN_SCRATCH(another_curve_or_snr_leaves_the_other_points),
        IN_SCRATCH(the_saved_scenario_repeats_the_run_from_anywhere),
        IN_SCRATCH(bad_input_is_refused_before_anything_is_written),
        IN_SCRATCH(a_tilde_is_the_home_folder_in_every_path),
        IN_SCRATCH(a_flag_is_not_taken_for_a_value),
        IN_SCRATCH(only_the_commands_own_flags_are_offered),
        IN_SCRATCH(the_locale_changes_nothing),
        IN_SCRATCH(without_gnuplot_the_results_and_the_script_are_written),
        IN_SCRATCH(info_codes_and_help),
        IN_SCRATCH(a_long_design_logs_its_progress_and_saves_its_best_when_interrupted),
        IN_SCRATCH(files_of_format_1_open_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
