/* Figures for a paper, through the real gnuplot. */
#include "common/file.h"
#include "tests/support/program.h"

#define CODE "[code a]\nsource = dpsk:2\nsnr_db = 0, 10\nblocks = 1000\n"

TEST(a_paper_figure_is_a_column_wide_in_every_format) {
    write_file("s.ini", "[simulation]\ntitle = Heading\n" CODE
                        "[plot]\nstyle = paper\nformats = png, svg, pdf, eps, tex\n");
    program_expect(0, "ustm run s.ini -o out");
    const char *eps = read_file("out/plot.eps"), *svg = read_file("out/plot.svg");
    assert_contains(eps, "%%BoundingBox: 0 0 252 187");
    assert_contains(eps, "%%BeginResource: font");
    assert_contains(svg, "width=\"336\""); /* at 96 to the inch */
    assert_contains(svg, "font-size=\"11.33\"");
    assert_null(strstr(svg, "Heading"));
    assert_memory_equal(read_file("out/plot.png") + 16, "\0\0\x08\x34", 4); /* 2100 dots */
    assert_contains(read_file("out/plot.tex"), "{plot-tex}");
    program_expect(1, "cmp out/plot.pdf out/plot-tex.pdf");
    program_expect(0, "mkdir alone && cd alone && LC_ALL=C.UTF-8 gnuplot ../out/plot.gp && cmp "
                      "plot.tex ../out/plot.tex");
}

TEST(a_resume_leaves_no_copy_of_its_own_dated_pictures) {
    write_file("s.ini", CODE "[plot]\nformats = pdf, eps, tex\n");
    const char *commands = "ustm run s.ini -o out --quiet --resume && ls -A out";
    const char *first = program_expect(0, commands).out;
    assert_contains(first, "plot-tex.pdf");
    assert_string_equal(program_expect(0, format("sleep 1; %s", commands)).out, first);
}

TEST(text_stays_text_in_latex_unless_it_is_markup) {
    write_file("r.csv", "code,label,snr_db,bler\na,[1] $\\rho$ 5%_#,0,0.1\nmy_code,,0,0.2\n");
    program_expect(0, "ustm plot r.csv --title '\\input{x}' -o 'a b.tex'");
    const char *tex = read_file("a b.tex");
    assert_contains(tex, "\\relax[1] \\$\\textbackslash{}rho\\$ 5\\%\\_\\#");
    assert_contains(tex, "\\textbackslash{}input\\{x\\}");
    assert_contains(tex, "{a-20b-tex}");
    REQUIRE(file_exists("a-20b-tex.pdf"));
    program_expect(0, "ustm plot r.csv --title '\\emph{x}' --markup latex -o b.tex");
    static const char *const TEXTS[] = {"[1] $\\rho$ 5\\%_#", "\\emph{x}", "my\\_code"};
    for (size_t i = 0; i < COUNT_OF(TEXTS); i++) assert_contains(read_file("b.tex"), TEXTS[i]);
}

TEST(published_points_are_large_crosses_darker_than_their_like) {
    write_file("theirs.csv", "SNR,BLER\n0,0.25\n10,0.045\n");
    write_file("s.ini",
               CODE "color = #123456\nline = dotted\n[code b]\nsource = dpsk:2\nsnr_db = 0\n"
                    "[data t]\nfile = theirs.csv\nlabel = Proakis\nlike = a\n");
    program_expect(0, "ustm run s.ini -o out");
    const char *script = read_file("out/plot.gp");
    assert_contains(script, "$data3_bler << END\n0 0.25\n10 0.045\nEND");
    assert_contains(script, "$data3_bler with points lc rgb '#0B1F34' lw 1.2 pt 2 ps 1.65*marker");
    assert_contains(script,
                    "$curve1_bler using 1:($6 == 1 ? $2 : NaN) with lines lc rgb '#123456'");
    assert_contains(read_file("out/plot.svg"), ">Proakis<");
    program_expect(0, "ustm plot out/results.csv --data theirs.csv -o a.svg");
    assert_contains(read_file("a.svg"), ">theirs<");
    program_expect(0, "ustm plot out/results.csv --data theirs.csv --legend none -o b.svg");
    assert_null(strstr(read_file("b.svg"), ">theirs<"));
}

TEST(points_of_one_label_share_a_marker_and_a_key) {
    write_file("a.csv", "0,0.25\n");
    write_file("b.csv", "0,0.3\n");
    write_file("s.ini", CODE "[code b]\nsource = dpsk:4\nsnr_db = 0\ncolor = #123456\n"
                             "[data ta]\nfile = a.csv\nlabel = Proakis\nlike = a\n"
                             "[data tb]\nfile = b.csv\nlabel = Proakis\nlike = b\n");
    program_expect(0, "ustm run s.ini -o out");
    assert_contains(read_file("out/plot.gp"),
                    "$data4_bler with points lc rgb '#0B1F34' lw 1.2 pt 2 ");
    const char *entry = strstr(read_file("out/plot.gp"), "title 'Proakis'");
    REQUIRE(entry && !strstr(entry + 1, "title 'Proakis"));
}

TEST(points_of_one_label_and_two_measures_have_an_entry_for_each) {
    write_file("a.csv", "snr_db,bler,ber\n0,0.25,0.2\n");
    write_file("b.csv", "snr_db,bler,ber\n0,0.3,0.1\n");
#define DATA(file, measure)                                                                        \
    "[data " file measure "]\nfile = " file ".csv\nlabel = P\nlike = a\nmeasure = " measure "\n"
    write_file("s.ini", CODE DATA("a", "bler") DATA("b", "bler") DATA("a", "ber") DATA("b", "ber"));
    assert_string_equal(
        program_expect(
            0, "ustm run s.ini -o out --quiet --no-plot && grep -o \"'P[^']*'\" out/plot.gp")
            .out,
        "'P (BLER)'\n'P (BER)'\n");
}

TEST(a_swept_key_stands_on_the_x_axis) {
    write_file("s.ini", CODE "receive_antennas = 1:3\n[plot]\nx_axis = receive_antennas\n");
    program_expect(0, "ustm run s.ini -o out");
    const char *svg = read_file("out/plot.svg");
    assert_contains(svg, ">a, SNR = 10 dB<");
    assert_contains(svg, ">Receive antennas, N<");
    assert_null(strstr(svg, "1.5<"));
}

TEST(what_cannot_be_drawn_is_refused_before_any_work) {
    static const char *const CASES[][2] = {
        {"[data t]\nfile = none.csv\n", "s.ini:6: none.csv: cannot read"},
        {"[data t]\nfile = bad.csv\n", "bad.csv:1: 7 is no error rate"},
        {"[data t]\nfile = bad.csv\nlike = b\n", "s.ini:7: like: there is no [code b]"},
        {"[plot]\nx_min = 5\nx_max = 5\n", "s.ini:7: x_max, 5, must be above"},
        {"[plot]\ny_min = 0.1\ny_max = 0.01\n", "must be above y_min"},
        {"[plot]\nx_min = 11\n", "snr_db runs from 0 to 10"},
        {"[plot]\nx_axis = doppler\n", "s.ini:6: x_axis: no curve sweeps doppler"},
        {"[plot]\nsize = 3,5x2\n", "in inches"},
        {"[plot]\nstyle = paper\nfont_size = 40\n", "no room"},
        {"[plot]\nfont = a'b\n", "not the name of a font"},
        {"color = #12345\n", "#rrggbb"}};
    write_file("bad.csv", "0,7\n");
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        write_file("s.ini", format(CODE "%s", CASES[i][0]));
        assert_contains(program_expect(2, "ustm run s.ini -o out").err, CASES[i][1]);
        assert_false(file_exists("out/results.csv"));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_SCRATCH(a_paper_figure_is_a_column_wide_in_every_format),
        IN_SCRATCH(a_resume_leaves_no_copy_of_its_own_dated_pictures),
        IN_SCRATCH(text_stays_text_in_latex_unless_it_is_markup),
        IN_SCRATCH(published_points_are_large_crosses_darker_than_their_like),
        IN_SCRATCH(points_of_one_label_share_a_marker_and_a_key),
        IN_SCRATCH(points_of_one_label_and_two_measures_have_an_entry_for_each),
        IN_SCRATCH(a_swept_key_stands_on_the_x_axis),
        IN_SCRATCH(what_cannot_be_drawn_is_refused_before_any_work),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
