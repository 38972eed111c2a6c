/* Memory runs out at one allocation after another. The linker sends the library's through here. */
#include "sim/api/ustm.h"
#include "tests/support/files.h"

#include <lbfgs.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/wait.h>
#include <unistd.h>

static atomic_long allocations, refused = -1;

/* liblbfgs allocates for itself. With this set, each run of it stands for an allocation. */
static bool only_lbfgs;

static bool is_refused(bool in_lbfgs) { return in_lbfgs == only_lbfgs && allocations++ == refused; }

// NOLINTBEGIN(bugprone-reserved-identifier): the linker's names
void *__real_aligned_alloc(size_t alignment, size_t bytes),
    *__real_realloc(void *block, size_t bytes);
void *__wrap_aligned_alloc(size_t alignment, size_t bytes),
    *__wrap_realloc(void *block, size_t bytes);

void *__wrap_aligned_alloc(size_t alignment, size_t bytes) {
    return is_refused(false) ? NULL : __real_aligned_alloc(alignment, bytes);
}
void *__wrap_realloc(void *block, size_t bytes) {
    return is_refused(false) ? NULL : __real_realloc(block, bytes);
}

__typeof__(lbfgs) __real_lbfgs, __wrap_lbfgs;

int __wrap_lbfgs(int count, double *x, double *value, lbfgs_evaluate_t evaluate,
                 lbfgs_progress_t progress, void *context, lbfgs_parameter_t *parameters) {
    return is_refused(true)
               ? LBFGSERR_OUTOFMEMORY
               : __real_lbfgs(count, x, value, evaluate, progress, context, parameters);
}
// NOLINTEND(bugprone-reserved-identifier)

static ustm_status set(ustm_settings *settings, const char *const *keys) {
    ustm_status status = USTM_OK;
    for (; *keys && !status; keys += 2) status = ustm_settings_set(settings, keys[0], keys[1]);
    return status;
}

#define SET(...) set(settings, (const char *const[]){__VA_ARGS__, NULL})

static bool use_library(void) {
    ustm_settings *settings = NULL;
    ustm_code *group = NULL, *code = NULL;
    ustm_results *results[3] = {NULL};
    double blocks[2 * 4 * 2], ratios[2];
    const bool failed =
        ustm_settings_create(&settings) || SET("threads", "2", "subset", "8") ||
        ustm_code_open("sl2f3", settings, &group) || SET("subset", "4", "effort", "1e-4") ||
        ustm_code_design(group, settings, &code) || SET("subset", NULL, "effort", NULL) ||
        ustm_code_save(code, "a.ustm", settings) ||
        ustm_code_measure(code, settings, &results[0]) || SET("snr_db", "30") ||
        ustm_modulate(code, settings, 1, &(uint32_t){1}, blocks) ||
        ustm_llr(code, settings, 1, blocks, 2, ratios) ||
        SET("precision", "0.5", "fading", "jakes", "doppler", "0.01") ||
        ustm_simulate(code, settings, &results[1]) || SET("plot", "no", "overwrite", "yes") ||
        ustm_run("s.ini", "out", settings, &results[2]);
    if (failed && refused < 0) print_error("%s\n", ustm_error());
    for (size_t i = 0; i < COUNT_OF(results); i++) ustm_results_destroy(results[i]);
    ustm_code_destroy(code);
    ustm_code_destroy(group);
    ustm_settings_destroy(settings);
    return !failed;
}

enum { SURVIVED, NOT_REACHED, WRONG };

/* In a process of its own, since a failure may leak. The next use must find no lock held. */
static int outcome_at(long number) {
    const pid_t child = fork();
    if (child == 0) {
        signal(SIGSEGV, SIG_DFL);
        alarm(100);
        allocations = 0;
        refused = number;
        const bool done = use_library(), reached = allocations > number,
                   explained = done || strstr(ustm_error(), "out of memory");
        refused = -1;
        _exit(!explained || done == reached || !use_library() ? WRONG
              : reached                                       ? SURVIVED
                                                              : NOT_REACHED);
    }
    int status = 0;
    waitpid(child, &status, 0);
    return WIFEXITED(status) && WEXITSTATUS(status) < WRONG ? WEXITSTATUS(status) : WRONG;
}

/* USTM_EXHAUSTION_STEP=1 tries every allocation, in some minutes. */
TEST(a_failed_allocation_is_an_error_and_the_library_goes_on) {
    write_file("s.ini", "[code a]\nsource = a.ustm\n");
    const char *asked = getenv("USTM_EXHAUSTION_STEP");
    const long step = asked ? strtol(asked, NULL, 10) : 97;
    long number = 0;
    for (int outcome; (outcome = outcome_at(number)) != NOT_REACHED; number += step)
        CHECK(outcome == SURVIVED, "allocation %ld", number);
    REQUIRE(number > 500);
}

TEST(lbfgs_out_of_memory_is_an_error_and_not_convergence) {
    write_file("s.ini", "[code a]\nsource = a.ustm\n");
    only_lbfgs = true;
    assert_int_equal(outcome_at(0), SURVIVED);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_SCRATCH(a_failed_allocation_is_an_error_and_the_library_goes_on),
        IN_SCRATCH(lbfgs_out_of_memory_is_an_error_and_not_convergence),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
