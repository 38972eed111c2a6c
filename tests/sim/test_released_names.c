/* Every built-in name keeps the words that each release gave it. tests/data/names has the
 * fingerprints that the releases themselves wrote; see scripts/record-names.sh. */
#include "codes/families/source.h"
#include "sim/store/resume.h"
#include "tests/support/program.h"

#include <inttypes.h>

typedef struct {
    const char *release, *name, *labeling, *fingerprint;
} RecordedName;

static void set(Settings *settings, const char *key, const char *value) {
    Error error = {0};
    assert_ok(settings_set(settings, setting_find(key), value, (Place){"test", 0, 0}, &error));
}

/* What the first two releases recorded, as far as it tells them apart, or else a later one. */
static void save_record(const RecordedName *sample, Checkpoint *checkpoint) {
    CurveRecord *record = checkpoint_find_or_add_curve(checkpoint, "a");
    const Release release = release_read(sample->release);
    record->values[setting_index(setting_find("seed"))] = string_copy("1");
    record->values[setting_index(setting_find("source"))] = string_copy(sample->name);
    if (release > RELEASE(1, 0, 0))
        record->values[setting_index(setting_find("predictions"))] = string_copy("auto");
    if (release > RELEASE(2, 0, 0)) record->release = release;
}

static void check_sample(const RecordedName *sample, bool from_checkpoint) {
    char name[] = "a";
    CurveSection section = {name, {0}, settings_create()};
    set(section.settings, "source", sample->name);
    set(section.settings, "labeling", sample->labeling);
    Error error = {0};
    Checkpoint checkpoint = {0};
    if (from_checkpoint)
        save_record(sample, &checkpoint);
    else
        set(section.settings, "version", sample->release);
    resume_pin_releases(&checkpoint, &(Scenario){.curves = &section, .count = 1}, &error);
    CodePlan plan;
    Code code;
    assert_ok(code_plan_create(section.settings, ".", &plan, &error));
    assert_ok(code_plan_make(&plan, NULL, &ONE_THREAD, &code, &error));
    CHECK(strcmp(format("%" PRIu64, code_fingerprint(&code)), sample->fingerprint) == 0,
          "%s, with labeling = %s, is no longer the code of ustm %s", sample->name,
          sample->labeling, sample->release);
    code_destroy(&code);
    code_plan_destroy(&plan);
    checkpoint_destroy(&checkpoint);
    free(section.settings);
}

static void check_every_name(bool from_checkpoint) {
    const Ran listed =
        program_expect(0, format("cd '%s' && grep -H . [0-9]*.txt | sed 's/.txt:/ /'",
                                 in_checkout("tests/data/names")));
    char *lines = string_copy(listed.out), *cursor = lines;
    size_t count = 0;
    for (char *line; (line = string_next_field(&cursor, "\n")) && *line; count++) {
        const char *fields[4];
        for (size_t i = 0; i < COUNT_OF(fields); i++) fields[i] = string_next_field(&line, " ");
        REQUIRE(fields[3]);
        check_sample(&(RecordedName){fields[0], fields[1], fields[2], fields[3]}, from_checkpoint);
    }
    REQUIRE(count >= 215 + 428); /* of the first two releases */
    free(lines);
}

TEST(a_scenarios_version_gives_each_name_that_releases_words) { check_every_name(false); }

TEST(a_checkpoint_gives_each_name_its_releases_words) { check_every_name(true); }

/* A file that none of the recorded names reaches may still serve another size. */
TEST(a_released_folder_of_the_catalogue_never_changes) {
    program_expect(0,
                   format("cd '%s' && for sums in tests/data/names/*.cksum; do "
                          "find codes/catalog -path \"*/$(basename $sums .cksum)/*\" "
                          "-exec cksum {} + | LC_ALL=C sort -k3 | diff $sums - >&2 || exit; done",
                          in_checkout(".")));
}

TEST(a_name_that_its_release_lacked_has_the_words_of_the_first_that_had_it) {
    static const char *const NAMES[] = {"best-product:2:119", "best-sum:1:16:4"};
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
        Code first = code_named(format("%s@1.0.0", NAMES[i])),
             second = code_named(format("%s@2.0.0", NAMES[i]));
        REQUIRE(code_fingerprint(&first) == code_fingerprint(&second));
        code_destroy(&first);
        code_destroy(&second);
    }
}

TEST(a_bad_release_is_refused) {
    static const char *const CASES[][2] = {{"best-sum:2:16@", "as in @1.0.0"},
                                           {"best-sum:2:16@1", "as in @1.0.0"},
                                           {"best-sum:2:16:4@1.0.0.0", "as in @1.0.0"},
                                           {"best-sum:2:16@1.1000.0", "as in @1.0.0"},
                                           {"best-sum:2:16@1.0.0:4", "L: "},
                                           {"best-sum:2:16@999.0.0", "later catalogues"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Error error = {0};
        Code code = {0};
        assert_refused(source_load(CASES[i][0], ".", false, &code, &error), CASES[i][1]);
    }
}

/* A stand-in for the program reports a version, and does the rest with the real one. */
TEST(make_catalog_adds_to_the_coming_release_and_replaces_nothing) {
    program_expect(0, format("mkdir -p codes/catalog/1.0.0 tests/data && cp -R '%s' tests/data",
                             in_checkout("tests/data/names")));
    const char *const OLD = "# diversity_sum: 0.5\n", *const FILE_NAME = "sum-2x2-4.ustm";
    write_file(format("codes/catalog/1.0.0/%s", FILE_NAME), OLD);
    write_file("codes/catalog/searches.txt", "sum 2 4 - --effort 0.01\n");
    write_file("stand-in",
               "#!/bin/sh\n[ \"$1\" = --version ] || exec ustm \"$@\"\necho ustm $AS\n");
    const char *make = format("USTM=./stand-in sh '%s'", in_checkout("scripts/catalog.sh"));
    assert_contains(program_expect(2, format("chmod +x stand-in && AS=2.0.0 %s", make)).err,
                    "is released");
    assert_contains(program_expect(0, format("AS=99.0.0 %s", make)).out, "stored");
    assert_contains(program_expect(0, format("AS=100.0.0 %s", make)).out, "does not beat 0.8");
    assert_string_equal(read_file(format("codes/catalog/1.0.0/%s", FILE_NAME)), OLD);
    assert_contains(read_file(format("codes/catalog/99.0.0/%s", FILE_NAME)), "# best: sum");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_SCRATCH(a_scenarios_version_gives_each_name_that_releases_words),
        IN_SCRATCH(a_checkpoint_gives_each_name_its_releases_words),
        IN_SCRATCH(a_released_folder_of_the_catalogue_never_changes),
        IN_SCRATCH(a_name_that_its_release_lacked_has_the_words_of_the_first_that_had_it),
        IN_SCRATCH(a_bad_release_is_refused),
        IN_SCRATCH(make_catalog_adds_to_the_coming_release_and_replaces_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
