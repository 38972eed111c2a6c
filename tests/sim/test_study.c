/* A study in memory, and the tables that describe its channel and receiver. */
#include "sim/row.h"
#include "sim/store/resume.h"
#include "sim/study.h"
#include "tests/support/files.h"

static Settings *settings_of(const char *const (*pairs)[2], size_t count) {
    Settings *settings = settings_create();
    Error error = {0};
    for (size_t i = 0; i < count; i++)
        assert_ok(settings_set(settings, setting_find(pairs[i][0]), pairs[i][1],
                               (Place){"test", 0, 0}, &error));
    return settings;
}

TEST(a_study_runs_from_settings_to_rows_without_a_file) {
    static const char *const PAIRS[][2] = {{"source", "dpsk:2"}, {"snr_db", "10, 40"}};
    char name[] = "a";
    const CurveSection section = {name, {0}, settings_of(PAIRS, COUNT_OF(PAIRS))};
    Study study;
    Error error = {0};
    assert_ok(study_plan(&section, 1, ".", &TWO_THREADS, &study, &error));
    assert_ok(study_run(&study, NULL, NULL, &error));
    for (size_t i = 0; i < 2; i++) {
        const Row row = row_of(study.curves, &study.curves->points[i]);
        const double exact = 1 / (2 * (1 + pow(10, row.snr_db / 10)));
        assert_near(row.bler.value, exact, row.bler.high - row.bler.low);
        assert_near(row.prediction.union_bound, exact, 1e-7 * exact);
        REQUIRE(isnan(row.mutual_information) && row.bits == row.blocks);
    }
    study_destroy(&study);
    free(section.settings);
}

/* Runs a point afresh. Then tries to resume its curve from the record, and puts it there. */
static Tally run_point(const char *model, const char *key, const char *value, CurveRecord *record,
                       Status *resumed) {
    const bool in_db = strcmp(key, "k_factor_db") == 0;
    const char *const pairs[][2] = {{"source", "sl2f3"},
                                    {"snr_db", "0"},
                                    {"blocks", "6400"},
                                    {"receive_antennas", "2"},
                                    {"fading", model},
                                    {"doppler", "0.01"},
                                    {in_db ? "k_factor_db" : "k_factor", "1"},
                                    {key, value}};
    char name[] = "a";
    const CurveSection section = {name, {0}, settings_of(pairs, COUNT_OF(pairs))};
    Study study;
    Error error = {0};
    assert_ok(study_plan(&section, 1, ".", &ONE_THREAD, &study, &error));
    assert_ok(study_run(&study, NULL, NULL, &error));
    const Point point = *study.curves->points;
    *resumed = resume_points(study.curves, record, &error);
    resume_record_settings(study.curves, record);
    checkpoint_put(record, &point);
    study_destroy(&study);
    free(section.settings);
    return point_tally(&point);
}

/* Every model with every channel key: a change is refused if and only if it changes what the link
 * counts from the same seed. Of the five models' 25 pairs, the manual gives 14 an effect. */
TEST(resuming_compares_every_key_that_a_model_reads) {
    size_t refusals = 0;
    for (size_t model = 0; channel_model_name(model); model++)
        for (size_t i = 0; setting_get(i); i++) {
            if (!(setting_get(i)->roles & IN_CHANNEL) || setting_get(i)->names) continue;
            const char *fading = channel_model_name(model), *key = setting_name(i);
            Checkpoint checkpoint = {0};
            CurveRecord *record = checkpoint_find_or_add_curve(&checkpoint, "a");
            Status resumed = STATUS_OK;
            const Tally before = run_point(fading, key, "0.01", record, &resumed);
            assert_int_equal(resumed, STATUS_OK);
            const Tally after = run_point(fading, key, "0.45", record, &resumed);
            const bool matters = before.block_errors != after.block_errors;
            CHECK(resumed == (matters ? STATUS_BAD_INPUT : STATUS_OK), "%s with %s", fading, key);
            refusals += matters;
            checkpoint_destroy(&checkpoint);
        }
    REQUIRE(refusals >= 14);
}

/* How many different arrays of words the curves hold, finished or as loaded. */
static size_t count_copies(const Study *study) {
    const Complex *seen[2 * MAX_CURVES] = {NULL};
    size_t count = 0;
    for (size_t i = 0; i < 2 * study->count; i++) {
        const Curve *curve = &study->curves[i / 2];
        const Complex *words = i % 2 ? curve->code.words : curve->code_plan.given.words;
        size_t k = 0;
        while (k < count && seen[k] != words) k++;
        if (words && k == count) seen[count++] = words;
    }
    return count;
}

TEST(curves_share_their_code) {
    static const struct {
        const char *key, *value;
        size_t copies; /* the source, and what each of two sections makes of it */
    } CASES[] = {{"labeling", "own", 1}, {"labeling", "gray", 3}, {"subset", "4, 8", 5}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        const char *const pairs[][2] = {{"source", "cyclic:16:1,7"},
                                        {"snr_db", "0"},
                                        {"blocks", "64"},
                                        {"receive_antennas", "1:1:4"},
                                        {CASES[i].key, CASES[i].value}};
        char first[] = "a", second[] = "b";
        Settings *settings = settings_of(pairs, COUNT_OF(pairs));
        const CurveSection sections[] = {{first, {0}, settings}, {second, {0}, settings}};
        Study study;
        Error error = {0};
        assert_ok(study_plan(sections, 2, ".", &ONE_THREAD, &study, &error));
        assert_ok(study_run(&study, NULL, NULL, &error));
        assert_int_equal(count_copies(&study), CASES[i].copies);
        Code source = code_named("cyclic:16:1,7");
        REQUIRE(code_fingerprint(&study.curves->code_plan.given) == code_fingerprint(&source));
        code_destroy(&source);
        study_destroy(&study);
        free(settings);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(curves_share_their_code),
        cmocka_unit_test(a_study_runs_from_settings_to_rows_without_a_file),
        cmocka_unit_test(resuming_compares_every_key_that_a_model_reads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
