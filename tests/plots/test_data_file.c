#include "plots/data_file.h"
#include "tests/support/program.h"

static const DataRequest REQUEST = {"theirs", "", AXIS_SNR, QUANTITY_BLER, false, "", ""};

TEST(points_are_read_as_people_save_them) {
    static const char *const CASES[] = {
        "-2.5,0.5\n10,1.25e-3\n",
        "10, 0.00125\n-2.5, 0.5",
        "SNR (dB),Block error rate\n-2.5,0.5\n\n10,1.25E-03\n,\n",
        "Figure 3 of 2000\n\nx;y\n-2,5;0,5\n10;0,00125\n",
        "sep=;\n-2,5; 0,5;\n10; 0,00125;\n",
        "\"-2,5\",\"0,5\"\n10,\"0,00125\"\n",
        "snr_db\tbler\n-2.5\t0.5\n10\t0.00125\n",
        "# snr bler\n  -2.5000e+00   5.0000e-01\n% more\n   10   1.25e-3 # read off\n",
        "-2,5 0,5\n10 0,00125\n",
        "−2.5,0.5\n10,1.25e−3\n",
        ",snr,bler\n0,-2.5,0.5\n1,10,0.00125\n",
        "\"\",\"V1\",\"V2\"\n\"1\",-2.5,0.5\n\"2\",10,0.00125\n",
        ",0,1\n0,-2.5,0.5\n1,10,0.00125\n",
        "BLER,SNR\n0.5,-2.5\n0.00125,10\n",
        "ber,note,snr_db,bler\n0.1,a,-2.5,0.5\n1e-4,b,10,0.00125\n",
        "\"SNR\n(dB)\",\"Block\nerror rate\",n\n-2.5,0.5,9\n10,0.00125,9\n",
        "SNR,BER,BLER\n(dB),,\n-5,NA\n-2.5,0.1,0.5\n10,1e-4,0.00125\n",
        "snr,bler,note\n-2.5,0.5,\n10,0.00125,read off\n",
        "snr, bler, # errors\n-2.5, 0.5, 100\n10, 0.00125, 90 # slow\n",
        "code,snr_db,bler\nrun #1,-2.5,0.5\nrun #1,10,0.00125\n",
        "code,snr_db,bler\nsum,-2.5,0.5\nsum,10,0.00125\nTotal,7.5,0.50125\n",
        "snr ber bler\n-2.5 NaN 0.5\n10 1e-4 0.00125\n",
        "# SNR in dB   Simulated FER   Frames\n-2.5\t0.5\t9\n10\t0.00125\t9\n",
        "| SNR | BER | BLER |\n|---|---|---|\n| -2.5 | 0.1 | 0.5 |\n| 10 | 1e-4 | 0.00125 |\n",
        ("# Eb/N0 | Es/N0 || BER | FER\n#  (dB) |  (dB) ||  |\n# ---|---||---|---\n"
         "-5.5 | -2.5 || 0.1 | 0.5\n7 | 10 || 1e-4 | 0.00125\n"),
        "SNR,FER,BLER (N=2),block errors\n-2.5,0.9,0.5,9\n10,0.8,0.00125,9\n",
        "# BLER against SNR\n,x,y\n0,-2.5,0.5\n1,10,0.00125\n",
        "# converted from Eb/N0\n-2.5,0.5\n10,0.00125\n",
        "# SNR = Eb/N0 + 3 dB\n# the BER is in Fig. 4, in percent\n# x y\n-2.5 0.5\n10 0.00125\n",
        "# compare with the BER\n-2.5,0.5\n10,0.00125\n",
        "SNR per antenna,BLER,\n-2.5,0.5,7\n10,0.00125,8\n",
        "gain,SNR,BLER\n#REF!,-2.5,0.5\n3,10,0.00125\n#FER,15,0.1\n",
        "# Berlin, 95% level, as per Fig. 2\n-2.5,0.5\n10,0.00125\n",
        "-2.5,0.5\n5,NA\n10,0.00125\n15,0\nTotal,0.50125\nread from Fig. 2\n"};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Error error = {0};
        SeriesList list = {0};
        assert_ok(data_file_parse(CASES[i], "d.csv", &REQUEST, &list, &error));
        const SeriesRow *rows = list.series->rows;
        CHECK(list.series->count == 2 && rows[0].x == -2.5 &&
                  rows[0].of[QUANTITY_BLER].value == 0.5 && rows[1].x == 10 &&
                  rows[1].of[QUANTITY_BLER].value == 1.25e-3,
              "%s", CASES[i]);
        series_destroy(&list);
    }
}

TEST(a_header_names_the_measure_unless_it_was_given) {
    static const char TEXT[] = "SNR,BER\n0,0.25\n";
    Error error = {0};
    SeriesList list = {0};
    assert_ok(data_file_parse(TEXT, "d.csv", &REQUEST, &list, &error));
    assert_int_equal(series_quantities(list.series, ERROR_RATES), 1U << QUANTITY_BER);
    DataRequest given = REQUEST;
    given.measure_given = true;
    assert_refused(data_file_parse(TEXT, "d.csv", &given, &list, &error),
                   "\"BER\", but measure is bler");
    series_destroy(&list);
}

TEST(doubtful_files_are_refused) {
    static const char *const CASES[][2] = {
        {"", "no points"},
        {"snr,bler\n", "no points"},
        {"0,0.5\n5,0.1x\n", "d.csv:2: \"0.1x\" is not a number"},
        {"0,0.1x\n5,0.1\n", "d.csv:1: \"0.1x\" is not a number"},
        {"0,0.5\nl0,0.1\n", "d.csv:2: \"l0\" is not a number"},
        {"0.5,0\n0.1,5\n", "d.csv:2: 5 is no error rate"},
        {"O,0.5\n5,0.1\n", "d.csv:1: \"O\" is not a number"},
        {"0,1\n5,0.1\n", "could be a point or the header"},
        {"0,-0.3\n", "no error rate"},
        {"0,0,5\n", "Decimal commas need ;"},
        {"0,0.5\n2,0,1\n", "the first had 2"},
        {"1,250;0.5\n", "\"1,250\" could be"},
        {"Eb/N0 (dB),BLER\n0,0.5\n", "set x_axis = ebn0_db"},
        {"SNR,BLER (%)\n10,0.5\n", "percent"},
        {"SNR,BLER\n(dB),(%)\n10,0.5\n", "percent"},
        {"SNR (linear),BLER\n10,0.5\n", "convert it to dB"},
        {"SNR per bit,BLER\n0,0.5\n", "set x_axis = ebn0_db"},
        {"SNR,BLER\n(Eb/N0),\n0,0.5\n", "set x_axis = ebn0_db"},
        {"$E_b/N_0$,BER,BLER\n0,0.1,0.5\n", "set x_axis = ebn0_db"},
        {"Eb/N0,BLER\n-5,NA\n0,0.5\n", "set x_axis = ebn0_db"},
        {"BLER vs. Eb/No\n\nx,y\n0,0.5\n", "set x_column = 1"},
        {"SNR,BLER A,BLER B\n0,0.5,0.4\n", "2 (\"BLER A\") and 3 (\"BLER B\") both fit"},
        {"SNR,FER,SER\n0,0.5,0.4\n", "choose one with rate_column"},
        {"SNR,ours,theirs\n0,0.5,0.4\n", "name the rate with rate_column"},
        {"# read by eye\nSNR per antenna ci BLER\n0 0.01 0.4\n", "with x_column and rate_column"},
        {"Eb/N0 in dB and BLER\n0 0.5\n", "set x_axis = ebn0_db"},
        {"0 0.5 0.4\n", "with x_column and rate_column"},
        {"0 0.5\n10 0.1\n\n\n0 0.4\n10 0.01\n", "d.csv:6: this x already has another rate"},
        {"0 0.5\n10 0.1\n\n1 0.4\n11 0.01\n", "d.csv:4: x starts again after a gap"},
        {"# A\n0 0.5\n10 0.1\n# B\n1 0.4\n", "d.csv:5: x starts again"},
        {"A\n0,0.5\n10,0.1\nB\n1,0.4\n", "d.csv:5: x starts again"},
        {"N,snr,bler\n1,0,0.5\n1,9,0.1\n2,1,0.4\n2,8,0.1\n",
         "d.csv:4: x starts again as another column"},
        {"N,snr,bler\n1,0,0.5\n2,0,0.4\n1,9,0.1\n2,9,0.01\n", "several curves"},
        {"snr,bler\n0,0.5\nsnr,bler\n0,0.4\n", "a second header"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Error error = {0};
        SeriesList list = {0};
        assert_refused(data_file_parse(CASES[i][0], "d.csv", &REQUEST, &list, &error), CASES[i][1]);
        assert_int_equal(list.count, 0);
    }
}

/* The notes of a file that must be read. */
static const char *parse(const char *text, const DataRequest *request, SeriesList *list) {
    Text notes = {0};
    Error error = noting_error(&notes);
    assert_ok(data_file_parse(text, "d.csv", request, list, &error));
    const char *said = format("%s", text_string(&notes));
    text_destroy(&notes);
    return said;
}

TEST(a_measure_is_known_wherever_it_stands_in_a_heading) {
    static const char *const HEADINGS[][12] = {
        [QUANTITY_BLER] = {"FER", "ser", "PER", "WER", "Simulated PER (DPSK)", "PER simulated",
                           "simBLER", "Frame error rate", "mean_fer", "P(block error)", NULL},
        [QUANTITY_BER] = {"Simulated BER", "simBER", "BERsim", "bersim", "sim_ber_2", "log-MAP BER",
                          "Average bit-error probability", "BER per user", "BER at SNR", NULL}};
    for (size_t q = 0; q < COUNT_OF(HEADINGS); q++)
        for (const char *const *heading = HEADINGS[q]; *heading; heading++) {
            DataRequest request = REQUEST;
            request.measure = q == QUANTITY_BER ? QUANTITY_BLER : QUANTITY_BER;
            SeriesList list = {0};
            parse(format("SNR,blocks,%s\n0,100,0.25\n", *heading), &request, &list);
            CHECK(list.series->rows->of[q].value == 0.25, "%s", *heading);
            series_destroy(&list);
        }
}

TEST(every_guess_gets_a_note) {
    static const char *const CASES[][2] = {
        {"0,0.5\n", "column 1 is taken as snr_db, and column 2 as bler, the rate that is plotted"},
        {"# BER of DPSK\n0,0.5\n", "as ber, which the text above names"},
        {"SNR,Berlin\n0,0.5\n", "as bler, the rate that is plotted"},
        {"SNR,number per series\n0,0.5\n", "as bler, the rate that is plotted"},
        {"sigma,BLER\n1,0.5\n", "\"sigma\" is not a known name of snr_db"},
        {"0,0.5\n10,0.1\n1,0.4\n", "d.csv:3: this row is taken to continue"},
        {"0,0.5\n10,0.1\n\n20,0.4\n", "d.csv:4: this row is taken to continue"},
        {"snr,bler,n\n0,0.5,99\n9,0.1,99\n0,0.4,7\n", "d.csv:4: this x has two rates"},
        {"Fig. 3: against Eb/N0\n0,0.5\n", "mentions Eb/N0; if x is that, set x_axis = ebn0_db"},
        {"# our simulated BER\n0,0.5\n", "mentions the other rate, ber"},
        {"#DIV/0!,0.5\n9,0.1\n", "d.csv:1: skipped"},
        {"0,0.5\n#N/A,0.1\n", "d.csv:2: skipped"},
        {"3.1,1e-4\n3.1,1e-5\n", "d.csv:2: this x has two rates"},
        {"snr,bler,how\n0,0.5,counted\n9,0.1,weighted\n", "column 3 are taken as remarks"},
        {"snr,bler,n\nO,0.5,few\n9,0.1,100\n", "d.csv:2: skipped"},
        {"snr bler ber\n0 0.5 0.1\n9 0.01\n", "d.csv:3: the row is short"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        SeriesList list = {0};
        const char *notes = parse(CASES[i][0], &REQUEST, &list);
        assert_contains(notes, CASES[i][1]);
        assert_int_equal(list.count, 1);
        series_destroy(&list);
    }
}

TEST(a_column_of_names_splits_the_curves) {
    static const char *const CASES[] = {
        "B,0,0.5\nB,10,0.1\nA,1,0.4\nA,11,0.01\n",
        "snr,bler,decoder\n0,0.5,B\n1,0.4,A\n10,0.1,B\n11,0.01,A\n",
        "scheme,snr,bler\nB,-1,0.5\nB,0,0.1\n\nA,1,0.4\nA,11,0.01\n"};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        SeriesList list = {0};
        parse(CASES[i], &REQUEST, &list);
        const Series *a = &list.series[1];
        CHECK(list.count == 2 && list.series->count == 2 && a->count == 2 && a->rows[0].x == 1 &&
                  a->rows[1].of[QUANTITY_BLER].value == 0.01 && strcmp(a->part, "A") == 0,
              "%s", CASES[i]);
        series_destroy(&list);
    }
}

TEST(columns_are_named_by_heading_or_number) {
    static const char WIDE[] = "Eb/N0,Ours,SNR [dB],Theirs,theirs\n7,0.5,10,0.25,0.125\n";
    static const char *const CASES[][4] = {
        {WIDE, "", "4", NULL},
        {WIDE, "snr", "4", NULL},
        {WIDE, "3", "Theirs", "both fit"},
        {WIDE, "1", "4", "set x_axis = ebn0_db"},
        {WIDE, "", "6", "rate_column: 6 is outside the limits, 1 to 5"},
        {WIDE, "0", "4", "x_column: 0 is outside"},
        {WIDE, "", "mine", "no column has the heading \"mine\"; the columns are 1 (\"Eb/N0\"), 2"},
        {WIDE, "3", "3", "both x and the rate"},
        {"# Fig 2, BLER, SNR\np,q,r\n0.25,1,10\n", "R", "p", NULL},
        {"0.25 10\n", "2", "", NULL},
        {"0.25 10\n", "", "1", NULL},
        {"# from Eb/N0\n10 0.25\n", "1", "", NULL}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        DataRequest request = REQUEST;
        request.x_column = CASES[i][1];
        request.rate_column = CASES[i][2];
        SeriesList list = {0};
        Error error = {0};
        if (CASES[i][3]) {
            assert_refused(data_file_parse(CASES[i][0], "d.csv", &request, &list, &error),
                           CASES[i][3]);
            continue;
        }
        parse(CASES[i][0], &request, &list);
        CHECK(list.series->rows->x == 10 && list.series->rows->of[QUANTITY_BLER].value == 0.25,
              "case %zu", i);
        series_destroy(&list);
    }
}

static const char MEASURED[] = "SNR [dB],Measured BER\n2,0.21\n8,0.034\n",
                  FRAMES[] = "snr,FER\n2,0.62\n8,0.11\n",
                  BRACKETS[] = "SNR (Eb/N0) in dB,BER\n2,0.21\n8,0.034\n",
                  UNITS[] = "Eb/N0;BER\n[dB];\n2;0.21\n8;0.034\n",
                  SCHEMES[] = "scheme,snr_db,ber\nML,2,0.21\nML,8,0.034\nZF,2,0.3\nZF,8,0.09\n",
                  COUNTS[] = "snr_db,block_errors,bler\n2,310,0.62\n8,55,0.11\n",
                  SPACED[] = "# SNR [dB]  Eb/N0 [dB]    BER    PER\n"
                             "       2.0         0.2  0.210   0.62\n"
                             "       8.0         6.2  0.034   0.11\n",
                  BARS[] = "# Es/N0 | Eb/N0 |     BER |     FER\n"
                           "   2.00 |  0.20 | 2.1e-01 | 6.2e-01\n"
                           "   8.00 |  6.20 | 3.4e-02 | 1.1e-01\n";

TEST(common_layouts_give_their_axis_and_measure) {
    static const struct {
        const char *text;
        XAxis axis;
        Quantity plotted, measure;
        size_t curves;
        double x, rate; /* of the first curve's second point */
    } CASES[] = {{MEASURED, AXIS_SNR, QUANTITY_BLER, QUANTITY_BER, 1, 8, 0.034},
                 {FRAMES, AXIS_SNR, QUANTITY_BER, QUANTITY_BLER, 1, 8, 0.11},
                 {BRACKETS, AXIS_EBN0, QUANTITY_BER, QUANTITY_BER, 1, 8, 0.034},
                 {UNITS, AXIS_EBN0, QUANTITY_BER, QUANTITY_BER, 1, 8, 0.034},
                 {SCHEMES, AXIS_SNR, QUANTITY_BER, QUANTITY_BER, 2, 8, 0.034},
                 {COUNTS, AXIS_SNR, QUANTITY_BLER, QUANTITY_BLER, 1, 8, 0.11},
                 {SPACED, AXIS_SNR, QUANTITY_BER, QUANTITY_BER, 1, 8, 0.034},
                 {SPACED, AXIS_EBN0, QUANTITY_BLER, QUANTITY_BLER, 1, 6.2, 0.11},
                 {BARS, AXIS_SNR, QUANTITY_BER, QUANTITY_BER, 1, 8, 0.034},
                 {BARS, AXIS_EBN0, QUANTITY_BLER, QUANTITY_BLER, 1, 6.2, 0.11}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        const DataRequest request = {"t", "", CASES[i].axis, CASES[i].plotted, false, "", ""};
        SeriesList list = {0};
        parse(CASES[i].text, &request, &list);
        const SeriesRow *row = &list.series->rows[1];
        CHECK(list.count == CASES[i].curves && row->x == CASES[i].x &&
                  row->of[CASES[i].measure].value == CASES[i].rate,
              "%s", CASES[i].text);
        series_destroy(&list);
    }
}

#define PLOT "ustm plot out/results.csv -o a.svg --curves ber "

TEST(the_plot_command_says_what_it_took) {
    write_file("s.ini", "[code a]\nsource = dpsk:4\nsnr_db = 2, 8\nblocks = 1000\n");
    program_expect(0, "ustm run s.ini --no-plot -o out");
    assert_contains(program_expect(0, PLOT "--data out/results.csv").err, "(\"ber\") as ber");
    assert_contains(program_expect(2, PLOT "--x-column 1").err, "--x-column describes published");
    static const struct {
        int status;
        const char *text, *flags, *said;
    } CASES[] = {{2, BRACKETS, "", "set x_axis = ebn0_db"},
                 {2, UNITS, "", "set x_axis = ebn0_db"},
                 {0, "noise power,BER\n0.6,0.21\n", "", "\"noise power\" is not a known name"},
                 {0, BARS, "--x-column 1 --rate-column fer", "4 (\"FER\") as bler"},
                 {0, BARS, "--measure bler", "4 (\"FER\") as bler"},
                 {0, SCHEMES, "", "the names of 2 curves"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        write_file("theirs.txt", CASES[i].text);
        const char *command = format(PLOT "--data theirs.txt %s", CASES[i].flags);
        assert_contains(program_expect(CASES[i].status, command).err, CASES[i].said);
    }
    assert_contains(read_file("a.svg"), ">theirs, ZF<");
}

TEST(a_section_names_its_columns_and_a_repeat_keeps_them) {
    write_file("d.csv", "who,Pe,power,Pb\nA,0.5,3,0.25\nB,0.4,3,0.125\n");
    write_file("s.ini",
               "[code a]\nsource = dpsk:2\nsnr_db = 3\nblocks = 1000\n[data t]\nfile = d.csv\n"
               "x_column = power\nrate_column = 4\nmeasure = ber\ncolor = #123456\n");
    program_expect(0, "ustm run s.ini --no-plot -o out && ustm run out/scenario.ini --no-plot -o "
                      "again && cmp out/plot.gp again/plot.gp");
    const char *script = read_file("out/plot.gp");
    assert_contains(script, "$data3_ber << END\n3 0.125\nEND");
    assert_contains(script, "$data2_ber with points lc rgb '#123456'");
    assert_contains(script, "$data3_ber with points lc rgb '#123456'");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(points_are_read_as_people_save_them),
        cmocka_unit_test(a_header_names_the_measure_unless_it_was_given),
        cmocka_unit_test(doubtful_files_are_refused),
        cmocka_unit_test(a_measure_is_known_wherever_it_stands_in_a_heading),
        cmocka_unit_test(every_guess_gets_a_note),
        cmocka_unit_test(a_column_of_names_splits_the_curves),
        cmocka_unit_test(columns_are_named_by_heading_or_number),
        cmocka_unit_test(common_layouts_give_their_axis_and_measure),
        IN_SCRATCH(the_plot_command_says_what_it_took),
        IN_SCRATCH(a_section_names_its_columns_and_a_repeat_keeps_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
