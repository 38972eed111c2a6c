#include "sim/curve.h"
#include "sim/scenario/ini.h"
#include "sim/scenario/scenario.h"
#include "tests/support/files.h"

#include <glob.h>
#include <stdio.h>
#include <sys/stat.h>

#define CODE "[code a]\nsource = sl2f5\n"
#define SNR "[simulation]\nsnr_db = 5\n"

static Status plan(const char *path, const char *const *overrides, size_t count, Scenario *scenario,
                   Error *error) {
    Status status = scenario_read(path, overrides, count, scenario, error);
    for (size_t i = 0; status == STATUS_OK && i < scenario->count; i++) {
        Curve curve;
        status =
            curve_plan(&curve, 0, &scenario->curves[i], 0, scenario->folder, &ONE_THREAD, error);
        curve_destroy(&curve);
    }
    return status;
}

static void assert_file_gives(const char *key, const char *expected) {
    Scenario scenario;
    Error error = {0};
    assert_ok(scenario_read("s.ini", NULL, 0, &scenario, &error));
    char *value = settings_get(scenario.curves[scenario.count - 1].settings, setting_find(key));
    assert_string_equal(value, expected);
    free(value);
    scenario_destroy(&scenario);
}

static void assert_gives(const char *text, const char *key, const char *expected) {
    write_file("s.ini", text);
    assert_file_gives(key, expected);
}

static void assert_rejects(const char *text, const char *message) {
    if (text) write_file("s.ini", text);
    Scenario scenario;
    Error error = {0};
    assert_refused(plan("s.ini", NULL, 0, &scenario, &error), message);
    scenario_destroy(&scenario);
}

/* Each test from here to `a_folder_or_an_empty_file` is something that iniparser alone gets wrong.
 */

TEST(byte_order_marks_utf16_and_carriage_returns) {
    assert_gives("\xEF\xBB\xBF[code a]\rlabel = x\r", "label", "x");
    const char *text = "[code a]\r\nlabel = caf\xE9\r\n";
    char wide[64] = "\xFF\xFE";
    for (size_t i = 0; text[i]; i++) wide[2 + 2 * i] = text[i];
    write_bytes("s.ini", wide, 2 + 2 * strlen(text));
    assert_file_gives("label", "caf\xC3\xA9");
    assert_gives(text, "label", "caf\xC3\xA9");
}

TEST(long_lines) {
    Text list = {0};
    for (int i = 0; i < MAX_SNRS; i++) text_append(&list, "%s%g", i ? ", " : "", i / 10.0);
    assert_gives(format("; %s\n[code a]\nsnr_db = %s ; note\n", list.data, list.data), "snr_db",
                 list.data);
    text_destroy(&list);
}

TEST(a_key_or_section_given_twice) {
    assert_rejects(SNR "SNR_DB = 6\n" CODE,
                   "s.ini:3: the key \"snr_db\" is given twice; the first is on line 2");
    assert_rejects(SNR CODE "[Simulation]\n", "s.ini:5: [simulation] is given twice");
    assert_rejects(SNR CODE "[code A]\n",
                   "s.ini:5: [code A] is given twice; the first is on line 3");
}

TEST(letter_case_matters_only_in_text) {
    assert_gives("[SIMULATION]\nModulation = DIFFERENTIAL\n[Code Mine]\n", "modulation",
                 "differential");
    Scenario scenario;
    Error error = {0};
    assert_ok(scenario_read("s.ini", NULL, 0, &scenario, &error));
    assert_string_equal(scenario.curves[0].name, "Mine");
    scenario_destroy(&scenario);
}

TEST(semicolons_and_hashes_inside_values) {
    assert_gives("[code a]\nsource = f#1.npy # note\n", "source", "f#1.npy");
    assert_gives("[code a]\nlabel = code #1 ; note\n", "label", "code #1");
    assert_gives("[code a]\nlabel = \"a ; b\" ; note\n", "label", "a ; b");
    assert_gives("[code a]\nlabel = \"Best\" of Bob's\n", "label", "\"Best\" of Bob's");
    assert_gives("[code a]\nseed = 7;note\n", "seed", "7");
    assert_rejects("[simulation]\nsnr_db = 1;2;3\n" CODE,
                   "s.ini:2: snr_db: \"1;2;3\" is not a number; separate values with commas");
}

TEST(comments_after_a_section) {
    assert_gives("[code a] ; note\nseed = 2\n[code b] ; M=2 [sic]\nlabel = b\n", "seed", "1");
    assert_file_gives("label", "b");
}

TEST(a_trailing_backslash_joins_nothing) {
    assert_gives("[code a]\n; from C:\\codes\\\nlabel = C:\\\nseed = 3\n", "seed", "3");
    assert_file_gives("label", "C:\\");
}

TEST(numbers_are_read_strictly) {
    assert_gives("[code a]\nblocks = 1e6\nseed = 010\n", "blocks", "1000000");
    assert_file_gives("seed", "10");
    assert_gives("[code a]\nseed = 18446744073709551615\n", "seed", "18446744073709551615");
    assert_rejects(SNR "seed = abc\n" CODE, "s.ini:3: seed: \"abc\" is not a number");
    assert_rejects(SNR "receive_antennas = 4294967297\n" CODE, "outside the limits, 1 to 1024");
    assert_rejects(SNR "simulation = 1\n" CODE, "s.ini:3: unknown key");
}

TEST(a_folder_or_an_empty_file) {
    assert_int_equal(mkdir("s.ini", 0777), 0);
    assert_rejects(NULL, "s.ini: is a folder");
    assert_int_equal(remove("s.ini"), 0);
    assert_rejects(NULL, "s.ini: cannot read");
    assert_rejects("", "s.ini: the file is empty");
    assert_rejects("; only a comment\n", "s.ini: the file is empty");
}

TEST(written_values_read_back) {
    static const char *const VALUES[] = {
        "a ; b", "\"quoted\"", "it's # \"x\" ; y", "'",     "\"",      "\"\" ; \"", "=x",
        "[a]",   "back\\",     "\"A\" vs \"B\"",   "a ; (", "; \"b\"", "''"};
    for (size_t i = 0; i < COUNT_OF(VALUES); i++) {
        Text text = {0};
        text_append(&text, "[code a]\n");
        ini_append(&text, "label", VALUES[i]);
        assert_gives(text.data, "label", VALUES[i]);
        text_destroy(&text);
    }
}

TEST(mistakes_name_file_line_and_cause) {
    static const char *const CASES[][2] = {
        {SNR "recieve_antennas = 2\n" CODE,
         "s.ini:3: unknown key \"recieve_antennas\"; did you mean \"receive_antennas\"?"},
        {SNR "doppler = 0.1\n" CODE, "s.ini:3: the key \"doppler\" belongs in [channel]"},
        {"seed = 1\n" SNR CODE, "s.ini:1: the key \"seed\" belongs in [simulation]"},
        {SNR "[chanel]\n", "s.ini:3: unknown section [chanel]; did you mean \"channel\"?"},
        {SNR "just words\n", "s.ini:3: \"just words\" is neither"},
        {SNR "[code]\n", "s.ini:3: a code section needs a name"},
        {SNR "precision = 0,05\n" CODE,
         "s.ini:3: precision: \"0,05\" is not a number; write decimals with a point"},
        {SNR "modulation = diferential\n" CODE, "did you mean \"differential\"?"},
        {SNR "precision = 0.1\nblocks = 10\n" CODE, "s.ini:4: blocks: precision is also given"},
        {"[simulation]\nsnr_db = 0,5\n" CODE, "s.ini:2: snr_db: the comma in \"0,5\" is ambiguous"},
        {"[simulation]\nsnr_db = 101\n" CODE, "-30 to 100 dB"},
        {"[simulation]\nsnr_db = 0:0.1:100\n" CODE, "more values than the limit, 1000"},
        {"[simulation]\nsnr_db = 1, 0:1:2\n" CODE, "1 dB is given twice"},
        {CODE, "s.ini:1: [code a]: no SNRs"},
        {SNR "[code a]\nlabel = x\n", "s.ini:3: [code a]: a code needs a source"},
        {SNR "[code a]\nsource = gone.npy\n", "s.ini:4: [code a]: gone.npy: cannot read"},
        {SNR "modulation = differential\n[code a]\nsource = isotropic:4:1\n",
         "s.ini:3: [code a]: differential modulation needs a square code"},
        {SNR CODE "size = 64\n", "s.ini:5: [code a]: size is a design key"},
        {SNR CODE "labeling = gray\n", "s.ini:5: [code a]: labeling gray needs a size that is a "
                                       "power of two, and 120 is not; set subset to 64"},
        {SNR CODE "subset = 128\n", "more than the code's 120 words"},
        {SNR CODE "fading = jakes\n", "s.ini:5: [code a]: fading = jakes needs doppler"},
        {SNR CODE "estimator = none\npredictions = none\n",
         "s.ini:6: [code a]: estimator = none and"},
        {SNR CODE "receiver = pilot\nmodulation = differential\n",
         "s.ini:5: [code a]: receiver = pilot: differential modulation sends no pilots"},
        {SNR "[code a]\nsource = isotropic:4:2\nreceiver = pilot\n",
         "words 0 and 1 (counting from 0) differ"},
        {SNR "[code a]\nsource = pilot-qam:2:1:4\nmodulation = differential\n",
         "needs unitary words"},
        {SNR CODE "modulation = differential\nfading = jakes\ndoppler = 0.25\nframe_blocks = 1e6\n",
         "s.ini:8: [code a]: frames this long need"},
        {SNR "[code a]\ntransmit_antennas = 2\nsize = 4\ncriterion = exact\n",
         "s.ini:6: [code a]: criterion exact needs design_snr_db"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) assert_rejects(CASES[i][0], CASES[i][1]);
    Text many = {0};
    for (int i = 0; i <= MAX_CURVES; i++) text_append(&many, "[code %d]\n", i);
    assert_rejects(many.data, "s.ini:257: more curves than the limit, 256");
    text_destroy(&many);
}

TEST(only_a_misspelling_gets_a_suggestion) {
    static const char *const MISSPELT[][2] = {{"snr", "snr_db"},
                                              {"snrdb", "snr_db"},
                                              {"srn_db", "snr_db"},
                                              {"max-blocks", "max_blocks"},
                                              {"receiver_antenas", "receive_antennas"},
                                              {"labelling", "labeling"},
                                              {"titel", "title"},
                                              {"seeds", "seed"},
                                              {"sise", "size"},
                                              {"dopler", "doppler"},
                                              {"percission", "precision"}};
    for (size_t i = 0; i < COUNT_OF(MISSPELT); i++)
        assert_rejects(format(SNR "%s = 1\n" CODE, MISSPELT[i][0]),
                       format("did you mean \"%s\"?", MISSPELT[i][1]));
    static const char *const OTHER_QUANTITIES[] = {
        "esn0_db",    "sinr_db", "sir_db", "correlation", "doppler_hz", "min_blocks",
        "max_errors", "y_axis",  "speed",  "precoder",    "frame_bits"};
    Error error = {0};
    for (size_t i = 0; i < COUNT_OF(OTHER_QUANTITIES); i++)
        CHECK(!names_suggest(setting_name, OTHER_QUANTITIES[i], &error), "%s%s",
              OTHER_QUANTITIES[i], error.message);
    REQUIRE(!names_suggest(setting_find("receiver")->names, "incoherent", &error));
    REQUIRE(!names_suggest(setting_find("curves")->names, "ser", &error));
}

TEST(a_unit_is_dropped_only_where_that_keeps_the_quantity) {
    assert_rejects("[simulation]\nsnr_db = 0:5:20 dB\n" CODE, "leave out the unit");
    assert_rejects("[simulation]\nsnr_db = 5dB\n" CODE, "leave out the unit");
    assert_rejects(SNR CODE "k_factor = 6 dB\n", "write k_factor_db = 6, or k_factor = 3.98107");
    assert_rejects(SNR CODE "k_factor = -10db\n", "write k_factor_db = -10, or k_factor = 0.1");
    assert_rejects(SNR CODE "doppler = 0.1 kHz\n", "the shift in Hz times the duration of one row");
    Settings *settings = settings_create();
    for (size_t i = 0; setting_get(i); i++) {
        Error error = {0};
        settings_set(settings, setting_get(i), "6 dB", (Place){0}, &error);
        assert_int_equal(strstr(error.message, "leave out") != NULL,
                         string_ends_with(setting_name(i), "_db"));
    }
    free(settings);
}

TEST(quotes_go_only_if_one_pair_holds_the_whole_value) {
    static const char *const AS_TYPED[] = {"\"A\" vs \"B\"",    "'A' vs 'B'",
                                           "\"A\"/\"B\"",       "\"A\", \"B\" and \"C\"",
                                           "\"A\" #1 vs \"B\"", "\"A ; a\" vs \"B ; b\"",
                                           "say \"a ; b\"",     "5\" disc"};
    for (size_t i = 0; i < COUNT_OF(AS_TYPED); i++) {
        assert_gives(format("[code a]\ntitle = %s\n", AS_TYPED[i]), "title", AS_TYPED[i]);
        assert_gives(format("[code a]\ntitle = %s ; a \"note\"\n", AS_TYPED[i]), "title",
                     AS_TYPED[i]);
    }
    assert_gives("[code a]\ntitle = 'Han's code'\n", "title", "Han's code");
    assert_gives("[code a]\ntitle = \"the \"best\" code\"\n", "title", "the \"best\" code");
    assert_gives("[code a]\ntitle = \"\"\"A\"\" vs \"\"B\"\"\"\n", "title", "\"A\" vs \"B\"");
    assert_gives("[code a]\ntitle = \"\" ; none\n", "title", "");
}

TEST(a_comment_that_looks_like_more_values_gets_a_note) {
    static const char *const CASES[][2] = {
        {"[simulation]\nsnr_db = 0 ; 5 ; 10\n",
         "s.ini:2: \"; 5 ; 10\" was read as a comment; snr_db takes commas between its values"},
        {"[simulation]\nsnr_db = 0:2:8 ;10:5:30 ; coarser\n", "was read as a comment"},
        {"[simulation]\nreceive_antennas = 1 ; 2 ; 4\n", "receive_antennas takes commas"},
        {"[simulation]\nseed = 1 ; 2 ; 4\n", "seed takes one value"},
        {"[plot]\ncurves = bler ; ber\n", "s.ini:2: \"; ber\" was read as a comment"},
        {"[plot]\nformats = png;pdf\n", "s.ini:2: \";pdf\" was read as a comment"},
        {"[simulation]\nsnr_db = 0 ; 5 dB takes too long\n", NULL},
        {"[simulation]\nsnr_db = 0 # 5\n", NULL},
        {"[simulation]\nsnr_db = 0 ;\n", NULL},
        {"[simulation]\nmodulation = block ; differential\n", NULL}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Text notes = {0};
        Error error = noting_error(&notes);
        Scenario scenario;
        assert_ok(
            scenario_parse(format("%s" CODE, CASES[i][0]), "s.ini", NULL, 0, &scenario, &error));
        if (CASES[i][1])
            assert_contains(text_string(&notes), CASES[i][1]);
        else
            assert_string_equal(text_string(&notes), "");
        scenario_destroy(&scenario);
        text_destroy(&notes);
    }
    assert_gives("[code a]\nsnr_db = 0 ; 5 ; 10\n", "snr_db", "0");
}

TEST(curves_and_flags_override_in_that_order) {
    write_file("s.ini",
               CODE "min_errors = 5\n[code v1.5]\nsource = sl2f3\n" SNR "precision = 0.2\n");
    const char *const overrides[] = {"simulation.blocks=10", "code v1.5.seed=4", "a.label=x.y=z",
                                     "code.a.snr_db=0:0.5:1"};
    Scenario scenario;
    Error error = {0};
    assert_ok(plan("s.ini", overrides, COUNT_OF(overrides), &scenario, &error));
    const Settings *first = scenario.curves[0].settings, *second = scenario.curves[1].settings;
    REQUIRE(first->min_errors == 5 && first->blocks == 0 && first->precision == 0 &&
            first->snr_count == 3 && first->seed == 1);
    REQUIRE(second->min_errors == 0 && second->blocks == 10 && second->precision == 0 &&
            second->seed == 4);
    assert_string_equal(first->label, "x.y=z");
    scenario_destroy(&scenario);
    assert_refused(plan("s.ini", (const char *const[]){"b.seed=1"}, 1, &scenario, &error),
                   "--set b.seed=1: the scenario has no section or curve \"b\"");
    scenario_destroy(&scenario);
    assert_refused(plan("s.ini", (const char *const[]){"seed=1"}, 1, &scenario, &error),
                   "SECTION.KEY=VALUE");
    scenario_destroy(&scenario);
}

TEST(every_shipped_scenario_is_sound) {
    glob_t found;
    assert_int_equal(glob(in_checkout("scenarios/{,*/}*.ini"), GLOB_BRACE, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        Scenario scenario;
        Error error = {0};
        assert_ok(plan(found.gl_pathv[i], NULL, 0, &scenario, &error));
        scenario_destroy(&scenario);
    }
    globfree(&found);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_SCRATCH(byte_order_marks_utf16_and_carriage_returns),
        IN_SCRATCH(long_lines),
        IN_SCRATCH(a_key_or_section_given_twice),
        IN_SCRATCH(letter_case_matters_only_in_text),
        IN_SCRATCH(semicolons_and_hashes_inside_values),
        IN_SCRATCH(comments_after_a_section),
        IN_SCRATCH(a_trailing_backslash_joins_nothing),
        IN_SCRATCH(numbers_are_read_strictly),
        IN_SCRATCH(a_folder_or_an_empty_file),
        IN_SCRATCH(written_values_read_back),
        IN_SCRATCH(mistakes_name_file_line_and_cause),
        IN_SCRATCH(only_a_misspelling_gets_a_suggestion),
        IN_SCRATCH(a_unit_is_dropped_only_where_that_keeps_the_quantity),
        IN_SCRATCH(quotes_go_only_if_one_pair_holds_the_whole_value),
        IN_SCRATCH(a_comment_that_looks_like_more_values_gets_a_note),
        IN_SCRATCH(curves_and_flags_override_in_that_order),
        IN_SCRATCH(every_shipped_scenario_is_sound),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
