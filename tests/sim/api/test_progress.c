/* Progress and cancelling. A stage that these tests wait in would last for many seconds, or for
 * ever. */
#include "common/parallel.h"
#include "sim/api/ustm.h"
#include "sim/scenario/scenario.h"
#include "sim/study.h"
#include "tests/support/files.h"

#include <stdio.h>

typedef struct {
    const char *cancel_in; /* a part of a stage's name, or NULL */
    int repeats;           /* the calls in that stage that are let pass */
    pthread_t thread;
    Text stages; /* one to a line */
    char last[PROGRESS_TEXT];
    double done;
    bool cancelled, broke_promise;
} Listener;

static int on_progress(void *context, const char *work, double done) {
    Listener *listener = context;
    if (!pthread_equal(pthread_self(), listener->thread) || !*work || !(done >= listener->done) ||
        done > 1 || listener->done == 1 || listener->cancelled)
        listener->broke_promise = true;
    listener->done = done;
    if (strcmp(work, listener->last) != 0) text_append(&listener->stages, "%s\n", work);
    snprintf(listener->last, sizeof listener->last, "%s", work);
    return listener->cancelled =
               listener->cancel_in && strstr(work, listener->cancel_in) && listener->repeats-- == 0;
}

static ustm_status run_with(const char *scenario, const char *folder, Listener *listener) {
    write_file("s.ini", scenario);
    ustm_settings *settings = NULL;
    ustm_results *results = NULL;
    REQUIRE(ustm_settings_create(&settings) == USTM_OK &&
            ustm_settings_set(settings, "threads", "2") == USTM_OK);
    listener->thread = pthread_self();
    ustm_settings_observe(settings, on_progress, NULL, listener);
    const ustm_status status = ustm_run("s.ini", folder, settings, &results);
    CHECK(status == USTM_OK || status == USTM_CANCELLED, "%s", ustm_error());
    REQUIRE(!listener->broke_promise && (listener->done == 1) == (status == USTM_OK));
    ustm_results_destroy(results);
    ustm_settings_destroy(settings);
    return status;
}

TEST(every_stage_is_reported_in_order_and_can_cancel) {
    static const char SCENARIO[] =
        "[simulation]\nsnr_db = 5, 10\ntarget_bler = 0.05\nmax_blocks = 5000\n"
        "[code a]\ntransmit_antennas = 1\nsize = 5\neffort = 0.001\nsubset = 4\n"
        "labeling = optimized\n";
    static const char *const STAGES[] = {"a, designing",
                                         "a, choosing the subset",
                                         "a, optimizing the labels",
                                         "a, predicting",
                                         "a, setting up",
                                         "a at 5 dB",
                                         "a at 10 dB",
                                         "a, target_bler = 0.05, probe at ",
                                         "a, measuring its diversity",
                                         "plotting"};
    Listener whole = {0};
    assert_int_equal(run_with(SCENARIO, "whole", &whole), USTM_OK);
    const char *rest = whole.stages.data;
    for (size_t i = 0; i < COUNT_OF(STAGES); i++) {
        assert_contains(rest, STAGES[i]);
        rest = strstr(rest, STAGES[i]);
        Listener cut = {STAGES[i]};
        assert_int_equal(run_with(SCENARIO, format("cut%zu", i), &cut), USTM_CANCELLED);
        text_destroy(&cut.stages);
    }
    text_destroy(&whole.stages);
}

TEST(a_long_stage_is_reported_again_and_again) {
    static const char *const CASES[][2] = {
        {"designing", "transmit_antennas = 3\nsize = 40\ntime_limit = 1e4"},
        {"subset", "source = cube-split:2:8\nsubset = 65536"},
        {"labels", "source = cube-split:2:8\nlabeling = optimized"},
        {"predicting", "source = cube-split:2:8\npredictions = exact\nestimator = none"},
        {"at 40 dB", "source = best-sum:2:4225\nfading = awgn\nestimator = importance\n"
                     "predictions = none\nblocks = 1e14"},
        {"probe", "source = dpsk:2\ntarget_bler = 1e-10\nestimator = plain\nmin_errors = 1\n"
                  "max_blocks = 1e14\nsnr_db = 60"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Listener listener = {CASES[i][0], .repeats = 3};
        CHECK(run_with(format("[simulation]\nsnr_db = 40\n[code a]\n%s\n", CASES[i][1]), NULL,
                       &listener) == USTM_CANCELLED,
              "%s", listener.stages.data);
        text_destroy(&listener.stages);
    }
}

static void count_report(void *context, const ProgressReport *report) {
    (void)report;
    atomic_fetch_add((atomic_int *)context, 1);
}

/* The caller's task waits for the other thread to start, and the other's for three reports. */
static void wait_for_reports(void *context, size_t index, size_t thread) {
    (void)index;
    static atomic_bool other_started;
    if (thread > 0) other_started = true;
    const double deadline = clock_seconds() + 60;
    while ((thread > 0 ? *(atomic_int *)context < 3 : !other_started) && clock_seconds() < deadline)
        clock_pause(0.01);
}

TEST(the_caller_reports_while_it_waits_for_other_threads) {
    atomic_int reports = 0;
    Progress progress = progress_create(count_report, &reports);
    progress_step(&progress, "waiting");
    parallel_for(&(Workers){2, .progress = &progress}, 2, wait_for_reports, &reports);
    REQUIRE(reports >= 3);
}

typedef struct {
    atomic_int stop;
    int reports;
    double seconds_left;
} Timing;

static void stop_at_a_time(void *context, const ProgressReport *report) {
    Timing *timing = context;
    if (timing->stop || !*report->detail) return;
    timing->seconds_left = report->seconds_left;
    timing->stop = !isnan(report->seconds_left) || --timing->reports == 0;
}

/* The first time left among so many reports of a DBPSK point, or NAN. */
static double first_time_left(const char *keys, int reports) {
    write_file("s.ini", format("[code a]\nsource = dpsk:2\nestimator = plain\n%s\n", keys));
    Timing timing = {0, reports};
    Progress progress = progress_create(stop_at_a_time, &timing);
    Error error = {0};
    Scenario scenario;
    Study study;
    assert_ok(scenario_read("s.ini", NULL, 0, &scenario, &error));
    assert_ok(study_plan(scenario.curves, scenario.count, ".",
                         &(Workers){1, .stop = &timing.stop, .progress = &progress}, &study,
                         &error));
    assert_int_equal(study_run(&study, NULL, NULL, &error), STATUS_INTERRUPTED);
    study_destroy(&study);
    scenario_destroy(&scenario);
    return timing.seconds_left;
}

TEST(a_point_has_a_time_left_only_once_its_end_is_known) {
    REQUIRE(isnan(first_time_left("snr_db = 100\nmin_errors = 10\nmax_blocks = 1e15", 10)));
    REQUIRE(first_time_left("snr_db = 100\nblocks = 1e15", 1000) > 1e4);
    REQUIRE(first_time_left("snr_db = 10\nmin_errors = 1e13\nmax_blocks = 1e15", 1000) > 1e3);
    const double capped = first_time_left("snr_db = 100\nblocks = 1e15\nmax_seconds = 1e4", 1000);
    REQUIRE(capped > 9e3 && capped < 1e4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_SCRATCH(every_stage_is_reported_in_order_and_can_cancel),
        IN_SCRATCH(a_long_stage_is_reported_again_and_again),
        cmocka_unit_test(the_caller_reports_while_it_waits_for_other_threads),
        IN_SCRATCH(a_point_has_a_time_left_only_once_its_end_is_known),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
