/* Through the real gnuplot. */
#include "common/file.h"
#include "tests/support/program.h"

#include <signal.h>

#define HEADER                                                                                     \
    "code,label,snr_db,ebn0_db,estimator,bler,bler_low,bler_high,exact_diversity_function\n"

TEST(users_text_stays_text) {
    write_file("<r.csv",
               HEADER "a,`touch ran` a_b^2 @x {y},0,0,plain,0.1,0.09,0.11,\nb,\"'); system('touch "
                      "ran\",0,0,plain,0.2,0.1,0.3,\n"
                      "c,\"'=caf\xC3\xA9\\\",0,0,plain,0.3,0.2,0.4,\nd,\"x\n!touch "
                      "ran\",0,0,plain,0.4,0.3,0.5,\ne,''twice'',0,0,plain,0.5,0.4,0.6,\n");
    program_expect(
        0, "ustm plot '<r.csv' --title '`touch ran` \"it'\\''s\" 100% #1' -o '|touch ran.svg'");
    const char *svg = read_file("|touch ran.svg");
    static const char *const TEXTS[] = {"`touch ran` a_b^2 @x {y}",
                                        "'); system('touch ran",
                                        ">=caf\xC3\xA9\\<",
                                        "x !touch ran",
                                        ">''twice''<",
                                        "`touch ran` \"it's\" 100% #1"};
    for (size_t i = 0; i < COUNT_OF(TEXTS); i++) assert_contains(svg, TEXTS[i]);
    assert_false(file_exists("ran") || file_exists("ran.svg"));
}

TEST(no_mix_of_quotes_turns_a_word_into_a_macro) {
    static const char *const TITLES[] = {"Han's BLER @high SNR", "a\\' @b \" @c", "\\",
                                         "'\"@d'@e\\"};
    write_file("r.csv", HEADER "a,it's @last,0,0,plain,0.1,0.09,0.11,\n");
    for (size_t i = 0; i < COUNT_OF(TITLES); i++) {
        write_file("title", TITLES[i]);
        program_expect(0, "ustm plot r.csv --title \"$(cat title)\" -o a.svg");
        assert_contains(read_file("a.svg"), format(">%s<", TITLES[i]));
        assert_contains(read_file("a.svg"), ">it's @last<");
    }
}

static bool is_installed(const char *program) {
    return program_run(format("command -v %s", program)).status == 0;
}

/* A stray byte, a lone continuation, a cut character, an overlong one, a surrogate, U+FFFF, DEL. */
#define NOT_TEXT "\xE9 &\x80 \xE2\x82 \xC0\x80 \xED\xA0\x80 \xEF\xBF\xBF \x7F"

TEST(an_svg_is_xml_whatever_its_text_holds) {
    if (!is_installed("xmllint")) skip();
    static const char *const TEXTS[][2] = {{"m[k[0]]>1", "m[k[0]]>1"},
                                           {"R&#xD <b> &amp; &#x41;", "R&#xD <b> &amp; &#x41;"},
                                           {NOT_TEXT, "? &? ?? ?? ? ? ?"}};
    write_file("r.csv", HEADER "a,a,0,0,plain,0.1,0.09,0.11,\n");
    for (size_t i = 0; i < COUNT_OF(TEXTS); i++) {
        const char *text = TEXTS[i][0];
        write_file(format("%s.csv", text), "0,0.2\n");
        const Ran ran = program_expect(
            0, format("ustm plot r.csv --title 'T %s' --data '%s.csv' -o a.svg", text, text));
        REQUIRE((strstr(ran.err, "not UTF-8") != NULL) == (strcmp(text, TEXTS[i][1]) != 0));
        const char *shown = program_expect(0, "xmllint --xpath 'string(/*)' a.svg").out;
        assert_contains(shown, format("\tT %s\n", TEXTS[i][1]));
        assert_contains(shown, format("\t%s\n", TEXTS[i][1]));
    }
    assert_contains(program_expect(2, "ustm plot r.csv --font 'a\xE9' -o a.svg").err, "of a font");
}

TEST(only_the_svg_of_a_run_has_character_references) {
    write_file("s.ini", "[simulation]\ntitle = a]]>b\n[code a]\nsource = dpsk:2\nsnr_db = 0\n"
                        "label = c]]>d\n[plot]\nformats = svg, png\n");
    program_expect(0, "ustm run s.ini -o out && ustm run s.ini -o alone --set plot.formats=png && "
                      "cmp out/plot.png alone/plot.png");
    assert_contains(read_file("out/plot.svg"), ">a]]&#x3E;b<");
    assert_contains(read_file("out/plot.svg"), ">c]]&#x3E;d<");
}

/* The default font encoding lacks the first label's letters, and no font has U+4E2D. */
TEST(a_tex_figure_passes_pdflatex_whatever_its_text_holds) {
    if (!is_installed("pdflatex")) skip();
    write_file("r.csv", HEADER "a,Wałęsa «Þórður» đ,0,0,plain,0.1,0.09,0.11,\n"
                               "b,$ρ^α$ 中,0,0,plain,0.2,0.1,0.3,\n");
    write_file("d.tex", "\\documentclass{article}\\usepackage{graphicx,color}\n"
                        "\\begin{document}\\input{a.tex}\\end{document}\n");
    static const char *const FLAGS[] = {"--title '[x]]> &#x ^^5c {" NOT_TEXT "'", "--markup latex"};
    for (size_t i = 0; i < COUNT_OF(FLAGS); i++) {
        program_expect(0, format("ustm plot r.csv -o a.tex %s && pdflatex -draftmode "
                                 "-halt-on-error -interaction=batchmode d.tex",
                                 FLAGS[i]));
        assert_string_equal(program_expect(0, "grep -o 'No font has.* on' d.log").out,
                            "No font has 中 on\n");
    }
}

/* U+10FFFD is for private use, and no ordinary font has it. */
TEST(a_character_without_a_font_is_named_and_replaced) {
    write_file("r.csv", HEADER "a,a,0,0,plain,0.1,0.09,0.11,\n");
    assert_contains(
        program_expect(0, "ustm plot r.csv --title 'caf\xC3\xA9 \xF4\x8F\xBF\xBD' -o a.png").err,
        "no font on this machine has \"\xF4\x8F\xBF\xBD\"");
    program_expect(0, "ustm plot r.csv --title 'caf\xC3\xA9 ?' -o b.png && cmp a.png b.png");
    program_expect(0, "ustm plot r.csv --title '\xF4\x8F\xBF\xBD' -o a.svg");
    assert_contains(read_file("a.svg"), "\xF4\x8F\xBF\xBD");
}

/* The wrapper renames the cairo terminals, so that the real gnuplot does not know them. */
TEST(a_gnuplot_without_cairo_still_draws_the_svg) {
    write_file("gnuplot", "#!/bin/sh\nsed 's/cairo\\([^,]\\)/kairo\\1/' script.gp >other.gp\n"
                          "PATH=${PATH#*:} exec gnuplot other.gp\n");
    write_file("s.ini", "[code a]\nsource = dpsk:4\nsnr_db = 0, 10\n");
    assert_contains(
        program_expect(0, "chmod +x gnuplot; PATH=$PWD:$PATH ustm run s.ini -o out").err,
        "without cairo");
    REQUIRE(file_exists("out/plot.svg") && !file_exists("out/plot.png"));
    assert_contains(program_expect(1, "PATH=$PWD:$PATH ustm plot out/results.csv -o a.pdf").err,
                    "without cairo");
}

TEST(points_without_errors_are_upper_limits) {
    write_file("s.ini", "[code a]\nsource = dpsk:2\nfading = none\nsnr_db = 30, 40\nblocks = "
                        "1000\n[plot]\nformats = png, svg, pdf\n");
    program_expect(0, "ustm run s.ini -o out");
    assert_contains(read_file("out/plot.svg"), "95% upper limit");
    assert_contains(read_file("out/plot.gp"), "\n30 0.003682084 ");
    assert_memory_equal(read_file("out/plot.png"), "\x89PNG", 4);
    assert_memory_equal(read_file("out/plot.pdf"), "%PDF", 4);
}

TEST(an_axis_of_any_depth_is_drawn_with_its_numbers) {
    static const int DEPTHS[][2] = {{13, 12}, {70, 60}, {299, 275}}; /* and a tick on the way */
    for (size_t i = 0; i < COUNT_OF(DEPTHS); i++) {
        write_file("r.csv",
                   format(HEADER "a,a,0,0,none,,,,0.5\na,a,9,9,none,,,,1e-%d\n", DEPTHS[i][0]));
        program_expect(0, "ustm plot r.csv -o deep.svg");
        assert_contains(read_file("deep.svg"), format(">-%d<", DEPTHS[i][1]));
    }
}

TEST(a_note_says_how_to_see_a_dive_whole) {
    write_file("r.csv", HEADER "a,a,0,0,none,,,,0.2\na,a,9,9,none,,,,0.005\n"
                               "b,b,0,0,none,,,,0.2\nb,b,9,9,none,,,,2e-44\n");
    const char *note = program_expect(0, "ustm plot r.csv -o a.svg").err;
    assert_contains(note, "the y axis ends at 1e-08");
    assert_contains(note, "y_min = 1e-44 shows it whole");
    assert_string_equal(program_expect(0, "ustm plot r.csv --y-min 1e-44 -o b.svg").err, "");
    assert_contains(read_file("b.svg"), ">-40<");
}

TEST(the_console_and_the_legend_name_the_prediction_alike) {
    write_file("s.ini", "[code a]\nsource = dpsk:2\nsnr_db = 0, 5\nblocks = 100\n");
    assert_contains(program_expect(0, "ustm run s.ini -o out --no-plot").out, " exact diversity ");
    assert_contains(read_file("out/plot.gp"), "'exact diversity function'");
}

TEST(a_signal_ends_a_gnuplot_that_hangs) {
    write_file("r.csv", HEADER "a,a,0,0,plain,0.1,0.09,0.11,\n");
    write_file("gnuplot", "#!/bin/sh\necho started >../started\nexec sleep 600\n");
    const pid_t process =
        program_start("chmod +x gnuplot; PATH=$PWD:$PATH; exec ustm plot r.csv -o a.png");
    await_text("started", "started");
    kill(process, SIGTERM);
    assert_int_equal(program_wait(process).status, 143);
}

TEST(the_script_stands_alone_and_an_edit_is_kept) {
    write_file("s.ini", "[code a]\nsource = dpsk:4\nsnr_db = 0, 30\nmutual_information = yes\n");
    program_expect(0, "ustm run s.ini -o out --no-plot");
    assert_false(file_exists("out/plot.png"));
    assert_string_equal(
        program_expect(
            0, "mkdir alone && cp out/plot.gp alone && cd alone && LC_ALL=C.UTF-8 gnuplot plot.gp")
            .err,
        "");
    assert_contains(read_file("alone/plot.svg"), "importance sampling");
    assert_contains(read_file("alone/mutual_information.svg"), "Mutual information");
    program_expect(0, "echo '# mine' >>out/plot.gp && ustm run s.ini -o out --no-plot");
    assert_contains(read_file("out/plot.1.gp"), "# mine");
}

TEST(several_files_keep_their_curves_apart) {
    write_file("one.csv", HEADER "a,same,0,3,plain,0.1,0.09,0.11,0.05\n");
    write_file("two.csv", HEADER "a,same,0,3,plain,0.2,0.19,0.21,0.07\n");
    program_expect(0, "ustm plot one.csv two.csv --x-axis ebn0_db -o both.svg");
    assert_contains(read_file("both.svg"), "same (one.csv)");
    assert_contains(read_file("both.svg"), "same (two.csv)");
}

TEST(bad_tables_are_refused) {
    write_file("bad.csv", HEADER "a,a,0,0,plain,often,,,\n");
    assert_contains(program_expect(2, "ustm plot bad.csv -o a.png").err,
                    "bad.csv:2: bler: \"often\" is not a number");
    write_file("bad.csv", HEADER "a,a,0,0,,,,,\n");
    assert_contains(program_expect(2, "ustm plot bad.csv -o a.png").err, "nothing to draw");
    write_file("bad.csv", "x,y\n1,2\n");
    assert_contains(program_expect(2, "ustm plot bad.csv -o a.png").err, "not a table of results");
    assert_contains(program_expect(2, "ustm plot bad.csv -o a.jpg").err, ".png, .svg or .pdf");
    assert_false(file_exists("a.png"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_SCRATCH(users_text_stays_text),
        IN_SCRATCH(no_mix_of_quotes_turns_a_word_into_a_macro),
        IN_SCRATCH(an_svg_is_xml_whatever_its_text_holds),
        IN_SCRATCH(only_the_svg_of_a_run_has_character_references),
        IN_SCRATCH(a_tex_figure_passes_pdflatex_whatever_its_text_holds),
        IN_SCRATCH(a_character_without_a_font_is_named_and_replaced),
        IN_SCRATCH(a_gnuplot_without_cairo_still_draws_the_svg),
        IN_SCRATCH(points_without_errors_are_upper_limits),
        IN_SCRATCH(an_axis_of_any_depth_is_drawn_with_its_numbers),
        IN_SCRATCH(a_note_says_how_to_see_a_dive_whole),
        IN_SCRATCH(the_console_and_the_legend_name_the_prediction_alike),
        IN_SCRATCH(a_signal_ends_a_gnuplot_that_hangs),
        IN_SCRATCH(the_script_stands_alone_and_an_edit_is_kept),
        IN_SCRATCH(several_files_keep_their_curves_apart),
        IN_SCRATCH(bad_tables_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
