/* The library inside a host that has its own locale and its own threads. */
#include "codes/files/format.h"
#include "common/file.h"
#include "common/number.h"
#include "common/parallel.h"
#include "common/process.h"
#include "sim/scenario/ini.h"
#include "tests/support/files.h"

#include <locale.h>
#include <stdio.h>
#include <unistd.h>

/* Turkish has a decimal comma, and the lower case of its I is not i. */
static bool choose_turkish(void) {
    ProcessResult built = process_run(
        (const char *const[]){"localedef", "-i", "tr_TR", "-f", "ISO-8859-9", "./tr_TR", NULL}, ".",
        60, &ONE_THREAD);
    text_destroy(&built.output);
    char *here = path_absolute(".");
    setenv("LOCPATH", here, 1);
    free(here);
    const bool chosen = setlocale(LC_ALL, "tr_TR") != NULL;
    unsetenv("LOCPATH");
    REQUIRE(chosen || built.status != 0);
    return chosen;
}

static int leave_turkish(void **state) {
    setlocale(LC_ALL, "C");
    return leave_scratch(state);
}

/* Whether the code comes back from a file of that name. */
static bool survives(const Code *code, const char *path) {
    Error error = {0};
    Code back = {0};
    bool same = format_write(path, code, &error) == STATUS_OK &&
                format_read(path, false, &back, &error) == STATUS_OK && back.size == code->size;
    for (size_t l = 0; same && l < code->size; l++)
        for (size_t i = 0; i < code_entries(code); i++)
            same = same && cabs(code_word(code, l)[i] - code_word(&back, l)[i]) < 1e-12;
    code_destroy(&back);
    return same;
}

TEST(text_does_not_depend_on_the_locale) {
    if (!choose_turkish()) {
        print_message("localedef cannot build tr_TR; Debian has it in the package locales\n");
        skip();
    }
    Error error = {0};
    double value = 0;
    assert_ok(number_read_real("2.5", &value, &error));
    assert_near(value, 2.5, 0);
    assert_refused(number_read_real("2,5", &value, &error), "not a number");
    assert_string_equal(number_write(0.1).text, "0.1");
    char *printed = string_format("%.2f", 1.25);
    assert_string_equal(printed, "1.25");
    free(printed);
    error_write(&error, NULL, "%g", 0.5);
    assert_string_equal(error.message, "0.5");
    assert_true(string_matches("RICIAN", "rician") && string_ends_with("A.INI", ".ini"));
    assert_false(string_matches("\xC7", "\xE7")); /* one letter in ISO 8859-9, but not in UTF-8 */

    Ini ini;
    assert_ok(ini_parse("FADING = RICIAN\n", "a.ini", &ini, &error));
    assert_string_equal(ini.lines[0].key, "fading");
    assert_string_equal(ini.lines[0].value, "RICIAN");
    ini_destroy(&ini);

    Code code = code_at_random(2, 4, 8, 1);
    assert_true(survives(&code, "a.ustm") && survives(&code, "a.npy") && survives(&code, "a.mat"));
    code_destroy(&code);

    char host[8];
    snprintf(host, sizeof host, "%.1f", 0.5);
    assert_string_equal(host, "0,5");
}

typedef struct {
    Code code;
    atomic_int survivors;
} Files;

static void write_and_read(void *context, size_t index, size_t thread) {
    (void)thread;
    Files *files = context;
    char *path = string_format("%zu.%s", index, index % 2 ? "mat" : "ustm");
    files->survivors += survives(&files->code, path);
    free(path);
}

TEST(threads_write_files_in_one_folder) {
    Files files = {code_at_random(2, 4, 8, 1), 0};
    parallel_for(&(Workers){.threads = 4}, 40, write_and_read, &files);
    assert_int_equal(files.survivors, 40);
    code_destroy(&files.code);
}

TEST(a_draft_of_this_process_is_told_from_one_of_a_dead_process_with_its_id) {
    char *live = file_temporary_path("a");
    const char *dead = format(".ustm-draft-%ld-1-0", (long)getpid());
    write_file(live, "");
    write_file(dead, "");
    file_remove_temporaries(".");
    assert_true(file_exists(live));
    assert_false(file_exists(dead));
    free(live);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(text_does_not_depend_on_the_locale, enter_scratch,
                                        leave_turkish),
        IN_SCRATCH(threads_write_files_in_one_folder),
        IN_SCRATCH(a_draft_of_this_process_is_told_from_one_of_a_dead_process_with_its_id),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
